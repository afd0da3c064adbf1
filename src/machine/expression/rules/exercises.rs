//! The forms that the book's exercises add. Most are operators, like `-`, and `let*` is `let`s.

use super::chapter3::application;
use super::turn::Next::{Await, Ready, ValueOf};
use super::turn::Stage::{Reduce, Resume, Start};
use super::turn::{Next, Turn, ready};
use crate::machine::Reduction;
use crate::machine::expression::state::Task;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::tree::{Binder, Clause, Consequent, ExprId};

// Exercise 3.12
// (value-of (cond-exp (test exp) clauses) ρ)
//   = (if (expval->bool (value-of test ρ)) (value-of exp ρ) (value-of (cond-exp clauses) ρ))
pub fn cond_exp(m: &mut Turn, clauses: &[Clause]) -> Outcome<Next> {
    Ok(match (m.stage, clauses.get(m.frame.index as usize)) {
        (Start, _) => clause_at_hand(m, clauses),
        // Scheme's (test => receiver) = (apply-procedure (value-of receiver ρ) (value-of test ρ))
        (Resume, _) if m.frame.task == Task::Receive => {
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
    match clauses.get(m.frame.index as usize) {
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
            m.frame.task = Task::Receive;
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
