//! The choices that a generator makes, and what it knows of the current scope.

use fastrand::Rng;

use super::exp::Var;
use crate::syntax::Language::{self, *};
use crate::tutor::random::RandomChoices;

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

impl RandomChoices for Generator {
    fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }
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
        let mut visible = Vec::new();
        for (position, declared) in self.scope.iter().enumerate() {
            let newer = &self.scope[position + 1..];
            if newer.iter().all(|other| other.name != declared.name) {
                visible.push(*declared);
            }
        }
        visible
    }

    /// The visible names whose values are of the type `of`.
    pub(super) fn named(&self, of: ValueType) -> Vec<Var> {
        self.visible()
            .iter()
            .filter(|known| known.of == of)
            .map(|known| known.name)
            .collect()
    }

    /// Generates the part `inside` with one more name in scope.
    pub(super) fn within<T>(
        &mut self,
        name: Var,
        of: ValueType,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scope.push(Declared {
            name,
            of,
            is_used: false,
        });
        let inside = inside(self);
        self.scope.pop();
        inside
    }
}
