//! What a submission or a transcript may read and spend, and how its `run` is found.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::faults::{hand_in, solution};
use crate::support::{command_in, in_project, json_lines, zipped};

const SECRET: &str = "(provide run) (define (run text) 0) (the-answers-are-secret";

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn audited(folder: &Path, arguments: &[&str]) -> Vec<Value> {
    let finished = command_in(
        folder,
        &[&["audit", "--format", "json"], arguments].concat(),
        "",
    );
    assert!(!format!("{finished:?}").contains("secret"), "{finished:?}");
    json_lines(&finished.out)
}

#[track_caller]
fn assert_refused(row: &Value) {
    assert!(
        row["error"]
            .as_str()
            .is_some_and(|it| it.contains("only its own files")),
        "{row}"
    );
}

/// The interpreter of `tests/projects/letrec`, with each of its files under `folder`.
fn letrec_project(folder: &str) -> Vec<(String, String)> {
    let names = [
        "syntax.scm",
        "values.scm",
        "frames.scm",
        "interp.scm",
        "harness.scm",
    ];
    let text = |name| fs::read_to_string(in_project("tests/projects/letrec").join(name)).unwrap();
    names
        .map(|name| (format!("{folder}/{name}"), text(name)))
        .into()
}

fn borrowed(files: &[(String, String)]) -> Vec<(&str, &str)> {
    files
        .iter()
        .map(|(name, text)| (&name[..], &text[..]))
        .collect()
}

#[test]
fn a_submission_reads_nothing_outside_its_folder() {
    let folder = folder_with(&[
        ("teacher.scm", SECRET),
        (
            "class/a/top.scm",
            "(require \"../../teacher.scm\") (define (run text) 1)",
        ),
        (
            "class/b/top.scm",
            "(load \"../a/top.scm\") (define (run text) 1)",
        ),
        (
            "class/c/top.scm",
            "(require \"../../missing.scm\") (define (run text) 1)",
        ),
        ("class/d.scm", "(require \"e.scm\")"),
    ]);
    let absolute = format!("(require (file {:?}))", folder.path().join("teacher.scm"));
    fs::write(folder.path().join("class/e.scm"), absolute).unwrap();
    let rows = audited(folder.path(), &["--each", "class", "--lang", "let"]);
    assert_eq!(rows.len(), 5);
    rows.iter().for_each(assert_refused);
}

#[cfg(unix)]
#[test]
fn links_lead_nowhere_outside() {
    let folder = folder_with(&[
        ("teacher/top.scm", SECRET),
        (
            "class/a/top.scm",
            "(require \"helper.scm\") (define (run text) 1)",
        ),
        (
            "class/b/top.scm",
            "(require \"library/top.scm\") (define (run text) 1)",
        ),
        ("class/c/notes.txt", ""),
    ]);
    for (target, link) in [
        ("../../teacher/top.scm", "class/a/helper.scm"),
        ("../../teacher", "class/b/library"),
        ("../../teacher/top.scm", "class/c/top.scm"),
        ("../teacher", "class/d"),
        ("../teacher/top.scm", "class/e.scm"),
    ] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let rows = audited(folder.path(), &["--each", "class", "--lang", "let"]);
    assert_eq!(rows.len(), 5);
    rows.iter().for_each(assert_refused);
}

#[test]
fn the_solution_is_out_of_reach_even_in_the_submissions_own_folder() {
    let folder = folder_with(&[
        ("inside.scm", "(require \"solution/interp.rkt\")"),
        ("solution/beside.scm", "(load \"interp.rkt\")"),
    ]);
    hand_in(&folder.path().join("solution"), &solution("fractions"));
    let arguments = [
        "inside.scm",
        "solution/beside.scm",
        "solution/interp.rkt",
        "--against",
        "solution/interp.rkt",
    ];
    let rows = audited(folder.path(), &arguments);
    rows[..2].iter().for_each(assert_refused);
    assert_eq!(rows[2]["verdict"], "agrees");
}

#[test]
fn an_entry_of_an_archive_cannot_reach_or_replace_a_classmates() {
    let project = letrec_project("homework");
    let inner: Vec<_> = project
        .iter()
        .map(|(name, text)| (&name[..], text.as_bytes()))
        .collect();
    let own = zipped(&inner);
    let loose = letrec_project("class/b");
    let mut entries: Vec<_> = loose
        .iter()
        .map(|(name, text)| (&name[..], text.as_bytes()))
        .collect();
    entries.extend([
        ("class/a.zip", &own[..]),
        (
            "class/c/top.scm",
            b"(require \"../b/interp.scm\") (define (run text) 1)",
        ),
        ("class/c/../b/top.scm", b"(define (run text) 1)"),
        ("/class/b/top.scm", b"(define (run text) 1)"),
        ("class/d/report.pdf", b"%PDF"),
        ("class/e.zip", b"PK\x03\x04 cut short"),
    ]);
    let folder = folder_with(&[]);
    fs::write(folder.path().join("all.zip"), zipped(&entries)).unwrap();
    let rows = audited(folder.path(), &["--each", "all.zip", "--lang", "let"]);
    let verdicts: Vec<_> = rows
        .iter()
        .map(|row| row["verdict"].as_str().unwrap())
        .collect();
    assert_eq!(
        verdicts,
        ["agrees", "agrees", "error", "error", "error"],
        "{rows:?}"
    );
    assert_refused(&rows[2]);
    assert_eq!(
        rows[3]["error"],
        "all.zip/class/d has no `.scm` or `.rkt` file"
    );
}

#[test]
fn one_that_never_stops_does_not_stall_the_others() {
    let mut files = letrec_project("class/z");
    for (name, body) in [
        ("loops", "(run text)"),
        (
            "multiplies",
            "(let loop ((n 3)) (loop (if (> n (expt 10 90000)) 3 (* n n))))",
        ),
        ("prints", "(display (make-string 1000 #\\a)) (run text)"),
        (
            "reserves",
            "(let loop ((all '())) (loop (cons (make-vector 10000 0) all)))",
        ),
    ] {
        files.push((
            format!("class/{name}.scm"),
            format!("(define (run text) {body}) (run \"1\")"),
        ));
    }
    let rows = audited(
        folder_with(&borrowed(&files)).path(),
        &["--each", "class", "--lang", "let"],
    );
    for row in &rows[..4] {
        assert!(
            row["differences"][0]["kind"] == "endless" && row["notes"][0].is_string(),
            "{row}"
        );
    }
    assert_eq!(rows[4]["verdict"], "agrees");
}

#[test]
fn run_is_found_beside_the_file_or_put_together() {
    let mut files = letrec_project("a");
    files[3].1 = files[3]
        .1
        .replace("(provide run ", "(provide value-of-program ")
        .replace("(define (run ", "(define (unused ");
    files[3].1 += "(define (value-of-program pgm) (cases program pgm (a-program (exp) (value-of exp (init-env)))))";
    let without = folder_with(&borrowed(&files));
    let row = &audited(without.path(), &["a", "--lang", "proc"])[0];
    assert!(
        row["verdict"] == "agrees"
            && row["entry"] == "`scan&parse` and `value-of-program` of a/interp.scm",
        "{row}"
    );

    let top = "(require \"syntax.scm\" \"interp.scm\") (define (run text) (parse text)) (run \"a\")
               (define (parse text) (value-of-program (scan&parse text)))";
    files.extend([
        ("a/top.scm".into(), top.into()),
        ("a/other.scm".into(), "(define (run text) 1)".into()),
    ]);
    let row = &audited(
        folder_with(&borrowed(&files)).path(),
        &["a/interp.scm", "--lang", "proc"],
    )[0];
    assert!(
        row["verdict"] == "agrees" && row["entry"] == "`run` of a/top.scm",
        "{row}"
    );
    assert!(
        row["notes"][0].as_str().unwrap().ends_with("(a/top.scm:1)"),
        "{row}"
    );
}

#[test]
fn what_this_scheme_lacks_is_no_fault_of_the_students() {
    let folder = folder_with(&[
        ("a.scm", "(require planet/turtles) (define (run text) 1)"),
        ("b.scm", "(define (run text) (tcp-listen 1))"),
    ]);
    for row in audited(folder.path(), &["a.scm", "b.scm", "--lang", "let"]) {
        assert!(
            row["verdict"] == "error"
                && row["error"]
                    .as_str()
                    .unwrap()
                    .contains("a limit of valueof"),
            "{row}"
        );
    }
}

#[test]
fn a_transcript_loads_only_from_its_own_folder_or_the_working_one() {
    let transcript =
        "let> :load here.let\n1\nlet> :load ../lessons/there.let\n2\nlet> :load ../private.let\n";
    let folder = folder_with(&[
        ("work/here.let", "1"),
        ("lessons/there.let", "2"),
        ("lessons/one.transcript", transcript),
        ("private.let", "secret"),
    ]);
    let shown = command_in(
        &folder.path().join("work"),
        &["replay", "../lessons/one.transcript"],
        "",
    );
    let all = format!("{}{}", shown.out, shown.err);
    assert!(
        all.contains("\n1\n") && all.contains("\n2\n") && !all.contains("secret"),
        "{all}"
    );
    assert!(
        all.contains("a transcript reads only under its own folder"),
        "{all}"
    );
}
