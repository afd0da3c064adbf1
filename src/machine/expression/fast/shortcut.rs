//! The value of a simple expression, all at once.
//!
//! A shortcut only reads, and gives up on anything unusual: an overflow, a thunk, an error.

use super::plan::{Leaf, Operation, Plan, Plans};
use crate::runtime::env::Found;
use crate::runtime::primitives::{of_one, of_two};
use crate::runtime::{Env, Value, World};
use crate::syntax::tree::{Code, Constant, Expr, ExprId};
use crate::text::Name;

pub struct Shortcuts<'a> {
    pub world: &'a World,
    pub code: &'a Code,
    pub plans: &'a Plans,
}

impl Shortcuts<'_> {
    /// A value, or a procedure that is yet to be closed over the environment beside it.
    #[inline(always)]
    pub fn value(&self, plan: &Plan, env: Env) -> Option<Found> {
        match (&plan.operation, plan.leaf) {
            (Some(operation), _) => Some((self.operate(operation, env)?, env)),
            (None, Leaf::Local(name)) => match self.world.lookup(env, name)? {
                unclosed @ (Value::Unclosed(_), _) => Some(unclosed),
                (denoted, home) => Some((self.settled(denoted)?, home)),
            },
            (None, leaf) => Some((self.leaf(leaf, env)?, env)),
        }
    }

    /// What `exp` denotes, if it is a name.
    #[inline(always)]
    pub fn denoted(&self, exp: ExprId, env: Env) -> Option<Value> {
        match self.plans.of(exp).leaf {
            Leaf::Global(name) => self.world.global(name),
            Leaf::Local(name) => Some(self.world.lookup(env, name)?.0),
            _ => None,
        }
    }

    #[inline(always)]
    fn settled(&self, denoted: Value) -> Option<Value> {
        match self.world.contents(denoted) {
            Value::Thunk(_) | Value::Unclosed(_) | Value::Unassigned => None,
            value => Some(value),
        }
    }

    #[inline(always)]
    fn leaf(&self, leaf: Leaf, env: Env) -> Option<Value> {
        match leaf {
            Leaf::Int(int) => Some(Value::Int(int)),
            Leaf::Local(name) => self.settled(self.world.lookup(env, name)?.0),
            Leaf::Global(name) => self.settled(self.world.global(name)?),
            Leaf::Other(exp) => self.other(exp, env),
        }
    }

    /// Recursion here is as shallow as a plan's steps are few.
    #[inline(never)]
    fn other(&self, exp: ExprId, env: Env) -> Option<Value> {
        match (&self.plans.of(exp).operation, &self.code[exp]) {
            (Some(operation), _) => self.operate(operation, env),
            (_, Expr::NamelessVar(address)) => self.settled(self.world.lookup_at(env, *address)?.0),
            (_, Expr::Const(Constant::Bool(truth))) => Some((*truth).into()),
            (_, Expr::Const(Constant::Symbol(name))) => Some(Value::Symbol(*name)),
            (_, Expr::Const(Constant::EmptyList)) => Some(Value::Nil),
            _ => None,
        }
    }

    #[inline(always)]
    fn operate(&self, operation: &Operation, env: Env) -> Option<Value> {
        let &Operation { primitive, name, first, second } = operation;
        if name != Name::NONE
            && !matches!(self.world.global(name)?, Value::Primitive(bound) if bound == primitive)
        {
            return None;
        }
        let first = self.leaf(first, env)?;
        match second {
            Some(second) => of_two(primitive, first, self.leaf(second, env)?, &self.world.heap),
            None => of_one(primitive, first, &self.world.heap),
        }
    }
}
