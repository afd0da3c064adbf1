//! The state of the machine: a control, a continuation, and the operands that it has so far.

use std::rc::Rc;

use super::plan::Plans;
use crate::languages::microjava::syntax::{
    Binary, JavaKind, JavaProgram, LocalId, MethodId, NodeId,
};
use crate::machine::stacks::{Pending, Stacks};
use crate::runtime::{Env, Semantics, Value, World};

#[derive(Clone, Copy, Debug)]
pub enum Control {
    Eval(NodeId, Env),
    Ready(JavaFrame),
    Return(Value),
    Done(Value),
}

/// A pending operation.
#[derive(Clone, Copy, Debug)]
pub struct JavaFrame {
    pub node: NodeId,
    pub env: Env,
    /// Where its operands start.
    pub base: u32,
    pub stage: JavaStage,
}

impl Pending for JavaFrame {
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
pub enum JavaStage {
    Operands,
    /// A block that will go on with the statement at this index.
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
    pub program: Rc<JavaProgram>,
    pub(super) plans: Rc<Plans>,
    pub(super) world: World,
    pub control: Control,
    pub stacks: Stacks<JavaFrame>,
    pub(super) steps: u64,
    pub(super) until: u64,
    pub(super) queued: Option<(NodeId, Env, JavaStage)>,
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

    pub(super) fn new_frame(&self, node: NodeId, env: Env) -> JavaFrame {
        JavaFrame {
            node,
            env,
            base: self.stacks.operands.len() as u32,
            stage: JavaStage::Operands,
        }
    }

    /// The operands that `frame` still needs. `&&` and `||` wait for the first alone.
    pub(super) fn awaited<'a>(&self, program: &'a JavaProgram, frame: JavaFrame) -> &'a [NodeId] {
        let node = &program[frame.node];
        let known = self.stacks.operands.len() - frame.base as usize;
        match node.kind {
            JavaKind::Binary(Binary::And | Binary::Or) => &node.operands[known..1],
            _ => &node.operands[known..],
        }
    }

    fn ready_frame(&self) -> Option<JavaFrame> {
        if let Control::Ready(frame) = self.control {
            Some(frame)
        } else {
            None
        }
    }

    pub fn frame(&self, level: usize) -> Option<JavaFrame> {
        self.stacks.frame(level, self.ready_frame())
    }

    pub fn operands(&self, level: usize) -> &[Value] {
        self.stacks.operands(level, self.ready_frame())
    }
}
