//! `valueof check` and `:derive`, on pages as people write them.

use std::fs;

use serde_json::{Value, json};

use crate::support::{checked, column, command, command_in, double, files, prompt};

/// `wrong 3 old-binding`
fn verdict(settings: &str, page: &str) -> String {
    let last = checked(settings, page).pop().unwrap();
    let parts = [&last["verdict"], &last["line"], &last["mistake"]];
    let words = parts
        .iter()
        .filter(|part| !part.is_null())
        .map(ToString::to_string);
    words.collect::<Vec<_>>().join(" ").replace('"', "")
}

#[test]
fn each_page_of_homework_earns_the_verdict_in_its_heading() {
    for path in files("tests/homework", "txt") {
        let page = fs::read_to_string(&path).unwrap();
        let wanted = page
            .lines()
            .next()
            .unwrap()
            .split_once("Verdict: ")
            .unwrap()
            .1;
        assert_eq!(verdict("", &page), wanted, "{path:?}");
        assert_eq!(verdict("", &page.replace('\n', "\r\n")), wanted, "{path:?}");
    }
}

#[test]
fn each_mistake_is_named() {
    let closure = "let a = 1 in let f = proc (u) a in let a = 2 in (f 0)";
    let cases = [
        (closure, "2", "dynamic-scope"),
        (
            "let a = 1 in proc (u) a",
            "(procedure u <<a>> ρ)",
            "wrong-closure",
        ),
        ("let x = 3 in x", "10", "old-binding"),
        (
            "let a = 1 in let b = 2 in b",
            "(value-of <<b>> [b=2]ρ)",
            "lost-binding",
        ),
        (
            "-(let a = 1 in a, v)",
            "(- 1 (value-of <<v>> [a=1]ρ))",
            "leaked-binding",
        ),
        (
            "if zero?(1) then 3 else 4",
            "(value-of <<3>> ρ)",
            "wrong-branch",
        ),
        // The other branch, though it could be read as the value of the right one.
        (
            "if zero?(1) then 10 else x",
            "(value-of <<10>> ρ)",
            "wrong-branch",
        ),
        ("-(v,x)", "(- 10 5)", "operand-order"),
        ("-(v,-2)", "3", "arithmetic"),
        (
            "let a = 1 in -(a,22)",
            "(value-of <<-(a,23)>> [a=1]ρ)",
            "miscopied",
        ),
    ];
    for (program, term, mistake) in cases {
        let page = format!("(value-of <<{program}>> ρ)\n= {term}");
        assert_eq!(verdict("", &page), format!("wrong 2 {mistake}"), "{page}");
    }
    assert_eq!(
        verdict("", &format!("(value-of <<{closure}>> ρ)\n= 55")),
        "wrong 2"
    );
    assert_eq!(
        verdict("scope=dynamic", &format!("(value-of <<{closure}>> ρ)\n= 2")),
        "right"
    );
}

#[test]
fn slips_of_the_pen_get_notes() {
    let page = "(value-of <<-(-(x,3),v)>> ρ)\n= [(- (value-of <<-(10,3)>> ρ) 5)]\n\
        = [(- (- 10 (value-of <<3>>)) 5)]\n= [(- 7 5]\n= 2";
    let rows = checked("", page);
    assert_eq!(column(&rows, "verdict"), ["right"]);
    assert!(
        rows[0]["notes"][0]
            .as_str()
            .unwrap()
            .contains("inside a quote")
    );
    assert!(rows[2]["notes"][0].as_str().unwrap().contains("brackets"));
}

#[test]
fn verdicts_that_are_neither_right_nor_wrong() {
    let endless = "(value-of <<letrec f(n) = (f n) in (f 0)>> ρ)\n= 0";
    for (page, wanted, status) in [
        ("(value-of <<-(x,3)>> ρ)\n= (- 10 3)", "unfinished 2", 1),
        (
            "(value-of <<-(x,3)>> ρ)\n= ten minus three\n= 7",
            "unreadable 2",
            1,
        ),
        ("To be done.", "unreadable", 1),
        (endless, "undecided 2", 3),
        ("(value-of <<-(y,3)>> ρ)\n= error", "right", 0),
    ] {
        assert_eq!(verdict("", page), wanted);
        assert_eq!(command(&["check", "-"], page).status, status);
    }
}

#[test]
fn the_other_machines() {
    let stack = "(eval-action <<push 3; push 4; add; halt>> ())\n= (eval-action <<halt>> (7))\n= 7";
    assert_eq!(verdict("", stack), "right");
    assert_eq!(
        verdict("lang=stack", &stack.replace('7', "8")),
        "wrong 2 arithmetic"
    );
    let rule = "(eval-action <<add; a>> (v w ...)) = (eval-action a (v+w ...))";
    assert_eq!(verdict("", &format!("{rule}\n\n{stack}")), "right");
    for view in ["equations", "tree", "cps"] {
        let trace = prompt(&format!("lang=stack view={view}")).ok(":trace push 3; incr; halt");
        assert_eq!(verdict("", &trace), "right", "{trace}");
    }
    let nameless = "(value-of <<%let 3 in -(%lexref 0,1)>> ρ)\n= (value-of <<-(#0,1)>> [3]ρ)\n= 2";
    assert_eq!(verdict("lang=nameless", nameless), "right");
    let refused = command(&["check", "--lang", "scheme", "-"], nameless);
    assert!(
        refused.status == 2 && refused.err.contains("`scheme`"),
        "{refused:?}"
    );
}

#[test]
fn an_environment_that_the_page_leaves_out_is_given_or_inferred() {
    let page = "(value-of <<-(x,y)>> ρ)\n= (- 33 (value-of <<y>> ρ))\n= (- 33 22)\n= 11";
    let inferred = command(&["check", "-"], page);
    assert!(
        inferred.status == 0 && inferred.out.contains("[x=33,y=22]"),
        "{inferred:?}"
    );
    assert_eq!(
        command(&["check", "--given", "[x=33,y=22]", "-"], page).status,
        0
    );
    let other = command(&["check", "--given", "[x=33,y=2]", "-"], page);
    assert!(other.out.contains("wrong, first on line 3"), "{other:?}");
    assert_eq!(command(&["check", "--given", "[x=", "-"], page).status, 2);
    assert_eq!(verdict("", &page.replace("11", "12")), "wrong 4 arithmetic");
}

#[test]
fn the_summary_counts_the_lines_that_were_passed_over() {
    let finished = command(
        &["check", "-"],
        "Question 1\n\nAn answer:\n(value-of <<x>> ρ) = 10",
    );
    assert!(
        finished
            .out
            .ends_with("2 lines of prose or rules were passed over.\n"),
        "{finished:?}"
    );
}

#[test]
fn a_class_gets_a_line_each_and_a_count_of_its_mistakes() {
    let folder = tempfile::tempdir().unwrap();
    for (name, value) in [("a", "3"), ("b", "10"), ("c", "10")] {
        let page = format!("(value-of <<let x = 3 in x>> ρ)\n= {value}");
        fs::write(folder.path().join(name), page).unwrap();
    }
    fs::write(folder.path().join("d"), "(value-of <<3>> ρ) = 3").unwrap();
    let arguments = [
        "check",
        "--program",
        "let x=3 in x",
        "a",
        "gone",
        "b",
        "c",
        "d",
    ];
    let text = command_in(folder.path(), &arguments, "");
    assert!(
        text.status == 1 && text.out.contains("old-binding  in 2 files"),
        "{text:?}"
    );
    let rows = command_in(
        folder.path(),
        &[&arguments[..], &["--format", "json"]].concat(),
        "",
    )
    .out;
    let rows: Vec<Value> = rows
        .lines()
        .map(|row| serde_json::from_str(row).unwrap())
        .collect();
    assert_eq!(
        column(&rows, "verdict"),
        ["right", "unreadable", "wrong", "wrong", "wrong"]
    );
    assert_eq!(
        rows[5]["mistakes"],
        json!({ "old-binding": 2, "miscopied": 1 })
    );
}

#[test]
fn a_long_trace_with_long_numbers_is_right() {
    let number = "1234567890".repeat(9);
    for program in [
        double(60),
        format!("let y = {number} in -(-(y,1),{number})"),
    ] {
        assert_eq!(
            verdict("", &prompt("").ok(&format!(":trace {program}"))),
            "right"
        );
    }
}

#[test]
fn limits_are_refused_and_open_brackets_are_survived() {
    let deep = |levels| {
        format!(
            "(value-of <<x>> ρ)\n= {}10{}",
            "[".repeat(levels),
            "]".repeat(levels)
        )
    };
    assert_eq!(verdict("", &deep(9_000)), "right");
    for page in [deep(10_001), "x".repeat(17 << 20)] {
        let finished = command(&["check", "-"], page);
        assert!(
            finished.status == 3 && finished.err.contains("limit"),
            "{finished:?}"
        );
    }
    for unit in [
        "(",
        "(- 1 ",
        "(value-of <<x>> [x=",
        "= (if ",
        "<<",
        "ρ1 = [x=",
    ] {
        let finished = command(
            &["check", "-"],
            format!("(value-of <<x>> ρ) = {}", unit.repeat(3_000)),
        );
        assert!(matches!(finished.status, 1 | 3), "{unit}: {finished:?}");
    }
}

#[test]
fn deriving_takes_only_what_is_right() {
    let mut prompt = prompt("");
    prompt.ok(":let y = 4");
    assert!(
        prompt
            .ok(":derive -(y,1)")
            .ends_with("(value-of <<-(y,1)>> [y=[4]]ρ)")
    );
    assert!(prompt.ok(":hint").starts_with("next: diff-exp"));
    assert!(prompt.ok(":hint").starts_with("= [(- (value-of <<y>>"));
    assert!(prompt.ok("(- 1 4)").contains("swapped"));
    assert_eq!(prompt.ok("(- 4\n1)"), "✓  diff-exp");
    assert!(prompt.ok(":back").contains("<<-(y,1)>>"));
    assert!(prompt.ok("= 3").ends_with("complete, in 1 step."));
    prompt.fails(2, &[(":hint", ":derive EXPR")]);
    prompt.ok(":derive 1");
    prompt.gives(&[(":stop", ""), ("y", "4")]);
}
