//! Chapter 4, State. `newref`, `deref`, `setref` and the pairs are operators, like `-`.

use super::chapter3::{self, apply_env, contents};
use super::turn::Next::{Await, AwaitIn, AwaitOperand, ValueOf};
use super::turn::Stage::{Reduce, Resume, Start};
use super::turn::{Next, Turn, ready};
use crate::machine::Reduction;
use crate::machine::expression::control::Task;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::Passing;
use crate::syntax::tree::ExprId;

// (value-of (begin-exp exp1 exps) ρ) = (begin (value-of exp1 ρ) (value-of exps ρ) ...)
pub fn begin_exp(m: &mut Turn, exps: &[ExprId]) -> Outcome<Next> {
    match m.stage {
        Start => {}
        Resume => return Ok(ready(Reduction::BeginNext)),
        Reduce => m.advance(),
    }
    Ok(part_at_hand(m, exps, Value::Void))
}

// (value-of (var-exp var) ρ) = (deref (apply-env ρ var))
// (value-of-thunk (a-thunk exp ρ1)) = (value-of exp ρ1), which by need the cell then keeps
pub fn var_exp(m: &mut Turn) -> Outcome<Next> {
    match m.stage {
        Start => {
            let cell = apply_env(m, m.frame.form)?;
            let value = contents(m, cell)?;
            let Some(thunk) = m.world().thunk_of(value) else { return Ok(Next::Value(value)) };
            if m.language().passing != Passing::Need {
                return Ok(ValueOf(thunk.exp, thunk.env));
            }
            m.keep(cell);
            m.frame.task = Task::Remember;
            Ok(AwaitIn(thunk.exp, thunk.env))
        }
        Resume => Ok(ready(Reduction::Remember)),
        Reduce => {
            setref(m);
            Ok(Next::Value(m.last()))
        }
    }
}

// (value-of (assign-exp var exp1) ρ) = (setref! (apply-env ρ var) (value-of exp1 ρ))
pub fn assign_exp(m: &mut Turn, var: ExprId, exp1: ExprId) -> Outcome<Next> {
    Ok(match m.stage {
        Start => {
            let cell = cell_of(m, var)?;
            m.keep(cell);
            Await(exp1)
        }
        Resume => ready(Reduction::WriteCell),
        // Where only some variables have cells, an empty one is that of a definition still to come.
        Reduce
            if !m.language().variables_are_cells
                && m.state.world.contents(m.first()) == Value::Unassigned =>
        {
            return Fault::Unassigned(m.code[var].name()).raise();
        }
        Reduce => {
            setref(m);
            Next::Value(m.language().assigned.into())
        }
    })
}

// (value-of (call-exp rator rand) ρ)
//   = (apply-procedure (expval->proc (value-of rator ρ)) (value-of-operand rand ρ))
// (value-of-operand exp ρ) = (newref (value-of exp ρ)), by reference, where exp is no variable
pub fn call_exp(m: &mut Turn, passing: Passing, rator_and_rands: &[ExprId]) -> Next {
    let (count, last) = (m.known().len(), m.last());
    if count > 1 && !matches!(last, Value::Loc(_)) {
        let cell = m.world().newref(last);
        m.keep_only(count - 1);
        m.keep(Value::Loc(cell));
    }
    match chapter3::call_exp(m, rator_and_rands) {
        Await(rand) if count > 0 && !passing.evaluates(m.code[rand].is_variable()) => {
            AwaitOperand(rand)
        }
        next => next,
    }
}

// (value-of-operand (var-exp var) ρ) = (apply-env ρ var)
// (value-of-operand exp ρ) = (newref (a-thunk exp ρ)), by name and by need
pub fn value_of_operand(m: &mut Turn) -> Outcome<Value> {
    let (exp, env) = (m.frame.form, m.env());
    if m.code[exp].is_variable() {
        return cell_of(m, exp);
    }
    let thunk = m.world().thunk(exp, env);
    Ok(Value::Loc(m.world().newref(thunk)))
}

/// Goes on with a sequence, whose last part is in tail position. `empty` is the value of none.
pub fn part_at_hand(m: &Turn, exps: &[ExprId], empty: Value) -> Next {
    match exps[m.frame.position()..] {
        [] => Next::Value(empty),
        [last] => ValueOf(last, m.env()),
        [next, ..] => Await(next),
    }
}

/// Writes the last value known to the cell that is the first.
fn setref(m: &mut Turn) {
    if let (Value::Loc(cell), value) = (m.first(), m.last()) {
        m.world().setref(cell, value);
    }
}

/// The cell that `variable` denotes. One at Scheme's top level gets its cell now.
pub fn cell_of(m: &mut Turn, variable: ExprId) -> Outcome<Value> {
    if let cell @ Value::Loc(_) = apply_env(m, variable)? {
        return Ok(cell);
    }
    let (name, env, world) = (m.code[variable].name(), m.env(), &mut m.state.world);
    let is_global = world.lookup(env, name).is_some_and(|(_, home)| home == world.initial);
    match is_global.then(|| world.global_cell(name)).flatten() {
        Some(cell) => Ok(Value::Loc(cell)),
        None => Fault::NoCell(name).raise(),
    }
}
