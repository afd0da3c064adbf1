//! Speed, for a run that nobody watches.
//!
//! An operand that only reads and computes is evaluated at once, and counted as the steps that it
//! stands for. Everything else, errors included, is left to the rules.

use super::state::{Control, Frame, JavaMachine, Stage};
use crate::runtime::{Env, Outcome, Value};
use crate::syntax::java::{Kind, NodeId, Program, Storage};

impl JavaMachine {
    pub(super) fn run_fast(&mut self, program: &Program) -> Outcome<()> {
        loop {
            let frame = match self.control {
                Control::Return(value) => {
                    let gathers =
                        |frame: &mut Frame| matches!(frame.stage, Stage::Operands | Stage::Looping);
                    let Some(frame) = self.stacks.continuation.pop_if(gathers) else {
                        self.deliver(program);
                        continue;
                    };
                    if frame.stage == Stage::Operands {
                        self.stacks.operands.push(value);
                    }
                    Frame { stage: Stage::Operands, ..frame }
                }
                Control::Done(_) => return Ok(()),
                _ if self.steps >= self.until => return Ok(()),
                Control::Eval(node, env) if !program[node].operands.is_empty() => {
                    self.steps += 1;
                    self.new_frame(node, env)
                }
                _ => {
                    self.step(program)?;
                    continue;
                }
            };
            self.gather_fast(program, frame);
        }
    }

    #[inline(always)]
    fn gather_fast(&mut self, program: &Program, frame: Frame) {
        for &operand in self.awaited(program, frame) {
            let steps = u64::from(program[operand].simple_steps);
            if steps > 0
                && self.steps + steps <= self.until
                && let Some(value) = self.read(program, operand, frame.env)
            {
                self.steps += steps;
                self.stacks.operands.push(value);
                continue;
            }
            self.stacks.continuation.push(frame);
            self.control = Control::Eval(operand, frame.env);
            return;
        }
        // A rule that fails has changed nothing, and fails again as the next step.
        if self.steps < self.until
            && (self.reduce_fast(program, frame) || self.reduce(program, frame).is_ok())
        {
            self.steps += 1;
        } else {
            self.control = Control::Ready(frame);
        }
    }

    /// Says whether it has reduced `frame`, as it does for the commonest nodes.
    #[inline(always)]
    fn reduce_fast(&mut self, program: &Program, frame: Frame) -> bool {
        let base = frame.base as usize;
        let value = match (&program[frame.node].kind, &self.stacks.operands[base..]) {
            (kind @ Kind::Binary(_), &[a, b]) => self.operate(kind, a, b),
            (&Kind::If(next, _), [Value::True]) | (&Kind::If(_, Some(next)), [Value::False]) => {
                self.stacks.operands.truncate(base);
                self.enter(program, next, frame.env);
                return true;
            }
            (&Kind::While(body), [Value::True]) => {
                self.stacks.operands.truncate(base);
                self.stacks.continuation.push(Frame { stage: Stage::Looping, ..frame });
                self.enter(program, body, frame.env);
                return true;
            }
            (&Kind::Call(name), &[receiver, ..]) if self.steps + 1 < self.until => {
                let Ok(method) = self.find_method(program, receiver, name) else { return false };
                self.steps += 1;
                self.enter_method(program, frame, method);
                return true;
            }
            (&Kind::SetVariable(name, Storage::Local | Storage::Parameter), &[value]) => {
                let Some((Value::Loc(cell), _)) = self.world.lookup(frame.env, name) else {
                    return false;
                };
                self.world.setref(cell, value);
                Some(Value::Void)
            }
            (Kind::SetElement, &[array, index, value]) => {
                self.set_element(array, index, value).ok().map(|()| Value::Void)
            }
            _ => None,
        };
        let Some(value) = value else { return false };
        self.stacks.operands.truncate(base);
        self.control = Control::Return(value);
        true
    }

    /// The value of an expression that only reads and computes, unless it goes wrong.
    #[inline(always)]
    fn read(&self, program: &Program, node: NodeId, env: Env) -> Option<Value> {
        match (&program[node].kind, &program[node].operands[..]) {
            (kind, &[a, b]) => self.operate(
                kind,
                self.read_part(program, a, env)?,
                self.read_part(program, b, env)?,
            ),
            (kind, &[a]) => self.operate(kind, self.read_part(program, a, env)?, Value::Void),
            _ => self.read_part(program, node, env),
        }
    }

    #[inline(always)]
    fn read_part(&self, program: &Program, node: NodeId, env: Env) -> Option<Value> {
        match program[node].kind {
            Kind::Int(int) => Some(Value::Int(int)),
            Kind::Variable(name, Storage::Local | Storage::Parameter) => {
                Some(self.world.contents(self.world.lookup(env, name)?.0))
            }
            _ => self.read_other(program, node, env),
        }
    }

    /// Recursion here is as shallow as `simple_steps` is small.
    #[inline(never)]
    fn read_other(&self, program: &Program, node: NodeId, env: Env) -> Option<Value> {
        match program[node].operands.is_empty() {
            true => self.atom(program[node].kind, env),
            false => self.read(program, node, env),
        }
    }
}
