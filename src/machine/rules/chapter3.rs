//! Chapter 3, Expressions: LET, PROC and LETREC. A nameless form has the rule of its named one.

use super::step::Next::{self, Await, Ready, ValueOf};
use super::step::Stage::{Reduce, Resume, Start};
use super::step::Step;
use crate::machine::control::Task;
use crate::machine::{Reduction, Rule, primitive};
use crate::runtime::{Fault, Outcome, Primitive, Value};
use crate::syntax::Arity;
use crate::syntax::tree::{Binder, Constant, Expr, ExprId};

// (value-of (const-exp n) ρ) = (num-val n)
pub fn const_exp(step: &mut Step, constant: &Constant) -> Outcome<Next> {
    Ok(Next::Value(step.state.world.constant(step.code, constant)))
}

// (value-of (var-exp var) ρ) = (apply-env ρ var)
pub fn var_exp(step: &mut Step) -> Outcome<Next> {
    let denoted = apply_env(step, step.frame.form)?;
    Ok(Next::Value(contents(step, denoted)?))
}

// (value-of (diff-exp exp1 exp2) ρ) = [(- (value-of exp1 ρ) (value-of exp2 ρ))]
// and likewise for zero?-exp and every other operator
pub fn primapp_exp(step: &mut Step, primitive: Primitive, exps: &[ExprId]) -> Outcome<Next> {
    step.frame.task = Task::Primitive(primitive);
    Ok(match step.stage {
        Start | Resume => match step.next_of(exps) {
            Some(exp) => Await(exp),
            None => Ready(primitive.into()),
        },
        Reduce => Next::Value(apply_primitive(step, primitive, 0)?),
    })
}

// (value-of (if-exp exp1 exp2 exp3) ρ)
//   = (if (expval->bool (value-of exp1 ρ)) (value-of exp2 ρ) (value-of exp3 ρ))
pub fn if_exp(step: &mut Step, exp1: ExprId, exp2: ExprId, exp3: ExprId) -> Outcome<Next> {
    Ok(match step.stage {
        Start => Await(exp1),
        Resume => step.ready_by_test(Reduction::IfTrue, Reduction::IfFalse),
        Reduce => ValueOf(if step.holds()? { exp2 } else { exp3 }, step.env()),
    })
}

// (value-of (let-exp var exp1 body) ρ) = (value-of body [var=(value-of exp1 ρ)]ρ)
pub fn let_exp(step: &mut Step, vars: &Binder, exps: &[ExprId], body: ExprId) -> Outcome<Next> {
    Ok(match step.next_of(exps) {
        Some(exp1) => Await(exp1),
        // The step that finishes the last right-hand side also makes the bindings.
        None => ValueOf(body, step.bind(vars)),
    })
}

// (value-of (proc-exp var body) ρ) = (proc-val (procedure var body ρ))
pub fn proc_exp(step: &mut Step) -> Outcome<Next> {
    Ok(Next::Value(
        step.state.world.procedure(step.frame.form, step.frame.env),
    ))
}

// (value-of (call-exp rator rand) ρ)
//   = (apply-procedure (expval->proc (value-of rator ρ)) (value-of rand ρ))
pub fn call_exp(step: &mut Step, rator_and_rands: &[ExprId]) -> Next {
    match step.next_of(rator_and_rands) {
        // An operator that is no procedure is a fault before any operand is looked at.
        Some(exp) if step.stage == Start || step.state.world.is_procedure(step.first()) => {
            Await(exp)
        }
        _ => Ready(application(step.first())),
    }
}

// (apply-procedure (procedure var body ρ) val) = (value-of body [var=val]ρ)
pub fn apply_procedure(step: &mut Step) -> Outcome<Next> {
    let rator = step.first();
    let code = step.code;
    let Some(procedure) = step.world().closure(rator) else {
        return Fault::Operator(rator).raise();
    };
    if let Some((vars, _)) = code.procedure(procedure.exp) {
        one_argument_each(step, vars)?;
    }
    step.state.note_call(code, step.frame.form, procedure.exp);
    let vals = &mut step.state.stacks.operands[step.frame.base as usize + 1..];
    let body = step
        .state
        .world
        .apply_procedure(code, rator, procedure, (vals, step.frame.env));
    Ok(ValueOf(body.exp, body.env))
}

// (value-of (letrec-exp p-name b-var p-body letrec-body) ρ)
//   = (value-of letrec-body (extend-env-rec p-name b-var p-body ρ))
pub fn letrec_exp(
    step: &mut Step,
    names: &Binder,
    procs: &[ExprId],
    body: ExprId,
) -> Outcome<Next> {
    /// Binding a procedure takes about as long as this many steps.
    const EFFORT_PER_PROCEDURE: usize = 4;
    let procedures: Vec<_> = procs.iter().map(|&proc| Value::Unclosed(proc)).collect();
    step.spend(EFFORT_PER_PROCEDURE * procs.len());
    Ok(ValueOf(
        body,
        step.state
            .world
            .extend(&names.names, &procedures, step.frame.env),
    ))
}

/// What `variable` denotes. A procedure of a recursive frame is closed over that frame.
pub fn apply_env(step: &mut Step, variable: ExprId) -> Outcome<Value> {
    let world = &mut step.state.world;
    let env = step.frame.env;
    let found = match step.code[variable] {
        Expr::NamelessVar(address) => world.lookup_at(env, address).ok_or(Fault::Address(address)),
        ref named => world
            .apply_env(env, named.name())
            .ok_or(Fault::Unbound(named.name())),
    };
    Ok(match found? {
        (Value::Unclosed(proc), home) => {
            let procedure = world.procedure(proc, home);
            world.denote(procedure)
        }
        (denoted, _) => denoted,
    })
}

/// The value of the variable being evaluated. It has a cell even here, if Scheme assigns it.
pub fn contents(step: &mut Step, denoted: Value) -> Outcome<Value> {
    let Value::Loc(cell) = denoted else {
        return Ok(denoted);
    };
    match step.world().deref(cell) {
        Value::Unassigned => Fault::Unassigned(step.code[step.frame.form].name()).raise(),
        value => Ok(value),
    }
}

/// Applies `primitive` to the values known, less the first `skip`.
pub fn apply_primitive(step: &mut Step, primitive: Primitive, skip: usize) -> Outcome<Value> {
    let operands = &step.state.stacks.operands[step.frame.base as usize + skip..];
    let (value, effort) = primitive::apply(&mut step.state.world, primitive, operands)?;
    step.pause_after(effort);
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
fn one_argument_each(step: &mut Step, vars: &Binder) -> Outcome<()> {
    let given = step.known().len() - 1;
    let required = if vars.rest {
        vars.names.len() - 1
    } else {
        vars.names.len()
    };
    let wanted = if vars.rest {
        Arity::AtLeast(required)
    } else {
        Arity::Exactly(required)
    };
    if !wanted.admits(given) {
        return Fault::Arguments { wanted, given }.raise();
    }
    if vars.rest {
        step.world().heap.reserve(given, 0)?;
        step.spend(given);
        let extra = &step.state.stacks.operands[step.frame.base as usize + 1 + required..];
        let rest = step.state.world.heap.list(extra, Value::Nil);
        step.keep_only(1 + required);
        step.keep(rest);
    }
    Ok(())
}
