//! What a student who holds a misconception would make of a whole program. It is another program,
//! or other settings, on which the machine gives that student's answer.

use super::generate::{Exp, ExpKind, Var, constant, variable};
use super::mistake::Mistake::{self, *};
use super::trial::{Answer, answer};
use crate::runtime::{Scope, Semantics};
use crate::syntax::Language;

/// Names that no generated program has.
const UNUSED: Var = "unused";
const UNBOUND: Var = "unbound";

impl Mistake {
    pub fn answer(self, program: &Exp, mut semantics: Semantics) -> Answer {
        match self {
            // Dynamic scope looks variables up by name, and the nameless language has none.
            DynamicScope if semantics.language.uses_addresses() => {
                semantics.language = Language::Letrec;
                semantics.scope = Scope::Dynamic;
            }
            DynamicScope => semantics.scope = Scope::Dynamic,
            LeakedBinding => semantics.language = Language::ImplicitRefs,
            Passes(language) => semantics.language = language,
            _ => {}
        }
        answer(&self.reading(program), semantics)
    }

    pub fn reading(self, program: &Exp) -> Exp {
        let read = self.read(program, &[], false);
        if self != LeakedBinding {
            return read;
        }
        let names = program.bound_names();
        names.into_iter().fold(read, |body, name| ExpKind::Let(name).of([constant(0), body]))
    }

    fn read(self, exp: &Exp, scope: &[Var], is_in_proc: bool) -> Exp {
        let is_proc = matches!(exp.kind, ExpKind::Proc(_));
        let outer = if is_proc && self == WrongClosure { &[] } else { scope };
        let part = |(position, part)| {
            self.read(part, &[outer, &exp.kind.binds(position)].concat(), is_in_proc || is_proc)
        };
        let mut parts: Vec<_> = exp.parts.iter().enumerate().map(part).collect();
        let unless_bound = |name| if scope.contains(&name) { UNUSED } else { name };
        let after_setting =
            |name, value, body| ExpKind::Begin.of([ExpKind::Set(name).of([value]), body]);
        let assigning =
            |name, body| ExpKind::Proc(UNUSED).of([after_setting(name, variable(UNUSED), body)]);
        match (self, exp.kind) {
            (OldBinding, ExpKind::Let(name)) => ExpKind::Let(unless_bound(name)).of(parts),
            (OldBinding, ExpKind::Proc(name)) => ExpKind::Proc(unless_bound(name)).of(parts),
            (OldBinding, ExpKind::Letrec(name, var)) => {
                ExpKind::Letrec(unless_bound(name), unless_bound(var)).of(parts)
            }
            (LeakedBinding, ExpKind::Let(name)) => {
                after_setting(name, parts.remove(0), parts.remove(0))
            }
            (LeakedBinding, ExpKind::Proc(name)) => assigning(name, parts.remove(0)),
            (LeakedBinding, ExpKind::Letrec(name, var)) => {
                after_setting(name, assigning(var, parts.remove(0)), parts.remove(0))
            }
            (WrongClosure, ExpKind::Var(name)) if is_in_proc && !scope.contains(&name) => {
                variable(UNBOUND)
            }
            (WrongClosure, ExpKind::Set(name)) if is_in_proc && !scope.contains(&name) => {
                ExpKind::Set(UNBOUND).of(parts)
            }
            (BlindLetrec, ExpKind::Letrec(name, var)) => {
                ExpKind::Let(name).of([ExpKind::Proc(var).of([parts.remove(0)]), parts.remove(0)])
            }
            (WrongBranch, ExpKind::If) | (OperandOrder, ExpKind::Diff) => {
                let last = parts.len() - 1;
                parts.swap(last - 1, last);
                exp.kind.of(parts)
            }
            _ => exp.kind.of(parts),
        }
    }
}
