//! Chapter 6, Continuation-Passing Style: the effects of CPS-OUT. None leaves anything pending.

use super::chapter3::{application, apply_primitive};
use super::step::Next::{self, Ready, ValueOf};
use super::step::{Stage, Step};
use crate::machine::control::Task;
use crate::machine::primitive;
use crate::runtime::{Outcome, Primitive};
use crate::syntax::special::EffectForm;
use crate::syntax::tree::ExprId;

/// Chooses the rule for each special form of this file.
pub fn special(step: &mut Step, form: EffectForm, parts: &[ExprId]) -> Outcome<Next> {
    match form {
        EffectForm::Printk => effect_then_body(step, Primitive::Print, parts),
        EffectForm::Setrefk => effect_then_body(step, Primitive::Setref, parts),
        EffectForm::Newrefk => effect_then_call(step, Primitive::Newref, parts),
        EffectForm::Derefk => effect_then_call(step, Primitive::Deref, parts),
    }
}

// (value-of (printk-exp simple1 body) ρ) = (begin (print (value-of simple1 ρ)) (value-of body ρ))
// and likewise for setrefk-exp
fn effect_then_body(step: &mut Step, effect: Primitive, parts: &[ExprId]) -> Outcome<Next> {
    let known = step.known().len();
    let body = parts[parts.len() - 1];
    if known + 1 < parts.len() {
        return Ok(step.await_part(parts, known));
    } else if step.stage != Stage::Reduce {
        return Ok(Ready(effect.into()));
    }
    apply_primitive(step, effect, 0)?;
    Ok(ValueOf(body, step.env()))
}

// (value-of (newrefk-exp simple1 simple2) ρ)
//   = (apply-procedure (value-of simple2 ρ) (newref (value-of simple1 ρ)))
// and likewise for derefk-exp
fn effect_then_call(step: &mut Step, effect: Primitive, parts: &[ExprId]) -> Outcome<Next> {
    if step.known().len() < parts.len() {
        return Ok(step.await_part(parts, step.known().len()));
    } else if step.stage != Stage::Reduce {
        return Ok(Ready(effect.into()));
    }
    let operand = step.first();
    let continuation = step.last();
    let (result, _) = primitive::apply(step.world(), effect, &[operand])?;
    step.keep_only(0);
    step.keep(continuation);
    step.keep(result);
    step.frame.task = Task::Apply;
    Ok(Ready(application(continuation)))
}
