//! Several trivial steps at once, for a run that nobody watches.
//!
//! A shortcut only reads, and gives up on anything unusual: an overflow, a thunk, an error. The
//! rules then take those steps one by one, so results and step counts are the rules' own.

use super::plan::{Leaf, Operation};
use super::{Control, ExpressionMachine, Frame};
use crate::runtime::primitives::{of_one, of_two};
use crate::runtime::{Env, Outcome, Value};
use crate::syntax::tree::{Code, Constant, Expr, ExprId};
use crate::text::Name;

impl ExpressionMachine {
    /// `frame` has its operands. An unwatched run applies its `rule` at once; if that fails, it
    /// has changed nothing, and fails again as the next step.
    #[inline(always)]
    pub(super) fn ready<const EAGER: bool>(
        &mut self,
        frame: Frame,
        rule: impl FnOnce(&mut Self) -> Outcome<()>,
    ) {
        if EAGER && self.steps < self.until && rule(self).is_ok() {
            self.steps += 1;
        } else {
            self.control = Control::Ready(frame);
        }
    }

    #[inline(always)]
    pub(super) fn shortcut<const EAGER: bool>(
        &mut self,
        code: &Code,
        exp: ExprId,
        env: Env,
    ) -> Option<Value> {
        let plan = self.plans.get(exp.0 as usize).filter(|plan| EAGER && plan.steps > 0)?;
        let steps = self.steps + u64::from(plan.steps);
        let value = match (&plan.operation, plan.leaf) {
            _ if steps > self.until => return None,
            (Some(operation), _) => self.operate(code, operation, env)?,
            (None, Leaf::Local(name)) => match self.world.lookup(env, name)? {
                (Value::Unclosed(exp), home)
                    if !self.world.semantics.language.variables_are_cells() =>
                {
                    self.world.procedure(exp, home)
                }
                (denoted, _) => self.settled(denoted)?,
            },
            (None, leaf) => self.leaf(code, leaf, env)?,
        };
        self.steps = steps;
        Some(value)
    }

    #[inline(always)]
    fn settled(&self, denoted: Value) -> Option<Value> {
        match self.world.contents(denoted) {
            Value::Thunk(_) | Value::Unclosed(_) | Value::Unassigned => None,
            value => Some(value),
        }
    }

    #[inline(always)]
    fn leaf(&self, code: &Code, leaf: Leaf, env: Env) -> Option<Value> {
        match leaf {
            Leaf::Int(int) => Some(Value::Int(int)),
            Leaf::Local(name) => self.settled(self.world.lookup(env, name)?.0),
            Leaf::Global(name) => self.settled(self.world.global(name)?),
            Leaf::Other(exp) => self.other(code, exp, env),
        }
    }

    /// Recursion here is as shallow as a plan's steps are few.
    #[inline(never)]
    fn other(&self, code: &Code, exp: ExprId, env: Env) -> Option<Value> {
        match (&self.plans[exp.0 as usize].operation, &code[exp]) {
            (Some(operation), _) => self.operate(code, operation, env),
            (_, Expr::NamelessVar(address)) => self.settled(self.world.lookup_at(env, *address)?.0),
            (_, Expr::Const(Constant::Bool(truth))) => Some((*truth).into()),
            (_, Expr::Const(Constant::EmptyList)) => Some(Value::Nil),
            _ => None,
        }
    }

    #[inline(always)]
    fn operate(&self, code: &Code, operation: &Operation, env: Env) -> Option<Value> {
        let &Operation { primitive, name, first, second } = operation;
        if name != Name::NONE
            && !matches!(self.world.global(name)?, Value::Primitive(bound) if bound == primitive)
        {
            return None;
        }
        let first = self.leaf(code, first, env)?;
        match second {
            Some(second) => of_two(primitive, first, self.leaf(code, second, env)?),
            None => of_one(primitive, first, &self.world.heap),
        }
    }
}
