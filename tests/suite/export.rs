//! LaTeX, DOT and the other files that `:export` writes.

use crate::support::{CLOSURES, prompt, tool, typeset};

fn exported(settings: &str, inputs: &[&str], name: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut prompt = prompt(settings);
    let path = folder.path().join(name);
    for input in inputs {
        drop(prompt.outcome(input));
    }
    prompt.ok(&format!(":export {}", path.display()));
    prompt.fails(
        2,
        &[(&format!(":export {}", path.display()), "already exists")],
    );
    prompt.ok(&format!(":export {} --force", path.display()));
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn the_last_trace_is_exported_as_it_ran() {
    let program = ":trace begin set x = -(x,1); x end";
    let shown = prompt("lang=implicit-refs").ok(program);
    assert_eq!(
        exported(
            "lang=implicit-refs color=always",
            &[program, "set x = 0"],
            "a.txt"
        )
        .trim_end(),
        shown
    );
    assert!(
        exported("", &[":trace -(1,y)"], "a.jsonl")
            .lines()
            .last()
            .unwrap()
            .starts_with("{\"error\":")
    );
    prompt("").fails(
        2,
        &[(":export a.tex", "no trace"), (":export a.pdf", ".tex")],
    );
}

#[test]
fn latex_is_a_whole_document_in_which_names_stay_text() {
    let document = exported(
        "lang=scheme",
        &[r#":trace (let ((a_%#\input 1)) "$&~^")"#],
        "a.tex",
    );
    assert!(
        document.starts_with("\\documentclass")
            && document.ends_with("\\end{document}\n")
            && document.is_ascii()
    );
    assert!(
        document.contains(r"a\symbol{95}\symbol{37}\symbol{35}\symbol{92}input")
            && document.contains(r"$\lceil$"),
        "{document}"
    );
}

#[test]
fn dot_has_each_shared_frame_once() {
    let graph = exported("", &[&format!(":step {CLOSURES}"), ":goto 13"], "a.dot");
    assert_eq!(
        (
            graph.matches("x = 200").count(),
            graph.matches("(current)").count(),
            graph.matches("proc (z)").count()
        ),
        (1, 1, 2)
    );
    let hostile = exported("lang=scheme", &[r#"(define <b>&\N "</td>")"#], "a.dot");
    assert!(
        hostile.contains(r"&#60;b&#62;&#38;\\N = &#34;&#60;/td&#62;&#34;"),
        "{hostile}"
    );
}

#[test]
fn latex_compiles_and_stays_on_the_page() {
    let foreign = "let переменная = 1 in let 変数の名前 = 2 in -(переменная, 変数の名前)";
    for (settings, program) in [
        ("", CLOSURES),
        ("view=tree envs=named", foreign),
        ("lang=implicit-refs", foreign),
        ("lang=scheme", r#"(let ((a_%#\input 1)) "$&~^😀")"#),
    ] {
        typeset(&exported(
            settings,
            &[&format!(":trace {program}")],
            "a.tex",
        ));
    }
}

#[test]
fn dot_compiles_and_names_the_cell_of_each_alias() {
    let swap = ":step let a = 1 in (proc (p, q) p a a)";
    let aliases = exported("lang=call-by-reference", &[swap, ":goto 7"], "a.dot");
    assert!(
        ["a", "p", "q"]
            .iter()
            .all(|name| aliases.contains(&format!(">{name} = ℓ3 ")))
    );
    let hostile = exported("lang=scheme", &[r#"(define <b>&\N "</td>")"#], "a.dot");
    for graph in [aliases, hostile] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.dot"), graph).unwrap();
        let picture = tool(folder.path(), "dot", &["-Tsvg", "a.dot"]);
        assert!(picture.is_none_or(|svg| svg.trim_end().ends_with("</svg>")));
    }
}
