//! The transitions: starting on a node, handing a value back, and finishing a node.

use super::objects::default_value;
use super::{Control, Frame, JavaMachine, Stage};
use crate::runtime::{Env, Fault, Outcome, Site, Value};
use crate::syntax::java::{Binary, Kind, LocalId, MethodId, NodeId, Program, Storage};
use crate::text::Name;

impl JavaMachine {
    /// Comes to `node`. Going into a block is not a step.
    #[inline(always)]
    pub(super) fn enter(&mut self, program: &Program, mut node: NodeId, env: Env) -> Control {
        while let Kind::Block = program[node].kind {
            let Some(&first) = program[node].operands.first() else {
                return Control::Return(Value::Void);
            };
            self.await_statement(
                program,
                Frame {
                    node,
                    env,
                    base: self.stacks.operands.len() as u32,
                    stage: Stage::Before(1),
                },
                0,
            );
            node = first;
        }
        Control::Eval(node, env)
    }

    /// A block waits for each statement but its last, and for a declaration, which extends it.
    #[inline(always)]
    fn await_statement(&mut self, program: &Program, block: Frame, index: usize) {
        let statements = &program[block.node].operands;
        if index + 1 < statements.len()
            || matches!(program[statements[index]].kind, Kind::Declare(_))
        {
            self.stacks
                .continuation
                .push(Frame { stage: Stage::Before(index as u32 + 1), ..block });
        }
    }

    #[inline(always)]
    pub(super) fn evaluate<const EAGER: bool>(
        &mut self,
        program: &Program,
        node: NodeId,
        env: Env,
    ) -> Control {
        match program[node].kind {
            Kind::Int(_) | Kind::Bool(_) | Kind::Null | Kind::Variable(..) => {
                Control::Return(self.read(program, node, env).unwrap_or(Value::Nil))
            }
            _ => self.gather::<EAGER>(
                program,
                Frame {
                    node,
                    env,
                    base: self.stacks.operands.len() as u32,
                    stage: Stage::Operands,
                },
            ),
        }
    }

    /// Evaluates the operands from left to right; `&&` and `||` wait for the first alone.
    /// An unwatched run reads a simple one at once, and counts the steps that it stands for.
    #[inline(always)]
    fn gather<const EAGER: bool>(&mut self, program: &Program, frame: Frame) -> Control {
        let node = &program[frame.node];
        let wanted = if let Kind::Binary(Binary::And | Binary::Or) = node.kind {
            1
        } else {
            node.operands.len()
        };
        for &operand in &node.operands[self.stacks.operands.len() - frame.base as usize..wanted] {
            let steps = u64::from(program[operand].simple_steps);
            if EAGER
                && steps > 0
                && self.steps + steps <= self.until
                && let Some(value) = self.read(program, operand, frame.env)
            {
                self.steps += steps;
                self.stacks.operands.push(value);
                continue;
            }
            self.stacks.continuation.push(frame);
            return Control::Eval(operand, frame.env);
        }
        Control::Ready(frame)
    }

    #[inline(always)]
    pub(super) fn deliver<const EAGER: bool>(
        &mut self,
        program: &Program,
        value: Value,
    ) -> Control {
        let Some(frame) = self.stacks.continuation.pop() else { return Control::Done(value) };
        match frame.stage {
            Stage::Operands => self.stacks.operands.push(value),
            Stage::Looping => {}
            Stage::Before(next) if (next as usize) < program[frame.node].operands.len() => {
                self.await_statement(program, frame, next as usize);
                return self.enter(program, program[frame.node].operands[next as usize], frame.env);
            }
            _ => return Control::Return(Value::Void),
        }
        self.gather::<EAGER>(program, Frame { stage: Stage::Operands, ..frame })
    }

    #[inline(always)]
    pub(super) fn reduce<const EAGER: bool>(
        &mut self,
        program: &Program,
        frame: Frame,
    ) -> Outcome<Control> {
        let (base, env) = (frame.base as usize, frame.env);
        let operand = |position: usize| self.stacks.operands.get(base + position).copied();
        let first = operand(0).unwrap_or(Value::Void);
        let value = match program[frame.node].kind {
            Kind::If(then, otherwise) => {
                self.stacks.operands.pop();
                let branch = if matches!(first, Value::True) { Some(then) } else { otherwise };
                return Ok(branch.map_or(Control::Return(Value::Void), |branch| {
                    self.enter(program, branch, env)
                }));
            }
            Kind::While(body) if matches!(first, Value::True) => {
                self.stacks.operands.pop();
                self.stacks.continuation.push(Frame { stage: Stage::Looping, ..frame });
                return Ok(self.enter(program, body, env));
            }
            Kind::While(_) => Value::Void,
            Kind::Binary(operator @ (Binary::And | Binary::Or)) => {
                self.stacks.operands.pop();
                let decides = matches!(first, Value::True) == (operator == Binary::Or);
                return Ok(if decides {
                    Control::Return(first)
                } else {
                    Control::Eval(program[frame.node].operands[1], env)
                });
            }
            Kind::Call(name) => {
                return Ok(match frame.stage {
                    Stage::Found(method) => self.enter_method(program, frame, method),
                    _ => Control::Ready(Frame {
                        stage: Stage::Found(self.find_method(program, first, name)?),
                        ..frame
                    }),
                });
            }
            Kind::Return => {
                while self
                    .stacks
                    .continuation
                    .pop()
                    .is_some_and(|frame| frame.stage != Stage::Inside)
                {}
                first
            }
            Kind::Declare(local) => self.declare(program, local, operand(0), env),
            Kind::SetVariable(name, Storage::Field(slot)) => {
                let this = self.world.lookup(env, Name::THIS).map_or(Value::Nil, |found| found.0);
                self.set_field(this, name, slot, first)?
            }
            Kind::SetVariable(name, _) => match self.world.lookup(env, name) {
                Some((Value::Loc(cell), _)) => {
                    self.world.assign(Site::Variable(name), cell, first);
                    Value::Void
                }
                _ => return Fault::NoCell(name).raise(),
            },
            Kind::SetField(name, slot) => {
                self.set_field(first, name, slot, self.stacks.operands[base + 1])?
            }
            Kind::SetElement => self.set_element(
                first,
                self.stacks.operands[base + 1],
                self.stacks.operands[base + 2],
            )?,
            Kind::New(class) => self.allocate_object(program, class),
            Kind::NewArray(scalar) => self.allocate_array(scalar, first)?,
            Kind::Print => self.print(first),
            kind => {
                let second = operand(1).unwrap_or(first);
                self.operate(kind, first, second)
                    .map_or_else(|| self.why_not(kind, first, second).raise(), Ok)?
            }
        };
        self.stacks.operands.truncate(base);
        Ok(Control::Return(value))
    }

    /// The body, in a frame of `this` and the parameters.
    #[inline(always)]
    fn enter_method(&mut self, program: &Program, frame: Frame, method: MethodId) -> Control {
        let (method, values) = (&program[method], &mut self.stacks.operands[frame.base as usize..]);
        for (value, &local) in values.iter_mut().zip(&method.locals) {
            if program[local].assigned {
                *value = self.world.hidden_cell(*value);
            }
        }
        let env = self.world.extend(&method.names, values, self.world.initial);
        self.stacks.operands.truncate(frame.base as usize);
        self.stacks.continuation.push(Frame { stage: Stage::Inside, ..frame });
        self.enter(program, method.body, env)
    }

    /// Extends the environment of the block that is waiting.
    fn declare(&mut self, program: &Program, id: LocalId, value: Option<Value>, env: Env) -> Value {
        let local = &program[id];
        let value = value.unwrap_or_else(|| default_value(local.typ));
        let denoted = if local.assigned { self.world.hidden_cell(value) } else { value };
        if let Some(block) = self.stacks.continuation.last_mut() {
            block.env = self.world.extend(&[local.name], &[denoted], env);
            if Some(block.node) == self.typed {
                (self.world.prompt, self.scope) = (block.env, Some(id));
            }
        }
        Value::Void
    }

    #[inline(never)]
    fn print(&mut self, value: Value) -> Value {
        self.world.output += &match value {
            Value::Int(int) => format!("{int}\n"),
            Value::Void => "\n".to_owned(),
            truth => format!("{}\n", truth == Value::True),
        };
        Value::Void
    }
}
