//! Turns the state of the expression machine into terms.

use super::continuations;
use super::operations::PendingOperation;
use crate::machine::{Control, ExpressionMachine, Machine, Pause, Task, method_name};
use crate::runtime::Value;
use crate::show::term::builder::TermBuilder;
use crate::show::term::scene::Syntax;
use crate::show::term::to_term::{Hole, ToTerm};
use crate::show::term::tree::{Evaluation, Form, Mark, Term, Verb};
use crate::support::Place;
use crate::support::words::clipped;
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::{Expr, ExprId};

/// The callers of a failed call are looked for among this many pending operations.
const LEVELS_SEARCHED: usize = 1_000;

/// What `procedure` is called in the call `form`, which may have a written `operator`.
fn procedure_name(
    machine: &ExpressionMachine,
    procedure: Value,
    operator: Option<ExprId>,
    form: ExprId,
) -> Option<String> {
    /// A name is looked for among this many definitions, since it is needed at every call.
    const DEFINITIONS_SEARCHED: usize = 1_000;
    /// A procedure with no name is quoted, up to this many words and characters.
    const QUOTED_WORDS: usize = 12;
    const QUOTED_CHARS: usize = 32;
    let code = &machine.code;
    let closure = machine.world().closure(procedure)?;
    if let Some(operator) = operator
        && !code.is_hidden(operator)
    {
        if let Expr::Letrec { vars, .. } = code[operator] {
            return Some(code[vars].names[0].to_string());
        }
        if code[operator].is_variable() {
            return Some(code.place(operator).text().to_owned());
        }
    }
    let mut definitions = machine.world().definitions().take(DEFINITIONS_SEARCHED);
    if let Some((name, _)) = definitions.find(|&(_, value)| value == procedure) {
        return Some(name.to_string());
    }
    let is_hidden = code.is_hidden(closure.exp);
    if (is_hidden || code.is_hidden(form))
        && let Some(name) = code.procedure_names.get(&closure.exp)
    {
        return Some(name.to_string());
    }
    if is_hidden {
        return Some("a procedure of the library".into());
    }
    let place = code.place(closure.exp);
    let words: Vec<_> = place.text().split_whitespace().take(QUOTED_WORDS).collect();
    Some(format!("<<{}>>", clipped(&words.join(" "), QUOTED_CHARS)))
}

impl ToTerm for ExpressionMachine {
    fn syntax(&self) -> Syntax<'_> {
        Syntax::Code(&self.code)
    }

    fn evaluation(&self, builder: &mut TermBuilder) -> Option<Evaluation> {
        match self.state.focus() {
            Control::Eval(exp, env) => Some(builder.evaluation(Verb::ValueOf, exp, env)),
            Control::Operand(exp, env) => Some(builder.evaluation(Verb::ValueOfOperand, exp, env)),
            _ => None,
        }
    }

    fn operation(&self, builder: &mut TermBuilder, level: usize, hole: Option<Hole>) -> Term {
        match PendingOperation::at(self, level, hole) {
            Some(operation) => operation.term(builder),
            None if let Some((Pause::Waits(mutex, _), _)) = self.state.threads.pause => Form::new(
                "blocked-on",
                vec![builder.value(Value::Object(mutex))],
                Vec::new(),
            )
            .into(),
            None if let Control::Return(value) = self.state.focus() => {
                builder.value(value).marked(Mark::New)
            }
            None => self.evaluation(builder).map_or(Term::Elided, Term::from),
        }
    }

    fn continuation_name(&self, level: usize) -> String {
        continuations::name(self, level)
    }

    fn continuation(&self, builder: &mut TermBuilder, level: usize) -> Form {
        continuations::form(self, builder, level)
    }

    fn callers(&self) -> Vec<Place> {
        if !self.world().semantics.language.is_scheme() {
            return Vec::new();
        }
        let awaited = (0..self.depth())
            .rev()
            .take(LEVELS_SEARCHED)
            .filter_map(|level| self.awaited(level));
        let is_call = |&exp: &ExprId| {
            matches!(self.code[exp], Expr::Call { .. }) && !self.code.is_hidden(exp)
        };
        awaited
            .chain([self.root])
            .filter(is_call)
            .map(|exp| self.code.place(exp))
            .collect()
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
        let Control::Ready(frame, _) = self.state.control else {
            return None;
        };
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
        let name = procedure_name(self, operands[0], written, frame.form)?;
        Some((name, operands))
    }
}
