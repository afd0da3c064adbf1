//! The choices that a generator makes, and what it knows of the current scope.

use fastrand::Rng;

use super::exp::Var;
use crate::syntax::Language::{self, *};

pub const LANGUAGES: [Language; 10] = [
    Let,
    Proc,
    Letrec,
    Nameless,
    ExplicitRefs,
    ImplicitRefs,
    MutablePairs,
    CallByReference,
    CallByName,
    CallByNeed,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueType {
    Number,
    Bool,
    /// From a number to a number.
    Procedure,
    /// The same, where the number must be small and not negative.
    Countdown,
    /// From a number to a procedure.
    Maker,
    /// From a procedure to a procedure.
    Wrapper,
    Reference,
    Pair,
}

#[derive(Clone, Copy)]
pub struct Declared {
    pub name: Var,
    pub of: ValueType,
    pub is_used: bool,
}

/// Which programs a seed gives. A saved quiz holds only its seed, so an edition must never change.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Edition {
    /// Its first level has only `let`s of numbers and of plain procedures.
    First = 1,
    #[default]
    Second = 2,
}

pub struct Generator {
    rng: Rng,
    pub language: Language,
    pub edition: Edition,
    /// The names for numbers.
    pub(super) names: &'static [Var],
    /// Oldest first.
    pub(super) scope: Vec<Declared>,
    /// The constants of this program so far.
    pub(super) numbers: Vec<i32>,
}

impl Generator {
    pub fn new(seed: u64, language: Language) -> Generator {
        Generator {
            rng: Rng::with_seed(seed),
            language,
            edition: Edition::default(),
            names: &[],
            scope: Vec::new(),
            numbers: Vec::new(),
        }
    }

    /// A `usize` would be drawn differently on a machine of another width.
    pub fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound.max(1) as u32) as usize
    }

    pub(super) fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.below(choices.len())).copied()
    }

    /// One of `choices`, each as often as its weight says.
    pub(super) fn weighted<T: Copy>(&mut self, choices: &[(usize, T)]) -> T {
        let mut left = self.below(choices.iter().map(|choice| choice.0).sum());
        for &(weight, choice) in choices {
            match left.checked_sub(weight) {
                Some(rest) => left = rest,
                None => return choice,
            }
        }
        choices[0].1
    }

    /// Whether programs may use the forms of `language`. The book's nameless language has no `letrec`.
    pub fn has(&self, language: Language) -> bool {
        match (self.language, language) {
            (Nameless, _) => Proc.extends(language),
            (own, ExplicitRefs | MutablePairs) => own == language,
            (own, _) => own.extends(language),
        }
    }

    /// The bindings that no newer one hides.
    pub(super) fn visible(&self) -> Vec<Declared> {
        let is_visible = |&(at, known): &(usize, &Declared)| {
            self.scope[at + 1..].iter().all(|newer| newer.name != known.name)
        };
        self.scope.iter().enumerate().filter(is_visible).map(|found| *found.1).collect()
    }

    pub(super) fn named(&self, of: ValueType) -> Vec<Var> {
        self.visible().iter().filter(|known| known.of == of).map(|known| known.name).collect()
    }

    pub(super) fn within<T>(
        &mut self,
        name: Var,
        of: ValueType,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scope.push(Declared { name, of, is_used: false });
        let inside = inside(self);
        self.scope.pop();
        inside
    }
}
