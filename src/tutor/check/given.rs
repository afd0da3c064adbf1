//! The initial environment of a page that leaves it to the question.
//!
//! Each variable's value is taken from its first use: the numbers of the page are tried for it, and
//! the values that make the most steps right are kept.

use super::adopt::Adopter;
use super::judge::{Judge, Point};
use super::live::Live;
use crate::runtime::{Env, Scope};
use crate::show::term::Environment;
use crate::support::Name;
use crate::support::number::Number;
use crate::syntax::scope::uses;

/// The most times that the page is tried, and the most numbers that are tried for one variable.
const TRIALS: usize = 3_000;
const NUMBERS: usize = 60;

pub type Given = Vec<(Name, Number)>;

/// How far a page is right in one initial environment.
pub struct Attempt {
    pub right_steps: usize,
    /// The variable that the next step needs, with that step's line, if that is why it stopped.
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
        let world = &mut self.known.rules.state.world;
        (world.initial, world.prompt) = (env, env);
    }

    /// Makes `ρ` stand for an environment that a person has written.
    pub fn adopt_initial(&mut self, written: &Environment) -> Option<Env> {
        let env = self.fuelled(|judge| {
            judge.known.rules.code.open(&Default::default());
            let mut adopter = Adopter::new(&mut judge.known, &judge.namings, true);
            adopter.env(&written.frames, written.base, None).ok().filter(|_| !adopter.is_vague)
        })?;
        self.start_from(env);
        self.known.names = Default::default();
        Some(env)
    }

    pub fn start_with(&mut self, given: &Given) {
        let world = &mut self.known.rules.state.world;
        let mut env = world.empty_env();
        for (name, number) in given {
            let value = world.heap.integer(number.clone());
            env = world.extend(&[*name], &[value], env);
        }
        self.start_from(env);
    }

    /// Whether `point` rests on the initial environment, and has a variable that nothing binds.
    pub fn lacks_variable(&self, point: &Point) -> bool {
        let (Point::Live(Live::ValueOf(exp, env)), rules) = (point, &self.known.rules) else {
            return false;
        };
        let world = rules.world();
        let bound: Vec<_> = world.names(*env).collect();
        world.semantics.scope == Scope::Lexical
            && world.frames(*env).any(|frame| frame.0 == world.initial)
            && uses(&rules.code, *exp, &bound).iter().any(|variable| variable.address.is_none())
    }
}

/// The numbers that are written from `line` on, and then the sums and differences of the first few.
fn candidates(lines: &[&str], line: usize) -> Vec<Number> {
    let (before, after) = lines.split_at((line - 1).min(lines.len()));
    let mut written: Vec<i64> = Vec::new();
    for text in after.iter().take(12).chain(before.iter().rev().take(12)) {
        for word in text.split(|c: char| !c.is_alphanumeric() && c != '-') {
            written
                .extend(word.parse::<i32>().ok().map(i64::from).filter(|it| !written.contains(it)));
        }
    }
    let mut all = written.clone();
    for &a in written.iter().take(4) {
        for &b in written.iter().take(6) {
            for number in [a + b, a - b, b - a] {
                all.extend((!all.contains(&number)).then_some(number));
            }
        }
    }
    all.into_iter().take(NUMBERS).map(Number::Word).collect()
}

/// Searches for the values of the variables that the page `text` needs. `attempt` tries the page.
pub fn infer(text: &str, mut attempt: impl FnMut(&Given) -> Option<Attempt>) -> Inferred {
    let lines: Vec<_> = text.split('\n').collect();
    let (mut pending, mut best, mut most) = (vec![Given::new()], Inferred::default(), None);
    for _ in 0..TRIALS {
        let Some(given) = pending.pop() else { return best };
        let Some(Attempt { right_steps, missing }) = attempt(&given) else { break };
        if right_steps == usize::MAX {
            return Inferred { given, is_certain: true };
        }
        if let Some((name, line)) = missing {
            let with = |number| [&given[..], &[(name, number)]].concat();
            pending.extend(candidates(&lines, line).into_iter().rev().map(with));
        }
        if Some(right_steps) > most {
            (most, best) = (Some(right_steps), Inferred { given, is_certain: true });
        } else if Some(right_steps) == most && !given.starts_with(&best.given) {
            best.is_certain = false;
        }
    }
    Inferred { is_certain: false, ..best }
}
