//! What must hold of the checker for every derivation.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::Value;

use crate::generator::programs;
use crate::handwriting::Hand;
use crate::student::{MISTAKES, Student, Term};
use crate::support::{cases, checked, column, prompt, rows};

fn choices() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 50..200)
}

fn wrong_lines(rows: &[Value]) -> Vec<u64> {
    let is_wrong = |row: &&Value| row["result"].as_str().is_some_and(|result| result == "wrong");
    rows.iter().filter(is_wrong).filter_map(|row| row["line"].as_u64()).collect()
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn every_trace_is_right(
        program in programs(false),
        machine in select(&["", "lang=nameless", "scope=dynamic"][..]),
        notation in select(&["slides", "book", "ascii"][..]),
        detail in select(&["rules", "brief", "bindings"][..]),
        envs in select(&["full", "short", "named"][..]),
        context in select(&["0", "2", "all"][..]),
        width in 50..120,
    ) {
        let program = program.to_string();
        prop_assume!(machine != "lang=nameless" || !program.contains("letrec"));
        let look = format!("notation={notation} detail={detail} envs={envs} context={context} width={width}");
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
    fn operands_go_in_any_order_and_any_spelling(program in programs(false), choices in choices()) {
        let mut student = Student::new(choices, None);
        let terms = student.derive(&program).terms;
        prop_assume!(matches!(terms.last(), Some(Term::Val(_))));
        let (page, _) = Hand::of(&mut student).write(&terms);
        let rows = checked("", &page);
        prop_assert!(column(&rows, "verdict") == ["right"], "{page}\n{:?}", rows.last());
        prop_assert_eq!(rows.len(), terms.len());
        prop_assert!(rows.iter().all(|row| row["notes"].is_null()), "{page}");
    }
}

/// Two mistakes may give one term, so it is the share that are named rightly that is tested.
#[test]
fn a_planted_mistake_is_caught_on_its_line_and_named() {
    let mut runner = TestRunner::new(cases(40));
    let wanted = runner.config().cases;
    for mistake in MISTAKES {
        let (mut planted, mut named) = (0, 0);
        while planted < wanted {
            let (program, choices) =
                (programs(false), choices()).new_tree(&mut runner).unwrap().current();
            let mut student = Student::new(choices, Some(mistake));
            let derivation = student.derive(&program);
            let Some(wrong) = derivation.wrong else { continue };
            let (page, lines) = Hand::of(&mut student).write(&derivation.terms);
            let rows = checked("", &page);
            assert_eq!(wrong_lines(&rows), [lines[wrong] as u64], "{mistake}\n{page}");
            planted += 1;
            named += u32::from(rows.last().unwrap()["mistake"] == mistake);
        }
        assert!(10 * named >= 9 * planted, "{mistake}: {named} of {planted}");
    }
}
