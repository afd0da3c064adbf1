//! Turns the state of the expression machine into terms.

use super::continuations;
use super::operations::PendingOperation;
use crate::machine::Machine;
use crate::machine::{Control, ExpressionMachine, Pause, Task, method_name};
use crate::runtime::Value;
use crate::show::term::builder::TermBuilder;
use crate::show::term::scene::Syntax;
use crate::show::term::to_term::{Hole, ToTerm};
use crate::show::term::tree::{Evaluation, Form, Mark, Term, Verb};
use crate::support::Place;
use crate::support::words::clipped;
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::{Expr, ExprId};

impl ToTerm for ExpressionMachine {
    fn syntax(&self) -> Syntax<'_> {
        Syntax::Code(&self.code)
    }

    fn evaluation(&self, b: &mut TermBuilder) -> Option<Evaluation> {
        match self.state.focus() {
            Control::Eval(exp, env) => Some(b.evaluation(Verb::ValueOf, exp, env)),
            Control::Operand(exp, env) => Some(b.evaluation(Verb::ValueOfOperand, exp, env)),
            _ => None,
        }
    }

    fn operation(&self, b: &mut TermBuilder, level: usize, hole: Option<Hole>) -> Term {
        match PendingOperation::at(self, level, hole) {
            Some(operation) => operation.term(b),
            None if let Some((Pause::Waits(mutex, _), _)) = self.state.threads.pause => {
                Form::new("blocked-on", vec![b.value(Value::Object(mutex))], Vec::new()).into()
            }
            None if let Control::Return(value) = self.state.focus() => {
                b.value(value).marked(Mark::New)
            }
            None => self.evaluation(b).map_or(Term::Elided, Term::from),
        }
    }

    fn continuation_name(&self, level: usize) -> String {
        continuations::name(self, level)
    }

    fn continuation(&self, b: &mut TermBuilder, level: usize) -> Form {
        continuations::form(self, b, level)
    }

    fn callers(&self) -> Vec<Place> {
        if !self.world().semantics.language.is_scheme() {
            return Vec::new();
        }
        let awaited = (0..self.depth()).rev().take(1_000).filter_map(|level| self.awaited(level));
        let is_call = |&exp: &ExprId| {
            matches!(self.code[exp], Expr::Call { .. }) && !self.code.is_hidden(exp)
        };
        awaited.chain([self.root]).filter(is_call).map(|exp| self.code.place(exp)).collect()
    }

    fn calls_library(&self) -> bool {
        let operator = self.state.operands(self.depth()).first();
        let operator = operator.and_then(|&first| self.world().closure(first));
        operator.is_some_and(|closure| self.code.is_hidden(closure.exp))
    }

    fn is_initializing(&self) -> bool {
        self.state.frame(self.depth()).is_some_and(|frame| {
            self.code.special(frame.form) == Some(Special::Object(ObjectForm::NewObject))
        })
    }

    fn call(&self) -> Option<(String, &[Value])> {
        let Control::Ready(frame, _) = self.state.control else { return None };
        let operands = self.state.operands(self.depth());
        let written = match (frame.task, &self.code[frame.form]) {
            (Task::Form { .. }, Expr::Call { parts, .. }) => Some(parts[0]),
            (Task::ApplyMethod(class), _) => {
                let class = self.code.classes[class].name;
                return Some((
                    format!("{class}.{}", method_name(&self.code, frame.form)),
                    operands,
                ));
            }
            (Task::Apply, _) => None,
            _ => return None,
        };
        let closure = self.world().closure(operands[0])?;
        let defined =
            self.world().definitions().take(1_000).find(|defined| defined.1 == operands[0]);
        let written = written.filter(|&operator| !self.code.is_hidden(operator));
        let name = match written.map(|operator| (operator, &self.code[operator])) {
            Some((_, Expr::Letrec { vars, .. })) => self.code[*vars].names[0].to_string(),
            Some((operator, expr)) if expr.is_variable() => {
                self.code.place(operator).text().to_owned()
            }
            _ if defined.is_some() => defined?.0.to_string(),
            _ if let Some(name) = self.code.procedure_names.get(&closure.exp)
                && (self.code.is_hidden(frame.form) || self.code.is_hidden(closure.exp)) =>
            {
                name.to_string()
            }
            _ if self.code.is_hidden(closure.exp) => "a procedure of the library".into(),
            _ => {
                let place = self.code.place(closure.exp);
                let words: Vec<_> = place.text().split_whitespace().take(12).collect();
                format!("<<{}>>", clipped(&words.join(" "), 32))
            }
        };
        Some((name, operands))
    }
}
