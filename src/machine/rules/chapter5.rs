//! Chapter 5, section 5.4: exceptions, and the continuations of exercise 5.42.

use super::step::Next::ValueOf;
use super::step::Stage::{Reduce, Resume, Start};
use super::step::{Next, Step, ready};
use super::threads::const_list_exp;
use crate::machine::Reduction;
use crate::machine::state::State;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::special::{ControlForm, Special};
use crate::syntax::tree::{Binder, Code, Expr, ExprId};

/// Chooses the rule for each special form of this file.
pub fn special(
    step: &mut Step,
    form: ControlForm,
    var: &Binder,
    parts: &[ExprId],
) -> Outcome<Next> {
    match form {
        ControlForm::Try => try_exp(step, parts),
        ControlForm::Raise => raise_exp(step, parts),
        ControlForm::Letcc => letcc_exp(step, var, parts[0]),
        ControlForm::Throw => throw_exp(step, parts),
        ControlForm::ConstList => const_list_exp(step, parts),
    }
}

// (value-of/k (try-exp exp1 var handler-exp) ρ cont)
//   = (value-of/k exp1 ρ (try-cont var handler-exp ρ cont))
// (apply-cont (try-cont var handler-exp ρ cont) val) = (apply-cont cont val)
pub fn try_exp(step: &mut Step, parts: &[ExprId]) -> Outcome<Next> {
    Ok(match step.stage {
        Start => step.await_part(parts, 0),
        Resume => ready(Reduction::TryReturn),
        Reduce => Next::Value(step.first()),
    })
}

// (value-of/k (raise-exp exp1) ρ cont) = (value-of/k exp1 ρ (raise1-cont cont))
// (apply-cont (raise1-cont cont) val) = (apply-handler val cont)
pub fn raise_exp(step: &mut Step, parts: &[ExprId]) -> Outcome<Next> {
    match step.stage {
        Start => Ok(step.await_part(parts, 0)),
        Resume => Ok(ready(Reduction::ApplyHandler)),
        Reduce => apply_handler(step, step.first()),
    }
}

// (apply-handler val (try-cont var handler-exp ρ cont)) = (value-of/k handler-exp [var=val]ρ cont)
// (apply-handler val (other-cont ... cont)) = (apply-handler val cont)
pub fn apply_handler(step: &mut Step, val: Value) -> Outcome<Next> {
    let code = step.code;
    let Some((level, var, handler_exp)) = nearest_try(step.state, code) else {
        return Fault::Uncaught(val).raise();
    };
    step.frame = step.state.stacks.continuation[level];
    step.state.unwind(level);
    step.keep(val);
    Ok(ValueOf(handler_exp, step.bind(var)))
}

/// Finds the nearest pending `try`, and gives its level, its variable and its handler.
pub fn nearest_try<'a>(state: &State, code: &'a Code) -> Option<(usize, &'a Binder, ExprId)> {
    let mut frames = state.stacks.continuation.iter().enumerate().rev();
    frames.find_map(|(level, frame)| match &code[frame.form] {
        Expr::Special {
            form: Special::Control(ControlForm::Try),
            vars,
            parts,
            ..
        } => Some((level, &code[(*vars)?], parts[1])),
        _ => None,
    })
}

// (value-of/k (letcc-exp var body) ρ cont) = (value-of/k body [var=(cont-val cont)]ρ cont)
pub fn letcc_exp(step: &mut Step, var: &Binder, body: ExprId) -> Outcome<Next> {
    step.spend(step.state.stacks.continuation.len() - step.state.captured.len());
    let cont = step.state.capture()?;
    step.keep(cont);
    Ok(ValueOf(body, step.bind(var)))
}

// (value-of/k (throw-exp exp1 exp2) ρ cont) = (apply-cont cont1 val),
//   where exp1 has the value val, and then exp2 has the value (cont-val cont1)
pub fn throw_exp(step: &mut Step, parts: &[ExprId]) -> Outcome<Next> {
    match (step.stage, step.known().len()) {
        (Start | Resume, known @ ..2) => return Ok(step.await_part(parts, known)),
        (Start | Resume, _) => return Ok(ready(Reduction::Throw)),
        (Reduce, _) => {}
    }
    let val = step.first();
    let cont1 = step.last();
    let Some((shared, others)) = step.state.divergence(cont1) else {
        return Fault::Target(cont1).raise();
    };
    step.spend(others.len());
    step.state.unwind(shared);
    step.state.rewind(&others);
    step.frame = step.state.new_frame(step.frame.form, step.env());
    Ok(Next::Value(val))
}
