//! The stack machine: `(eval-action action stack)`.

use std::rc::Rc;

use super::syntax::{self, Action, Instruction, Opcode};
use crate::machine::{Machine, Phase, Rule, SLICE, TopLevelForm};
use crate::runtime::{Env, Fault, Outcome, Semantics, Value, World};
use crate::support::host::Host;
use crate::support::number::Number;
use crate::support::words::count;
use crate::support::{Limit, Place, Result, Source, limit};
use crate::syntax::Goal;

#[derive(Clone)]
pub struct StackMachine {
    world: World,
    pub action: Rc<Action>,
    /// The instructions done so far.
    pub done: usize,
    queued: bool,
    /// The top is last.
    pub stack: Vec<Value>,
    /// The prompt's stack, which a run without `halt` replaces.
    kept: Vec<Value>,
    needs_halt: bool,
    /// This is `Done` once the run has ended.
    phase: Phase,
}

impl From<Opcode> for Rule {
    fn from(opcode: Opcode) -> Rule {
        Rule::Other {
            equation: opcode.equation(),
            is_minor: false,
        }
    }
}

impl StackMachine {
    /// How many numbers of a tall stack are shown.
    pub const SHOWN: usize = 64;

    pub fn new(semantics: Semantics) -> StackMachine {
        StackMachine {
            world: World::new(semantics),
            action: Rc::new(Action {
                source: Rc::default(),
                instructions: Vec::new(),
            }),
            done: 0,
            queued: false,
            stack: Vec::new(),
            kept: Vec::new(),
            needs_halt: false,
            phase: Phase::Done(Value::Void),
        }
    }

    /// The instructions still to do.
    pub fn action(&self) -> &[Instruction] {
        &self.action.instructions[self.done..]
    }

    /// The top `N` numbers, topmost last.
    fn top<const N: usize>(&self) -> Outcome<[Number; N]> {
        if let Some(top) = self.stack.last_chunk::<N>() {
            Ok(top.map(|value| self.world.heap.number(value).unwrap_or(Number::ZERO)))
        } else {
            let name = self.rule().map_or("", Rule::name);
            let wanted = count(N, "number");
            self.stuck(&format!("`{name}` needs {wanted} on the stack, but"), "")
        }
    }

    /// A fault whose message ends by showing the top of the stack.
    fn stuck<T>(&self, why: &str, label: &'static str) -> Outcome<T> {
        let numbers = self
            .stack
            .iter()
            .rev()
            .filter_map(|&value| self.world.heap.number(value));
        let mut shown: Vec<_> = numbers
            .take(Self::SHOWN)
            .map(|number| number.abridged())
            .collect();
        if self.stack.len() > Self::SHOWN {
            shown.push("...".to_owned());
        }
        let message = format!("{why} the stack is ({})", shown.join(" "));
        Fault::Described {
            message,
            operand: None,
            label,
        }
        .raise()
    }

    fn replace(&mut self, count: usize, with: Option<Number>) {
        self.stack.truncate(self.stack.len() - count);
        self.stack
            .extend(with.map(|number| self.world.heap.integer(number)));
    }

    fn end_if_spent(&mut self) {
        if self.action().is_empty() && !self.needs_halt && self.phase == Phase::Evaluating {
            self.kept.clone_from(&self.stack);
            self.phase = Phase::Returning(Value::Void);
        }
    }
}

impl Machine for StackMachine {
    fn world(&self) -> &World {
        &self.world
    }

    fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    fn load(&mut self, source: &Rc<Source>, goal: Goal, _: &dyn Host) -> Result<()> {
        self.action = Rc::new(syntax::parse(source)?);
        self.done = 0;
        self.queued = true;
        self.needs_halt = goal == Goal::Program;
        match goal {
            Goal::Program => self.stack.clear(),
            Goal::Aside => {}
            _ => self.stack.clone_from(&self.kept),
        }
        Ok(())
    }

    fn start(&mut self) -> Option<TopLevelForm> {
        std::mem::take(&mut self.queued).then(|| {
            let is_idle = self.action().is_empty() && !self.needs_halt;
            self.phase = if is_idle {
                Phase::Done(Value::Void)
            } else {
                Phase::Evaluating
            };
            TopLevelForm {
                is_declaration: false,
                is_silent: false,
                is_last: true,
            }
        })
    }

    fn abandon(&mut self) {
        self.queued = false;
        self.phase = Phase::Done(Value::Void);
        self.stack.clone_from(&self.kept);
    }

    fn phase(&self) -> Phase {
        self.phase
    }

    fn rule(&self) -> Option<Rule> {
        self.action()
            .first()
            .map(|instruction| instruction.opcode.into())
    }

    fn fire(&mut self) -> Outcome<()> {
        let Some(Instruction {
            opcode, operand, ..
        }) = self.action().first().cloned()
        else {
            return self.stuck(
                "the program ends without `halt`, and",
                "`halt` should follow",
            );
        };
        match opcode {
            // (eval-action (push n; action) s) = (eval-action action (n . s))
            Opcode::Push => self.replace(0, operand),
            // (eval-action (pop; action) (v . s)) = (eval-action action s)
            Opcode::Pop => self.top::<1>().map(|_| self.replace(1, None))?,
            // (eval-action (incr; action) (v . s)) = (eval-action action (v+1 . s))
            Opcode::Incr => self.replace(1, Some(self.top::<1>()?[0].plus(&Number::ONE)?)),
            // (eval-action (add; action) (v w . s)) = (eval-action action (v+w . s))
            Opcode::Add => {
                let [w, v] = self.top()?;
                self.replace(2, Some(v.plus(&w)?));
            }
            // (eval-action halt (v . s)) = v
            Opcode::Halt => {
                self.phase = self
                    .top::<1>()
                    .map(|_| Phase::Returning(self.stack[self.stack.len() - 1]))?;
            }
        }
        self.done += 1;
        self.end_if_spent();
        Ok(())
    }

    fn settle(&mut self) {
        if let Phase::Returning(value) = self.phase {
            self.phase = Phase::Done(value);
        }
    }

    fn run(&mut self, until: u64) -> Outcome<()> {
        while self.steps() < until && !self.is_done() && !self.world.heap.is_due() {
            self.fire()?;
            self.settle();
        }
        Ok(())
    }

    fn upkeep(&mut self, _: bool) -> Result<bool, Limit> {
        limit::grow(&mut self.stack, SLICE as usize)?;
        let collects = self.world.heap.is_due();
        if collects {
            let roots = self.stack.iter().chain(&self.kept).copied();
            self.world
                .collect(roots, size_of_val(&self.stack[..]), false)?;
        }
        Ok(collects)
    }

    /// It has no environments or procedures to rebuild.
    fn configure(&mut self, _: Semantics) -> Result<(), Limit> {
        Ok(())
    }

    fn steps(&self) -> u64 {
        self.done as u64
    }

    fn depth(&self) -> usize {
        0
    }

    fn call_depth(&self) -> Option<usize> {
        None
    }

    fn subject(&self, _: Option<usize>) -> Option<u32> {
        if self.is_done() {
            return None;
        }
        // A missing `halt` is missing after the last instruction.
        let last = (self.action.instructions.len() as u32).checked_sub(1)?;
        Some(last.min(self.done as u32))
    }

    fn subjects(&self) -> Vec<u32> {
        (0..self.action.instructions.len() as u32).collect()
    }

    fn place(&self, subject: u32) -> Place {
        Place::new(
            &self.action.source,
            self.action.instructions[subject as usize].span,
        )
    }

    fn env(&self, _: Option<usize>) -> Env {
        self.world.initial
    }

    fn roots(&self) -> Box<dyn Iterator<Item = Value> + '_> {
        Box::new(self.stack.iter().chain(&self.kept).copied())
    }
}
