//! The programs of an audit, and which programs it is fair to hold an interpreter to.

use std::collections::HashSet;

use crate::machine::Machine;
use crate::runtime::{Fault, Semantics};
use crate::syntax::Language;
use crate::tutor::generate::{Exp, ExpKind, Generator, constant};
use crate::tutor::mistake::Mistake;
use crate::tutor::trial::{Answer, STEPS, answer, started};

const SEED: u64 = 2026;
/// How many programs are random, and how many are chosen to expose each misconception.
const FREE: usize = 900;
const TELLING: usize = 12;
const TRIES: usize = 600;

/// The right answer, if every right interpreter agrees on `program`. One with bare values may take
/// a number for a test, so the only error that is asked for is an unbound variable.
pub fn fair_answer(program: &Exp, semantics: Semantics) -> Option<Answer> {
    let text = program.to_string();
    let right = answer(&text, semantics);
    let is_fair = match right {
        Answer::Number(_) | Answer::Bool(_) => true,
        Answer::Error => started(&text, semantics).is_none_or(|mut machine| {
            machine.run(STEPS).is_err_and(|fault| matches!(*fault, Fault::Unbound(_)))
        }),
        Answer::Other | Answer::Endless => false,
    };
    // A nameless interpreter may find an unbound variable before the run, or when it comes to it.
    let is_settled = !semantics.language.uses_addresses()
        || answer(&text, Semantics { language: Language::Letrec, ..semantics }) == right;
    (is_fair && is_settled && !uses_effects_value(program)).then_some(right)
}

fn uses_effects_value(exp: &Exp) -> bool {
    let dropped = if exp.form == ExpKind::Begin { exp.parts.len() - 1 } else { 0 };
    let is_faulty =
        |(position, part): (usize, &Exp)| match position < dropped && part.form.is_effect() {
            true => part.parts.iter().any(uses_effects_value),
            false => uses_effects_value(part),
        };
    exp.form.is_effect() || exp.parts.iter().enumerate().any(is_faulty)
}

/// The errors that an interpreter with expressed values must have too.
pub fn ill_typed() -> [(Exp, Answer); 4] {
    let truth = || ExpKind::IsZero.of([constant(0)]);
    let programs = [
        ExpKind::If.of([constant(1), constant(2), constant(3)]),
        ExpKind::Diff.of([truth(), constant(1)]),
        ExpKind::Diff.of([constant(1), truth()]),
        ExpKind::IsZero.of([truth()]),
    ];
    programs.map(|program| (program, Answer::Error))
}

/// Each program with its answer, shortest first.
pub fn programs(semantics: Semantics) -> Vec<(Exp, Answer)> {
    let mut generator = Generator::new(SEED, semantics.language);
    let answered = |program: Exp| fair_answer(&program, semantics).map(|right| (program, right));
    let mut all: Vec<_> =
        (0..FREE).filter_map(|turn| answered(generator.free(turn % 18))).collect();
    for mistake in Mistake::all(semantics) {
        let program = |turn: usize| match (mistake, turn % 3) {
            (Mistake::Passes(_), level) => generator.passing(level + 1, true),
            (_, 0) => generator.free(8),
            (_, level) => generator.lecture(level, true),
        };
        let is_telling =
            |(program, right): &(Exp, Answer)| mistake.answer(program, semantics) != *right;
        all.extend((0..TRIES).map(program).filter_map(answered).filter(is_telling).take(TELLING));
    }
    let mut seen = HashSet::new();
    all.retain(|(program, _)| seen.insert(program.to_string()));
    all.sort_by_cached_key(|(program, _)| program.to_string().len());
    all
}
