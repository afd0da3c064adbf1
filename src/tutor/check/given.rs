//! The initial environment of a page that leaves it to the question.
//!
//! Each variable's value is taken from its first use: the numbers of the page are tried for it, and
//! the values that make the most steps right are kept.

use super::adopt::Adopter;
use super::judge::{ChainTerm, Judge};
use super::live::LiveTerm;
use crate::runtime::{Env, Scope};
use crate::show::term::Environment;
use crate::support::Name;
use crate::support::number::Number;
use crate::syntax::scope::uses;

/// The page is tried at most this many times, which takes about a second.
const MOST_TRIALS: usize = 3_000;

/// At most this many numbers are tried for one variable.
const MOST_NUMBERS: usize = 60;

/// A variable's value is looked for in this many lines on each side of its first use.
const NEARBY_LINES: usize = 12;

/// The value may not be written at all, as when `-(x,3)` goes straight to `[30]`. So the first few
/// numbers are also added to, and taken from, the first few.
const FIRST_OPERANDS: usize = 4;
const SECOND_OPERANDS: usize = 6;

/// The variables of an initial environment, with their values.
pub type Given = Vec<(Name, Number)>;

/// How far a page is right in one initial environment.
pub struct Attempt {
    /// The position of the first step that is not right, if there is one.
    pub first_failure: Option<usize>,
    /// The variable that this step needs, with the step's line, if that is why it failed.
    pub missing: Option<(Name, usize)>,
}

#[derive(Default)]
pub struct Inferred {
    pub given: Given,
    /// Whether no other values would do as well, so that a step which fails is really wrong.
    pub is_certain: bool,
}

impl Judge {
    /// Makes `env` the environment that `ρ` stands for.
    pub fn start_from(&mut self, env: Env) {
        let world = self.context.rules.world_mut();
        world.initial = env;
        world.prompt = env;
    }

    /// Makes `ρ` stand for an environment that a person has written.
    pub fn adopt_initial(&mut self, written: &Environment) -> Option<Env> {
        let env = self.fuelled(|judge| {
            judge.context.rules.code.open(&Default::default());
            let mut adopter = Adopter::new(&mut judge.context, &judge.definitions, true);
            let env = adopter.env(&written.frames, written.base, None).ok()?;
            if adopter.has_guess { None } else { Some(env) }
        })?;
        self.start_from(env);
        self.context.names = Default::default();
        Some(env)
    }

    /// Makes `ρ` stand for an environment with just the bindings of `given`.
    pub fn start_with(&mut self, given: &Given) {
        let world = self.context.rules.world_mut();
        let mut env = world.empty_env();
        for (name, number) in given {
            let value = world.heap.integer(number.clone());
            env = world.extend(&[*name], &[value], env);
        }
        self.start_from(env);
    }

    /// Whether `point` rests on the initial environment, and has a variable that nothing binds.
    pub fn lacks_variable(&self, point: &ChainTerm) -> bool {
        let ChainTerm::Live(LiveTerm::ValueOf(exp, env)) = point else {
            return false;
        };
        let rules = &self.context.rules;
        let world = rules.world();
        let bound: Vec<_> = world.names(*env).collect();
        world.semantics.scope == Scope::Lexical
            && world.frames(*env).any(|(tail, _)| tail == world.initial)
            && uses(&rules.code, *exp, &bound)
                .iter()
                .any(|variable| variable.address.is_none())
    }
}

/// The numbers that are written near `line`, and then the sums and differences of the first few.
fn candidates(lines: &[&str], line: usize) -> Vec<Number> {
    let (before, after) = lines.split_at((line - 1).min(lines.len()));
    let nearby = after
        .iter()
        .take(NEARBY_LINES)
        .chain(before.iter().rev().take(NEARBY_LINES));
    let mut written: Vec<i64> = Vec::new();
    for text in nearby {
        for word in text.split(|c: char| !c.is_alphanumeric() && c != '-') {
            if let Ok(number) = word.parse::<i32>()
                && !written.contains(&number.into())
            {
                written.push(number.into());
            }
        }
    }
    let mut all = written.clone();
    for &first in written.iter().take(FIRST_OPERANDS) {
        for &second in written.iter().take(SECOND_OPERANDS) {
            for number in [first + second, first - second, second - first] {
                if !all.contains(&number) {
                    all.push(number);
                }
            }
        }
    }
    all.into_iter()
        .take(MOST_NUMBERS)
        .map(Number::Word)
        .collect()
}

/// Searches, depth first, for the values of the variables that the page `text` needs. `attempt`
/// tries the page, and gives `None` once the trials have taken too long.
pub fn infer(text: &str, mut attempt: impl FnMut(&Given) -> Option<Attempt>) -> Inferred {
    let lines: Vec<_> = text.split('\n').collect();
    let mut pending = vec![Given::new()];
    let mut best = Inferred::default();
    let mut most_right = None;
    for _ in 0..MOST_TRIALS {
        let Some(given) = pending.pop() else {
            return best;
        };
        let Some(Attempt {
            first_failure,
            missing,
        }) = attempt(&given)
        else {
            break;
        };
        let Some(right_steps) = first_failure else {
            return Inferred {
                given,
                is_certain: true,
            };
        };
        if let Some((name, line)) = missing {
            for number in candidates(&lines, line).into_iter().rev() {
                let mut extended = given.clone();
                extended.push((name, number));
                pending.push(extended);
            }
        }
        if Some(right_steps) > most_right {
            most_right = Some(right_steps);
            best = Inferred {
                given,
                is_certain: true,
            };
        } else if Some(right_steps) == most_right && !given.starts_with(&best.given) {
            best.is_certain = false;
        }
    }
    Inferred {
        is_certain: false,
        ..best
    }
}
