//! The programs of an audit, and which programs it is fair to hold an interpreter to.

use std::collections::HashSet;

use crate::machine::Machine;
use crate::runtime::{Fault, Semantics};
use crate::syntax::Language;
use crate::tutor::generate::{Exp, ExpKind, Generator, constant};
use crate::tutor::mistake::Mistake;
use crate::tutor::trial::{Answer, STEPS, answer, started};

/// Any seed would do. It is fixed so that an audit is the same each time.
const SEED: u64 = 2026;

/// This many programs are random, with sizes that go round from 0 up to the second number.
const FREE_PROGRAMS: usize = 900;
const FREE_SIZES: usize = 18;

/// For each misconception, this many programs that expose it are looked for, in this many tries.
const TELLING_PROGRAMS: usize = 12;
const TRIES: usize = 600;

/// The random programs among those tries have this size, which leaves room for two bindings.
const TELLING_SIZE: usize = 8;

/// The right answer, if every right interpreter agrees on `program`. One with bare values may take
/// a number for a test, so the only error that is asked for is an unbound variable.
pub fn fair_answer(program: &Exp, semantics: Semantics) -> Option<Answer> {
    let text = program.to_string();
    let right = answer(&text, semantics);
    let is_fair = match right {
        Answer::Number(_) | Answer::Bool(_) => true,
        Answer::Error => started(&text, semantics).is_none_or(|mut machine| {
            machine
                .run(STEPS)
                .is_err_and(|fault| matches!(*fault, Fault::Unbound(_)))
        }),
        Answer::Other | Answer::Endless => false,
    };
    // A nameless interpreter may find an unbound variable before the run, or when it comes to it.
    let is_settled = !semantics.language.uses_addresses()
        || answer(
            &text,
            Semantics {
                language: Language::Letrec,
                ..semantics
            },
        ) == right;
    (is_fair && is_settled && !uses_effects_value(program)).then_some(right)
}

/// Whether `exp` uses the value of an assignment, which the book leaves open.
fn uses_effects_value(exp: &Exp) -> bool {
    if exp.kind.is_effect() {
        return true;
    }
    // A `begin` drops the values of all its parts but the last.
    let dropped = if exp.kind == ExpKind::Begin {
        exp.parts.len() - 1
    } else {
        0
    };
    exp.parts.iter().enumerate().any(|(position, part)| {
        if position < dropped && part.kind.is_effect() {
            part.parts.iter().any(uses_effects_value)
        } else {
            uses_effects_value(part)
        }
    })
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
    let mut all: Vec<_> = (0..FREE_PROGRAMS)
        .filter_map(|turn| answered(generator.free(turn % FREE_SIZES)))
        .collect();
    for mistake in Mistake::all(semantics) {
        // The three levels of a quiz take turns.
        let program = |turn: usize| match (mistake, turn % 3) {
            (Mistake::Passes(_), level) => generator.passing(level + 1, true),
            (_, 0) => generator.free(TELLING_SIZE),
            (_, level) => generator.lecture(level, true),
        };
        let is_telling =
            |(program, right): &(Exp, Answer)| mistake.answer(program, semantics) != *right;
        all.extend(
            (0..TRIES)
                .map(program)
                .filter_map(answered)
                .filter(is_telling)
                .take(TELLING_PROGRAMS),
        );
    }
    let mut seen = HashSet::new();
    all.retain(|(program, _)| seen.insert(program.to_string()));
    all.sort_by_cached_key(|(program, _)| program.to_string().len());
    all
}
