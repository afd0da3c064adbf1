//! The machine for MicroJava.
//!
//! It moves as the expression machine does. A node's operands are evaluated from left to right
//! (`Eval`), and then the node itself is done (`Ready`). A statement returns no value.
//!
//! A method's `this` and parameters are one frame of an ordinary environment, and each local is a
//! frame more. A variable that is assigned holds a cell, which traces see through. Objects and
//! arrays are the things with locations.

mod naming;
mod objects;
mod rules;

use std::rc::Rc;

use super::{Form, Goal, Machine, Pending, Phase, Rule, Stacks};
use crate::runtime::{Env, Outcome, Semantics, Value, World};
use crate::syntax::java::{self, Kind, LocalId, MethodId, NodeId, Program};
use crate::text::{Diagnostic, Limit, Place, Result, Source};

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
    world: World,
    pub control: Control,
    pub stacks: Stacks<Frame>,
    steps: u64,
    until: u64,
    queued: Option<(NodeId, Env, Stage)>,
    /// The block of statements typed at the prompt, whose variables the prompt keeps.
    typed: Option<NodeId>,
    /// The newest of those variables.
    scope: Option<LocalId>,
}

impl JavaMachine {
    pub fn new(semantics: Semantics) -> JavaMachine {
        JavaMachine {
            program: Rc::default(),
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

    fn ready_frame(&self) -> Option<Frame> {
        if let Control::Ready(frame) = self.control { Some(frame) } else { None }
    }

    pub fn frame(&self, level: usize) -> Option<Frame> {
        self.stacks.frame(level, self.ready_frame())
    }

    pub fn operands(&self, level: usize) -> &[Value] {
        self.stacks.operands(level, self.ready_frame())
    }

    #[inline(always)]
    fn step<const EAGER: bool>(&mut self, program: &Program) -> Outcome<()> {
        self.steps += 1;
        match self.control {
            Control::Eval(node, env) => self.evaluate::<EAGER>(program, node, env),
            Control::Ready(frame) => {
                self.reduce(program, frame).inspect_err(|_| self.steps -= 1)?
            }
            Control::Return(_) | Control::Done(_) => {}
        }
        Ok(())
    }

    fn held(&self) -> [Value; 2] {
        match self.control {
            Control::Return(value) | Control::Done(value) => {
                [value, self.queued.map_or(value, |queued| queued.1.value())]
            }
            _ => [self.env(None).value(); 2],
        }
    }
}

impl Machine for JavaMachine {
    fn world(&self) -> &World {
        &self.world
    }

    fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    fn load(&mut self, source: &Rc<Source>, goal: Goal) -> Result<()> {
        let (scope, env) = match self.subject(None) {
            Some(node) if goal == Goal::Aside => (self.program[NodeId(node)].scope, self.env(None)),
            _ => (self.scope, self.world.prompt),
        };
        let mut program = Program::clone(&self.program);
        let unit = java::parse(&mut program, source, scope)?;
        let main = unit.main.map(|main| (main, self.world.initial, Stage::Inside));
        let queued = unit.statements.map(|block| (block, env, Stage::Operands)).or(main);
        if queued.is_none() && goal == Goal::Program {
            return Err(Diagnostic::program(
                "no class has a `public static void main(String[] args)` to run",
            ));
        }
        self.abandon();
        (self.program, self.queued, self.typed) = (Rc::new(program), queued, unit.statements);
        Ok(())
    }

    fn start(&mut self) -> Option<Form> {
        let (node, env, stage) = self.queued.take()?;
        self.stacks.continuation.extend((stage == Stage::Inside).then_some(Frame {
            node,
            env,
            base: 0,
            stage,
        }));
        self.steps = 0;
        self.enter(&Rc::clone(&self.program), node, env);
        while let Control::Return(_) = self.control {
            self.settle();
        }
        Some(Form { is_declaration: false, is_last: true })
    }

    fn abandon(&mut self) {
        (self.control, self.stacks, self.queued) =
            (Control::Done(Value::Void), Stacks::default(), None);
    }

    fn phase(&self) -> Phase {
        match self.control {
            Control::Eval(..) => Phase::Evaluating,
            Control::Ready(_) => Phase::Reducing,
            Control::Return(value) => Phase::Returning(value),
            Control::Done(value) => Phase::Done(value),
        }
    }

    fn rule(&self) -> Option<Rule> {
        self.next_rule()
    }

    fn fire(&mut self) -> Outcome<()> {
        self.step::<false>(&Rc::clone(&self.program))
    }

    fn settle(&mut self) {
        self.deliver::<false>(&Rc::clone(&self.program));
    }

    fn run(&mut self, until: u64) -> Outcome<()> {
        self.until = until;
        let program = Rc::clone(&self.program);
        loop {
            while let Control::Return(_) = self.control {
                self.deliver::<true>(&program);
            }
            if self.steps >= self.until || matches!(self.control, Control::Done(_)) {
                return Ok(());
            }
            self.step::<true>(&program)?;
        }
    }

    fn upkeep(&mut self, watched: bool) -> std::result::Result<bool, Limit> {
        let held = self.held();
        self.stacks.upkeep(&mut self.world, &held, watched)
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn depth(&self) -> usize {
        self.stacks.continuation.len()
    }

    fn call_depth(&self) -> Option<usize> {
        self.stacks.continuation.iter().rposition(|frame| frame.stage == Stage::Inside)
    }

    fn subject(&self, level: Option<usize>) -> Option<u32> {
        match (level, self.control) {
            (None, Control::Eval(node, _)) => Some(node.0),
            _ => self.frame(level.unwrap_or(self.depth())).map(|frame| match frame.stage {
                Stage::Before(next) => self.program[frame.node].operands[next as usize - 1].0,
                _ => frame.node.0,
            }),
        }
    }

    fn subjects(&self) -> Vec<u32> {
        let methods = self.program.methods.iter().map(|method| method.body);
        let mut pending: Vec<_> = methods.chain(self.subject(None).map(NodeId)).collect();
        pending.extend(self.stacks.continuation.iter().map(|frame| frame.node));
        let mut subjects = Vec::new();
        while let Some(node) = pending.pop() {
            subjects.push(node.0);
            pending.extend(&self.program[node].operands);
            match self.program[node].kind {
                Kind::If(then, otherwise) => pending.extend([then].into_iter().chain(otherwise)),
                Kind::While(body) => pending.push(body),
                _ => {}
            }
        }
        subjects
    }

    fn place(&self, subject: u32) -> Place {
        let (mut place, node) =
            (self.program.place(NodeId(subject)), &self.program[NodeId(subject)]);
        // A statement that holds others is known by its head.
        if let Kind::If(body, _) | Kind::While(body) = node.kind {
            place.span.end = self.program[body].span.start;
            place.span.end = place.span.start + place.text().trim_end().len() as u32;
        }
        place
    }

    fn env(&self, level: Option<usize>) -> Env {
        match (level, self.control) {
            (None, Control::Eval(_, env)) => env,
            _ => self
                .frame(level.unwrap_or(self.depth()))
                .map_or(self.world.prompt, |frame| frame.env),
        }
    }

    fn roots(&self) -> Box<dyn Iterator<Item = Value> + '_> {
        Box::new(self.stacks.roots().chain(self.held()))
    }
}
