//! What the machine is doing, and what is waiting for it.

use crate::machine::Rule;
use crate::machine::stacks::Pending;
use crate::runtime::{Env, Primitive, Value};
use crate::syntax::classes::ClassId;
use crate::syntax::tree::ExprId;

#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Control {
    /// `(value-of exp env)`
    Eval(ExprId, Env),
    /// `(value-of-operand exp env)`, where that is not just `value-of`.
    Operand(ExprId, Env),
    /// An operation that has its operands, and the rule that will do it.
    Ready(Continuation, Rule),
    Return(Value),
    /// The running thread has stopped, and the scheduler has its control.
    Switch,
    Done(Value),
}

impl Control {
    /// The value that the collector must keep for this control.
    pub fn holds(self) -> Value {
        match self {
            Control::Eval(_, env)
            | Control::Operand(_, env)
            | Control::Ready(Continuation { env, .. }, _) => env.value(),
            Control::Return(value) | Control::Done(value) => value,
            Control::Switch => Value::Void,
        }
    }
}

/// A pending operation: one of the book's continuations, without the continuation around it.
#[derive(Clone, Copy, Debug)]
pub struct Continuation {
    pub form: ExprId,
    pub env: Env,
    /// Where its operands start on the operand stack.
    pub base: u32,
    pub task: Task,
}

impl Continuation {
    /// Which part or clause of its form is being evaluated, counted from 0.
    pub fn position(&self) -> usize {
        match self.task {
            Task::Form { position } | Task::Receive { clause: position } => position as usize,
            _ => 0,
        }
    }

    pub fn go_to(&mut self, position: usize) {
        self.task = Task::Form {
            position: position as u32,
        };
    }
}

impl Pending for Continuation {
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

/// What a continuation will do with the value that it is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// Go on with the form's own rule, which has come to the part or clause at `position`.
    Form { position: u32 },
    /// Apply a primitive to the operands of the form.
    Primitive(Primitive),
    /// Apply the first operand to the others, in a call that the program does not spell out.
    Apply,
    /// Write a thunk's value to the cell that is the first operand.
    Remember,
    /// Gather what `map` returns. The operands are its procedure, its lists, and the results.
    Map { lists: u32 },
    /// Apply the procedure after the `=>` of this `cond` clause to the operand.
    Receive { clause: u32 },
    /// Copy each parameter back to its variable. The operands are their cells, in pairs.
    CopyBack,
    /// Look in this class for the method to apply to the operands, of which `self` is the first.
    FindMethod(ClassId),
    /// Apply the method that was found in this class.
    ApplyMethod(ClassId),
    /// Wait for `initialize`, and then give the operand, which is the new object.
    Initialize,
}

impl Task {
    /// The task of a form that is just starting.
    pub const START: Task = Task::Form { position: 0 };
}
