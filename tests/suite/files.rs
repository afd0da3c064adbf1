//! A file's name in place of a program.

use std::fs;

use tempfile::TempDir;

use crate::support::{Finished, command_in};

const PROGRAM: &str = "let a = 3\nin -(a,1)";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn piped(folder: &TempDir, inputs: &str) -> Finished {
    command_in(folder.path(), &[], inputs)
}

#[test]
fn every_command_that_takes_a_program_takes_its_file() {
    let folder = folder(&[("a.let", PROGRAM), ("my notes.txt", PROGRAM)]);
    let commands = [
        ":trace",
        ":step",
        ":ast",
        ":type",
        ":translate",
        ":contours",
        ":derive",
        ":compare scope",
    ];
    for command in commands {
        let typed = piped(&folder, &format!("{command} {PROGRAM}"));
        for name in ["a.let", "./a.let", "my notes.txt", "\"my notes.txt\""] {
            let named = piped(&folder, &format!("{command} {name}"));
            assert_eq!(
                (named.status, &named.out),
                (0, &typed.out),
                "{command} {name}"
            );
        }
    }
}

#[test]
fn a_file_is_found_from_any_language_and_picks_its_own() {
    let java = "class A { public static void main(String[] a) { System.out.println(7); } }";
    let files = [
        ("a.scm", "(+ 3 4)"),
        ("A.java", java),
        ("a.stack", "push 7; halt"),
        ("a.let", "7"),
    ];
    let folder = folder(&files);
    for language in ["letrec", "scheme", "microjava", "stack", "inferred"] {
        for (name, _) in files {
            let finished = piped(&folder, &format!(":lang {language}\n:trace {name}"));
            assert!(
                finished.status == 0 && finished.out.contains("\n7\n"),
                "{finished:?}"
            );
        }
    }
    assert_eq!(piped(&folder, ":stack a.stack\nx").out, "7\n10\n");
}

#[test]
fn a_valid_program_stays_a_program() {
    let folder = folder(&[("x", "77"), ("a.scm", "77"), ("1.5", "77")]);
    assert!(piped(&folder, ":trace x").out.ends_with("\n10\n"));
    assert!(piped(&folder, ":trace ./x").out.ends_with("\n77\n"));
    assert!(
        piped(&folder, ":lang scheme\n(define a.scm 5)\n:trace a.scm")
            .out
            .ends_with("\n5\n")
    );
    assert!(
        piped(&folder, ":lang scheme\n:trace 1.5")
            .out
            .ends_with("\n1.5\n")
    );
}

#[test]
fn a_missing_or_unfinished_file_is_named_and_the_next_input_runs() {
    let folder = folder(&[("cut.let", "let a = 3 in")]);
    for command in [
        ":trace",
        ":step",
        ":ast",
        ":type",
        ":compare scope",
        ":derive",
    ] {
        let finished = piped(&folder, &format!("{command} cut.let\n5"));
        assert_eq!(
            (finished.status, &finished.out[..]),
            (1, "5\n"),
            "{command}"
        );
        assert!(
            piped(&folder, &format!("{command} b.let"))
                .err
                .contains("cannot read `b.let`")
        );
    }
    assert!(piped(&folder, "cut.let").err.contains("`:load cut.let`"));
}

#[test]
fn a_bare_step_takes_the_last_program() {
    let java = "class A { public static void main(String[] a) { System.out.println(7); } }";
    let folder = folder(&[
        ("a.let", PROGRAM),
        ("a.scm", "(define (f) 2) (f)"),
        ("A.java", java),
    ]);
    for (inputs, last) in [
        (":load a.let", "\n2\n"),
        (":load a.scm", "\n2\n"),
        (":load A.java", "7\n"),
        ("1\n-(x,4)\n:let y = 1", "\n6\n"),
        (":trace -(x,4)\n-(x,,", "\n6\n"),
    ] {
        let out = piped(&folder, &format!("{inputs}\n:step\n:continue")).out;
        assert!(
            out.split_once("step 0")
                .is_some_and(|(_, run)| run.contains(last)),
            "{out}"
        );
    }
    assert!(
        piped(&folder, ":step")
            .err
            .contains("no program to step yet")
    );
    assert!(
        piped(&folder, "1\n:lang scheme\n:step")
            .err
            .contains("`:lang letrec`")
    );
}

#[test]
fn output_goes_to_a_file_in_the_format_of_its_extension() {
    let folder = folder(&[("a.let", PROGRAM), ("old.txt", "old")]);
    let run = |arguments: &[&str]| command_in(folder.path(), arguments, ":trace x");
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let formats = [
        ("old.txt", "text"),
        ("a", "text"),
        ("a.jsonl", "json"),
        ("a.TEX", "latex"),
        ("a.html", "html"),
    ];
    for (name, format) in formats {
        let finished = run(&["trace", "a.let", "--output", name]);
        assert_eq!((finished.status, &finished.out[..]), (0, ""));
        assert_eq!(read(name), run(&["trace", "a.let", "--format", format]).out);
    }
    run(&["--format", "text", "--output", "b.html", "a.let"]);
    assert_eq!(read("b.html"), "2\n");
    run(&["--output", "piped.txt"]);
    assert!(read("piped.txt").starts_with("ρ = "));
    run(&["quiz", "--output", "quiz.tex"]);
    assert!(read("quiz.tex").contains("\\begin{document}"));
    assert_eq!(run(&["a.let", "--output", "-"]).out, "2\n");
}

#[test]
fn output_never_costs_a_file_for_nothing() {
    let folder = folder(&[("a.let", PROGRAM), ("old.txt", "old")]);
    let run = |arguments: &[&str]| command_in(folder.path(), arguments, "");
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    for (arguments, status, words) in [
        (
            ["trace", "missing.let", "--output", "old.txt"],
            2,
            "cannot read",
        ),
        (["-e", "-(1,,", "--output", "old.txt"], 1, "expected"),
        (["trace", "a.let", "--output", "./a.let"], 2, "is an input"),
        (
            ["trace", "a.let", "--output", "no/a.txt"],
            2,
            "cannot write",
        ),
        (["trace", "a.let", "--output", "a.pdf"], 2, "pdflatex"),
    ] {
        let finished = run(&arguments);
        assert!(
            finished.status == status && finished.err.contains(words),
            "{finished:?}"
        );
    }
    assert_eq!([read("old.txt"), read("a.let")], ["old", PROGRAM]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    // A trace that ends in an error is still a trace.
    assert_eq!(
        run(&["trace", "-e", "-(1,y)", "--output", "old.txt"]).status,
        1
    );
    assert!(read("old.txt").contains("(value-of <<y>> ρ)"));
}
