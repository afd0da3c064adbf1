//! The forms that the book's exercises add. Most others are operators, like `-`.

use super::chapter3::{self, application};
use super::chapter4::cell_of;
use super::step::Next::{Await, AwaitIn, AwaitOperand, Ready, ValueOf};
use super::step::Stage::{Reduce, Resume, Start};
use super::step::{Next, Step, ready};
use crate::machine::Reduction;
use crate::machine::control::Task;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::special::ExerciseForm;
use crate::syntax::tree::{Binder, Clause, Consequent, ExprId};

/// Chooses the rule for each special form of this file.
pub fn special(
    step: &mut Step,
    form: ExerciseForm,
    _vars: &Binder,
    parts: &[ExprId],
) -> Outcome<Next> {
    match form {
        ExerciseForm::Setdynamic => setdynamic_exp(step, parts),
        ExerciseForm::Ref => ref_exp(step, parts[0]),
    }
}

// Exercise 3.12
// (value-of (cond-exp (test exp) clauses) ρ)
//   = (if (expval->bool (value-of test ρ)) (value-of exp ρ) (value-of (cond-exp clauses) ρ))
pub fn cond_exp(step: &mut Step, clauses: &[Clause]) -> Outcome<Next> {
    Ok(match (step.stage, clauses.get(step.frame.position())) {
        (Start, _) => clause_at_hand(step, clauses),
        // Scheme's (test => receiver) = (apply-procedure (value-of receiver ρ) (value-of test ρ))
        (Resume, _) if matches!(step.frame.task, Task::Receive { .. }) => {
            step.state.stacks.operands[step.frame.base as usize..].reverse();
            step.frame.task = Task::Apply;
            Ready(application(step.first()))
        }
        (Resume, _) => step.ready_by_test(Reduction::CondTrue, Reduction::CondFalse),
        (Reduce, None) => return Fault::NoClause.raise(),
        (Reduce, Some(clause)) if step.holds()? => consequent(step, clause.then),
        (Reduce, Some(_)) => {
            step.advance();
            clause_at_hand(step, clauses)
        }
    })
}

fn clause_at_hand(step: &mut Step, clauses: &[Clause]) -> Next {
    match clauses.get(step.frame.position()) {
        Some(&Clause {
            test: Some(test), ..
        }) => Await(test),
        Some(&Clause { test: None, then }) => consequent(step, then),
        None if step.language().tests_are_strict => ready(Reduction::CondFalse),
        None => Next::Value(Value::Void),
    }
}

fn consequent(step: &mut Step, then: Consequent) -> Next {
    match then {
        Consequent::Body(exp) => ValueOf(exp, step.env()),
        Consequent::TestValue => Next::Value(step.last()),
        Consequent::Receiver(receiver) => {
            step.frame.task = Task::Receive {
                clause: step.frame.position() as u32,
            };
            Await(receiver)
        }
    }
}

// Exercise 3.18
// (value-of (unpack-exp (var1 var2) exp1 body) ρ) = (value-of body [var1=val1,var2=val2]ρ),
//   where (value-of exp1 ρ) is the list (val1 val2)
pub fn unpack_exp(step: &mut Step, vars: &Binder, exp1: ExprId, body: ExprId) -> Outcome<Next> {
    Ok(match step.stage {
        Start => Await(exp1),
        Resume => ready(Reduction::Unpack),
        Reduce => {
            let list = step.first();
            let world = &mut step.state.world;
            if world.heap.length(list) != Some(vars.names.len()) {
                return Fault::Unpack {
                    wanted: vars.names.len(),
                    found: list,
                }
                .raise();
            }
            let mut items: Vec<_> = world.heap.walk(list).map(|(_, item)| item).collect();
            let env = world.bind(step.code, vars, &mut items, step.frame.env);
            step.spend(items.len());
            ValueOf(body, env)
        }
    })
}

// Exercise 4.21
// (value-of (setdynamic-exp var exp1 body) ρ) = (restore ℓ old (value-of body ρ)),
//   once (value-of exp1 ρ) is in the cell ℓ of var, which held old
pub fn setdynamic_exp(step: &mut Step, parts: &[ExprId]) -> Outcome<Next> {
    // The positions of its parts.
    const VAR: usize = 0;
    const EXP1: usize = 1;
    const BODY: usize = 2;
    Ok(match (step.stage, step.frame.position(), step.known()) {
        (Start, ..) => {
            let cell = cell_of(step, parts[VAR])?;
            step.keep(cell);
            step.await_part(parts, EXP1)
        }
        (Resume, EXP1, _) => ready(Reduction::WriteCell),
        (Reduce, EXP1, &[Value::Loc(cell), new]) => {
            let old = step.world().peek(cell);
            step.world().setref(cell, new);
            step.keep_only(1);
            step.keep(old);
            step.await_part(parts, BODY)
        }
        (Reduce, _, &[Value::Loc(cell), old, val]) => {
            step.world().setref(cell, old);
            Next::Value(val)
        }
        _ => ready(Reduction::Restore),
    })
}

// Exercise 4.34
// (value-of (letref-exp var exp1 body) ρ) = (value-of body [var=(value-of-operand exp1 ρ)]ρ)
pub fn letref_exp(step: &mut Step, vars: &Binder, exps: &[ExprId], body: ExprId) -> Outcome<Next> {
    Ok(match chapter3::let_exp(step, vars, exps, body)? {
        Await(exp1) if step.code[exp1].is_variable() => AwaitOperand(exp1),
        next => next,
    })
}

// Exercise 4.35
// (value-of (ref-exp var) ρ) = (ref-val (apply-env ρ var))
pub fn ref_exp(step: &mut Step, var: ExprId) -> Outcome<Next> {
    Ok(Next::Value(
        cell_of(step, var)?.handle().map_or(Value::Void, Value::Ref),
    ))
}

// Exercise 4.37
// (apply-procedure (procedure var body ρ) val) = (copy-back ℓ1 ℓ2 (value-of body [var=ℓ2]ρ)),
//   where the operand is a variable with the cell ℓ1
pub fn apply_by_value_result(step: &mut Step, rands: &[ExprId]) -> Outcome<Next> {
    let code = step.code;
    let caller = step.env();
    let ValueOf(body, env) = chapter3::apply_procedure(step)? else {
        return Fault::Operator(step.first()).raise();
    };
    let parameters = step.known()[1..].to_vec();
    step.keep_only(0);
    for (&rand, parameter) in rands.iter().zip(parameters) {
        if code[rand].is_variable()
            && let Some((cell @ Value::Loc(_), _)) =
                step.world().apply_env(caller, code[rand].name())
        {
            step.keep(cell);
            step.keep(parameter);
        }
    }
    step.frame.task = Task::CopyBack;
    Ok(if step.known().is_empty() {
        ValueOf(body, env)
    } else {
        AwaitIn(body, env)
    })
}

// (copy-back ℓ1 ℓ2 val) = val, with what ℓ2 holds written to ℓ1
pub fn copy_back(step: &mut Step) -> Next {
    if step.stage == Resume {
        return ready(Reduction::CopyBack);
    }
    for cells in step.known().to_vec().chunks_exact(2) {
        if let &[Value::Loc(variable), Value::Loc(parameter)] = cells {
            let result = step.world().peek(parameter);
            step.world().setref(variable, result);
        }
    }
    Next::Value(step.last())
}
