//! The forms that the book's exercises add. Most are operators, like `-`, and `let*` is `let`s.

use super::chapter3::{self, application};
use super::chapter4::cell_of;
use super::turn::Next::{Await, AwaitIn, AwaitOperand, Ready, ValueOf};
use super::turn::Stage::{Reduce, Resume, Start};
use super::turn::{Next, Turn, ready};
use crate::machine::Reduction;
use crate::machine::expression::control::Task;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::special::ExerciseForm;
use crate::syntax::tree::{Binder, Clause, Consequent, ExprId};

/// Chooses the rule for each special form of this file.
pub fn special(
    m: &mut Turn,
    form: ExerciseForm,
    _vars: &Binder,
    parts: &[ExprId],
) -> Outcome<Next> {
    match form {
        ExerciseForm::Setdynamic => setdynamic_exp(m, parts),
        ExerciseForm::Ref => ref_exp(m, parts[0]),
    }
}

// Exercise 3.12
// (value-of (cond-exp (test exp) clauses) ρ)
//   = (if (expval->bool (value-of test ρ)) (value-of exp ρ) (value-of (cond-exp clauses) ρ))
pub fn cond_exp(m: &mut Turn, clauses: &[Clause]) -> Outcome<Next> {
    Ok(match (m.stage, clauses.get(m.frame.position())) {
        (Start, _) => clause_at_hand(m, clauses),
        // Scheme's (test => receiver) = (apply-procedure (value-of receiver ρ) (value-of test ρ))
        (Resume, _) if matches!(m.frame.task, Task::Receive { .. }) => {
            m.state.stacks.operands[m.frame.base as usize..].reverse();
            m.frame.task = Task::Apply;
            Ready(application(m.first()))
        }
        (Resume, _) => m.ready_by_test(Reduction::CondTrue, Reduction::CondFalse),
        (Reduce, None) => return Fault::NoClause.raise(),
        (Reduce, Some(clause)) if m.holds()? => consequent(m, clause.then),
        (Reduce, Some(_)) => {
            m.advance();
            clause_at_hand(m, clauses)
        }
    })
}

fn clause_at_hand(m: &mut Turn, clauses: &[Clause]) -> Next {
    match clauses.get(m.frame.position()) {
        Some(&Clause { test: Some(test), .. }) => Await(test),
        Some(&Clause { test: None, then }) => consequent(m, then),
        None if m.language().tests_are_strict => ready(Reduction::CondFalse),
        None => Next::Value(Value::Void),
    }
}

fn consequent(m: &mut Turn, then: Consequent) -> Next {
    match then {
        Consequent::Body(exp) => ValueOf(exp, m.env()),
        Consequent::TestValue => Next::Value(m.last()),
        Consequent::Receiver(receiver) => {
            m.frame.task = Task::Receive { clause: m.frame.position() as u32 };
            Await(receiver)
        }
    }
}

// Exercise 3.18
// (value-of (unpack-exp (var1 var2) exp1 body) ρ) = (value-of body [var1=val1,var2=val2]ρ),
//   where (value-of exp1 ρ) is the list (val1 val2)
pub fn unpack_exp(m: &mut Turn, vars: &Binder, exp1: ExprId, body: ExprId) -> Outcome<Next> {
    Ok(match m.stage {
        Start => Await(exp1),
        Resume => ready(Reduction::Unpack),
        Reduce => {
            let (list, world) = (m.first(), &mut m.state.world);
            if world.heap.length(list) != Some(vars.names.len()) {
                return Fault::Unpack { wanted: vars.names.len(), found: list }.raise();
            }
            let mut items: Vec<_> = world.heap.walk(list).map(|(_, item)| item).collect();
            let env = world.bind(m.code, vars, &mut items, m.frame.env);
            m.spend(items.len());
            ValueOf(body, env)
        }
    })
}

// Exercise 4.21
// (value-of (setdynamic-exp var exp1 body) ρ) = (restore ℓ old (value-of body ρ)),
//   once (value-of exp1 ρ) is in the cell ℓ of var, which held old
pub fn setdynamic_exp(m: &mut Turn, parts: &[ExprId]) -> Outcome<Next> {
    Ok(match (m.stage, m.frame.position(), m.known()) {
        (Start, ..) => {
            let cell = cell_of(m, parts[0])?;
            m.keep(cell);
            m.await_part(parts, 1)
        }
        (Resume, 1, _) => ready(Reduction::WriteCell),
        (Reduce, 1, &[Value::Loc(cell), new]) => {
            let old = m.world().peek(cell);
            m.world().setref(cell, new);
            m.keep_only(1);
            m.keep(old);
            m.await_part(parts, 2)
        }
        (Reduce, _, &[Value::Loc(cell), old, val]) => {
            m.world().setref(cell, old);
            Next::Value(val)
        }
        _ => ready(Reduction::Restore),
    })
}

// Exercise 4.34
// (value-of (letref-exp var exp1 body) ρ) = (value-of body [var=(value-of-operand exp1 ρ)]ρ)
pub fn letref_exp(m: &mut Turn, vars: &Binder, exps: &[ExprId], body: ExprId) -> Outcome<Next> {
    Ok(match chapter3::let_exp(m, vars, exps, body)? {
        Await(exp1) if m.code[exp1].is_variable() => AwaitOperand(exp1),
        next => next,
    })
}

// Exercise 4.35
// (value-of (ref-exp var) ρ) = (ref-val (apply-env ρ var))
pub fn ref_exp(m: &mut Turn, var: ExprId) -> Outcome<Next> {
    Ok(Next::Value(cell_of(m, var)?.handle().map_or(Value::Void, Value::Ref)))
}

// Exercise 4.37
// (apply-procedure (procedure var body ρ) val) = (copy-back ℓ1 ℓ2 (value-of body [var=ℓ2]ρ)),
//   where the operand is a variable with the cell ℓ1
pub fn apply_by_value_result(m: &mut Turn, rands: &[ExprId]) -> Outcome<Next> {
    let (code, caller) = (m.code, m.env());
    let ValueOf(body, env) = chapter3::apply_procedure(m)? else {
        return Fault::Operator(m.first()).raise();
    };
    let parameters = m.known()[1..].to_vec();
    m.keep_only(0);
    for (&rand, parameter) in rands.iter().zip(parameters) {
        if let Some((cell @ Value::Loc(_), _)) = code[rand]
            .is_variable()
            .then(|| m.world().apply_env(caller, code[rand].name()))
            .flatten()
        {
            m.keep(cell);
            m.keep(parameter);
        }
    }
    m.frame.task = Task::CopyBack;
    Ok(if m.known().is_empty() { ValueOf(body, env) } else { AwaitIn(body, env) })
}

// (copy-back ℓ1 ℓ2 val) = val, with what ℓ2 holds written to ℓ1
pub fn copy_back(m: &mut Turn) -> Next {
    if m.stage == Resume {
        return ready(Reduction::CopyBack);
    }
    for cells in m.known().to_vec().chunks_exact(2) {
        if let &[Value::Loc(variable), Value::Loc(parameter)] = cells {
            let result = m.world().peek(parameter);
            m.world().setref(variable, result);
        }
    }
    Next::Value(m.last())
}
