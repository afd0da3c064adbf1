//! Decides whether a generated program is as tidy as a teacher's would be.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::runtime::Semantics;
use crate::syntax::Language;
use crate::tutor::generate::{Exp, ExpKind, constant};
use crate::tutor::trial::{Answer, answer};

/// The longest program at each level, in characters.
const LENGTH: [usize; 3] = [125, 165, 215];

/// A program with references, or with pairs, may be this much longer, since their forms are.
const ROOM_FOR_REFERENCES: usize = 60;
const ROOM_FOR_PAIRS: usize = 70;

/// A value is small enough to be worked out in the head.
const VALUES: RangeInclusive<i32> = -30..=40;

pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> usize {
    items.into_iter().collect::<BTreeSet<_>>().len()
}

/// Whether the program is short, has no dead code, and has small, distinct values under `readings`.
pub fn is_tidy(program: &Exp, level: usize, readings: &[Semantics]) -> bool {
    if !reads_well(program, level, readings[0].language) {
        return false;
    }
    let mut values = Vec::new();
    for &semantics in readings {
        match answer(program, semantics) {
            // Anybody would guess 0.
            Answer::Number(number) if number != 0 && VALUES.contains(&number) => {
                values.push(number);
            }
            _ => return false,
        }
    }
    are_apart(&values, level) && !has_dead_code(program, readings, &values)
}

/// Whether the readings give different values. The four ways of passing need not all differ.
fn are_apart(values: &[i32], level: usize) -> bool {
    match *values {
        [by_value, by_reference, _by_name, _by_need] => {
            distinct(values) > level.min(2) && (level < 3 || by_value != by_reference)
        }
        _ => distinct(values) == values.len(),
    }
}

/// Whether a constant could be changed, or an effect dropped, and `values` would stay the same.
fn has_dead_code(program: &Exp, readings: &[Semantics], values: &[i32]) -> bool {
    let matters = |position, replacement| {
        let changed = program.with_node(position, &constant(replacement));
        let mut outcomes = readings.iter().zip(values);
        outcomes.any(|(&semantics, &value)| answer(&changed, semantics) != Answer::Number(value))
    };
    let all = program.all();
    // Of an `if`, one branch is never taken.
    let mut dead_allowed = if all.iter().any(|exp| exp.kind == ExpKind::If) {
        1
    } else {
        0
    };
    for (position, exp) in all.iter().enumerate() {
        let is_dead = match exp.kind {
            ExpKind::Const(number) => !matters(position, number + 1),
            form => form.is_effect() && !matters(position, 0),
        };
        if is_dead {
            if dead_allowed == 0 {
                return true;
            }
            dead_allowed -= 1;
        }
    }
    false
}

/// `exp` without the bindings that nothing uses, and the parts of a `begin` that have no effect.
pub fn pruned(exp: Exp) -> Exp {
    let mut parts: Vec<_> = exp.parts.iter().cloned().map(pruned).collect();
    if exp.kind == ExpKind::Begin
        && let Some(last) = parts.pop()
    {
        parts.retain(|part| part.kind.is_effect());
        parts.push(last);
    }
    let exp = exp.kind.of(parts);
    match (exp.kind, &exp.parts[..]) {
        (ExpKind::Begin, [only]) => only.clone(),
        (ExpKind::Let(name) | ExpKind::Letrec(name, _), [_, body]) if !body.reads(name) => {
            body.clone()
        }
        (
            ExpKind::Call,
            [
                Exp {
                    kind: ExpKind::Proc(name),
                    parts,
                },
                _,
            ],
        ) if !parts[0].reads(name) => parts[0].clone(),
        _ => exp,
    }
}

/// Whether a program has a value, several forms, and a tree that can be written out by hand.
pub fn suits_a_tree(program: &Exp, level: usize, semantics: Semantics) -> bool {
    // At the three levels, a tree has 6 to 8, 10 to 12 and 14 to 16 nodes.
    let nodes = 2 + 4 * level..5 + 4 * level;
    let fewest_forms = if level < 3 { 4 } else { 5 };
    let all = program.all();
    nodes.contains(&all.len())
        && distinct(all.iter().map(|exp| exp.kind.variant())) >= fewest_forms
        && !all.iter().any(is_idle)
        && matches!(
            answer(program, semantics),
            Answer::Number(_) | Answer::Bool(_)
        )
}

/// Whether a procedure is worth typing: it uses each parameter, and calls only variables and calls.
pub fn suits_a_type(program: &Exp) -> bool {
    // These show at a glance that there is no type, or need no thought: `(3 x)`, `if 1 ...`, `-(1,2)`.
    let is_odd = |exp: &&Exp| match (exp.kind, exp.parts.first().map(|part| part.kind)) {
        (ExpKind::Call, Some(rator)) => !matches!(rator, ExpKind::Var(_) | ExpKind::Call),
        (ExpKind::If, Some(test)) => {
            matches!(test, ExpKind::Const(_) | ExpKind::Diff | ExpKind::If)
        }
        (ExpKind::Diff | ExpKind::IsZero, _) => {
            exp.parts
                .iter()
                .all(|part| matches!(part.kind, ExpKind::Const(_)))
                || exp.parts.iter().any(|part| part.kind == ExpKind::IsZero)
        }
        _ => false,
    };
    !program.all().iter().any(|exp| is_idle(exp) || is_odd(exp))
}

/// Whether a program has a value, and a call that is an operand, and so needs a continuation.
pub fn suits_cps(program: &Exp, semantics: Semantics) -> bool {
    let all = program.all();
    let waits = |exp: &&Exp| {
        matches!(exp.kind, ExpKind::Call | ExpKind::Diff | ExpKind::IsZero)
            && exp.parts.iter().any(|part| part.kind == ExpKind::Call)
    };
    all.iter().any(waits)
        && !all.iter().any(is_idle)
        && matches!(answer(program, semantics), Answer::Number(_))
}

/// The shape of a program, by which two are taken to be alike: for each outer binding, the form of
/// its value and of that one's last part. All sorts of arithmetic count as one form.
pub fn outline(mut program: &Exp) -> Vec<[&'static str; 2]> {
    let form = |exp: Option<&Exp>| match exp.map(|exp| exp.kind) {
        None | Some(ExpKind::Const(_) | ExpKind::Var(_) | ExpKind::Diff) => "",
        Some(kind) => kind.variant(),
    };
    let mut outline = Vec::new();
    while let (ExpKind::Let(_) | ExpKind::Letrec(..), [bound, body]) =
        (program.kind, &program.parts[..])
    {
        outline.push([form(Some(bound)), form(bound.parts.last())]);
        program = body;
    }
    outline.push([form(Some(program)), ""]);
    outline
}

/// Whether a form has a part that makes no difference, as in `-(x,x)` or `let x = 1 in 2`.
fn is_idle(exp: &&Exp) -> bool {
    match (exp.kind, &exp.parts[..]) {
        (ExpKind::Diff, [first, second]) | (ExpKind::If, [_, first, second]) => first == second,
        (ExpKind::Let(name), [bound, body]) => {
            bound.kind == ExpKind::Var(name) || !body.reads(name)
        }
        (ExpKind::Proc(name), [body]) | (ExpKind::Letrec(name, _), [_, body]) => !body.reads(name),
        _ => false,
    }
}

fn reads_well(program: &Exp, level: usize, language: Language) -> bool {
    // In a language with a store, it uses that, and may be longer.
    let (effect, room) = match language {
        Language::ExplicitRefs => (Some(ExpKind::Setref), ROOM_FOR_REFERENCES),
        Language::MutablePairs => (Some(ExpKind::Setleft), ROOM_FOR_PAIRS),
        _ => (language.variables_are_cells().then_some(ExpKind::Begin), 0),
    };
    let all = program.all();
    effect.is_none_or(|effect| all.iter().any(|exp| exp.kind == effect))
        && program.to_string().len() <= LENGTH[level - 1] + room
        && !all.iter().any(is_idle)
}
