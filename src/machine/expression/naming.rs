//! Which rule applies, read off the state. A run that nobody watches never asks.

use super::variables::as_primitive;
use super::{Control, ExpressionMachine, Task};
use crate::machine::{Machine, Reduction, Rule};
use crate::runtime::Value;
use crate::syntax::Variant;
use crate::syntax::tree::{Expr, Sequence};

impl ExpressionMachine {
    pub(super) fn next_rule(&self) -> Option<Rule> {
        let frame = match self.control {
            Control::Ready(frame) => frame,
            Control::Return(_) | Control::Done(_) => return None,
            Control::Operand(exp, _) if self.code[exp].is_variable() => {
                return Some(Reduction::PassReference.into());
            }
            Control::Operand(..) => return Some(Reduction::MakeThunk.into()),
            Control::Eval(exp, env) => {
                if let Expr::Call { parts, .. } = &self.code[exp]
                    && let Expr::Var(name) = self.code[parts[0]]
                    && self
                        .world
                        .lookup(env, name)
                        .is_some_and(|found| as_primitive(found.0).is_some())
                {
                    return Some(Rule::Form(Variant::PrimApp));
                }
                return Some(Rule::Form(self.code.variant(exp)));
            }
        };
        let first = self.operands(self.depth()).first().copied();
        let by_truth = |holds, fails| {
            if first.unwrap_or(Value::False) == Value::False { fails } else { holds }
        };
        Some(Rule::Reduction(match (frame.task, &self.code[frame.form]) {
            (Task::Primitive(primitive), _) => return Some(primitive.into()),
            (Task::Remember, _) => Reduction::Remember,
            (Task::Apply, _) | (_, Expr::Call { .. }) => match first {
                Some(Value::Primitive(primitive)) => return Some(primitive.into()),
                _ => Reduction::ApplyProcedure,
            },
            (_, Expr::If { .. }) => by_truth(Reduction::IfTrue, Reduction::IfFalse),
            (_, Expr::Cond(_)) => by_truth(Reduction::CondTrue, Reduction::CondFalse),
            (_, Expr::Sequence { kind: Sequence::And, .. }) => {
                by_truth(Reduction::AndNext, Reduction::AndStop)
            }
            (_, Expr::Sequence { kind: Sequence::Or, .. }) => {
                by_truth(Reduction::OrStop, Reduction::OrNext)
            }
            (_, Expr::Sequence { .. }) => Reduction::BeginNext,
            (_, Expr::Let { .. }) => Reduction::Unpack,
            (_, Expr::Case { .. }) => Reduction::CaseMatch,
            (_, Expr::Letrec { .. }) => Reduction::Initialize,
            (_, Expr::Define { .. }) => Reduction::Define,
            _ => Reduction::WriteCell,
        }))
    }
}
