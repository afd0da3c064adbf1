//! What the machine is doing, and what is waiting for it.

use crate::machine::Rule;
use crate::machine::stacks::Pending;
use crate::runtime::{Env, Primitive, Value};
use crate::syntax::tree::ExprId;

#[derive(Clone, Copy, Debug)]
pub enum Control {
    /// `(value-of exp env)`
    Eval(ExprId, Env),
    /// `(value-of-operand exp env)`, where that is not just `value-of`.
    Operand(ExprId, Env),
    /// An operation that has its operands, and the rule that will do it.
    Ready(Frame, Rule),
    Return(Value),
    /// The thread at hand has stopped, and the scheduler has its control.
    Switch,
    Done(Value),
}

impl Control {
    /// What it keeps alive.
    pub fn holds(self) -> Value {
        match self {
            Control::Eval(_, env)
            | Control::Operand(_, env)
            | Control::Ready(Frame { env, .. }, _) => env.value(),
            Control::Return(value) | Control::Done(value) => value,
            Control::Switch => Value::Void,
        }
    }
}

/// A pending operation.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub form: ExprId,
    pub env: Env,
    /// Where its operands start.
    pub base: u32,
    /// The part or clause of the form that it has come to.
    pub index: u32,
    pub task: Task,
}

impl Pending for Frame {
    fn env(&self) -> Env {
        self.env
    }

    fn base(&self) -> usize {
        self.base as usize
    }

    fn set_base(&mut self, base: usize) {
        self.base = base as u32;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// What the form itself says.
    Form,
    /// Apply a primitive to the operands of the form.
    Primitive(Primitive),
    /// Apply the first operand to the others, which no source spells out.
    Apply,
    /// Write a thunk's value to the cell that is the first operand.
    Remember,
    /// Gather what `map` returns. The operands are its procedure, `index` lists, and the results.
    Map,
    /// Find the procedure after `=>`, to apply it to the operand.
    Receive,
    /// Copy each parameter back to its variable. The operands are their cells, in pairs.
    CopyBack,
    /// Look in the class `index` for the method to apply to the operands, of which `self` is the first.
    FindMethod,
    /// Apply that method, which is in that class.
    ApplyMethod,
    /// Wait for `initialize`, and then give the operand, which is the new object.
    Initialize,
}
