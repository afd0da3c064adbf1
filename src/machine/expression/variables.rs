//! What a variable stands for: a value, a cell, or a cell that holds a thunk.

use super::plan::Leaf;
use super::{ExpressionMachine, Frame, Task};
use crate::runtime::env::Found;
use crate::runtime::{Env, Fault, Handle, Outcome, Scope, Value};
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::syntax::{Passing, Primitive};
use crate::text::Name;

fn name_of(code: &Code, variable: ExprId) -> Name {
    if let Expr::Var(name) = code[variable] { name } else { Name::ANONYMOUS }
}

impl ExpressionMachine {
    #[inline(always)]
    pub(super) fn find<const EAGER: bool>(
        &mut self,
        code: &Code,
        variable: ExprId,
        env: Env,
    ) -> Option<Found> {
        match code[variable] {
            Expr::Var(name) if !EAGER && self.world.semantics.scope == Scope::Dynamic => {
                self.world.lookup_far(env, name)
            }
            Expr::Var(name) => self.world.lookup(env, name),
            Expr::NamelessVar(address) => self.world.lookup_at(env, address),
            _ => None,
        }
    }

    /// `apply-env`. A procedure of a recursive frame is closed over that frame.
    #[inline(always)]
    fn denotation<const EAGER: bool>(
        &mut self,
        code: &Code,
        variable: ExprId,
        env: Env,
    ) -> Outcome<Value> {
        match (self.find::<EAGER>(code, variable, env), &code[variable]) {
            (Some((Value::Unclosed(exp), home)), _) => {
                let procedure = self.world.procedure(exp, home);
                Ok(self.world.denote(procedure))
            }
            (Some((denoted, _)), _) => Ok(denoted),
            (None, Expr::NamelessVar(address)) => Fault::Address(*address).raise(),
            (None, _) => Fault::Unbound(name_of(code, variable)).raise(),
        }
    }

    /// The value of the variable that is the frame's form.
    #[inline(always)]
    pub(super) fn variable<const EAGER: bool>(&mut self, code: &Code, frame: Frame) -> Outcome<()> {
        let denoted = self.denotation::<EAGER>(code, frame.form, frame.env)?;
        let value = if let Value::Loc(cell) = denoted { self.world.deref(cell) } else { denoted };
        match value {
            Value::Unassigned => return Fault::Unassigned(name_of(code, frame.form)).raise(),
            // (value-of-thunk (a-thunk exp ρ)) = (value-of exp ρ)
            Value::Thunk(thunk) => {
                if self.world.semantics.language.passing() == Passing::Need {
                    self.stacks.operands.push(denoted);
                    self.stacks.continuation.push(Frame { task: Task::Remember, ..frame });
                }
                if let Some(thunk) = self.world.closure(Value::Object(thunk)) {
                    self.evaluate(thunk.exp, thunk.env);
                }
            }
            _ => self.give(value),
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn cell_of(&mut self, code: &Code, variable: ExprId, env: Env) -> Outcome<Handle> {
        let name = name_of(code, variable);
        let cell = match self.denotation::<false>(code, variable, env)? {
            Value::Loc(cell) => Some(cell),
            _ if self
                .world
                .lookup(env, name)
                .is_some_and(|found| found.1 == self.world.initial) =>
            {
                self.world.global_cell(name)
            }
            _ => None,
        };
        cell.map_or_else(|| Fault::NoCell(name).raise(), Ok)
    }

    /// The primitive that a Scheme call names as its operator, unless it calls procedures itself.
    #[inline(always)]
    pub(super) fn named_primitive<const EAGER: bool>(
        &mut self,
        code: &Code,
        operator: ExprId,
        env: Env,
    ) -> Option<Primitive> {
        if !self.is_scheme() {
            return None;
        }
        as_primitive(match self.plans[operator.0 as usize].leaf {
            Leaf::Global(name) if EAGER => self.world.global(name)?,
            _ => self.find::<EAGER>(code, operator, env)?.0,
        })
    }
}

#[inline(always)]
pub(super) fn as_primitive(value: Value) -> Option<Primitive> {
    match value {
        Value::Primitive(Primitive::Map | Primitive::Apply) => None,
        Value::Primitive(primitive) => Some(primitive),
        _ => None,
    }
}
