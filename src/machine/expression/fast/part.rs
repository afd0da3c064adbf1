//! An operand, with a way to its value that only reads, if it is simple enough to have one.

use crate::machine::expression::rules::as_primitive;
use crate::runtime::env::Address;
use crate::runtime::primitives::{of_one, of_two};
use crate::runtime::{Env, EnvRepr, ProcRepr, Value, World};
use crate::syntax::Primitive;
use crate::syntax::datum::Datum;
use crate::syntax::tree::{Code, Constant, Expr, ExprId};
use crate::text::Name;

#[derive(Clone, Copy)]
pub struct Part {
    pub exp: ExprId,
    /// The steps that its way stands for.
    pub steps: u32,
    pub way: Way,
}

#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Way {
    None,
    Constant(Value),
    Local(Address),
    /// A procedure of a `letrec`, which a call need not make a value of.
    Recursive(Address),
    Global(Name),
    /// A variable under a representation that has no addresses.
    Named(Name),
    /// `(+ var 1)`, `(car var)`, `(< var 2)` and `(< var1 var2)`
    Plus(Address, i32),
    Unary(Primitive, Address),
    WithConstant(Primitive, Address, Value),
    Binary(Primitive, Address, Address),
}

/// The primitive that `exp` applies, and its operands, if that is the same every time.
pub fn operation<'a>(
    code: &'a Code,
    world: &World,
    exp: ExprId,
    env: Env,
) -> Option<(Primitive, &'a [ExprId])> {
    match &code[exp] {
        Expr::Operator { operator, operands } => Some((operator.primitive(), operands)),
        Expr::Call { parts, .. } if let Expr::Var(name) = code[parts[0]] => {
            let primitive = as_primitive(world.global(name)?)?;
            let is_global = world.semantics.env_repr.apply(&world.heap, env, name).is_none();
            is_global.then_some((primitive, &parts[1..]))
        }
        _ => None,
    }
}

fn atom(code: &Code, world: &World, exp: ExprId, env: Env) -> Way {
    let has_addresses = world.semantics.env_repr == EnvRepr::Ribcage;
    let (address, otherwise) = match code[exp] {
        Expr::Const(ref constant) => {
            return immediate(code, constant).map_or(Way::None, Way::Constant);
        }
        Expr::Var(name) if !has_addresses => return Way::Named(name),
        Expr::Var(name) => (world.heap.address(env, |_, own| own == name), Way::Global(name)),
        Expr::NamelessVar(wanted) if has_addresses => {
            (world.heap.address(env, |position, _| position == wanted), Way::None)
        }
        _ => return Way::None,
    };
    let Some(address) = address else { return otherwise };
    let found = match code[exp] {
        Expr::NamelessVar(position) => world.lookup_at(env, position),
        ref named => world.lookup(env, named.name()),
    };
    // Elsewhere the lookup makes a cell, or closes the procedure over an earlier rib.
    let is_plain = world.semantics.proc_repr == ProcRepr::Data
        && !world.semantics.language.variables_are_cells()
        && found == world.heap.at(env, address);
    match found {
        Some((Value::Unclosed(_), _)) if is_plain => Way::Recursive(address),
        _ => Way::Local(address),
    }
}

/// A constant that is not in the heap, of which each copy of a machine has its own.
fn immediate(code: &Code, constant: &Constant) -> Option<Value> {
    Some(match *constant {
        Constant::Int(int) => Value::Int(int),
        Constant::Bool(truth) => truth.into(),
        Constant::EmptyList => Value::Nil,
        Constant::Void => Value::Void,
        Constant::Symbol(name) => Value::Symbol(name),
        Constant::Quoted(datum) => match &code[datum] {
            Datum::List { items, .. } if items.is_empty() => Value::Nil,
            Datum::Char(c) => Value::Char(*c),
            _ => return None,
        },
        Constant::Number(_) => return None,
    })
}

/// What a variable holds, unless that takes a rule.
#[inline(always)]
fn settled(world: &World, denoted: Value) -> Option<Value> {
    let is_expressed = |value: &Value| {
        !matches!(
            value,
            Value::Loc(_)
                | Value::Thunk(_)
                | Value::Unclosed(_)
                | Value::Class(_)
                | Value::Unassigned
                | Value::Joined(_)
        )
    };
    if is_expressed(&denoted) {
        Some(denoted)
    } else {
        Some(world.contents(denoted)).filter(is_expressed)
    }
}

impl Part {
    /// Under lexical scope, every environment that `exp` is evaluated in has the shape of `env`.
    pub fn new(code: &Code, world: &World, exp: ExprId, env: Env) -> Part {
        let atom = |exp| atom(code, world, exp, env);
        let (way, steps) = match operation(code, world, exp, env).filter(|found| found.0.is_pure())
        {
            Some((primitive, &[only])) if let Way::Local(a) = atom(only) => {
                (Way::Unary(primitive, a), 3)
            }
            Some((primitive, &[first, second])) if let Way::Local(a) = atom(first) => {
                let way = match (primitive, atom(second)) {
                    (Primitive::Add, Way::Constant(Value::Int(b))) => Way::Plus(a, b),
                    (Primitive::Subtract, Way::Constant(Value::Int(b))) if b > i32::MIN => {
                        Way::Plus(a, -b)
                    }
                    (_, Way::Constant(b)) => Way::WithConstant(primitive, a, b),
                    (_, Way::Local(b)) => Way::Binary(primitive, a, b),
                    _ => Way::None,
                };
                (way, 4)
            }
            _ => (atom(exp), 1),
        };
        Part { exp, steps: if matches!(way, Way::None) { 0 } else { steps }, way }
    }

    /// What it denotes, if it is a variable.
    #[inline(always)]
    pub fn denoted(&self, world: &World, env: Env) -> Option<Value> {
        match self.way {
            Way::Local(address) => Some(world.heap.at(env, address)?.0),
            Way::Global(name) => world.global(name),
            Way::Named(name) => Some(world.lookup_slowly(env, name)?.0),
            _ => None,
        }
    }

    /// It gives up on anything unusual: an overflow, a thunk, an error.
    #[inline(always)]
    pub fn value(&self, world: &World, env: Env) -> Option<Value> {
        let heap = &world.heap;
        macro_rules! at {
            ($address:expr) => {
                settled(world, heap.at(env, $address)?.0)?
            };
        }
        if let Way::Local(a) = self.way {
            return Some(at!(a));
        }
        match self.way {
            Way::None | Way::Recursive(_) | Way::Local(_) => None,
            Way::Constant(value) => Some(value),
            Way::Global(name) => settled(world, world.global(name)?),
            Way::Named(name) => settled(world, world.lookup_slowly(env, name)?.0),
            Way::Plus(a, b) => match at!(a) {
                Value::Int(a) => a.checked_add(b).map(Value::Int),
                _ => None,
            },
            Way::Unary(primitive, a) => of_one(primitive, at!(a), heap),
            Way::WithConstant(primitive, a, b) => of_two(primitive, at!(a), b, heap),
            Way::Binary(primitive, a, b) => of_two(primitive, at!(a), at!(b), heap),
        }
    }
}
