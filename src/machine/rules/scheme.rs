//! The forms that only Scheme has, and its primitives that call procedures.

use super::chapter3::{application, apply_primitive};
use super::chapter4::part_at_hand;
use super::step::Next::{self, Await, AwaitCall, Ready, ValueOf};
use super::step::Stage::{Reduce, Resume, Start};
use super::step::{Step, ready};
use crate::machine::Reduction;
use crate::machine::control::Task;
use crate::runtime::primitives::Application;
use crate::runtime::{Fault, Outcome, Primitive, Value, Wanted, World};
use crate::support::limit::grow;
use crate::support::{Name, NameKind};
use crate::syntax::Arity;
use crate::syntax::tree::{Author, Binder, CaseClause, CasesClause, Code, Expr, ExprId};

// (value-of (and exp1 exps) ρ) = (if (value-of exp1 ρ) (value-of (and exps) ρ) #f)
pub fn and_exp(step: &mut Step, exps: &[ExprId]) -> Outcome<Next> {
    match step.stage {
        Start => {}
        Resume => return Ok(step.ready_by_test(Reduction::AndNext, Reduction::AndStop)),
        Reduce if step.holds()? => step.advance(),
        Reduce => return Ok(Next::Value(Value::False)),
    }
    Ok(part_at_hand(step, exps, Value::True))
}

// (value-of (or exp1 exps) ρ) = (value-of exp1 ρ) if that is true, or else (value-of (or exps) ρ)
pub fn or_exp(step: &mut Step, exps: &[ExprId]) -> Outcome<Next> {
    match step.stage {
        Start => {}
        Resume => return Ok(step.ready_by_test(Reduction::OrStop, Reduction::OrNext)),
        Reduce if step.holds()? => return Ok(Next::Value(step.last())),
        Reduce => step.advance(),
    }
    Ok(part_at_hand(step, exps, Value::False))
}

// (value-of (case key (data body) ...) ρ) = (value-of body ρ), for the first data that hold the key
pub fn case_exp(step: &mut Step, key: ExprId, clauses: &[CaseClause]) -> Outcome<Next> {
    Ok(match step.stage {
        Start => Await(key),
        Resume => ready(Reduction::CaseMatch),
        Reduce => match clauses.iter().find(|clause| holds_key(step, clause)) {
            Some(clause) => ValueOf(clause.body, step.env()),
            None => Next::Value(Value::Void),
        },
    })
}

fn holds_key(step: &mut Step, clause: &CaseClause) -> bool {
    let key = step.first();
    let code = step.code;
    let world = &mut step.state.world;
    let Some(Expr::Const(data)) = clause.data.map(|data| &code[data]) else {
        return true;
    };
    let data = world.constant(code, data);
    world
        .heap
        .walk(data)
        .any(|(_, datum)| world.equal(datum, key).0)
}

// (value-of (cases type exp (variant (field ...) body) ...) ρ) = (value-of body [field=val,...]ρ),
//   where (value-of exp ρ) is (variant val ...)
pub fn cases_exp(
    step: &mut Step,
    key: ExprId,
    family: Name,
    clauses: &[CasesClause],
) -> Outcome<Next> {
    Ok(match step.stage {
        Start => Await(key),
        Resume => ready(Reduction::CasesMatch),
        Reduce => {
            let value = step.first();
            let env = step.env();
            let code = step.code;
            let world = &mut step.state.world;
            let record = world
                .heap
                .as_record(value)
                .filter(|record| record.family == family);
            let record = record.ok_or(Fault::Cases(family, value))?;
            let clause = clauses
                .iter()
                .find(|clause| clause.tag.is_none_or(|tag| tag == record.tag));
            let (fields, body) = clause
                .and_then(|clause| code.procedure(clause.receiver))
                .ok_or(Fault::Cases(family, value))?;
            let mut vals = record.fields[..fields.names.len()].to_vec();
            ValueOf(body, world.bind(code, fields, &mut vals, env))
        }
    })
}

// (value-of (define var exp1) ρ) = (define var (value-of exp1 ρ))
pub fn define_exp(step: &mut Step, var: Name, exp1: ExprId) -> Outcome<Next> {
    Ok(match step.stage {
        Start => Await(exp1),
        Resume => ready(Reduction::Define),
        Reduce => {
            if step.code.author(step.frame.form) == Author::Library
                || var.kind() == NameKind::Temporary
            {
                step.state.world.define_built_in(var, step.first());
            } else {
                step.state.world.define(var, step.first());
            }
            Next::Value(Value::Void)
        }
    })
}

/// Whether a `letrec` needs cells: it binds something other than a procedure, or assigns one.
pub fn needs_cells(code: &Code, world: &World, vars: &Binder, exps: &[ExprId]) -> bool {
    let needs_cell =
        |(position, &exp)| code.procedure(exp).is_none() || world.is_assigned(code, vars, position);
    !world.semantics.language.variables_are_cells() && exps.iter().enumerate().any(needs_cell)
}

// (value-of (letrec ((var exp) ...) body) ρ)
//   = (begin (initialize var (value-of exp ρ1)) ... (value-of body ρ1)), where ρ1 = [var=?,...]ρ
pub fn letrec_exp(step: &mut Step, vars: &Binder, exps: &[ExprId], body: ExprId) -> Outcome<Next> {
    match step.stage {
        Start => {
            let code = step.code;
            let world = &mut step.state.world;
            let cell = |position| {
                if world.is_assigned(code, vars, position) {
                    Value::Loc(world.newref(Value::Unassigned))
                } else {
                    world.hidden_cell(Value::Unassigned)
                }
            };
            let cells: Vec<_> = (0..exps.len()).map(cell).collect();
            step.frame.env = world.extend(&vars.names, &cells, step.frame.env);
            step.spend(exps.len() * 4);
        }
        Resume => return Ok(ready(Reduction::Initialize)),
        Reduce => {
            if let Some((Value::Loc(cell), _)) = step
                .state
                .world
                .lookup_at(step.env(), step.frame.position() as u32)
            {
                step.state.world.setref(cell, step.first());
            }
            step.advance();
        }
    }
    Ok(exps
        .get(step.frame.position())
        .map_or(ValueOf(body, step.env()), |&exp| Await(exp)))
}

// (value-of (+ exp1 exp2) ρ) = [(+ (value-of exp1 ρ) (value-of exp2 ρ))], where + names a primitive
pub fn named_primitive(step: &mut Step, rator: ExprId) -> Option<Primitive> {
    match (step.frame.task, &step.code[rator]) {
        (Task::Primitive(primitive), _) => Some(primitive),
        (_, &Expr::Var(name)) if step.stage == Start && step.language().primitives_are_values => {
            as_primitive(step.state.world.apply_env(step.frame.env, name)?.0)
        }
        _ => None,
    }
}

/// The primitive that `value` is, unless that needs the machine.
pub fn as_primitive(value: Value) -> Option<Primitive> {
    match value {
        Value::Primitive(
            Primitive::Map | Primitive::Apply | Primitive::Pending | Primitive::ProcedureArity,
        ) => None,
        Value::Primitive(primitive) => Some(primitive),
        _ => None,
    }
}

// (apply-procedure + val ...) = (+ val ...)
// (apply-procedure apply f val ... (item ...)) = (apply-procedure f val ... item ...)
pub fn apply_primitive_value(step: &mut Step, primitive: Primitive) -> Outcome<Next> {
    match primitive {
        Primitive::Map | Primitive::Apply => {}
        Primitive::Pending => {
            return Ok(Next::Value(Value::Int(
                step.state.stacks.continuation.len() as i32,
            )));
        }
        Primitive::ProcedureArity => return Ok(Next::Value(arity(step))),
        _ => return Ok(Next::Value(apply_primitive(step, primitive, 1)?)),
    }
    let base = step.frame.base as usize;
    let operands = &mut step.state.stacks.operands;
    let mut call = Application::new(&mut step.state.world, primitive, &operands[base + 1..])?;
    if !call.world.is_procedure(call.arguments[0]) {
        return call.wrong(0, Wanted::Procedure);
    }
    let lists = call.arguments.len() - 1;
    let mut items = Vec::new();
    if primitive == Primitive::Apply {
        call.gather(lists, &mut items)?;
    } else {
        let length = call.length(1)?;
        for position in 2..=lists {
            if call.length(position)? != length {
                return call.wrong(position, Wanted::SameLength);
            }
        }
    }
    let effort = call.effort;
    grow(operands, items.len())?;
    operands.remove(base);
    if primitive == Primitive::Apply {
        operands.pop();
        operands.extend(items);
    }
    step.spend(effort);
    if primitive == Primitive::Map {
        step.frame.task = Task::Map {
            lists: lists as u32,
        };
        return Ok(map(step, lists as u32));
    }
    step.frame.task = Task::Apply;
    Ok(Ready(application(step.first())))
}

/// `(%arity procedure)` is how many arguments it needs, paired with whether it takes more.
fn arity(step: &mut Step) -> Value {
    let procedure = step
        .state
        .world
        .closure(step.last())
        .and_then(|closure| step.code.procedure(closure.exp));
    let (least, takes_more) = match (step.last(), procedure) {
        (_, Some((vars, _))) => (vars.names.len() - usize::from(vars.rest), vars.rest),
        (Value::Primitive(primitive), _) => match primitive.arity() {
            Arity::Exactly(wanted) => (wanted, false),
            Arity::AtLeast(least) | Arity::Between(least, _) => (least, true),
        },
        _ => return Value::False,
    };
    step.world()
        .heap
        .cons(Value::Int(least as i32), takes_more.into())
}

// (map f (item . rest)) = (cons (apply-procedure f item) (map f rest))
pub fn map(step: &mut Step, lists: u32) -> Next {
    let base = step.frame.base as usize;
    let operands = &mut step.state.stacks.operands;
    let lists = base + 1..base + 1 + lists as usize;
    let pairs: Option<Vec<_>> = operands[lists.clone()]
        .iter()
        .map(|&list| step.state.world.heap.pair(list))
        .collect();
    let Some(pairs) = pairs else {
        operands.drain(base..lists.end);
        step.frame.task = Task::Primitive(Primitive::List);
        return Ready(Primitive::List.into());
    };
    operands.push(operands[base]);
    for (list, &(item, rest)) in lists.zip(&pairs) {
        operands[list] = rest;
        operands.push(item);
    }
    AwaitCall(1 + pairs.len())
}
