//! The machine for MicroJava.
//!
//! It moves as the expression machine does. A node's operands are evaluated from left to right
//! (`Eval`), and then the node itself is done (`Ready`). A statement returns no value.
//!
//! A method's `this` and parameters are one frame of an ordinary environment, and each local is a
//! frame more. A variable that is assigned holds a cell, which traces see through. Objects and
//! arrays are the things with locations.
//!
//! - `state` is the machine's state, `rules` changes it, and `naming` says which rule applies.
//! - `operators` and `objects` perform the operations.
//! - `fast` runs a program that nobody watches, by the `plan` of each node.

mod fast;
mod naming;
mod objects;
mod operators;
mod plan;
mod rules;
mod state;

use std::rc::Rc;

pub use state::{Control, JavaFrame, JavaMachine, JavaStage};

use super::syntax::{self, JavaKind, JavaProgram, NodeId};
use crate::machine::stacks::Stacks;
use crate::machine::{Machine, Phase, Rule, TopLevelForm};
use crate::runtime::{Env, Outcome, Value, World};
use crate::support::host::Host;
use crate::support::{Diagnostic, Limit, Place, Result, Source};
use crate::syntax::Goal;

impl JavaMachine {
    fn held(&self) -> [Value; 2] {
        match self.control {
            Control::Return(value) | Control::Done(value) => {
                [value, self.queued.map_or(value, |(_, env, _)| env.value())]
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

    fn load(&mut self, source: &Rc<Source>, goal: Goal, _: &dyn Host) -> Result<()> {
        let (scope, env) = match self.subject(None) {
            Some(node) if goal == Goal::Aside => (self.program[NodeId(node)].scope, self.env(None)),
            _ => (self.scope, self.world.prompt),
        };
        let mut program = JavaProgram::clone(&self.program);
        let unit = syntax::parse(&mut program, source, scope)?;
        let main = unit
            .main
            .map(|main| (main, self.world.initial, JavaStage::Inside));
        let queued = unit
            .statements
            .map(|block| (block, env, JavaStage::Operands))
            .or(main);
        if queued.is_none() && goal == Goal::Program {
            return Err(Diagnostic::program(
                "no class has a `public static void main(String[] args)` to run",
            ));
        }
        self.abandon();
        self.program = Rc::new(program);
        self.queued = queued;
        self.typed = unit.statements;
        Ok(())
    }

    fn start(&mut self) -> Option<TopLevelForm> {
        let (node, env, stage) = self.queued.take()?;
        if stage == JavaStage::Inside {
            self.stacks.continuation.push(JavaFrame {
                node,
                env,
                base: 0,
                stage,
            });
        }
        self.steps = 0;
        self.enter(&Rc::clone(&self.program), node, env);
        while let Control::Return(_) = self.control {
            self.settle();
        }
        Some(TopLevelForm {
            is_declaration: false,
            is_silent: false,
            is_last: true,
        })
    }

    fn abandon(&mut self) {
        self.control = Control::Done(Value::Void);
        self.stacks = Stacks::default();
        self.queued = None;
        self.plans = Rc::default();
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
        self.step(&Rc::clone(&self.program))
    }

    fn settle(&mut self) {
        self.deliver(&Rc::clone(&self.program));
    }

    fn run(&mut self, until: u64) -> Outcome<()> {
        self.until = until;
        if self.plans.len() != self.program.nodes.len() {
            self.plans = Rc::new(
                self.program
                    .nodes
                    .iter()
                    .map(|_| Default::default())
                    .collect(),
            );
        }
        let program = Rc::clone(&self.program);
        let plans = Rc::clone(&self.plans);
        fast::run(self, &program, &plans)
    }

    fn upkeep(&mut self, watched: bool) -> Result<bool, Limit> {
        let held = self.held();
        self.stacks
            .upkeep(&mut self.world, (held.iter().copied(), 0), watched)
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn depth(&self) -> usize {
        self.stacks.continuation.len()
    }

    fn call_depth(&self) -> Option<usize> {
        self.stacks
            .continuation
            .iter()
            .rposition(|frame| frame.stage == JavaStage::Inside)
    }

    fn subject(&self, level: Option<usize>) -> Option<u32> {
        match (level, self.control) {
            (None, Control::Eval(node, _)) => Some(node.0),
            _ => self
                .frame(level.unwrap_or(self.depth()))
                .map(|frame| match frame.stage {
                    JavaStage::Before(next) => {
                        self.program[frame.node].operands[next as usize - 1].0
                    }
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
                JavaKind::If(then, otherwise) => {
                    pending.extend([then].into_iter().chain(otherwise));
                }
                JavaKind::While(body) => pending.push(body),
                _ => {}
            }
        }
        subjects
    }

    fn place(&self, subject: u32) -> Place {
        let mut place = self.program.place(NodeId(subject));
        let node = &self.program[NodeId(subject)];
        // An `if` or a `while` is shown by its first line, without its body.
        if let JavaKind::If(body, _) | JavaKind::While(body) = node.kind {
            place.span.end = self.program[body].span.start;
            place.span.end = place.span.start + place.text().trim_end().len() as u32;
        }
        place
    }

    fn operand_place(&self, position: usize) -> Option<Place> {
        let Control::Ready(frame) = self.control else {
            return None;
        };
        self.program[frame.node]
            .operands
            .get(position)
            .map(|operand| self.place(operand.0))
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
