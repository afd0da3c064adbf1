//! The states of the MicroJava machine as terms. A term shows the statement at hand.

use super::machine::{Control, Frame, JavaMachine, Stage};
use super::syntax::{Kind, MethodId, NodeId};
use crate::machine::Machine;
use crate::runtime::Value;
use crate::term::{
    Builder, Evaluation, Form, Hole, Mark, Quote, Slot, Stated, Statements, Syntax, Term, Verb,
};

impl JavaMachine {
    pub fn method_name(&self, method: MethodId) -> String {
        format!("{}.{}", self.program[self.program[method].class].name, self.program[method].name)
    }

    fn quote(&self, node: NodeId) -> Quote {
        let statements = match self.program[node].kind {
            Kind::Block => Statements::Block,
            Kind::If(_, Some(_)) => Statements::Branches,
            Kind::If(..) | Kind::While(_) => Statements::Body,
            _ => Statements::None,
        };
        Quote::Tokens(self.place(node.0), statements)
    }

    fn is_operator(&self, frame: Frame) -> bool {
        matches!(self.program[frame.node].kind, Kind::Binary(_) | Kind::Not | Kind::Negate)
    }

    /// The operation's name, as the head of its term.
    fn head(&self, frame: Frame) -> String {
        match (frame.stage, self.program[frame.node].kind) {
            (Stage::Before(_), _) => "block".into(),
            (Stage::Looping, _) => "loop".into(),
            (Stage::Found(method), _) => format!("enter-method {}", self.method_name(method)),
            (Stage::Inside, Kind::Call(name)) => format!("method {name}"),
            (Stage::Inside, _) => "method main".into(),
            (_, Kind::Not) => "!".into(),
            (_, Kind::Binary(operator)) => operator.to_string(),
            (_, Kind::Field(name, _)) => format!("field {name}"),
            (_, Kind::Length) => "length".into(),
            (_, Kind::Element) => "element".into(),
            (_, Kind::Call(name)) => format!("call {name}"),
            (_, Kind::New(class)) => format!("new {}", self.program[class].name),
            (_, Kind::NewArray(scalar)) => format!("new {scalar}[]"),
            (_, Kind::Declare(local)) => format!("declare {}", self.program[local].name),
            (_, Kind::SetVariable(name, _)) => format!("assign {name}"),
            (_, Kind::SetField(name, _)) => format!("assign-field {name}"),
            (_, Kind::SetElement) => "assign-element".into(),
            (_, Kind::If(..)) => "if".into(),
            (_, Kind::While(_)) => "while".into(),
            (_, Kind::Print) => "println".into(),
            (_, Kind::Return) => "return".into(),
            _ => "-".into(),
        }
    }

    /// The parts that the operation at `level` has yet to come to.
    fn later(&self, level: usize, frame: Frame) -> Vec<NodeId> {
        let node = &self.program[frame.node];
        let waiting = usize::from(level < self.depth());
        match (frame.stage, node.kind) {
            (Stage::Before(next), _) => {
                node.operands[next as usize..].iter().take(3).copied().collect()
            }
            (Stage::Looping, _) => vec![frame.node],
            (Stage::Inside | Stage::Found(_), _) => Vec::new(),
            (_, Kind::If(then, otherwise)) => {
                [Some(then), otherwise].into_iter().flatten().collect()
            }
            (_, Kind::While(body)) => vec![body],
            _ => node.operands[self.operands(level).len() + waiting..].to_vec(),
        }
    }
}

impl Stated for JavaMachine {
    fn syntax(&self) -> Syntax<'_> {
        Syntax::Java(&*self.program)
    }

    fn evaluation(&self, b: &mut Builder) -> Option<Evaluation> {
        let Control::Eval(node, env) = self.control else { return None };
        let is_statement = self.program[node].kind.is_statement();
        let verb = if is_statement { Verb::Execute } else { Verb::ValueOf };
        Some(Evaluation::new(verb, self.quote(node), b.env(env)))
    }

    fn operation(&self, b: &mut Builder, level: usize, hole: Option<Hole>) -> Term {
        let Some(frame) = self.frame(level) else { return Term::Elided };
        let (known, later) = (self.operands(level), self.later(level, frame));
        let slot = if self.is_operator(frame) { Slot::Operand } else { Slot::Whole };
        let first_later = known.len() + usize::from(hole.is_some());
        let is_innermost = self.frame(level + 1).is_none();
        let parts = b.row(first_later + later.len(), known.len(), |b, position| {
            match (known.get(position), hole) {
                (Some(&value), _) => {
                    b.operand(value, is_innermost && position + 1 == known.len()).standing(slot)
                }
                (None, Some(hole)) if position == known.len() => hole(b).standing(slot),
                _ => Term::Quote(self.quote(later[position - first_later])).marked(Mark::Context),
            }
        });
        match self.head(frame) {
            head if head.len() <= 2 => Term::Aligned(head.into(), parts),
            head => Form::new(head, parts, Vec::new()).into(),
        }
    }

    fn continuation_name(&self, level: usize) -> String {
        match self.frame(level) {
            Some(frame) if self.is_operator(frame) => "operator-cont".into(),
            Some(frame) => {
                format!("{}-cont", self.head(frame).split(' ').next().unwrap_or_default())
            }
            None => String::new(),
        }
    }

    fn continuation(&self, b: &mut Builder, level: usize) -> Form {
        let mut head = self.continuation_name(level);
        let Some(frame) = self.frame(level) else { return Form::new(head, Vec::new(), Vec::new()) };
        if let Some(detail) = self.head(frame).split(' ').nth(usize::from(!self.is_operator(frame)))
        {
            head += &format!(" {detail}");
        }
        let (known, later) = (self.operands(level), self.later(level, frame));
        let details = b.row(known.len() + later.len(), known.len(), |b, position| {
            match known.get(position) {
                Some(&value) => b.value(value),
                None => Term::Quote(self.quote(later[position - known.len()])),
            }
        });
        Form::new(head, details, Vec::new())
    }

    fn call(&self) -> Option<(String, &[Value])> {
        let Control::Ready(Frame { stage: Stage::Found(method), .. }) = self.control else {
            return None;
        };
        Some((self.method_name(method), self.operands(self.depth())))
    }

    fn horizon(&self) -> usize {
        self.stacks
            .continuation
            .iter()
            .rposition(|frame| frame.stage != Stage::Operands)
            .map_or(0, |level| level + 1)
    }
}
