//! What the expression machine says about itself.

use super::expression_terms::Operation;
use crate::machine::Machine;
use crate::machine::expression::{Control, ExpressionMachine, Task};
use crate::runtime::Value;
use crate::syntax::tree::Expr;
use crate::text::Place;
use crate::text::words::clipped;
use crate::view::Shown;
use crate::view::shown::Sentence;
use crate::view::writer::{Hole, Slot, Syntax, Writer};

impl Shown for ExpressionMachine {
    fn fork(&self) -> Box<dyn Shown> {
        Box::new(self.clone())
    }

    fn syntax(&self) -> Syntax<'_> {
        Syntax::Code(&self.code)
    }

    fn verb(&self) -> &'static str {
        "value-of"
    }

    fn write_arguments(&self, w: &mut Writer) {
        if let Control::Eval(exp, env) = self.state.control {
            w.source_and_env(exp, env);
        }
    }

    fn write_operation(&self, w: &mut Writer, level: usize, slot: Slot, hole: Option<Hole>) {
        match (Operation::at(self, level, hole), self.state.control) {
            (Some(operation), _) => operation.write(w, slot),
            (None, Control::Operand(exp, env)) => {
                w.form("value-of-operand", |w| w.source_and_env(exp, env))
            }
            _ => {}
        }
    }

    fn continuation_name(&self, level: usize) -> String {
        super::expression_cps::name(self, level)
    }

    fn write_continuation(&self, w: &mut Writer, level: usize) {
        super::expression_cps::fields(self, w, level);
    }

    fn call(&self) -> Option<(String, &[Value])> {
        let Control::Ready(frame, _) = self.state.control else { return None };
        let operands = self.state.operands(self.depth());
        let written = match (frame.task, &self.code[frame.form]) {
            (Task::Form, Expr::Call { parts, .. }) => Some(parts[0]),
            (Task::Apply, _) => None,
            _ => return None,
        };
        let closure = self.world().closure(operands[0])?;
        let defined =
            self.world().definitions().take(1_000).find(|defined| defined.1 == operands[0]);
        let name = match written.map(|operator| (operator, &self.code[operator])) {
            Some((_, Expr::Letrec { vars, .. })) => self.code[*vars].names[0].to_string(),
            Some((operator, expr)) if expr.is_variable() => {
                self.code.place(operator).text().to_owned()
            }
            _ if defined.is_some() => defined?.0.to_string(),
            _ => {
                let place = self.code.place(closure.exp);
                format!(
                    "<<{}>>",
                    clipped(
                        &place.text().split_whitespace().take(12).collect::<Vec<_>>().join(" "),
                        32
                    )
                )
            }
        };
        Some((name, operands))
    }

    fn explain(&self, w: &mut Writer) -> Sentence {
        super::expression_words::explain(self, w)
    }

    fn operand_place(&self, position: usize) -> Option<Place> {
        let Control::Ready(frame, _) = self.state.control else { return None };
        let applies_primitive =
            matches!(self.state.operands(self.depth()).first(), Some(Value::Primitive(_)));
        let part = match (frame.task, &self.code[frame.form]) {
            (Task::Apply, _) => None,
            (Task::Form, Expr::Call { parts, .. }) => {
                parts.get(position + usize::from(applies_primitive))
            }
            (_, Expr::Call { parts, .. }) => parts.get(position + 1),
            (_, Expr::Operator { operands: parts, .. } | Expr::Let { inits: parts, .. }) => {
                parts.get(position)
            }
            _ => return self.awaited(self.depth()).map(|part| self.code.place(part)),
        };
        part.map(|&part| self.code.place(part))
    }
}
