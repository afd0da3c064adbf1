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
        // Every name is bound once, around the whole program, and each binding assigns to it.
        let mut whole = read;
        for name in program.bound_names() {
            whole = ExpKind::Let(name).of([constant(0), whole]);
        }
        whole
    }

    /// Rewrites `exp`, around which the student thinks that the names in `scope` are bound.
    fn read(self, exp: &Exp, scope: &[Var], is_in_proc: bool) -> Exp {
        let is_proc = matches!(exp.kind, ExpKind::Proc(_));
        let outer = if is_proc && self == WrongClosure {
            &[]
        } else {
            scope
        };
        let mut parts = Vec::new();
        for (position, part) in exp.parts.iter().enumerate() {
            let inner = [outer, &exp.kind.binds(position)].concat();
            parts.push(self.read(part, &inner, is_in_proc || is_proc));
        }
        let exp = exp.kind.of(parts);
        match self {
            OldBinding => without_shadowing(exp, scope),
            LeakedBinding => with_assignment(exp),
            WrongClosure if is_in_proc => without_free_variable(exp, scope),
            BlindLetrec => without_recursion(exp),
            WrongBranch if exp.kind == ExpKind::If => with_last_two_swapped(exp),
            OperandOrder if exp.kind == ExpKind::Diff => with_last_two_swapped(exp),
            _ => exp,
        }
    }
}

/// In `let x = 1 in let x = 2 in x`, the inner `let` binds an unused name, so the old `x` is found.
fn without_shadowing(exp: Exp, scope: &[Var]) -> Exp {
    let unless_bound = |name| if scope.contains(&name) { UNUSED } else { name };
    let kind = match exp.kind {
        ExpKind::Let(name) => ExpKind::Let(unless_bound(name)),
        ExpKind::Proc(name) => ExpKind::Proc(unless_bound(name)),
        ExpKind::Letrec(name, var) => ExpKind::Letrec(unless_bound(name), unless_bound(var)),
        other => other,
    };
    Exp { kind, ..exp }
}

/// `let x = 1 in e` becomes `begin set x = 1; e end`, so the binding outlasts its scope.
fn with_assignment(exp: Exp) -> Exp {
    let after_setting =
        |name, value, body| ExpKind::Begin.of([ExpKind::Set(name).of([value]), body]);
    let procedure =
        |name, body| ExpKind::Proc(UNUSED).of([after_setting(name, variable(UNUSED), body)]);
    match (exp.kind, &exp.parts[..]) {
        (ExpKind::Let(name), [value, body]) => after_setting(name, value.clone(), body.clone()),
        (ExpKind::Proc(var), [body]) => procedure(var, body.clone()),
        (ExpKind::Letrec(name, var), [proc_body, body]) => {
            after_setting(name, procedure(var, proc_body.clone()), body.clone())
        }
        _ => exp,
    }
}

/// In `proc (y) x`, the variable `x` becomes unbound, as if the closure had saved nothing.
fn without_free_variable(exp: Exp, scope: &[Var]) -> Exp {
    let kind = match exp.kind {
        ExpKind::Var(name) if !scope.contains(&name) => ExpKind::Var(UNBOUND),
        ExpKind::Set(name) if !scope.contains(&name) => ExpKind::Set(UNBOUND),
        other => other,
    };
    Exp { kind, ..exp }
}

/// `letrec f(x) = e in body` becomes `let f = proc (x) e in body`.
fn without_recursion(exp: Exp) -> Exp {
    let (ExpKind::Letrec(name, var), [proc_body, body]) = (exp.kind, &exp.parts[..]) else {
        return exp;
    };
    ExpKind::Let(name).of([ExpKind::Proc(var).of([proc_body.clone()]), body.clone()])
}

fn with_last_two_swapped(exp: Exp) -> Exp {
    let mut parts = exp.parts.to_vec();
    if let [.., next_to_last, last] = &mut parts[..] {
        std::mem::swap(next_to_last, last);
    }
    exp.kind.of(parts)
}
