//! What `fast` works out about a node the first time that it is evaluated.

use std::cell::OnceCell;

use super::operators::operate;
use crate::languages::microjava::syntax::{Binary, JavaKind, JavaProgram, NodeId, Storage};
use crate::runtime::env::{Address, Display};
use crate::runtime::{Env, EnvRepr, Heap, Object, Value, World};
use crate::support::Name;

/// How deep an expression may be that is evaluated at once.
const DEPTH: usize = 4;

pub type Plans = Vec<OnceCell<Plan>>;

pub struct Plan {
    pub node: NodeId,
    pub kind: JavaKind,
    pub is_pure_assignment: bool,
    /// The operands that the node evaluates before its last step.
    pub parts: Box<[Part]>,
    /// The steps reserved when the node starts: its own, and those of its pure parts.
    pub steps: u32,
    /// Where the variable is that it assigns.
    pub target: Option<Address>,
}

pub struct Part {
    pub node: NodeId,
    pub steps: u32,
    pub pure: Pure,
}

/// An expression that only reads and computes.
#[repr(u32)]
pub enum Pure {
    Not,
    Constant(Value),
    Local(Address),
    Arithmetic(Binary, Box<[Pure; 2]>),
    Other(JavaKind, Box<[Pure; 2]>),
}

impl Plan {
    /// Every environment that `node` is evaluated in has the shape of `env`.
    pub fn new(world: &World, program: &JavaProgram, node: NodeId, env: Env) -> Plan {
        let kind = program[node].kind;
        let operands = &program[node].operands[..];
        let part = |&node: &NodeId| {
            let (pure, steps) = pure(world, program, node, env, DEPTH).unwrap_or((Pure::Not, 0));
            Part { node, steps, pure }
        };
        let (parts, own): (Box<[Part]>, _) = match kind {
            JavaKind::Block => (Box::default(), 0),
            JavaKind::Int(_) | JavaKind::Bool(_) | JavaKind::Null | JavaKind::Variable(..) => {
                ([part(&node)].into(), 1)
            }
            JavaKind::Binary(Binary::And | Binary::Or) => ([part(&operands[0])].into(), 2),
            JavaKind::Call(_) => (operands.iter().map(part).collect(), 3),
            _ => (operands.iter().map(part).collect(), 2),
        };
        let pure: u32 = parts.iter().map(|part| part.steps).sum();
        // A loop counts the steps of its test each time round.
        let steps = if own == 1 || matches!(kind, JavaKind::While(_)) {
            1
        } else {
            own + pure
        };
        let target = match kind {
            JavaKind::SetVariable(name, Storage::Local | Storage::Parameter) => {
                address(world, env, name)
            }
            _ => None,
        };
        let is_pure_assignment = (target.is_some() || kind == JavaKind::SetElement)
            && parts.iter().all(|part| part.steps > 0);
        Plan {
            node,
            kind,
            is_pure_assignment,
            parts,
            steps,
            target,
        }
    }

    /// The steps that are reserved for everything after the part at `position`.
    pub fn after(&self, position: usize) -> u32 {
        let pure: u32 = self.parts[position + 1..]
            .iter()
            .map(|part| part.steps)
            .sum();
        pure + 1 + u32::from(matches!(self.kind, JavaKind::Call(_)))
    }
}

fn address(world: &World, env: Env, name: Name) -> Option<Address> {
    (world.semantics.env_repr == EnvRepr::Ribcage)
        .then(|| world.heap.address(env, |_, own| own == name))?
}

/// `node` as a pure expression, and its steps.
fn pure(
    world: &World,
    program: &JavaProgram,
    node: NodeId,
    env: Env,
    depth: usize,
) -> Option<(Pure, u32)> {
    let operand = |position: usize| match program[node].operands.get(position) {
        Some(&operand) => pure(world, program, operand, env, depth.checked_sub(1)?),
        None => Some((Pure::Constant(Value::Void), 0)),
    };
    Some(match program[node].kind {
        JavaKind::Int(int) => (Pure::Constant(Value::Int(int)), 1),
        JavaKind::Bool(truth) => (Pure::Constant(truth.into()), 1),
        JavaKind::Null => (Pure::Constant(Value::Nil), 1),
        JavaKind::Variable(name, Storage::Field(slot)) => {
            let parts = [
                Pure::Local(address(world, env, Name::THIS)?),
                Pure::Constant(Value::Void),
            ];
            (Pure::Other(JavaKind::Field(name, slot), parts.into()), 1)
        }
        JavaKind::Variable(name, _) => (Pure::Local(address(world, env, name)?), 1),
        JavaKind::Binary(Binary::And | Binary::Or) => return None,
        kind @ (JavaKind::Not
        | JavaKind::Negate
        | JavaKind::Binary(_)
        | JavaKind::Field(..)
        | JavaKind::Length
        | JavaKind::Element) => {
            let (first, first_steps) = operand(0)?;
            let (second, second_steps) = operand(1)?;
            let parts = [first, second].into();
            // One step starts the operation, and one finishes it.
            let steps = 2 + first_steps + second_steps;
            match kind {
                JavaKind::Binary(operator @ (Binary::Add | Binary::Subtract | Binary::Less)) => {
                    (Pure::Arithmetic(operator, parts), steps)
                }
                _ => (Pure::Other(kind, parts), steps),
            }
        }
        _ => return None,
    })
}

impl Pure {
    /// `None` if it goes wrong.
    #[inline(always)]
    pub fn value(&self, heap: &Heap, display: &Display, env: Env) -> Option<Value> {
        let Pure::Arithmetic(operator, parts) = self else {
            return self.leaf(heap, display, env);
        };
        let (Value::Int(a), Value::Int(b)) = (
            parts[0].leaf(heap, display, env)?,
            parts[1].leaf(heap, display, env)?,
        ) else {
            return None;
        };
        Some(match operator {
            Binary::Add => Value::Int(a.wrapping_add(b)),
            Binary::Subtract => Value::Int(a.wrapping_sub(b)),
            _ => (a < b).into(),
        })
    }

    #[inline(always)]
    fn leaf(&self, heap: &Heap, display: &Display, env: Env) -> Option<Value> {
        match *self {
            Pure::Not => None,
            Pure::Constant(value) => Some(value),
            Pure::Local(address) => match display.at(heap, env, address)? {
                Value::Loc(cell) if let Object::Cell { value, .. } = heap[cell] => Some(value),
                denoted => Some(denoted),
            },
            _ => self.branch(heap, display, env),
        }
    }

    #[inline(never)]
    fn branch(&self, heap: &Heap, display: &Display, env: Env) -> Option<Value> {
        let Pure::Other(kind, parts) = self else {
            return self.value(heap, display, env);
        };
        operate(
            heap,
            kind,
            parts[0].leaf(heap, display, env)?,
            parts[1].leaf(heap, display, env)?,
        )
    }
}
