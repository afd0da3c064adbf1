//! `valueof audit`, on the interpreters of `tests/projects` with one fault put into each.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Finished, command_in, in_project, prompt};

type Edits<'a> = &'a [(&'a str, &'a str)];

const BY_REFERENCE: (&str, &str) = (
    "(cell:make (lambda () (value-of exp env)))",
    "(cell:make (value-of exp env))",
);
const BY_VALUE: (&str, &str) = ("(pass operand env)", "(cell:make (value-of operand env))");
const BY_NAME: (&str, &str) = ("(remember cell (held))", "(held)");
const DYNAMIC_SCOPE: (&str, &str) = ("argument home", "argument caller");
const SUBTRACTION: &str = "(- (car operands) (cadr operands))";

/// A copy of a project, with each edit made in the one place that has its text.
fn edited(project: &str, edits: Edits) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut made = 0;
    for file in in_project("tests/projects")
        .join(project)
        .read_dir()
        .unwrap()
        .map(Result::unwrap)
    {
        let mut text = fs::read_to_string(file.path()).unwrap();
        for (old, new) in edits {
            made += text.matches(old).count();
            text = text.replace(old, new);
        }
        fs::write(folder.path().join(file.file_name()), text).unwrap();
    }
    assert_eq!(made, edits.len(), "{edits:?}");
    folder
}

fn audit(project: &str, language: &str, edits: Edits, more: &[&str]) -> Finished {
    let file = if project == "letrec" {
        "interp.scm"
    } else {
        "interp.rkt"
    };
    command_in(
        edited(project, edits).path(),
        &[&["audit", file, "--lang", language], more].concat(),
        "",
    )
}

fn last_row(project: &str, language: &str, edits: Edits) -> Value {
    let finished = audit(project, language, edits, &["--format", "json"]);
    let row: Value = serde_json::from_str(finished.out.lines().last().unwrap()).unwrap();
    assert_eq!(
        finished.status,
        i32::from(row["verdict"] != "agrees"),
        "{finished:?}"
    );
    row
}

#[test]
fn a_right_interpreter_is_never_accused() {
    let noisy = (
        "(define (run text)",
        "(define (run text) (display \"running\")",
    );
    let bare = (
        "(a-program (whole) (value-of whole (init-env)))",
        "(a-program (exp1) (cases expval (value-of exp1 '()) (num-val (n) n) (bool-val (b) b) (else 'other)))",
    );
    let hidden = ("(provide run value-of)", "");
    for (project, language, edits) in [
        ("letrec", "let", &[][..]),
        ("letrec", "proc", &[noisy, hidden]),
        ("letrec", "letrec", &[bare]),
        ("letrec", "nameless", &[]),
        ("references", "explicit-refs", &[BY_VALUE]),
        ("references", "implicit-refs", &[BY_VALUE]),
        ("references", "call-by-reference", &[BY_REFERENCE]),
        ("references", "call-by-name", &[BY_NAME]),
        ("references", "call-by-need", &[]),
    ] {
        let row = last_row(project, language, edits);
        assert_eq!(row["verdict"], "agrees", "{language} {row}");
    }
}

#[test]
fn each_usual_fault_is_shown_on_a_small_program_and_named() {
    for (project, language, edit, cause) in [
        (
            "letrec",
            "let",
            (SUBTRACTION, "(- (cadr operands) (car operands))"),
            "swapping the operands",
        ),
        (
            "letrec",
            "let",
            ("yes no) env", "no yes) env"),
            "other branch",
        ),
        ("letrec", "proc", DYNAMIC_SCOPE, "dynamic scope"),
        ("letrec", "letrec", DYNAMIC_SCOPE, "dynamic scope"),
        (
            "letrec",
            "proc",
            (
                "(proc-val parameter body env)",
                "(proc-val parameter body (init-env))",
            ),
            "a closure without",
        ),
        (
            "letrec",
            "letrec",
            (
                "(proc-val parameter body inner)",
                "(proc-val parameter body outer)",
            ),
            "cannot see itself",
        ),
        ("references", "call-by-reference", BY_VALUE, "call by value"),
        (
            "references",
            "implicit-refs",
            BY_REFERENCE,
            "call by reference",
        ),
        ("references", "call-by-need", BY_NAME, "keeps no thunk"),
        (
            "references",
            "call-by-need",
            BY_REFERENCE,
            "call by reference",
        ),
    ] {
        let row = last_row(project, language, &[edit]);
        let program = row["program"]
            .as_str()
            .unwrap_or_else(|| panic!("{edit:?} {row}"));
        assert!(
            program.len() <= 120 && row["cause"].as_str().is_some_and(|own| own.contains(cause)),
            "{edit:?} {row}"
        );
        assert_eq!(
            prompt(&format!("lang={language}")).ok(program),
            row["expected"]
        );
    }
}

#[test]
fn a_fault_with_no_name_is_found_and_not_named() {
    for (project, language, edits) in [
        (
            "letrec",
            "let",
            &[("(= (car operands) 0)", "(<= (car operands) 0)")][..],
        ),
        (
            "letrec",
            "let",
            &[(SUBTRACTION, "(abs (- (car operands) (cadr operands)))")],
        ),
        (
            "letrec",
            "let",
            &[(
                "(if (unwrap boolean? (value-of test env))",
                "(if (begin (value-of yes env) (unwrap boolean? (value-of test env)))",
            )],
        ),
        (
            "references",
            "explicit-refs",
            &[
                BY_VALUE,
                (
                    "(cell:put! (cell) (cadr operands))",
                    "(cell:put! (cell) (car operands))",
                ),
            ],
        ),
        (
            "references",
            "implicit-refs",
            &[
                BY_VALUE,
                (
                    "(in-order operands env)",
                    "(reverse (in-order (reverse operands) env))",
                ),
            ],
        ),
    ] {
        let row = last_row(project, language, edits);
        assert!(
            row["verdict"] == "differs" && row["cause"].is_null(),
            "{edits:?} {row}"
        );
    }
}

#[test]
fn one_that_loops_is_stopped() {
    let row = last_row(
        "letrec",
        "proc",
        &[(
            "(value-of body (extend-env parameter argument home))",
            "(enter target argument caller)",
        )],
    );
    assert!(
        row["got"].as_str().unwrap().starts_with("no answer")
            && row["program"].as_str().unwrap().len() < 20,
        "{row}"
    );
}

#[test]
fn one_that_cannot_be_audited_says_why() {
    for (language, edits, more, status, words) in [
        (
            "proc",
            &[("(provide run value-of)", "(car '())")][..],
            &[][..],
            1,
            "interp.scm:3",
        ),
        (
            "proc",
            &[],
            &["--entry", "interpret"],
            1,
            "has no procedure `interpret`",
        ),
        ("threads", &[], &[], 2, "cannot be audited"),
    ] {
        let finished = audit("letrec", language, edits, more);
        assert!(
            finished.status == status && finished.err.contains(words),
            "{finished:?}"
        );
    }
}

#[test]
fn several_files_give_a_line_each() {
    let folder = edited("letrec", &[]);
    let right = fs::read_to_string(folder.path().join("interp.scm")).unwrap();
    fs::write(
        folder.path().join("dynamic.scm"),
        right.replace(DYNAMIC_SCOPE.0, DYNAMIC_SCOPE.1),
    )
    .unwrap();
    let finished = command_in(
        folder.path(),
        &[
            "audit",
            "--lang",
            "proc",
            "gone.scm",
            "dynamic.scm",
            "interp.scm",
        ],
        "",
    );
    let lines: Vec<_> = finished.out.lines().collect();
    assert!(lines.len() == 3 && finished.status == 1, "{finished:?}");
    assert!(
        lines[0].starts_with("gone.scm     does not load") && lines[2] == "interp.scm   agrees"
    );
    assert!(
        lines[1].starts_with("dynamic.scm  differs (dynamic-scope) on "),
        "{}",
        lines[1]
    );
}
