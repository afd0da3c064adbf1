//! Holds the fast evaluator equal to the rules, on generated programs, down to the store and the timer.

use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::control::Control;
use crate::languages::book_machine;
use crate::machine::{ExpressionMachine, Machine};
use crate::runtime::{Scope, Semantics, Value};
use crate::support::Source;
use crate::support::host::MemoryHost;
use crate::syntax::{Goal, Language};

const CLASSES: &str = "class c extends object field s method initialize() set s = 1 \
    method m(a) begin set s = +(s,a); send self n() end method n() s \
    class d extends c field t method n() -(super n(), 1) class e extends d";

/// Each language with its own forms, in which `_` stands for a part.
const LANGUAGES: [(Language, &[&str]); 7] = [
    (Language::Letrec, &["(_ _)", "unbound"]),
    (Language::ImplicitRefs, &["set a = _", "begin _; _; _ end"]),
    (
        Language::CallByReference,
        &["set a = _", "(f a)", "(f unbound)"],
    ),
    (
        Language::CallByName,
        &["set a = _", "(f a)", "(proc (g) (g _) f)"],
    ),
    (
        Language::CallByNeed,
        &[
            "set a = _",
            "(f a)",
            "(proc (g) (g _) -(f,_))",
            "(proc (g) (g _) let h = f in h)",
        ],
    ),
    (
        Language::Threads,
        &[
            "begin _; set a = _; _ end",
            "spawn(proc (b) print(_))",
            "yield()",
        ],
    ),
    (
        Language::Classes,
        &[
            "send new e() m(_)",
            "send o m(_)",
            "send o n(_)",
            "send _ n()",
        ],
    ),
];

const FORMS: [&str; 9] = [
    "-(_,_)",
    "if zero?(_) then _ else _",
    "let a = _ in _",
    "let a = _ b = _ c = _ in _",
    "(f _)",
    "(proc (a, b) _ _ _)",
    "let f = proc (b) _ in _",
    "cond zero?(_) ==> _ zero?(0) ==> _ end",
    "print(_)",
];

/// An expression that is spelt out by `choices`.
fn expression(choices: &mut impl Iterator<Item = usize>, own: &[&str], depth: usize) -> String {
    const LEAVES: [&str; 4] = ["a", "b", "0", "3"];
    /// A choice beyond the last form gives a leaf.
    const CHOICES: usize = 16;
    let choice = choices.next().unwrap_or(0);
    // The language's own forms are listed twice, so that they come twice as often.
    let form = FORMS.iter().chain(own).chain(own).nth(choice % CHOICES);
    let (Some(form), 1..) = (form, depth) else {
        return LEAVES[choice % LEAVES.len()].into();
    };
    let mut pieces = form.split('_');
    let mut text = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        text += &expression(choices, own, depth - 1);
        text += piece;
    }
    text
}

/// All of the state that does not depend on addresses in the heap.
fn described(machine: &ExpressionMachine) -> String {
    let state = &machine.state;
    let world = &machine.state.world;
    let value = |value: &Value| match value.handle() {
        Some(handle) => format!("at {:?}", world.heap[handle].location()),
        None => format!("{value:?}"),
    };
    let control = match state.focus() {
        Control::Eval(exp, _) => format!("{exp:?}"),
        Control::Operand(exp, _) => format!("operand {exp:?}"),
        Control::Ready(frame, rule) => format!("{:?} {rule:?}", frame.form),
        Control::Return(result) | Control::Done(result) => value(&result),
        Control::Switch => String::new(),
    };
    let frames: Vec<_> = state
        .stacks
        .continuation
        .iter()
        .map(|frame| (frame.form, frame.base, frame.task))
        .collect();
    let operands: Vec<_> = state.stacks.operands.iter().map(value).collect();
    let cells = world
        .heap
        .iter()
        .filter(|(_, object)| object.location().is_some());
    let store: Vec<_> = cells.map(|(cell, _)| value(&world.peek(cell))).collect();
    let threads = world
        .semantics
        .language
        .choices()
        .has_threads
        .then_some((state.threads.running, state.threads.time_remaining));
    format!(
        "{} {control} {frames:?} {operands:?} {store:?} {threads:?} {}",
        state.steps, world.output
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3_000, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn an_unwatched_run_pauses_in_the_state_of_the_rules(
        (language, own) in select(&LANGUAGES[..]),
        scope in select(&[Scope::Lexical, Scope::Lexical, Scope::Dynamic][..]),
        choices in prop::collection::vec(0..64usize, 60),
        stride in 1..150u64,
        time_slice in 1..40u32,
    ) {
        let (classes, object) = if language == Language::Classes { (CLASSES, "new d()") } else { ("", "0") };
        let program = format!(
            "{classes} let a = 2 b = 5 o = {object} in letrec f(n) = if less?(n,1) then a else -((f -(n,1)), -1) in {}",
            expression(&mut choices.into_iter(), own, 4)
        );
        let mut fast = book_machine(Semantics { scope, time_slice, ..Semantics::of(language) });
        fast.load(&Rc::new(Source::new(None, program.clone())), Goal::Program, &MemoryHost::default()).unwrap();
        fast.start();
        let mut plain = fast.clone();
        while !fast.is_done() && fast.steps() < 600 {
            let has_failed = fast.run(fast.steps() + stride).is_err();
            while plain.steps() < fast.steps() && !plain.is_done() {
                prop_assert!(plain.fire().is_ok(), "{}", program);
                while let Control::Return(_) = plain.state.control {
                    plain.settle();
                }
            }
            prop_assert_eq!(described(&fast), described(&plain), "{}", program);
            if has_failed {
                prop_assert!(plain.fire().is_err(), "{}", program);
                break;
            }
        }
    }
}
