//! The state of the machine: a control, a continuation, and the operands that it has so far.

use std::rc::Rc;

use super::plan::Plans;
use crate::machine::stacks::{Pending, Stacks};
use crate::microjava::syntax::{Binary, Kind, LocalId, MethodId, NodeId, Program};
use crate::runtime::{Env, Semantics, Value, World};

#[derive(Clone, Copy, Debug)]
pub enum Control {
    Eval(NodeId, Env),
    Ready(Frame),
    Return(Value),
    Done(Value),
}

/// A pending operation.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub node: NodeId,
    pub env: Env,
    /// Where its operands start.
    pub base: u32,
    pub stage: Stage,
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
pub enum Stage {
    Operands,
    /// A block, in the statement before this one.
    Before(u32),
    /// A loop, in its body.
    Looping,
    /// A call that has found its method.
    Found(MethodId),
    /// A call, or `main`, in the body of its method.
    Inside,
}

#[derive(Clone)]
pub struct JavaMachine {
    pub program: Rc<Program>,
    pub(super) plans: Rc<Plans>,
    pub(super) world: World,
    pub control: Control,
    pub stacks: Stacks<Frame>,
    pub(super) steps: u64,
    pub(super) until: u64,
    pub(super) queued: Option<(NodeId, Env, Stage)>,
    /// The block of statements typed at the prompt, whose variables the prompt keeps.
    pub(super) typed: Option<NodeId>,
    /// The newest of those variables.
    pub(super) scope: Option<LocalId>,
}

impl JavaMachine {
    pub fn new(semantics: Semantics) -> JavaMachine {
        JavaMachine {
            program: Rc::default(),
            plans: Rc::default(),
            world: World::new(semantics),
            control: Control::Done(Value::Void),
            stacks: Stacks::default(),
            steps: 0,
            until: 0,
            queued: None,
            typed: None,
            scope: None,
        }
    }

    pub(super) fn new_frame(&self, node: NodeId, env: Env) -> Frame {
        Frame { node, env, base: self.stacks.operands.len() as u32, stage: Stage::Operands }
    }

    /// The operands that `frame` still needs. `&&` and `||` wait for the first alone.
    pub(super) fn awaited<'a>(&self, program: &'a Program, frame: Frame) -> &'a [NodeId] {
        let (node, known) =
            (&program[frame.node], self.stacks.operands.len() - frame.base as usize);
        match node.kind {
            Kind::Binary(Binary::And | Binary::Or) => &node.operands[known..1],
            _ => &node.operands[known..],
        }
    }

    fn ready_frame(&self) -> Option<Frame> {
        if let Control::Ready(frame) = self.control { Some(frame) } else { None }
    }

    pub fn frame(&self, level: usize) -> Option<Frame> {
        self.stacks.frame(level, self.ready_frame())
    }

    pub fn operands(&self, level: usize) -> &[Value] {
        self.stacks.operands(level, self.ready_frame())
    }
}
