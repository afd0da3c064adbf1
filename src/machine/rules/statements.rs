//! Exercise 4.22: statements, which have a result and no value.

use super::step::Next::{self, ValueOf};
use super::step::Stage::{Reduce, Resume, Start};
use super::step::Step;
use super::{chapter3, chapter4};
use crate::machine::Reduction;
use crate::runtime::{Outcome, Primitive, Value};
use crate::syntax::special::StatementForm;
use crate::syntax::tree::{Binder, ExprId};

/// Chooses the rule for each special form of this file.
pub fn special(
    step: &mut Step,
    form: StatementForm,
    vars: &Binder,
    parts: &[ExprId],
) -> Outcome<Next> {
    match form {
        StatementForm::Assign => assign_statement(step, parts[0], parts[1]),
        StatementForm::Print => print_statement(step, parts),
        StatementForm::Block => chapter4::begin_exp(step, parts),
        StatementForm::If => chapter3::if_exp(step, parts[0], parts[1], parts[2]),
        StatementForm::While => while_statement(step, parts),
        StatementForm::Var => var_statement(step, vars, parts[0]),
    }
}

/// Replaces an expression's value with void, since a statement has none.
fn for_effect(next: Next) -> Next {
    if let Next::Value(_) = next {
        Next::Value(Value::Void)
    } else {
        next
    }
}

// (result-of (assign-statement var exp1) ρ) = (setref! (apply-env ρ var) (value-of exp1 ρ))
pub fn assign_statement(step: &mut Step, var: ExprId, exp1: ExprId) -> Outcome<Next> {
    step.frame.go_to(1);
    chapter4::assign_exp(step, var, exp1).map(for_effect)
}

// (result-of (print-statement exp1) ρ) = (print (value-of exp1 ρ))
pub fn print_statement(step: &mut Step, parts: &[ExprId]) -> Outcome<Next> {
    chapter3::primapp_exp(step, Primitive::Print, parts).map(for_effect)
}

// (result-of (while-statement exp1 body) ρ)
//   = (if (expval->bool (value-of exp1 ρ)) (begin (result-of body ρ) (result-of <<while ...>> ρ)))
pub fn while_statement(step: &mut Step, parts: &[ExprId]) -> Outcome<Next> {
    Ok(match (step.stage, step.frame.position()) {
        (Start, _) => step.await_part(parts, 0),
        (Resume, 0) => step.ready_by_test(Reduction::WhileTrue, Reduction::WhileFalse),
        (Resume, _) => ValueOf(step.frame.form, step.env()),
        (Reduce, _) if step.holds()? => {
            step.keep_only(0);
            step.await_part(parts, 1)
        }
        (Reduce, _) => Next::Value(Value::Void),
    })
}

// (result-of (var-statement vars body) ρ) = (result-of body [var=(newref ?),...]ρ)
pub fn var_statement(step: &mut Step, vars: &Binder, body: ExprId) -> Outcome<Next> {
    for _ in 0..vars.names.len() {
        step.keep(Value::Unassigned);
    }
    step.spend(vars.names.len());
    Ok(ValueOf(body, step.bind(vars)))
}
