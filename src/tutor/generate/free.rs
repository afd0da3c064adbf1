//! Any program with a type, and now and then a name that is not in scope.

use super::exp::{Exp, ExpKind, Var, constant, variable};
use super::generator::{Generator, ValueType};
use crate::syntax::Language;
use crate::tutor::random::RandomChoices;

/// The names for a type. ρ binds none of them, since an interpreter need not have ρ.
fn names(of: ValueType) -> &'static [Var] {
    match of {
        ValueType::Number => &["a", "b", "c"],
        ValueType::Bool => &["t"],
        ValueType::Reference => &["r", "s"],
        ValueType::Pair => &["p", "q"],
        _ => &["f", "g"],
    }
}

impl Generator {
    /// A number or a truth value, in about `size` forms.
    pub fn free(&mut self, size: usize) -> Exp {
        let of = if self.chance(8) {
            ValueType::Bool
        } else {
            ValueType::Number
        };
        self.any(of, size)
    }

    fn name(&mut self, of: ValueType) -> Var {
        self.pick(names(of)).unwrap_or("a")
    }

    fn any(&mut self, of: ValueType, size: usize) -> Exp {
        if let Some(name) = self.pick(&self.named(of))
            && size < 2
            && self.chance(80)
        {
            return variable(name);
        }
        let share = |language| usize::from(self.has(language));
        let has_store = share(Language::ExplicitRefs) + share(Language::ImplicitRefs);
        let choices = [
            (8, None),
            (9, Some(ExpKind::Let(""))),
            (2, Some(ExpKind::If)),
            (3 * share(Language::Proc), Some(ExpKind::Call)),
            (2 * share(Language::Letrec), Some(ExpKind::Letrec("", ""))),
            (7 * has_store, Some(ExpKind::Begin)),
        ];
        let form = if size < 2 {
            None
        } else {
            self.weighted(&choices)
        };
        let first = self.below(size / 2 + 1);
        let rest = size.saturating_sub(first + 1);
        match form {
            Some(ExpKind::Let(_)) => {
                let (bound, name) = self.binding();
                ExpKind::Let(name).of([
                    self.any(bound, first),
                    self.within(name, bound, |inner| inner.any(of, rest)),
                ])
            }
            Some(ExpKind::If) => ExpKind::If.of([
                self.any(ValueType::Bool, first),
                self.any(of, rest / 2),
                self.any(of, rest / 2),
            ]),
            Some(ExpKind::Call) => {
                let (bound, name) = self.binding();
                let body = self.within(name, bound, |inner| inner.any(of, rest));
                ExpKind::Call.of([ExpKind::Proc(name).of([body]), self.any(bound, first)])
            }
            Some(ExpKind::Letrec(..)) => self.letrec(of, first, rest),
            Some(_) => {
                let mut parts = vec![self.effect(first / 2)];
                if self.chance(30) {
                    parts.push(self.effect(first / 2));
                }
                parts.push(self.any(of, rest));
                ExpKind::Begin.of(parts)
            }
            None => self.own_form(of, first, rest),
        }
    }

    fn binding(&mut self) -> (ValueType, Var) {
        let share = |language| usize::from(self.has(language));
        let bound = self.weighted(&[
            (10, ValueType::Number),
            (1, ValueType::Bool),
            (6 * share(Language::Proc), ValueType::Procedure),
            (12 * share(Language::ExplicitRefs), ValueType::Reference),
            (10 * share(Language::MutablePairs), ValueType::Pair),
        ]);
        (bound, self.name(bound))
    }

    fn letrec(&mut self, of: ValueType, first: usize, rest: usize) -> Exp {
        let name = self.name(ValueType::Procedure);
        let n = self.name(ValueType::Number);
        let [base, step] = self.within(n, ValueType::Number, |g| {
            [(); 2].map(|()| g.any(ValueType::Number, first / 2))
        });
        let again =
            ExpKind::Call.of([variable(name), ExpKind::Diff.of([variable(n), constant(1)])]);
        let again = if self.chance(70) {
            ExpKind::Diff.of([again, step])
        } else {
            again
        };
        let body = ExpKind::If.of([ExpKind::IsZero.of([variable(n)]), base, again]);
        ExpKind::Letrec(name, n).of([
            body,
            self.within(name, ValueType::Procedure, |inner| inner.any(of, rest + 1)),
        ])
    }

    /// A form that only values of the type `of` come from.
    fn own_form(&mut self, of: ValueType, first: usize, rest: usize) -> Exp {
        let if_named = |of, weight| if self.named(of).is_empty() { 0 } else { weight };
        let calls = if_named(ValueType::Procedure, 6);
        let derefs = if_named(ValueType::Reference, 8);
        let sides = if_named(ValueType::Pair, 4);
        let (constants, differences) = if rest == 0 { (4, 0) } else { (0, 4) };
        let choices = [
            (constants, ExpKind::Const(0)),
            (differences, ExpKind::Diff),
            (calls, ExpKind::Call),
            (derefs, ExpKind::Deref),
            (sides, ExpKind::Left),
            (sides, ExpKind::Right),
        ];
        match of {
            ValueType::Bool => ExpKind::IsZero.of([self.any(ValueType::Number, rest)]),
            ValueType::Reference => ExpKind::Newref.of([self.any(ValueType::Number, rest)]),
            ValueType::Pair => ExpKind::Newpair.of([
                self.any(ValueType::Number, first),
                self.any(ValueType::Number, rest),
            ]),
            ValueType::Number => match self.weighted(&choices) {
                ExpKind::Const(_) if self.chance(6) => variable(self.name(of)),
                ExpKind::Const(_) => constant(
                    self.pick(&[0, 0, 1, 1, 2, 3, 4, 5, 7, 9, 42, 1000])
                        .unwrap_or(0),
                ),
                ExpKind::Diff => ExpKind::Diff.of([self.any(of, first), self.any(of, rest)]),
                ExpKind::Call => {
                    ExpKind::Call.of([self.any(ValueType::Procedure, first), self.any(of, rest)])
                }
                ExpKind::Deref => ExpKind::Deref.of([self.any(ValueType::Reference, first)]),
                side => side.of([self.any(ValueType::Pair, first)]),
            },
            _ => {
                let name = self.name(ValueType::Number);
                ExpKind::Proc(name).of([self.within(name, ValueType::Number, |inner| {
                    inner.any(ValueType::Number, first + rest + 1)
                })])
            }
        }
    }

    fn effect(&mut self, size: usize) -> Exp {
        let value = self.any(ValueType::Number, size);
        let numbers = self.named(ValueType::Number);
        // The name is picked first even if it is not used, since a seed must keep its programs.
        let assignable = self.pick(&numbers);
        if self.chance(10) {
            value
        } else if self.has(Language::ExplicitRefs) {
            ExpKind::Setref.of([self.any(ValueType::Reference, 0), value])
        } else if !self.named(ValueType::Pair).is_empty() && self.chance(70) {
            let side = if self.chance(50) {
                ExpKind::Setleft
            } else {
                ExpKind::Setright
            };
            side.of([self.any(ValueType::Pair, 0), value])
        } else if let Some(name) = assignable {
            ExpKind::Set(name).of([value])
        } else {
            value
        }
    }
}
