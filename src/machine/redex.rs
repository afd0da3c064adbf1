//! One rule applied to a part of a term, with nothing around it.
//!
//! A run takes the leftmost operand first. A person may take any, so whoever follows a person's
//! derivation keeps the pending operations, and asks here what each rule makes of them.

use super::control::{Continuation, Control};
use super::rules;
use super::state::State;
use crate::machine::Rule;
use crate::runtime::{Env, Outcome, Value};
use crate::syntax::tree::{Code, ExprId};

/// The result of applying one rule.
#[derive(Clone, Copy, Debug)]
pub enum Reduct {
    Value(Value),
    ValueOf(ExprId, Env),
    /// An operation that needs its operands.
    Pending(Continuation),
}

impl State {
    /// The rule for `(value-of exp env)`.
    pub fn expand(&mut self, code: &Code, exp: ExprId, env: Env) -> Outcome<Reduct> {
        self.control = Control::Eval(exp, env);
        rules::fire(self, code).map(|()| self.reduct())
    }

    /// The rule for an operation with these operands. A `let` takes none to make its bindings.
    pub fn reduce(
        &mut self,
        code: &Code,
        frame: Continuation,
        operands: &[Value],
    ) -> Outcome<(Option<Rule>, Reduct)> {
        self.stacks.operands.extend(operands);
        rules::resume(self, code, frame);
        let rule = if let Control::Ready(_, rule) = self.control {
            Some(rule)
        } else {
            None
        };
        let outcome = if rule.is_some() {
            rules::fire(self, code)
        } else {
            Ok(())
        };
        let reduct = self.reduct();
        outcome.map(|()| (rule, reduct))
    }

    fn reduct(&mut self) -> Reduct {
        self.stacks.operands.clear();
        match (self.stacks.continuation.pop(), self.control) {
            (Some(frame), _) | (_, Control::Ready(frame, _)) => Reduct::Pending(frame),
            (_, Control::Eval(exp, env) | Control::Operand(exp, env)) => Reduct::ValueOf(exp, env),
            (_, Control::Return(value) | Control::Done(value)) => Reduct::Value(value),
            (_, Control::Switch) => Reduct::Value(Value::Void),
        }
    }
}
