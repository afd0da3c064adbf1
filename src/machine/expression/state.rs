//! The state of the machine: a control, a continuation, and the operands that it has so far.

use crate::machine::Rule;
use crate::machine::stacks::{Pending, Stacks};
use crate::runtime::{Env, Semantics, Value, World};
use crate::syntax::Primitive;
use crate::syntax::tree::{Code, Expr, ExprId};

#[derive(Clone, Copy, Debug)]
pub enum Control {
    /// `(value-of exp env)`
    Eval(ExprId, Env),
    /// `(value-of-operand exp env)`, where that is not just `value-of`.
    Operand(ExprId, Env),
    /// An operation that has its operands, and the rule that will do it.
    Ready(Frame, Rule),
    Return(Value),
    Done(Value),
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
}

#[derive(Clone)]
pub struct State {
    pub world: World,
    pub control: Control,
    pub stacks: Stacks<Frame>,
    pub steps: u64,
    /// The step at which an unwatched run next pauses.
    pub until: u64,
}

impl State {
    pub fn new(semantics: Semantics) -> State {
        let (world, stacks) = (World::new(semantics), Stacks::default());
        State { world, control: Control::Done(Value::Void), stacks, steps: 0, until: 0 }
    }

    /// The frame of a form that is just starting.
    pub fn new_frame(&self, form: ExprId, env: Env) -> Frame {
        Frame { form, env, base: self.stacks.operands.len() as u32, index: 0, task: Task::Form }
    }

    fn ready_frame(&self) -> Option<Frame> {
        if let Control::Ready(frame, _) = self.control { Some(frame) } else { None }
    }

    pub fn frame(&self, level: usize) -> Option<Frame> {
        self.stacks.frame(level, self.ready_frame())
    }

    pub fn operands(&self, level: usize) -> &[Value] {
        self.stacks.operands(level, self.ready_frame())
    }

    /// The part of its form that the frame at `level` is waiting for.
    pub fn awaited(&self, code: &Code, level: usize) -> Option<ExprId> {
        let (frame, known) = (self.frame(level)?, self.operands(level).len());
        let index = frame.index as usize;
        match (frame.task, &code[frame.form]) {
            (Task::Receive, Expr::Cond(clauses)) => clauses[index].then.expr(),
            (Task::Apply | Task::Map | Task::Remember, _) => None,
            (_, Expr::Cond(clauses)) => clauses.get(index)?.test,
            (
                _,
                Expr::Operator { operands: parts, .. }
                | Expr::Call { parts, .. }
                | Expr::Let { inits: parts, .. },
            ) => parts.get(index + known).copied(),
            (_, Expr::Sequence { parts, .. } | Expr::Letrec { inits: parts, .. }) => {
                Some(parts[index])
            }
            (
                _,
                Expr::If { test: part, .. }
                | Expr::Case { key: part, .. }
                | Expr::Assign { value: part, .. }
                | Expr::Define { value: part, .. },
            ) => Some(*part),
            _ => None,
        }
    }
}
