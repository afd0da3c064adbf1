//! A live term: one that is made of the machine's values and environments, and so can take steps.
//! It keeps its pending operations as a tree, so that any operand can be the next to move.

use std::rc::Rc;

use crate::machine::Continuation;
use crate::runtime::{Env, Value};
use crate::support::limit::deeper;
use crate::syntax::tree::{Code, Expr, ExprId};

#[derive(Clone, Debug)]
pub enum LiveTerm {
    Value(Value),
    ValueOf(ExprId, Env),
    Pending(Rc<Operation>),
}

#[derive(Clone, Debug)]
pub struct Operation {
    /// The form and the environment, as the machine would keep them while it waits.
    pub frame: Continuation,
    /// The parts whose values it needs.
    pub operands: Vec<LiveTerm>,
    /// The parts that it chooses among, each with its source.
    pub branches: Vec<(ExprId, LiveTerm)>,
}

impl LiveTerm {
    pub fn value(&self) -> Option<Value> {
        if let LiveTerm::Value(value) = self {
            Some(*value)
        } else {
            None
        }
    }
}

impl From<Operation> for LiveTerm {
    fn from(operation: Operation) -> LiveTerm {
        LiveTerm::Pending(Rc::new(operation))
    }
}

impl Operation {
    /// The operation of `frame`, with none of its parts begun.
    pub fn new(code: &Code, frame: Continuation) -> Operation {
        let (operands, branches): (&[ExprId], Vec<ExprId>) = match &code[frame.form] {
            Expr::Operator {
                operands: parts, ..
            }
            | Expr::Call { parts, .. }
            | Expr::Let { inits: parts, .. } => (parts, Vec::new()),
            Expr::If {
                test,
                then,
                otherwise,
                ..
            } => (std::slice::from_ref(test), vec![*then, *otherwise]),
            Expr::Cond(clauses) => {
                let clauses = &clauses[frame.position()..];
                let parts = clauses
                    .iter()
                    .flat_map(|clause| [clause.test, clause.then.expr()]);
                let test = clauses
                    .first()
                    .map_or(&[][..], |clause| clause.test.as_slice());
                (test, parts.flatten().skip(1).collect())
            }
            _ => (&[], Vec::new()),
        };
        let part = |exp| LiveTerm::ValueOf(exp, frame.env);
        Operation {
            frame,
            operands: operands.iter().map(|&exp| part(exp)).collect(),
            branches: branches.into_iter().map(|exp| (exp, part(exp))).collect(),
        }
    }

    /// The values of the first operands, up to one that has none yet.
    pub fn values(&self) -> Vec<Value> {
        self.operands.iter().map_while(LiveTerm::value).collect()
    }

    /// The branch `exp`, as far as it has been taken.
    pub fn branch(&self, exp: ExprId) -> Option<LiveTerm> {
        let (_, branch) = self.branches.iter().find(|(source, _)| *source == exp)?;
        Some(branch.clone())
    }
}

/// A deep term would overflow the stack if it were dropped in the usual way.
impl Drop for Operation {
    fn drop(&mut self) {
        if self
            .operands
            .iter()
            .any(|operand| matches!(operand, LiveTerm::Pending(_)))
        {
            deeper(|| self.operands.clear());
        }
    }
}
