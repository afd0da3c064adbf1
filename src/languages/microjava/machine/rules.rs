//! The transitions: starting on a node, handing a value back, and finishing a node.

use super::objects::default_value;
use super::operators::operate;
use super::state::{Control, JavaFrame, JavaMachine, JavaStage};
use crate::languages::microjava::syntax::{
    Binary, JavaKind, JavaProgram, LocalId, MethodId, NodeId, Storage,
};
use crate::runtime::{Env, Fault, Outcome, Site, Value, World};
use crate::support::Name;

impl JavaMachine {
    /// Starts on `node`. Entering a block does not count as a step.
    pub(super) fn enter(&mut self, program: &JavaProgram, mut node: NodeId, env: Env) {
        while let JavaKind::Block = program[node].kind {
            if program[node].operands.is_empty() {
                self.control = Control::Return(Value::Void);
                return;
            }
            node = self.statement(program, node, env, 0);
        }
        self.control = Control::Eval(node, env);
    }

    /// The statement of `block` at `index`. The block waits for each but its last, and for a
    /// declaration, which extends its environment.
    fn statement(&mut self, program: &JavaProgram, block: NodeId, env: Env, index: u32) -> NodeId {
        let statements = &program[block].operands;
        let statement = statements[index as usize];
        if index as usize + 1 < statements.len()
            || matches!(program[statement].kind, JavaKind::Declare(_))
        {
            let base = self.stacks.operands.len() as u32;
            let stage = JavaStage::Before(index + 1);
            self.stacks.continuation.push(JavaFrame {
                node: block,
                env,
                base,
                stage,
            });
        }
        statement
    }

    /// Takes one step. A fault leaves the state as it was.
    pub(super) fn step(&mut self, program: &JavaProgram) -> Outcome<()> {
        match self.control {
            Control::Eval(node, env) => match self.atom(program[node].kind, env) {
                Some(value) => self.control = Control::Return(value),
                None => self.gather(program, self.new_frame(node, env)),
            },
            Control::Ready(frame) => self.reduce(program, frame)?,
            Control::Return(_) | Control::Done(_) => return Ok(()),
        }
        self.steps += 1;
        Ok(())
    }

    /// The value of a constant or a variable.
    pub(super) fn atom(&self, kind: JavaKind, env: Env) -> Option<Value> {
        let variable = |name| {
            self.world
                .lookup(env, name)
                .map_or(Value::Nil, |(value, _)| value)
        };
        Some(match kind {
            JavaKind::Int(int) => Value::Int(int),
            JavaKind::Bool(truth) => truth.into(),
            JavaKind::Null => Value::Nil,
            JavaKind::Variable(name, Storage::Field(slot)) => {
                let field = JavaKind::Field(name, slot);
                let this = variable(Name::THIS);
                operate(&self.world.heap, &field, this, Value::Void).unwrap_or(Value::Nil)
            }
            JavaKind::Variable(name, _) => self.world.contents(variable(name)),
            _ => return None,
        })
    }

    /// Evaluates the operands from left to right.
    fn gather(&mut self, program: &JavaProgram, frame: JavaFrame) {
        self.control = match self.awaited(program, frame).first() {
            Some(&operand) => {
                self.stacks.continuation.push(frame);
                Control::Eval(operand, frame.env)
            }
            None => Control::Ready(frame),
        };
    }

    /// Hands on the value that is returning. Only an operation that gathers operands wants it.
    pub(super) fn deliver(&mut self, program: &JavaProgram) {
        let Control::Return(value) = &self.control else {
            return;
        };
        let Some(JavaFrame {
            node,
            env,
            base,
            stage,
        }) = self.stacks.continuation.pop()
        else {
            self.control = Control::Done(*value);
            return;
        };
        match stage {
            JavaStage::Operands | JavaStage::Looping => {
                if stage == JavaStage::Operands {
                    self.stacks.operands.push(*value);
                }
                self.gather(
                    program,
                    JavaFrame {
                        node,
                        env,
                        base,
                        stage: JavaStage::Operands,
                    },
                );
            }
            JavaStage::Before(next) if (next as usize) < program[node].operands.len() => {
                let statement = self.statement(program, node, env, next);
                self.enter(program, statement, env);
            }
            _ => self.control = Control::Return(Value::Void),
        }
    }

    /// The nodes that decide where control goes.
    pub(super) fn reduce(&mut self, program: &JavaProgram, frame: JavaFrame) -> Outcome<()> {
        let first = self
            .stacks
            .operands
            .get(frame.base as usize)
            .copied()
            .unwrap_or(Value::Void);
        let holds = matches!(first, Value::True);
        let next = match (program[frame.node].kind, frame.stage) {
            (JavaKind::If(then, _), _) if holds => then,
            (JavaKind::If(_, Some(otherwise)), _) => otherwise,
            (JavaKind::While(body), _) if holds => {
                self.stacks.continuation.push(JavaFrame {
                    stage: JavaStage::Looping,
                    ..frame
                });
                body
            }
            (JavaKind::Binary(Binary::And), _) if holds => program[frame.node].operands[1],
            (JavaKind::Binary(Binary::Or), _) if !holds => program[frame.node].operands[1],
            (JavaKind::Call(_), JavaStage::Found(method)) => {
                self.enter_method(program, frame, method);
                return Ok(());
            }
            (JavaKind::Call(name), _) => {
                let stage = JavaStage::Found(self.find_method(program, first, name)?);
                self.control = Control::Ready(JavaFrame { stage, ..frame });
                return Ok(());
            }
            _ => return self.finish(program, frame, first),
        };
        self.stacks.operands.truncate(frame.base as usize);
        self.enter(program, next, frame.env);
        Ok(())
    }

    /// The nodes that end in a value, or in none.
    fn finish(&mut self, program: &JavaProgram, frame: JavaFrame, first: Value) -> Outcome<()> {
        let base = frame.base as usize;
        let kind = &program[frame.node].kind;
        let last = self.stacks.operands.last().copied().unwrap_or(first);
        let mut value = Value::Void;
        match *kind {
            JavaKind::If(..) | JavaKind::While(_) => {}
            JavaKind::Binary(Binary::And | Binary::Or) => value = first,
            JavaKind::Return => {
                self.leave_method();
                value = first;
            }
            JavaKind::Declare(local) => self.declare(program, local, first, frame.env),
            JavaKind::SetVariable(name, Storage::Field(slot)) => {
                let this = self
                    .world
                    .lookup(frame.env, Name::THIS)
                    .map_or(Value::Nil, |(value, _)| value);
                self.set_field(this, name, slot, first)?;
            }
            JavaKind::SetVariable(name, _) => match self.world.lookup(frame.env, name) {
                Some((Value::Loc(cell), _)) => self.world.assign(Site::Variable(name), cell, first),
                _ => return Fault::NoCell(name).raise(),
            },
            JavaKind::SetField(name, slot) => self.set_field(first, name, slot, last)?,
            JavaKind::SetElement => {
                self.set_element(first, self.stacks.operands[base + 1], last)?;
            }
            JavaKind::New(class) => value = Value::Object(self.allocate_object(program, class)),
            JavaKind::NewArray(scalar) => {
                value = Value::Object(self.allocate_array(scalar, first)?);
            }
            JavaKind::Print => self.print(first),
            _ => match operate(&self.world.heap, kind, first, last) {
                Some(result) => value = result,
                None => return self.why_not(kind, first, last).raise(),
            },
        }
        self.stacks.operands.truncate(base);
        self.control = Control::Return(value);
        Ok(())
    }

    /// The body, in a frame of `this` and the parameters.
    fn enter_method(&mut self, program: &JavaProgram, frame: JavaFrame, method: MethodId) {
        let values = &mut self.stacks.operands[frame.base as usize..];
        let env = Self::method_env(&mut self.world, program, method, values);
        self.stacks.operands.truncate(frame.base as usize);
        self.stacks.continuation.push(JavaFrame {
            stage: JavaStage::Inside,
            ..frame
        });
        self.enter(program, program[method].body, env);
    }

    pub(super) fn method_env(
        world: &mut World,
        program: &JavaProgram,
        method: MethodId,
        values: &mut [Value],
    ) -> Env {
        for (value, &local) in values.iter_mut().zip(&program[method].locals) {
            if program[local].assigned {
                *value = world.hidden_cell(*value);
            }
        }
        world.extend(&program[method].names, values, world.initial)
    }

    pub(super) fn leave_method(&mut self) {
        while self
            .stacks
            .continuation
            .pop()
            .is_some_and(|frame| frame.stage != JavaStage::Inside)
        {}
    }

    /// Extends the environment of the block that is waiting.
    fn declare(&mut self, program: &JavaProgram, id: LocalId, value: Value, env: Env) {
        let env = self.with_local(program, id, value, env);
        if let Some(block) = self.stacks.continuation.last_mut() {
            block.env = env;
            if Some(block.node) == self.typed {
                self.world.prompt = env;
                self.scope = Some(id);
            }
        }
    }

    pub(super) fn with_local(
        &mut self,
        program: &JavaProgram,
        id: LocalId,
        value: Value,
        env: Env,
    ) -> Env {
        let local = &program[id];
        let value = if value == Value::Void {
            default_value(local.typ)
        } else {
            value
        };
        let denoted = if local.assigned {
            self.world.hidden_cell(value)
        } else {
            value
        };
        self.world.extend(&[local.name], &[denoted], env)
    }

    fn print(&mut self, value: Value) {
        self.world.output += &match value {
            Value::Int(int) => format!("{int}\n"),
            Value::Void => "\n".to_owned(),
            truth => format!("{}\n", truth == Value::True),
        };
    }
}
