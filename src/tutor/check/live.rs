//! A term that can still be stepped, at any of its operands.

use std::rc::Rc;

use crate::machine::Continuation;
use crate::runtime::{Env, Value};
use crate::support::limit::deeper;
use crate::syntax::tree::{Code, Expr, ExprId};

#[derive(Clone, Debug)]
pub enum Live {
    Value(Value),
    ValueOf(ExprId, Env),
    Pending(Rc<Operation>),
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub frame: Continuation,
    /// The parts whose values it needs.
    pub operands: Vec<Live>,
    /// The parts that it chooses among, each with its source.
    pub branches: Vec<(ExprId, Live)>,
}

impl Live {
    pub fn value(&self) -> Option<Value> {
        if let Live::Value(value) = self { Some(*value) } else { None }
    }
}

impl From<Operation> for Live {
    fn from(operation: Operation) -> Live {
        Live::Pending(Rc::new(operation))
    }
}

impl Operation {
    /// The operation of `frame`, with none of its parts begun.
    pub fn new(code: &Code, frame: Continuation) -> Operation {
        let (operands, branches): (&[ExprId], Vec<ExprId>) = match &code[frame.form] {
            Expr::Operator { operands: parts, .. }
            | Expr::Call { parts, .. }
            | Expr::Let { inits: parts, .. } => (parts, Vec::new()),
            Expr::If { test, then, otherwise, .. } => {
                (std::slice::from_ref(test), vec![*then, *otherwise])
            }
            Expr::Cond(clauses) => {
                let clauses = &clauses[frame.position()..];
                let parts = clauses.iter().flat_map(|clause| [clause.test, clause.then.expr()]);
                let test = clauses.first().map_or(&[][..], |clause| clause.test.as_slice());
                (test, parts.flatten().skip(1).collect())
            }
            _ => (&[], Vec::new()),
        };
        let part = |exp| Live::ValueOf(exp, frame.env);
        Operation {
            frame,
            operands: operands.iter().map(|&exp| part(exp)).collect(),
            branches: branches.into_iter().map(|exp| (exp, part(exp))).collect(),
        }
    }

    pub fn values(&self) -> Vec<Value> {
        self.operands.iter().map_while(Live::value).collect()
    }

    /// The branch `exp`, as far as it has been taken.
    pub fn branch(&self, exp: ExprId) -> Option<Live> {
        self.branches.iter().find(|branch| branch.0 == exp).map(|branch| branch.1.clone())
    }
}

impl Drop for Operation {
    fn drop(&mut self) {
        if self.operands.iter().any(|operand| matches!(operand, Live::Pending(_))) {
            deeper(|| self.operands.clear());
        }
    }
}
