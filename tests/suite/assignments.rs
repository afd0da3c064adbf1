//! `valueof audit --against`, on the assignments of `tests/assignments`.

use serde_json::Value;

use crate::faults::{ASSIGNMENTS, faults, hand_in, solution};
use crate::support::{Finished, command_in, json_lines};

/// The solution of `assignment`, with each text replaced wherever it is.
#[track_caller]
fn edited(assignment: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(solution(assignment), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    })
}

/// Audits a class whose students are named by their positions.
fn audit(teachers: &str, students: &[String], flags: &[&str]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    hand_in(&folder.path().join("solution"), teachers);
    for (position, text) in students.iter().enumerate() {
        hand_in(&folder.path().join(format!("class/{position:02}")), text);
    }
    command_in(
        folder.path(),
        &[
            &["audit", "--each", "class", "--against", "solution"],
            flags,
        ]
        .concat(),
        "",
    )
}

fn rows(assignment: &str, students: &[String]) -> Vec<Value> {
    let finished = audit(&solution(assignment), students, &["--format", "json"]);
    assert_eq!(finished.out.lines().count(), students.len(), "{finished:?}");
    json_lines(&finished.out)
}

/// Each difference as its form and its kind, in the order of the alphabet.
fn differences(row: &Value) -> Vec<String> {
    let described = |it: &Value| {
        format!(
            "{} {}",
            it["form"].as_str().unwrap(),
            it["kind"].as_str().unwrap()
        )
    };
    let mut all: Vec<_> = row["differences"]
        .as_array()
        .unwrap()
        .iter()
        .map(described)
        .collect();
    all.sort();
    all
}

#[test]
fn a_copy_with_other_names_and_other_results_from_its_mutators_agrees_in_every_form() {
    for assignment in ASSIGNMENTS {
        let mut copy = edited(
            assignment,
            &[
                ("-val", "-value"),
                ("-exp ", "-form "),
                ("-exp)", "-form)"),
                ("'x (", "'a ("),
            ],
        );
        for (old, new) in [
            ("done (num-value 23)", "done (bool-value #f)"),
            ("done (bool-value #t)", "done 'ok"),
            ("27", "0"),
        ] {
            copy = copy.replace(old, new);
        }
        let row = &rows(assignment, &[copy])[0];
        assert!(
            row["verdict"] == "agrees" && row["tried"].as_u64() > Some(800),
            "{assignment} {row}"
        );
        assert_eq!(row["untried"], Value::Array(Vec::new()), "{assignment}");
    }
}

#[test]
fn stacks_need_not_be_arrays_because_the_solutions_are() {
    let shifted = edited(
        "arrays",
        &[(
            "(make-vector 100 (num-val 0))",
            "(let ((cells (make-vector 50 done))) (vector-set! cells 0 (num-val 0)) cells)",
        )],
    );
    assert_eq!(rows("arrays", &[shifted])[0]["verdict"], "agrees");
}

#[test]
fn a_mutator_that_gives_its_operand_back_need_not_be_followed() {
    let teachers = edited(
        "arrays",
        &[(
            "(num-val size))\n        done",
            "(num-val size))\n        (cells-val cells)",
        )],
    );
    let finished = audit(&teachers, &[solution("arrays")], &[]);
    assert!(
        finished.status == 0 && finished.out.starts_with("class/00  agrees"),
        "{finished:?}"
    );
}

/// The benchmark plants them all.
#[test]
fn planted_faults_are_shown_on_programs_of_one_line() {
    let mut planted = 0;
    let mut found = 0;
    for assignment in ASSIGNMENTS {
        let some: Vec<_> = faults(&solution(assignment))
            .into_iter()
            .step_by(9)
            .map(|it| it.file)
            .collect();
        planted += some.len();
        found += rows(assignment, &some)
            .iter()
            .filter(|row| row["program"].as_str().is_some_and(|it| it.len() <= 100))
            .count();
    }
    assert!(
        planted >= 20 && 10 * found >= 9 * planted,
        "{found} of {planted}"
    );
}

#[test]
fn one_broken_form_does_not_hide_the_others_and_each_kind_looks_different() {
    let student = edited(
        "arrays",
        &[
            ("\"length\"", "\"size-of\""),
            ("(vector-set! cells j old)", ""),
            ("(loop (+ i 1))", "(loop i)"),
            (
                "(bool-val (= (size-of (cells-of stack env)) 0))",
                "(car stack)",
            ),
        ],
    );
    let row = &rows("arrays", std::slice::from_ref(&student))[0];
    assert_eq!(
        differences(row),
        [
            "copy-exp endless",
            "empty?-exp error",
            "length-exp syntax",
            "swap-exp value"
        ],
        "{row}"
    );
    assert!(row.to_string().contains("(class/00/interp.rkt:"), "{row}");
    let table = audit(&solution("arrays"), &[student], &[]).out;
    for words in [
        "cannot parse length(",
        "crashes on empty?(newstack())",
        "never ends on ",
        "differs on let ",
    ] {
        assert!(table.contains(words), "{table}");
    }
}

#[test]
fn a_form_that_is_broken_at_one_size_still_serves_to_try_the_others() {
    let student = edited(
        "arrays",
        &[
            (
                "(make-vector (num size)",
                "(make-vector (if (= (num size) 1) (car '()) (num size))",
            ),
            ("(vector-set! cells j old)", ""),
        ],
    );
    assert_eq!(
        differences(&rows("arrays", &[student])[0]),
        ["newarray-exp error", "swap-exp value"]
    );
}

#[test]
fn a_class_that_is_named_without_each_gets_a_note() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["solution", "class/01", "class/02"] {
        hand_in(&folder.path().join(name), &solution("lists"));
    }
    let report =
        |path| command_in(folder.path(), &["audit", path, "--against", "solution"], "").out;
    assert!(report("class").contains("2 folders define `run`, and only one was audited"));
    assert!(!report("class/01").contains("folders define"));
}

#[test]
fn a_gradebook_has_a_column_for_each_form() {
    let students = [
        solution("lists"),
        edited("lists", &[("(max (car", "(min (car")]),
        "(define (run text)".into(),
    ];
    let finished = audit(&solution("lists"), &students, &["--format", "csv"]);
    let mut reader = csv::Reader::from_reader(finished.out.as_bytes());
    let column = reader
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == "max-exp")
        .unwrap();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(
        [&rows[0][1], &rows[1][1], &rows[2][1]],
        ["agrees", "differs", "error"]
    );
    assert!(
        rows[0][column].is_empty() && rows[1][column].starts_with("differs on max("),
        "{rows:?}"
    );
    assert!(
        rows[2][6].ends_with("(class/02/interp.rkt:1)") && finished.status == 1,
        "{rows:?}"
    );
}

#[test]
fn printing_is_compared_only_when_that_is_asked_for() {
    let student = [edited(
        "arrays",
        &[(
            "(display (size-of (cells-of stack env)))",
            "(cells-of stack env) (display \"many\")",
        )],
    )];
    assert_eq!(audit(&solution("arrays"), &student, &[]).status, 0);
    let row = &json_lines(
        &audit(
            &solution("arrays"),
            &student,
            &["--printed", "--format", "json"],
        )
        .out,
    )[0];
    assert_eq!(differences(row), ["show-exp value"]);
    assert!(
        row["got"]
            .as_str()
            .unwrap()
            .ends_with("after printing \"many\""),
        "{row}"
    );
}

#[test]
fn programs_are_spaced_as_the_solutions_tests_are() {
    let teachers = edited(
        "queues",
        &[(
            "(define tests\n  '(",
            "(define tests\n  '(\"entries(table{})\" ",
        )],
    );
    let student = edited("queues", &[("\"table\" \"{\" \"}\"", "\"table{}\"")]);
    assert_eq!(audit(&teachers, &[student], &[]).status, 0);
}

#[test]
fn a_form_that_the_solution_cannot_run_is_named() {
    let teachers = edited(
        "lists",
        &[(
            "(num-val (largest (items exp1 env)))",
            "(eopl:error 'max \"not yet\")",
        )],
    );
    let finished = audit(&teachers, &[solution("lists")], &[]);
    assert!(
        finished.status == 0 && finished.out.contains("No program tried `max-exp`."),
        "{finished:?}"
    );
    let finished = audit("(define (run text) 1)", &[solution("lists")], &[]);
    assert!(
        finished.status == 2 && finished.err.contains("no SLLGEN grammar"),
        "{finished:?}"
    );
}
