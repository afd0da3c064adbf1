//! Any program with a type, and now and then a name that is not in scope.

use super::exp::{Exp, Form, Var, constant, variable};
use super::generator::{Generator, Type};
use crate::syntax::Language;

/// None is bound in ρ, which an interpreter need not have.
fn names(of: Type) -> &'static [Var] {
    match of {
        Type::Number => &["a", "b", "c"],
        Type::Bool => &["t"],
        Type::Reference => &["r", "s"],
        Type::Pair => &["p", "q"],
        _ => &["f", "g"],
    }
}

impl Generator {
    /// A number or a truth value, in about `size` forms.
    pub fn free(&mut self, size: usize) -> Exp {
        let of = if self.chance(8) { Type::Bool } else { Type::Number };
        self.any(of, size)
    }

    fn name(&mut self, of: Type) -> Var {
        self.pick(names(of)).unwrap_or("a")
    }

    fn any(&mut self, of: Type, size: usize) -> Exp {
        if let Some(name) = self.pick(&self.named(of)).filter(|_| size < 2 && self.chance(80)) {
            return variable(name);
        }
        let share = |language| usize::from(self.has(language));
        let has_store = share(Language::ExplicitRefs) + share(Language::ImplicitRefs);
        let choices = [
            (8, None),
            (9, Some(Form::Let(""))),
            (2, Some(Form::If)),
            (3 * share(Language::Proc), Some(Form::Call)),
            (2 * share(Language::Letrec), Some(Form::Letrec("", ""))),
            (7 * has_store, Some(Form::Begin)),
        ];
        let form = if size < 2 { None } else { self.weighted(&choices) };
        let first = self.below(size / 2 + 1);
        let rest = size.saturating_sub(first + 1);
        match form {
            Some(Form::Let(_)) => {
                let (bound, name) = self.binding();
                Form::Let(name)
                    .of([self.any(bound, first), self.within(name, bound, |g| g.any(of, rest))])
            }
            Some(Form::If) => Form::If.of([
                self.any(Type::Bool, first),
                self.any(of, rest / 2),
                self.any(of, rest / 2),
            ]),
            Some(Form::Call) => {
                let (bound, name) = self.binding();
                let body = self.within(name, bound, |g| g.any(of, rest));
                Form::Call.of([Form::Proc(name).of([body]), self.any(bound, first)])
            }
            Some(Form::Letrec(..)) => self.letrec(of, first, rest),
            Some(_) => {
                let mut parts = vec![self.effect(first / 2)];
                parts.extend(self.chance(30).then(|| self.effect(first / 2)));
                parts.push(self.any(of, rest));
                Form::Begin.of(parts)
            }
            None => self.own_form(of, first, rest),
        }
    }

    fn binding(&mut self) -> (Type, Var) {
        let share = |language| usize::from(self.has(language));
        let bound = self.weighted(&[
            (10, Type::Number),
            (1, Type::Bool),
            (6 * share(Language::Proc), Type::Procedure),
            (12 * share(Language::ExplicitRefs), Type::Reference),
            (10 * share(Language::MutablePairs), Type::Pair),
        ]);
        (bound, self.name(bound))
    }

    fn letrec(&mut self, of: Type, first: usize, rest: usize) -> Exp {
        let (name, n) = (self.name(Type::Procedure), self.name(Type::Number));
        let [base, step] =
            self.within(n, Type::Number, |g| [(); 2].map(|()| g.any(Type::Number, first / 2)));
        let again = Form::Call.of([variable(name), Form::Diff.of([variable(n), constant(1)])]);
        let again = if self.chance(70) { Form::Diff.of([again, step]) } else { again };
        let body = Form::If.of([Form::IsZero.of([variable(n)]), base, again]);
        Form::Letrec(name, n)
            .of([body, self.within(name, Type::Procedure, |g| g.any(of, rest + 1))])
    }

    /// A form that only values of the type `of` come from.
    fn own_form(&mut self, of: Type, first: usize, rest: usize) -> Exp {
        let has = |of| usize::from(!self.named(of).is_empty());
        let (calls, derefs, sides) =
            (6 * has(Type::Procedure), 8 * has(Type::Reference), 4 * has(Type::Pair));
        let is_small = usize::from(rest == 0);
        let choices = [
            (4 * is_small, Form::Const(0)),
            (4 - 4 * is_small, Form::Diff),
            (calls, Form::Call),
            (derefs, Form::Deref),
            (sides, Form::Left),
            (sides, Form::Right),
        ];
        match of {
            Type::Bool => Form::IsZero.of([self.any(Type::Number, rest)]),
            Type::Reference => Form::Newref.of([self.any(Type::Number, rest)]),
            Type::Pair => {
                Form::Newpair.of([self.any(Type::Number, first), self.any(Type::Number, rest)])
            }
            Type::Number => match self.weighted(&choices) {
                Form::Const(_) if self.chance(6) => variable(self.name(of)),
                Form::Const(_) => {
                    constant(self.pick(&[0, 0, 1, 1, 2, 3, 4, 5, 7, 9, 42, 1000]).unwrap_or(0))
                }
                Form::Diff => Form::Diff.of([self.any(of, first), self.any(of, rest)]),
                Form::Call => Form::Call.of([self.any(Type::Procedure, first), self.any(of, rest)]),
                Form::Deref => Form::Deref.of([self.any(Type::Reference, first)]),
                side => side.of([self.any(Type::Pair, first)]),
            },
            _ => {
                let name = self.name(Type::Number);
                Form::Proc(name).of([
                    self.within(name, Type::Number, |g| g.any(Type::Number, first + rest + 1))
                ])
            }
        }
    }

    fn effect(&mut self, size: usize) -> Exp {
        let (value, numbers) = (self.any(Type::Number, size), self.named(Type::Number));
        match self.pick(&numbers) {
            _ if self.chance(10) => value,
            _ if self.has(Language::ExplicitRefs) => {
                Form::Setref.of([self.any(Type::Reference, 0), value])
            }
            _ if !self.named(Type::Pair).is_empty() && self.chance(70) => {
                let side = if self.chance(50) { Form::Setleft } else { Form::Setright };
                side.of([self.any(Type::Pair, 0), value])
            }
            Some(name) => Form::Set(name).of([value]),
            None => value,
        }
    }
}
