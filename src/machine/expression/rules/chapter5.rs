//! Chapter 5, section 5.4: exceptions, and the continuations of exercise 5.42.

use super::threads::const_list_exp;
use super::turn::Next::ValueOf;
use super::turn::Stage::{Reduce, Resume, Start};
use super::turn::{Next, Turn, ready};
use crate::machine::Reduction;
use crate::machine::expression::state::State;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::special::{ControlForm, Special};
use crate::syntax::tree::{Binder, Code, Expr, ExprId};

/// Chooses the rule for each special form of this file.
pub fn special(m: &mut Turn, form: ControlForm, var: &Binder, parts: &[ExprId]) -> Outcome<Next> {
    match form {
        ControlForm::Try => try_exp(m, parts),
        ControlForm::Raise => raise_exp(m, parts),
        ControlForm::Letcc => letcc_exp(m, var, parts[0]),
        ControlForm::Throw => throw_exp(m, parts),
        ControlForm::ConstList => const_list_exp(m, parts),
    }
}

// (value-of/k (try-exp exp1 var handler-exp) ρ cont)
//   = (value-of/k exp1 ρ (try-cont var handler-exp ρ cont))
// (apply-cont (try-cont var handler-exp ρ cont) val) = (apply-cont cont val)
pub fn try_exp(m: &mut Turn, parts: &[ExprId]) -> Outcome<Next> {
    Ok(match m.stage {
        Start => m.await_part(parts, 0),
        Resume => ready(Reduction::TryReturn),
        Reduce => Next::Value(m.first()),
    })
}

// (value-of/k (raise-exp exp1) ρ cont) = (value-of/k exp1 ρ (raise1-cont cont))
// (apply-cont (raise1-cont cont) val) = (apply-handler val cont)
pub fn raise_exp(m: &mut Turn, parts: &[ExprId]) -> Outcome<Next> {
    match m.stage {
        Start => Ok(m.await_part(parts, 0)),
        Resume => Ok(ready(Reduction::ApplyHandler)),
        Reduce => apply_handler(m, m.first()),
    }
}

// (apply-handler val (try-cont var handler-exp ρ cont)) = (value-of/k handler-exp [var=val]ρ cont)
// (apply-handler val (other-cont ... cont)) = (apply-handler val cont)
pub fn apply_handler(m: &mut Turn, val: Value) -> Outcome<Next> {
    let code = m.code;
    let Some((level, var, handler_exp)) = nearest_try(m.state, code) else {
        return Fault::Uncaught(val).raise();
    };
    m.frame = m.state.stacks.continuation[level];
    m.state.unwind(level);
    m.keep(val);
    Ok(ValueOf(handler_exp, m.bind(var)))
}

/// Its level, its variable and its handler.
pub fn nearest_try<'a>(state: &State, code: &'a Code) -> Option<(usize, &'a Binder, ExprId)> {
    let mut frames = state.stacks.continuation.iter().enumerate().rev();
    frames.find_map(|(level, frame)| match &code[frame.form] {
        Expr::Special { form: Special::Control(ControlForm::Try), vars, parts, .. } => {
            Some((level, &code[(*vars)?], parts[1]))
        }
        _ => None,
    })
}

// (value-of/k (letcc-exp var body) ρ cont) = (value-of/k body [var=(cont-val cont)]ρ cont)
pub fn letcc_exp(m: &mut Turn, var: &Binder, body: ExprId) -> Outcome<Next> {
    m.spend(m.state.stacks.continuation.len() - m.state.captured.len());
    let cont = m.state.capture()?;
    m.keep(cont);
    Ok(ValueOf(body, m.bind(var)))
}

// (value-of/k (throw-exp exp1 exp2) ρ cont) = (apply-cont cont1 val),
//   where exp1 has the value val, and then exp2 has the value (cont-val cont1)
pub fn throw_exp(m: &mut Turn, parts: &[ExprId]) -> Outcome<Next> {
    match (m.stage, m.known().len()) {
        (Start | Resume, known @ ..2) => return Ok(m.await_part(parts, known)),
        (Start | Resume, _) => return Ok(ready(Reduction::Throw)),
        (Reduce, _) => {}
    }
    let (val, cont1) = (m.first(), m.last());
    let Some((shared, others)) = m.state.divergence(cont1) else {
        return Fault::Target(cont1).raise();
    };
    m.spend(others.len());
    m.state.unwind(shared);
    m.state.rewind(&others);
    m.frame = m.state.new_frame(m.frame.form, m.env());
    Ok(Next::Value(val))
}
