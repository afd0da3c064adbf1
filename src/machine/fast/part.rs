//! An operand, with a shortcut to its value if it is simple enough to have no effects.

use super::cost::{Cost, STEP, TICK};
use super::reading::{self, Operand};
use crate::machine::rules::as_primitive;
use crate::runtime::env::{Address, Found};
use crate::runtime::{Env, EnvRepr, Primitive, Scope, Value, World};
use crate::support::Name;
use crate::syntax::scheme::datum::Datum;
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::{Code, Constant, Expr, ExprId};

/// Operations that are nested this deeply get a shortcut. Deeper ones are too rare to matter.
const DEEPEST_SHORTCUT: usize = 3;

pub struct Part {
    pub exp: ExprId,
    /// What the shortcut stands for, without handing its value on.
    pub cost: Cost,
    pub shortcut: Option<Operand>,
}

/// The primitive that `exp` applies, and its operands, if that is the same every time.
pub fn operation<'a>(
    code: &'a Code,
    world: &World,
    exp: ExprId,
    env: Env,
) -> Option<(Primitive, &'a [ExprId])> {
    match &code[exp] {
        Expr::Operator { operator, .. } if operator.language().has_threads() => None,
        Expr::Operator { operator, operands } => Some((operator.primitive(), operands)),
        Expr::Call { parts, .. } if let Expr::Var(name) = code[parts[0]] => {
            let primitive = as_primitive(world.global(name)?)?;
            let is_global = world
                .semantics
                .env_repr
                .apply(&world.heap, env, name)
                .is_none();
            is_global.then_some((primitive, &parts[1..]))
        }
        _ => None,
    }
}

/// Where the variable `exp` is, if it is local and has an address that never changes.
pub fn address(code: &Code, world: &World, exp: ExprId, env: Env) -> Option<Address> {
    if world.semantics.env_repr != EnvRepr::Ribcage || world.semantics.scope == Scope::Dynamic {
        return None;
    }
    match code[exp] {
        Expr::Special {
            form: Special::Object(ObjectForm::Oneself),
            ..
        } => world.heap.address(env, |_, own| own == Name::SELF),
        Expr::Var(name) => world.heap.address(env, |_, own| own == name),
        Expr::NamelessVar(wanted) => world.heap.address(env, |position, _| position == wanted),
        _ => None,
    }
}

pub fn lookup(world: &World, variable: &Expr, env: Env) -> Option<Found> {
    match variable {
        Expr::NamelessVar(position) => world.lookup_at(env, *position),
        named => world.lookup(env, named.name()),
    }
}

/// A shortcut for `exp`, if it is a constant or a variable.
fn atom(code: &Code, world: &World, exp: ExprId, env: Env) -> Option<Operand> {
    Some(match (&code[exp], address(code, world, exp, env)) {
        (Expr::Const(constant), _) => Operand::constant(immediate(code, constant)?),
        (_, Some(address)) => match world.heap.at(env, address)? {
            (Value::Loc(_), _) => Operand::InCell(address),
            _ => Operand::Local(address),
        },
        (&Expr::Var(name), _) if world.semantics.scope == Scope::Dynamic => {
            Operand::Other(reading::nearby(name))
        }
        (&Expr::Var(name), _) if world.semantics.env_repr == EnvRepr::Ribcage => {
            Operand::Other(reading::global(name))
        }
        (&Expr::Var(name), _) => Operand::Other(reading::by_name(name)),
        _ => return None,
    })
}

/// A constant that is not in the heap. Plans are shared by machines, and heaps are not.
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

/// A shortcut for `exp`, and the cost that it stands for, if `exp` has no effects.
fn pure(
    code: &Code,
    world: &World,
    exp: ExprId,
    env: Env,
    depth: usize,
) -> Option<(Operand, Cost)> {
    let Some((primitive, operands)) = operation(code, world, exp, env) else {
        return Some((atom(code, world, exp, env)?, STEP));
    };
    if depth == 0 || !primitive.is_pure() {
        return None;
    }
    let operand = |exp| pure(code, world, exp, env, depth - 1);
    let (read, cost) = match *operands {
        [only] => {
            let (a, cost) = operand(only)?;
            (reading::unary(primitive, a), cost + TICK)
        }
        [first, second] => {
            let (a, first_cost) = operand(first)?;
            let (b, second_cost) = operand(second)?;
            (
                reading::binary(primitive, a, b),
                first_cost + second_cost + 2 * TICK,
            )
        }
        _ => return None,
    };
    // One step starts the operation, and one applies its primitive.
    Some((Operand::Other(read), 2 * STEP + cost))
}

impl Part {
    /// Under lexical scope, every environment that `exp` is evaluated in has the shape of `env`.
    pub fn new(code: &Code, world: &World, exp: ExprId, env: Env) -> Part {
        match pure(code, world, exp, env, DEEPEST_SHORTCUT) {
            Some((shortcut, cost)) => Part {
                exp,
                cost,
                shortcut: Some(shortcut),
            },
            None => Part {
                exp,
                cost: 0,
                shortcut: None,
            },
        }
    }

    /// The operand's value, if its shortcut can give it.
    #[inline(always)]
    pub fn value(&self, world: &World, env: Env) -> Option<Value> {
        self.shortcut.as_ref()?.value(world, env)
    }
}
