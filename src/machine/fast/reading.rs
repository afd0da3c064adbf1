//! An expression that only reads and computes, compiled to a closure: `(< n (car items))`.
//!
//! The common primitives have a closure for each kind of operand, so that what is known before the
//! run is not asked again during it.

use crate::runtime::env::Address;
use crate::runtime::primitives::{of_one, of_two};
use crate::runtime::{Env, Primitive, Value, World};
use crate::support::Name;

/// Reads an operand. It gives `None` if the rules are needed, as for an overflow, a thunk or an error.
pub type Getter = Box<dyn Fn(&World, Env) -> Option<Value>>;

pub enum Operand {
    Int(i32),
    Local(Address),
    /// A local variable that denotes a cell.
    InCell(Address),
    Other(Getter),
}

/// Evaluates `$body` with `$read` as a closure of the type that suits the operand.
macro_rules! with_reader {
    ($read:ident = $operand:expr => $body:expr) => {
        match $operand {
            Operand::Int(int) => {
                let $read = move |_: &World, _: Env| Some(Value::Int(int));
                $body
            }
            Operand::Local(address) => {
                let $read = move |world: &World, env: Env| local(world, env, address);
                $body
            }
            Operand::InCell(address) => {
                let $read = move |world: &World, env: Env| in_cell(world, env, address);
                $body
            }
            Operand::Other($read) => $body,
        }
    };
}

/// Evaluates `$body` with `$known()` as the primitive, which is a constant for those listed.
macro_rules! with_primitive {
    ($known:ident = $primitive:ident in $($common:ident)|+ => $body:expr) => {
        match $primitive {
            $(Primitive::$common => {
                let $known = || Primitive::$common;
                $body
            })+
            _ => {
                let $known = move || $primitive;
                $body
            }
        }
    };
}

impl Operand {
    pub fn constant(value: Value) -> Operand {
        match value {
            Value::Int(int) => Operand::Int(int),
            _ => Operand::Other(Box::new(move |_, _| Some(value))),
        }
    }

    #[inline(always)]
    pub fn value(&self, world: &World, env: Env) -> Option<Value> {
        match *self {
            Operand::Int(int) => Some(Value::Int(int)),
            Operand::Local(address) => local(world, env, address),
            Operand::InCell(address) => in_cell(world, env, address),
            Operand::Other(ref read) => (**read)(world, env),
        }
    }
}

pub fn unary(primitive: Primitive, a: Operand) -> Getter {
    with_primitive!(known = primitive in IsZero | IsNull | Car | Cdr => with_reader!(a = a => {
        Box::new(move |world, env| of_one(known(), a(world, env)?, &world.heap))
    }))
}

pub fn binary(primitive: Primitive, a: Operand, b: Operand) -> Getter {
    with_primitive!(known = primitive in Add | Subtract | Equal | Less => with_reader!(a = a => with_reader!(b = b => {
        Box::new(move |world, env| of_two(known(), a(world, env)?, b(world, env)?, &world.heap))
    })))
}

#[inline(always)]
fn local(world: &World, env: Env, address: Address) -> Option<Value> {
    let (value, _) = world.heap.at(env, address)?;
    is_expressed(&value).then_some(value)
}

#[inline(always)]
fn in_cell(world: &World, env: Env, address: Address) -> Option<Value> {
    let (cell, _) = world.heap.at(env, address)?;
    settled(world, cell)
}

pub fn global(name: Name) -> Getter {
    Box::new(move |world, _| settled(world, world.global(name)?))
}

/// Reads a variable under dynamic scope, where it has no fixed address.
pub fn nearby(name: Name) -> Getter {
    Box::new(move |world, env| settled(world, world.heap.near(env, name)?))
}

/// Reads a variable from a representation that has no addresses.
pub fn by_name(name: Name) -> Getter {
    Box::new(move |world, env| {
        let (denoted, _) = world.lookup(env, name)?;
        settled(world, denoted)
    })
}

/// The value of a variable that denotes `denoted`, unless the rules are needed to find it.
#[inline(always)]
fn settled(world: &World, denoted: Value) -> Option<Value> {
    Some(world.contents(denoted)).filter(is_expressed)
}

/// Whether `value` is one that an expression may have, and not one that only a frame or a cell holds.
#[inline(always)]
fn is_expressed(value: &Value) -> bool {
    use Value::*;
    !matches!(
        value,
        Loc(_) | Thunk(_) | Unclosed(_) | Class(_) | Unassigned | Joined(_)
    )
}
