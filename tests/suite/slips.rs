//! What somebody who knows Python, Java or Scheme types in a first hour, and what valueof answers.
//!
//! `slips.txt` lists the inputs under their languages. After a change of wording, run this with
//! `INSTA_UPDATE=always`, and read the difference in `snapshots/` as that person would.

use crate::support::prompt;

/// Each slip's language and text.
fn slips() -> Vec<(&'static str, &'static str)> {
    let mut slips = Vec::new();
    let mut language = "";
    for line in include_str!("slips.txt").lines() {
        match line.strip_prefix("  ") {
            Some(slip) => slips.push((language, slip)),
            None => language = line,
        }
    }
    slips
}

#[test]
fn each_slip_gets_its_answer() {
    let mut answers = String::new();
    for (language, slip) in slips() {
        let (status, answer) = prompt(&format!("lang={language}")).outcome(slip);
        assert!(status == 1 && answer.contains("hint: "), "{slip}\n{answer}");
        answers += &format!("{language}> {slip}\n{answer}\n\n");
    }
    insta::assert_snapshot!(answers);
}

#[test]
fn each_correction_parses() {
    let mut corrections = 0;
    for (language, slip) in slips() {
        let (_, answer) = prompt(&format!("lang={language} width=500")).outcome(slip);
        let Some((_, rest)) = answer.split_once("write `") else {
            continue;
        };
        let correction = rest.split('`').next().unwrap();
        if correction.contains("...") || answer.contains("lower case") {
            continue;
        }
        let command = if correction.starts_with(':') {
            ""
        } else {
            ":ast "
        };
        prompt(&format!("lang={language}")).ok(&format!("{command}{correction}"));
        corrections += 1;
    }
    assert!(corrections >= 70, "{corrections}");
}

#[test]
fn a_long_program_gets_only_the_part_to_correct() {
    let lets: String = (0..200).map(|n| format!("let a{n} = {n} in\n")).collect();
    let program = format!("{lets}let b = a3 * (a4 + 1) in\n{lets} a1 + b");
    prompt("").fails(1, &[(&program, "`*(a3,+(a4,1))`")]);
}
