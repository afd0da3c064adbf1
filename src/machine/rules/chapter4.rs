//! Chapter 4, State. `newref`, `deref`, `setref` and the pairs are operators, like `-`.

use super::chapter3::{self, apply_env, contents};
use super::step::Next::{Await, AwaitIn, AwaitOperand, ValueOf};
use super::step::Stage::{Reduce, Resume, Start};
use super::step::{Next, Step, ready};
use crate::machine::Reduction;
use crate::machine::control::Task;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::Passing;
use crate::syntax::tree::ExprId;

// (value-of (begin-exp exp1 exps) ρ) = (begin (value-of exp1 ρ) (value-of exps ρ) ...)
pub fn begin_exp(step: &mut Step, exps: &[ExprId]) -> Outcome<Next> {
    match step.stage {
        Start => {}
        Resume => return Ok(ready(Reduction::BeginNext)),
        Reduce => step.advance(),
    }
    Ok(part_at_hand(step, exps, Value::Void))
}

// (value-of (var-exp var) ρ) = (deref (apply-env ρ var))
// (value-of-thunk (a-thunk exp ρ1)) = (value-of exp ρ1), which by need the cell then keeps
pub fn var_exp(step: &mut Step) -> Outcome<Next> {
    match step.stage {
        Start => {
            let cell = apply_env(step, step.frame.form)?;
            let value = contents(step, cell)?;
            let Some(thunk) = step.world().thunk_of(value) else {
                return Ok(Next::Value(value));
            };
            if step.language().passing != Passing::Need {
                return Ok(ValueOf(thunk.exp, thunk.env));
            }
            step.keep(cell);
            step.frame.task = Task::Remember;
            Ok(AwaitIn(thunk.exp, thunk.env))
        }
        Resume => Ok(ready(Reduction::Remember)),
        Reduce => {
            setref(step);
            Ok(Next::Value(step.last()))
        }
    }
}

// (value-of (assign-exp var exp1) ρ) = (setref! (apply-env ρ var) (value-of exp1 ρ))
pub fn assign_exp(step: &mut Step, var: ExprId, exp1: ExprId) -> Outcome<Next> {
    Ok(match step.stage {
        Start => {
            let cell = cell_of(step, var)?;
            step.keep(cell);
            Await(exp1)
        }
        Resume => ready(Reduction::WriteCell),
        // In Scheme, an empty cell belongs to a definition that has not run yet.
        Reduce
            if !step.language().variables_are_cells
                && step.state.world.contents(step.first()) == Value::Unassigned =>
        {
            return Fault::Unassigned(step.code[var].name()).raise();
        }
        Reduce => {
            setref(step);
            Next::Value(step.language().assigned.into())
        }
    })
}

// (value-of (call-exp rator rand) ρ)
//   = (apply-procedure (expval->proc (value-of rator ρ)) (value-of-operand rand ρ))
// (value-of-operand exp ρ) = (newref (value-of exp ρ)), by reference, where exp is no variable
pub fn call_exp(step: &mut Step, passing: Passing, rator_and_rands: &[ExprId]) -> Next {
    let count = step.known().len();
    let last = step.last();
    if count > 1 && !matches!(last, Value::Loc(_)) {
        let cell = step.world().newref(last);
        step.keep_only(count - 1);
        step.keep(Value::Loc(cell));
    }
    match chapter3::call_exp(step, rator_and_rands) {
        Await(rand) if count > 0 && !passing.evaluates(step.code[rand].is_variable()) => {
            AwaitOperand(rand)
        }
        next => next,
    }
}

// (value-of-operand (var-exp var) ρ) = (apply-env ρ var)
// (value-of-operand exp ρ) = (newref (a-thunk exp ρ)), by name and by need
pub fn value_of_operand(step: &mut Step) -> Outcome<Value> {
    let exp = step.frame.form;
    let env = step.env();
    if step.code[exp].is_variable() {
        return cell_of(step, exp);
    }
    let thunk = step.world().thunk(exp, env);
    Ok(Value::Loc(step.world().newref(thunk)))
}

/// Goes on with a sequence, whose last part is in tail position. An empty one gives `empty`.
pub fn part_at_hand(step: &Step, exps: &[ExprId], empty: Value) -> Next {
    match exps[step.frame.position()..] {
        [] => Next::Value(empty),
        [last] => ValueOf(last, step.env()),
        [next, ..] => Await(next),
    }
}

/// Writes the last operand to the cell that is the first operand.
fn setref(step: &mut Step) {
    if let (Value::Loc(cell), value) = (step.first(), step.last()) {
        step.world().setref(cell, value);
    }
}

/// The cell that `variable` denotes. A top-level variable of Scheme gets its cell here.
pub fn cell_of(step: &mut Step, variable: ExprId) -> Outcome<Value> {
    if let cell @ Value::Loc(_) = apply_env(step, variable)? {
        return Ok(cell);
    }
    let name = step.code[variable].name();
    let env = step.env();
    let world = &mut step.state.world;
    let is_global = world
        .lookup(env, name)
        .is_some_and(|(_, home)| home == world.initial);
    match is_global.then(|| world.global_cell(name)).flatten() {
        Some(cell) => Ok(Value::Loc(cell)),
        None => Fault::NoCell(name).raise(),
    }
}
