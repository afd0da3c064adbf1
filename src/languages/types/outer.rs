//! The types of the bindings that a program finds at the prompt. They may have been made in any
//! of the book's languages, so each is inferred from its value.

use std::collections::{HashMap, HashSet};

use super::checker::TypeChecker;
use super::equations::infer;
use super::mismatch::check_equal_type;
use super::store::{TypeId, TypeKind, Why};
use super::tenv::{Tenv, Typist};
use crate::runtime::{Closure, Env, Object, Value, World};
use crate::support::limit::deeper;
use crate::support::{Diagnostic, Result};
use crate::syntax::Language;
use crate::syntax::scope::uses;
use crate::syntax::tree::ExprId;

/// A type for each variable of `exp` that `env` binds.
pub fn tenv_for(typist: &mut Typist, world: &World, exp: ExprId, env: Env) -> Result<Tenv> {
    Outer {
        typist,
        world,
        known: HashMap::new(),
    }
    .tenv(exp, env)
}

struct Outer<'a, 'b> {
    typist: &'b mut Typist<'a>,
    world: &'b World,
    /// Procedures, which may be recursive, and lists, which may be shared.
    known: HashMap<OuterValue, TypeId>,
}

#[derive(PartialEq, Eq, Hash)]
enum OuterValue {
    Procedure(Closure),
    List(Value),
}

impl Outer<'_, '_> {
    fn tenv(&mut self, exp: ExprId, env: Env) -> Result<Tenv> {
        let mut names = Vec::new();
        let mut types = Vec::new();
        let mut seen = HashSet::new();
        for free in uses(self.typist.code, exp, &[]) {
            if free.declaration.is_none()
                && seen.insert(free.name)
                && let Some((denoted, home)) = self.world.lookup(env, free.name)
            {
                names.push(free.name);
                types.push(deeper(|| {
                    self.type_of(self.world.contents(denoted), home, free.exp)
                })?);
            }
        }
        let mut tenv = Tenv::default();
        tenv.extend(&names, &types);
        Ok(tenv)
    }

    /// `value` is what the variable `var` holds, in the frame at the front of `home`.
    fn type_of(&mut self, value: Value, home: Env, var: ExprId) -> Result<TypeId> {
        let heap = &self.world.heap;
        let origin = (var, Why::Holds);
        match (value, self.world.closure(value)) {
            (Value::Unclosed(exp), _) => self.procedure(Closure { exp, env: home }),
            (_, Some(closure)) => self.procedure(closure),
            _ if let Some(&Object::Fields { class, .. }) = heap.object(value) => {
                Ok(self.typist.types.add(
                    TypeKind::Class(self.typist.code.classes[class].name),
                    &[],
                    origin,
                ))
            }
            (Value::True | Value::False, _) => {
                Ok(self.typist.types.add(TypeKind::Bool, &[], origin))
            }
            _ if heap.number(value).is_some() => {
                Ok(self.typist.types.add(TypeKind::Int, &[], origin))
            }
            _ if let Some(&ty) = self.known.get(&OuterValue::List(value)) => Ok(ty),
            _ if heap.length(value).is_some() => {
                let item = self.typist.types.fresh_tvar(var);
                for (_, each) in heap.walk(value) {
                    let ty = deeper(|| self.type_of(each, home, var))?;
                    check_equal_type(self.typist, item, ty, var)?;
                }
                let list = self.typist.types.add(TypeKind::List, &[item], origin);
                // The empty list may have another type at each use.
                if value != Value::Nil {
                    self.known.insert(OuterValue::List(value), list);
                }
                Ok(list)
            }
            _ => {
                let message = format!(
                    "the value of `{}` has no type",
                    self.typist.code[var].name()
                );
                Err(Diagnostic::program(message).at(self.typist.code.place(var)))
            }
        }
    }

    fn procedure(&mut self, closure: Closure) -> Result<TypeId> {
        if let Some(&ty) = self.known.get(&OuterValue::Procedure(closure)) {
            return Ok(ty);
        }
        let own = self.typist.types.fresh_tvar(closure.exp);
        self.known.insert(OuterValue::Procedure(closure), own);
        self.typist.tenv = self.tenv(closure.exp, closure.env)?;
        let is_stated = self
            .typist
            .code
            .procedure(closure.exp)
            .is_some_and(|(vars, _)| vars.types.len() == vars.names.len());
        let ty = match self.typist.language {
            Language::TypedOo if is_stated => TypeChecker::new(self.typist).type_of(closure.exp)?,
            _ => infer(self.typist, closure.exp)?,
        };
        check_equal_type(self.typist, own, ty, closure.exp)?;
        Ok(self.typist.types.resolve(own))
    }
}
