//! Chapter 3, Expressions: LET, PROC and LETREC. A nameless form has the rule of its named one.

use super::turn::Next::{self, Await, Ready, ValueOf};
use super::turn::Stage::{Reduce, Resume, Start};
use super::turn::Turn;
use crate::machine::expression::control::Task;
use crate::machine::expression::primitive;
use crate::machine::{Reduction, Rule};
use crate::runtime::{Fault, Outcome, Primitive, Value};
use crate::syntax::Arity;
use crate::syntax::tree::{Binder, Constant, Expr, ExprId};

// (value-of (const-exp n) ρ) = (num-val n)
pub fn const_exp(m: &mut Turn, constant: &Constant) -> Outcome<Next> {
    Ok(Next::Value(m.state.world.constant(m.code, constant)))
}

// (value-of (var-exp var) ρ) = (apply-env ρ var)
pub fn var_exp(m: &mut Turn) -> Outcome<Next> {
    let denoted = apply_env(m, m.frame.form)?;
    Ok(Next::Value(contents(m, denoted)?))
}

// (value-of (diff-exp exp1 exp2) ρ) = [(- (value-of exp1 ρ) (value-of exp2 ρ))]
// and likewise for zero?-exp and every other operator
pub fn diff_exp(m: &mut Turn, primitive: Primitive, exps: &[ExprId]) -> Outcome<Next> {
    m.frame.task = Task::Primitive(primitive);
    Ok(match m.stage {
        Start | Resume => m.next_of(exps).map_or(Ready(primitive.into()), Await),
        Reduce => Next::Value(apply_primitive(m, primitive, 0)?),
    })
}

// (value-of (if-exp exp1 exp2 exp3) ρ)
//   = (if (expval->bool (value-of exp1 ρ)) (value-of exp2 ρ) (value-of exp3 ρ))
pub fn if_exp(m: &mut Turn, exp1: ExprId, exp2: ExprId, exp3: ExprId) -> Outcome<Next> {
    Ok(match m.stage {
        Start => Await(exp1),
        Resume => m.ready_by_test(Reduction::IfTrue, Reduction::IfFalse),
        Reduce => ValueOf(if m.holds()? { exp2 } else { exp3 }, m.env()),
    })
}

// (value-of (let-exp var exp1 body) ρ) = (value-of body [var=(value-of exp1 ρ)]ρ)
pub fn let_exp(m: &mut Turn, vars: &Binder, exps: &[ExprId], body: ExprId) -> Outcome<Next> {
    Ok(match m.next_of(exps) {
        Some(exp1) => Await(exp1),
        // The step that finishes the last right-hand side also makes the bindings.
        None => ValueOf(body, m.bind(vars)),
    })
}

// (value-of (proc-exp var body) ρ) = (proc-val (procedure var body ρ))
pub fn proc_exp(m: &mut Turn) -> Outcome<Next> {
    Ok(Next::Value(m.state.world.procedure(m.frame.form, m.frame.env)))
}

// (value-of (call-exp rator rand) ρ)
//   = (apply-procedure (expval->proc (value-of rator ρ)) (value-of rand ρ))
pub fn call_exp(m: &mut Turn, rator_and_rands: &[ExprId]) -> Next {
    match m.next_of(rator_and_rands) {
        // An operator that is no procedure is a fault before any operand is looked at.
        Some(exp) if m.stage == Start || m.state.world.is_procedure(m.first()) => Await(exp),
        _ => Ready(application(m.first())),
    }
}

// (apply-procedure (procedure var body ρ) val) = (value-of body [var=val]ρ)
pub fn apply_procedure(m: &mut Turn) -> Outcome<Next> {
    let (rator, code) = (m.first(), m.code);
    let Some(procedure) = m.world().closure(rator) else { return Fault::Operator(rator).raise() };
    if let Some((vars, _)) = code.procedure(procedure.exp) {
        one_argument_each(m, vars)?;
    }
    m.state.note_call(code, m.frame.form, procedure.exp);
    let vals = &mut m.state.stacks.operands[m.frame.base as usize + 1..];
    let body = m.state.world.apply_procedure(code, rator, procedure, (vals, m.frame.env));
    Ok(ValueOf(body.exp, body.env))
}

// (value-of (letrec-exp p-name b-var p-body letrec-body) ρ)
//   = (value-of letrec-body (extend-env-rec p-name b-var p-body ρ))
pub fn letrec_exp(m: &mut Turn, names: &Binder, procs: &[ExprId], body: ExprId) -> Outcome<Next> {
    let procedures: Vec<_> = procs.iter().map(|&proc| Value::Unclosed(proc)).collect();
    m.spend(procs.len() * 4);
    Ok(ValueOf(body, m.state.world.extend(&names.names, &procedures, m.frame.env)))
}

/// What `variable` denotes. A procedure of a recursive frame is closed over that frame.
pub fn apply_env(m: &mut Turn, variable: ExprId) -> Outcome<Value> {
    let (world, env) = (&mut m.state.world, m.frame.env);
    let found = match m.code[variable] {
        Expr::NamelessVar(address) => world.lookup_at(env, address).ok_or(Fault::Address(address)),
        ref named => world.apply_env(env, named.name()).ok_or(Fault::Unbound(named.name())),
    };
    Ok(match found? {
        (Value::Unclosed(proc), home) => {
            let procedure = world.procedure(proc, home);
            world.denote(procedure)
        }
        (denoted, _) => denoted,
    })
}

/// What the variable at hand holds. Even here it may have a cell, if Scheme assigns it.
pub fn contents(m: &mut Turn, denoted: Value) -> Outcome<Value> {
    let Value::Loc(cell) = denoted else { return Ok(denoted) };
    match m.world().deref(cell) {
        Value::Unassigned => Fault::Unassigned(m.code[m.frame.form].name()).raise(),
        value => Ok(value),
    }
}

/// Applies `primitive` to the values known, less the first `skip`.
pub fn apply_primitive(m: &mut Turn, primitive: Primitive, skip: usize) -> Outcome<Value> {
    let operands = &m.state.stacks.operands[m.frame.base as usize + skip..];
    let (value, effort) = primitive::apply(&mut m.state.world, primitive, operands)?;
    m.spend(effort);
    Ok(value)
}

/// The name of the step that applies `rator`.
pub fn application(rator: Value) -> Rule {
    match rator {
        Value::Primitive(primitive) => primitive.into(),
        _ => Reduction::ApplyProcedure.into(),
    }
}

/// Leaves one argument for each parameter. A rest parameter gets a list of those left over.
fn one_argument_each(m: &mut Turn, vars: &Binder) -> Outcome<()> {
    let (given, required) = (m.known().len() - 1, vars.names.len() - usize::from(vars.rest));
    let wanted = if vars.rest { Arity::AtLeast(required) } else { Arity::Exactly(required) };
    if !wanted.admits(given) {
        return Fault::Arguments { wanted, given }.raise();
    }
    if vars.rest {
        m.world().heap.reserve(given, 0)?;
        m.spend(given);
        let extra = &m.state.stacks.operands[m.frame.base as usize + 1 + required..];
        let rest = m.state.world.heap.list(extra, Value::Nil);
        m.keep_only(1 + required);
        m.keep(rest);
    }
    Ok(())
}
