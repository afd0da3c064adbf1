//! Checking derivations, and auditing interpreters.

use std::fs;
use std::path::Path;

use crate::faults::{ASSIGNMENTS, FaultKind, faults, hand_in, solution};
use crate::measure::{Measure, VALUEOF, alone, once};

pub fn checking() {
    let check = |files: &[&str]| alone(&[&["check"], files].concat(), None).seconds;
    // Lecture 13's closures, at the pace of the slides, are a page.
    once(&[
        VALUEOF,
        "trace",
        "--detail",
        "brief",
        "--envs",
        "short",
        "closures.letrec",
    ]);
    fs::copy("out", "page.txt").expect("a page is written");
    println!("{:<26} {:>8.4} s", "a page", check(&["page.txt"]));
    println!("{:<26} {:>8.4} s", "200 pages", check(&["page.txt"; 200]));
    documents();
    let endless = fs::read_to_string("loop.letrec").expect("the program");
    for turns in [150, 1_500] {
        fs::write(
            "turns.letrec",
            endless.replace("5000000", &turns.to_string()),
        )
        .expect("a program");
        once(&[VALUEOF, "trace", "--max-steps", "0", "turns.letrec"]);
        fs::copy("out", "long.txt").expect("a derivation is written");
        let steps = fs::read_to_string("long.txt")
            .expect("it")
            .matches("\n= ")
            .count();
        println!(
            "{:<26} {:>8.4} s",
            format!("{steps} steps"),
            check(&["long.txt"])
        );
    }
}

/// A PDF file that is all derivation, as `pdflatex` sets it.
fn documents() {
    let program = "letrec f(n) = if zero?(n) then 0 else -((f -(n,1)),-2) in (f 8)";
    fs::write("pages.letrec", program).expect("a program is written");
    once(&[VALUEOF, "trace", "--format", "latex", "pages.letrec"]);
    fs::copy("out", "pages.tex").expect("a document is written");
    if once(&["pdflatex", "-interaction=nonstopmode", "pages.tex"]).is_none() {
        return println!("{:<26} skipped: pdflatex is not installed", "PDF files");
    }
    let log = fs::read_to_string("out").expect("its log");
    let pages = log
        .rsplit_once("pages.pdf (")
        .and_then(|end| end.1.split(',').next())
        .unwrap_or("?");
    for (name, copies) in [
        (format!("a PDF file of {pages}"), 1),
        ("200 such files".into(), 200),
    ] {
        let Measure { seconds, megabytes } =
            alone(&[vec!["check"], vec!["pages.pdf"; copies]].concat(), None);
        println!("{name:<26} {seconds:>8.4} s {megabytes:>6.1} MB");
    }
}

pub fn audit() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/projects/references");
    for file in fs::read_dir(folder).expect("the project").flatten() {
        fs::copy(file.path(), file.file_name()).expect("a file is copied");
    }
    let right = fs::read_to_string("interp.rkt").expect("the interpreter");
    let endless = right.replace("(if (inside bool-val", "(if (begin (value-of exp env)");
    fs::write("endless.rkt", endless).expect("an interpreter is written");
    for (name, file, language) in [
        ("a right one", "interp.rkt", "call-by-need"),
        ("one that passes wrongly", "interp.rkt", "call-by-name"),
        ("one that loops", "endless.rkt", "call-by-need"),
    ] {
        println!(
            "{name:<26} {:>8.4} s",
            alone(&["audit", file, "--lang", language], None).seconds
        );
    }
    println!(
        "{:<26} {:>8.4} s",
        "40 questions of level 3",
        alone(&["quiz", "--count", "40", "--level", "3"], None).seconds
    );
}

/// One submission, a class of 100, and then the share of all planted faults that is found.
pub fn assignments() {
    use FaultKind::*;
    let seconds = |path: &[&str]| {
        let line = [
            &[
                VALUEOF,
                "audit",
                "--against",
                "solution",
                "--format",
                "json",
            ],
            path,
        ]
        .concat();
        once(&line).expect("valueof runs").seconds
    };
    let right = solution("arrays");
    let mut results = Vec::new();
    let planted = faults(&right);
    hand_in(Path::new("solution"), &right);
    for (number, fault) in planted.iter().cycle().take(100).enumerate() {
        hand_in(&Path::new("class").join(number.to_string()), &fault.file);
    }
    println!("{:<26} {:>8.4} s", "one submission", seconds(&["class/0"]));
    println!(
        "{:<26} {:>8.4} s",
        "a class of 100",
        seconds(&["--each", "class"])
    );
    for assignment in ASSIGNMENTS {
        let planted = faults(&solution(assignment));
        hand_in(Path::new("solution"), &solution(assignment));
        for (number, fault) in planted.iter().enumerate() {
            hand_in(
                &Path::new(assignment).join(format!("{number:03}")),
                &fault.file,
            );
        }
        seconds(&["--each", assignment]);
        for (line, fault) in fs::read_to_string("out")
            .expect("its output")
            .lines()
            .zip(planted)
        {
            let row: serde_json::Value = serde_json::from_str(line).expect("a row");
            let length = row["program"].as_str().map(str::len);
            if length.is_none() {
                println!(
                    "not found in {assignment}: {:?} in {}",
                    fault.kind,
                    fault.old.lines().next().unwrap_or("")
                );
            }
            results.push((fault.kind, length));
        }
    }
    for kind in [OffByOne, SwappedOperands, MissingCase, LostUpdate] {
        let own: Vec<_> = results.iter().filter(|result| result.0 == kind).collect();
        let within = |most| {
            own.iter()
                .filter(|result| result.1.is_some_and(|it| it <= most))
                .count()
        };
        let name = format!("{kind:?}");
        println!(
            "{name:<26} {} of {} found, {} within 80 characters",
            within(usize::MAX),
            own.len(),
            within(80)
        );
    }
}
