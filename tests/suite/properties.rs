//! What must hold of every program.

use proptest::prelude::*;

use crate::generator::programs;
use crate::reference::{Passing, run};
use crate::support::{ENV_REPRS, column, prompt, rows, seeded};

const PASSING: [(&str, Passing); 4] = [
    ("implicit-refs", Passing::Value),
    ("call-by-reference", Passing::Reference),
    ("call-by-name", Passing::Name),
    ("call-by-need", Passing::Need),
];

fn value(settings: &str, program: &str) -> Option<String> {
    let (status, output) = prompt(settings).outcome(program);
    assert!(status <= 1, "{output}");
    (status == 0).then_some(output)
}

/// The steps that a run takes with nobody watching.
fn unwatched_steps(language: &str, program: &str) -> usize {
    let table = prompt("").ok(&format!(":compare lang={language} {program}"));
    table
        .lines()
        .nth(1)
        .unwrap()
        .split_whitespace()
        .nth(1)
        .unwrap()
        .replace(',', "")
        .parse()
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn unparsing_then_parsing_gives_the_same_tree(program in programs(true)) {
        let mut prompt = prompt("lang=implicit-refs format=json context=all");
        let first = prompt.ok(&format!(":step {program}"));
        let unparsed = first.split_once("<<").unwrap().1.split_once(">>").unwrap().0;
        prop_assert_eq!(prompt.ok(&format!(":ast {unparsed}")), prompt.ok(&format!(":ast {program}")));
    }

    #[test]
    fn a_trace_a_run_and_a_plain_interpreter_agree(program in programs(false)) {
let text = program.to_string();
let expected = run(&program, Passing::Value);
        let trace = rows("", &text);
        prop_assert_eq!(value("", &text), expected.map(|(number, _)| number.to_string()));
        prop_assert_eq!(unwatched_steps("letrec", &text), column(&trace, "rule").len());
        if let Some((number, calls)) = expected {
            prop_assert_eq!(column(&trace, "value"), [number.to_string()]);
            prop_assert_eq!(column(&trace, "term").pop().unwrap(), format!("[{number}]"));
            prop_assert_eq!(column(&trace, "rule").iter().filter(|rule| rule.ends_with("-exp")).count(), calls);
        } else { prop_assert_eq!(column(&trace, "error").len(), 1) }
    }

    #[test]
    fn each_way_of_passing_agrees_with_the_plain_interpreter(program in programs(true), mode in 0..4usize) {
let (language, passing) = PASSING[mode];
let text = program.to_string();
let settings = format!("lang={language}");
let expected = run(&program, passing).map(|(number, _)| number.to_string());
        let trace = rows(&settings, &text);
        prop_assert_eq!(value(&settings, &text), expected.clone());
        prop_assert_eq!(column(&trace, "value").pop(), expected.as_deref());
        prop_assert_eq!(unwatched_steps(language, &text), column(&trace, "rule").len());
    }

    #[test]
    fn without_assignment_all_ways_of_passing_agree(program in programs(false)) {
        if let Some(expected) = value("", &program.to_string()) {
            for (language, _) in PASSING {
                prop_assert_eq!(value(&format!("lang={language}"), &program.to_string()), Some(expected.clone()));
            }
        }
    }

    #[test]
    fn translation_preserves_the_value(program in programs(false)) {
let text = program.to_string();
let expected = value("", &program.to_string());
        prop_assert_eq!(value("lang=nameless", &text), expected.clone());
        prop_assert_eq!(value("lang=nameless", &prompt("").ok(&format!(":translate {text}"))), expected);
    }

    #[test]
    fn representations_give_identical_traces(program in programs(true), repr in 1..5usize, procedures in prop::sample::select(&["data", "procedural"][..])) {
        let settings = format!("lang=call-by-need env-repr={} proc-repr={procedures}", ENV_REPRS[repr]);
        prop_assert_eq!(rows(&settings, &program.to_string()), rows("lang=call-by-need", &program.to_string()));
    }

    #[test]
    fn any_walk_reaches_the_state_that_stepping_straight_there_does(program in programs(true), mode in 0..4usize, moves in prop::collection::vec((0..6usize, 0..25u32), 1..10)) {
        let settings = format!("lang={}", PASSING[mode].0);
        let [mut walker, mut direct] = [prompt(&settings), prompt(&settings)];
        let mut stop = String::new();
        for prompt in [&mut walker, &mut direct] {
            prompt.ok(&format!(":step {program}"));
        }
        for (kind, count) in moves {
            let command = [format!(":step {count}"), format!(":back {count}"), format!(":goto {count}"), ":over".into(), ":out".into(), ":step".into()];
            walker.outcome("set x = 99");
            stop = walker.outcome(&command[kind]).1;
        }
        let step: u32 = stop["step ".len()..stop.find(':').unwrap()].replace(',', "").parse().unwrap();
        for _ in 0..step {
            direct.ok("");
        }
        for command in [":step 0", ":env", ":store", ":where", ":diagram", "x"] {
            prop_assert_eq!(walker.outcome(command), direct.outcome(command));
        }
    }

    #[test]
    fn every_line_of_a_trace_fits(program in programs(true), width in 40..130usize, view in prop::sample::select(&["equations", "tree", "cps"][..])) {
        let (_, output) = prompt(&format!("lang=call-by-need view={view} width={width} max-steps=60")).outcome(&format!(":trace {program}"));
        for line in output.lines().take_while(|line| !line.starts_with("error")) {
            prop_assert!(line.chars().count() <= width, "{line}");
        }
    }
}
