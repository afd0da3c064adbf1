//! Exercise 4.22: statements, which have a result and no value.

use super::turn::Next::{self, ValueOf};
use super::turn::Stage::{Reduce, Resume, Start};
use super::turn::Turn;
use super::{chapter3, chapter4};
use crate::machine::Reduction;
use crate::runtime::{Outcome, Primitive, Value};
use crate::syntax::special::StatementForm;
use crate::syntax::tree::{Binder, ExprId};

/// Chooses the rule for each special form of this file.
pub fn special(
    m: &mut Turn,
    form: StatementForm,
    vars: &Binder,
    parts: &[ExprId],
) -> Outcome<Next> {
    match form {
        StatementForm::Assign => assign_statement(m, parts[0], parts[1]),
        StatementForm::Print => print_statement(m, parts),
        StatementForm::Block => chapter4::begin_exp(m, parts),
        StatementForm::If => chapter3::if_exp(m, parts[0], parts[1], parts[2]),
        StatementForm::While => while_statement(m, parts),
        StatementForm::Var => var_statement(m, vars, parts[0]),
    }
}

/// What an expression would do next, less its value.
fn for_effect(next: Next) -> Next {
    if let Next::Value(_) = next { Next::Value(Value::Void) } else { next }
}

// (result-of (assign-statement var exp1) ρ) = (setref! (apply-env ρ var) (value-of exp1 ρ))
pub fn assign_statement(m: &mut Turn, var: ExprId, exp1: ExprId) -> Outcome<Next> {
    m.frame.go_to(1);
    chapter4::assign_exp(m, var, exp1).map(for_effect)
}

// (result-of (print-statement exp1) ρ) = (print (value-of exp1 ρ))
pub fn print_statement(m: &mut Turn, parts: &[ExprId]) -> Outcome<Next> {
    chapter3::diff_exp(m, Primitive::Print, parts).map(for_effect)
}

// (result-of (while-statement exp1 body) ρ)
//   = (if (expval->bool (value-of exp1 ρ)) (begin (result-of body ρ) (result-of <<while ...>> ρ)))
pub fn while_statement(m: &mut Turn, parts: &[ExprId]) -> Outcome<Next> {
    Ok(match (m.stage, m.frame.position()) {
        (Start, _) => m.await_part(parts, 0),
        (Resume, 0) => m.ready_by_test(Reduction::WhileTrue, Reduction::WhileFalse),
        (Resume, _) => ValueOf(m.frame.form, m.env()),
        (Reduce, _) if m.holds()? => {
            m.keep_only(0);
            m.await_part(parts, 1)
        }
        (Reduce, _) => Next::Value(Value::Void),
    })
}

// (result-of (var-statement vars body) ρ) = (result-of body [var=(newref ?),...]ρ)
pub fn var_statement(m: &mut Turn, vars: &Binder, body: ExprId) -> Outcome<Next> {
    vars.names.iter().for_each(|_| m.keep(Value::Unassigned));
    m.spend(vars.names.len());
    Ok(ValueOf(body, m.bind(vars)))
}
