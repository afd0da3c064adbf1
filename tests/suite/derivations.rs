//! What must hold of the checker for every derivation.

use fastrand::Rng;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::Value;

use crate::generator::programs;
use crate::habits;
use crate::handwriting::Hand;
use crate::student::{MISTAKES, Student, Term};
use crate::support::{cases, checked, column, prompt, rows};

fn choices() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 50..200)
}

fn wrong_lines(rows: &[Value]) -> Vec<u64> {
    let is_wrong = |row: &&Value| {
        row["result"]
            .as_str()
            .is_some_and(|result| result == "wrong")
    };
    rows.iter()
        .filter(is_wrong)
        .filter_map(|row| row["line"].as_u64())
        .collect()
}

/// Where each number of `term` starts. The digits of a name such as `ρ1` are not one.
fn number_starts(term: &str) -> Vec<usize> {
    let digits = term
        .match_indices(|c: char| c.is_ascii_digit())
        .map(|found| found.0);
    digits
        .filter(|&at| !term[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_'))
        .collect()
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn every_trace_is_right(
        program in programs(false),
        machine in select(&["", "lang=nameless", "scope=dynamic"][..]),
        view in select(&["equations", "tree", "cps"][..]),
        notation in select(&["slides", "book", "ascii"][..]),
        detail in select(&["rules", "brief", "bindings"][..]),
        envs in select(&["full", "short", "named"][..]),
        context in select(&["0", "2", "all"][..]),
        width in 50..120,
    ) {
        let program = program.to_string();
        prop_assume!(machine != "lang=nameless" || !program.contains("letrec"));
        let look = format!("view={view} notation={notation} detail={detail} envs={envs} context={context} width={width}");
        let (status, trace) = prompt(&format!("{machine} {look}")).outcome(&format!(":trace {program}"));
        prop_assume!(status == 0);
        let verdict = checked(machine, &trace).pop().unwrap();
        prop_assert!(verdict["verdict"] == "right", "{machine} {look}\n{trace}\n{verdict}");
    }

    #[test]
    fn any_lines_of_a_trace_may_be_left_out(
        program in programs(false),
        notation in select(&["slides", "book", "ascii"][..]),
        kept in choices(),
    ) {
        let trace = rows(&format!("notation={notation}"), &program.to_string());
        prop_assume!(column(&trace, "error").is_empty());
        let terms = column(&trace, "term");
        let is_kept = |at: usize| at == 0 || at + 1 == terms.len() || kept[at % kept.len()] < 80;
        let kept: Vec<_> = (0..terms.len()).filter(|&at| is_kept(at)).map(|at| terms[at]).collect();
        let page = kept.join("\n= ");
        let verdict = checked("", &page).pop().unwrap();
        prop_assert!(verdict["verdict"] == "right", "{page}\n{verdict}");
    }

    #[test]
    fn any_order_any_spelling_and_any_habits_are_right(
        program in programs(false),
        choices in choices(),
        seed: u64,
    ) {
        let terms = Student::new(choices, None).derive(&program).terms;
        prop_assume!(matches!(terms.last(), Some(Term::Val(_))));
        let random = &mut Rng::with_seed(seed);
        let (page, _) = habits::page(&Hand::new(random).write(&terms), random);
        let rows = checked("", &page);
        prop_assert!(column(&rows, "verdict") == ["right"], "{page}\n{:?}", rows.last());
        prop_assert_eq!(rows.len(), terms.len(), "{}", page);
        prop_assert!(rows.iter().all(|row| row["notes"].is_null()), "{page}");
    }

    #[test]
    fn a_changed_number_on_any_line_is_never_right(
        program in programs(false),
        choices in choices(),
        seed: u64,
    ) {
        let terms = Student::new(choices, None).derive(&program).terms;
        prop_assume!(terms.len() > 1 && matches!(terms.last(), Some(Term::Val(_))));
        let random = &mut Rng::with_seed(seed);
        let mut entries = Hand::new(random).write(&terms);
        let term = &mut entries[random.usize(1..terms.len())].term;
        let starts = number_starts(term);
        prop_assume!(!starts.is_empty());
        term.insert_str(habits::any(random, &starts), "4567");
        let (page, _) = habits::page(&entries, random);
        prop_assert!(column(&checked("", &page), "verdict") != ["right"], "{page}");
    }
}

/// Two mistakes may give one term, so it is the share that are named rightly that is tested.
#[test]
fn a_planted_mistake_is_caught_on_its_line_and_named() {
    let mut runner = TestRunner::new(cases(40));
    let wanted = runner.config().cases;
    let random = &mut Rng::with_seed(2026);
    for mistake in MISTAKES {
        let mut planted = 0;
        let mut named = 0;
        while planted < wanted {
            let (program, choices) = (programs(false), choices())
                .new_tree(&mut runner)
                .unwrap()
                .current();
            let derivation = Student::new(choices, Some(mistake)).derive(&program);
            let Some(wrong) = derivation.wrong else {
                continue;
            };
            let (page, lines) = habits::page(&Hand::new(random).write(&derivation.terms), random);
            let rows = checked("", &page);
            assert_eq!(
                wrong_lines(&rows),
                [lines[wrong] as u64],
                "{mistake}\n{page}"
            );
            planted += 1;
            named += u32::from(rows.last().unwrap()["mistake"] == mistake);
        }
        assert!(10 * named >= 9 * planted, "{mistake}: {named} of {planted}");
    }
}
