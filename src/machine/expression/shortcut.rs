//! Several trivial steps at once, for a run that nobody watches.
//!
//! A shortcut only reads, and gives up on anything unusual: an overflow, a thunk, an error. The
//! rules then take those steps one by one, so results and step counts are the rules' own.

use super::{Control, ExpressionMachine, Frame};
use crate::runtime::primitives::{of_one, of_two};
use crate::runtime::{Env, Outcome, Value};
use crate::syntax::tree::{Code, Constant, Expr, ExprId};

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
        let steps = self.steps + u64::from(code.simple_steps(exp).filter(|_| EAGER)?);
        if steps > self.until {
            return None;
        }
        let value = match code[exp] {
            Expr::Var(name) => match self.world.lookup(env, name)? {
                (Value::Unclosed(exp), home)
                    if !self.world.semantics.language.variables_are_cells() =>
                {
                    self.world.procedure(exp, home)
                }
                (denoted, _) => self.settled(denoted)?,
            },
            _ => self.simple(code, exp, env)?,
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
    fn simple(&self, code: &Code, exp: ExprId, env: Env) -> Option<Value> {
        match code[exp] {
            Expr::Const(Constant::Int(n)) => Some(Value::Int(n)),
            Expr::Var(name) => self.settled(self.world.lookup(env, name)?.0),
            _ => self.operation(code, exp, env),
        }
    }

    /// Recursion here is as shallow as `simple_steps` is small.
    fn operation(&self, code: &Code, exp: ExprId, env: Env) -> Option<Value> {
        let (primitive, operands) = match &code[exp] {
            Expr::Operator { operator, operands } => (operator.primitive(), &operands[..]),
            Expr::Call { parts, .. } => match code[parts[0]] {
                Expr::Var(name) => match self.world.lookup(env, name)?.0 {
                    Value::Primitive(primitive) => (primitive, &parts[1..]),
                    _ => return None,
                },
                _ => return None,
            },
            Expr::NamelessVar(address) => {
                return self.settled(self.world.lookup_at(env, *address)?.0);
            }
            _ => return None,
        };
        match *operands {
            [a] => of_one(primitive, self.simple(code, a, env)?, &self.world.heap),
            [a, b] => of_two(primitive, self.simple(code, a, env)?, self.simple(code, b, env)?),
            _ => None,
        }
    }
}
