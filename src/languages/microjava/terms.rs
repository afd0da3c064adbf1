//! The states of the MicroJava machine as terms. A term shows the current statement.

use super::machine::{Control, JavaFrame, JavaMachine, JavaStage};
use super::syntax::{JavaKind, MethodId, NodeId};
use crate::machine::Machine;
use crate::runtime::Value;
use crate::show::term::{
    Evaluation, Form, Hole, Mark, Quote, Slot, Statements, Syntax, Term, TermBuilder, ToTerm, Verb,
};

impl JavaMachine {
    pub fn method_name(&self, method: MethodId) -> String {
        format!(
            "{}.{}",
            self.program[self.program[method].class].name, self.program[method].name
        )
    }

    fn quote(&self, node: NodeId) -> Quote {
        let statements = match self.program[node].kind {
            JavaKind::Block => Statements::Block,
            JavaKind::If(_, Some(_)) => Statements::Branches,
            JavaKind::If(..) | JavaKind::While(_) => Statements::Body,
            _ => Statements::None,
        };
        Quote::Tokens(self.place(node.0), statements)
    }

    fn is_operator(&self, frame: JavaFrame) -> bool {
        matches!(
            self.program[frame.node].kind,
            JavaKind::Binary(_) | JavaKind::Not | JavaKind::Negate
        )
    }

    /// The operation's name, as the head of its term.
    fn head(&self, frame: JavaFrame) -> String {
        match (frame.stage, self.program[frame.node].kind) {
            (JavaStage::Before(_), _) => "block".into(),
            (JavaStage::Looping, _) => "loop".into(),
            (JavaStage::Found(method), _) => format!("enter-method {}", self.method_name(method)),
            (JavaStage::Inside, JavaKind::Call(name)) => format!("method {name}"),
            (JavaStage::Inside, _) => "method main".into(),
            (_, JavaKind::Not) => "!".into(),
            (_, JavaKind::Binary(operator)) => operator.to_string(),
            (_, JavaKind::Field(name, _)) => format!("field {name}"),
            (_, JavaKind::Length) => "length".into(),
            (_, JavaKind::Element) => "element".into(),
            (_, JavaKind::Call(name)) => format!("call {name}"),
            (_, JavaKind::New(class)) => format!("new {}", self.program[class].name),
            (_, JavaKind::NewArray(scalar)) => format!("new {scalar}[]"),
            (_, JavaKind::Declare(local)) => format!("declare {}", self.program[local].name),
            (_, JavaKind::SetVariable(name, _)) => format!("assign {name}"),
            (_, JavaKind::SetField(name, _)) => format!("assign-field {name}"),
            (_, JavaKind::SetElement) => "assign-element".into(),
            (_, JavaKind::If(..)) => "if".into(),
            (_, JavaKind::While(_)) => "while".into(),
            (_, JavaKind::Print) => "println".into(),
            (_, JavaKind::Return) => "return".into(),
            _ => "-".into(),
        }
    }

    /// The parts that the operation at `level` has yet to come to.
    fn later(&self, level: usize, frame: JavaFrame) -> Vec<NodeId> {
        const MOST_STATEMENTS: usize = 3;
        let node = &self.program[frame.node];
        // The operand that is being evaluated is neither known nor still to come.
        let waiting = if level < self.depth() { 1 } else { 0 };
        match (frame.stage, node.kind) {
            (JavaStage::Before(next), _) => node.operands[next as usize..]
                .iter()
                .take(MOST_STATEMENTS)
                .copied()
                .collect(),
            (JavaStage::Looping, _) => vec![frame.node],
            (JavaStage::Inside | JavaStage::Found(_), _) => Vec::new(),
            (_, JavaKind::If(then, otherwise)) => {
                [Some(then), otherwise].into_iter().flatten().collect()
            }
            (_, JavaKind::While(body)) => vec![body],
            _ => node.operands[self.operands(level).len() + waiting..].to_vec(),
        }
    }
}

impl ToTerm for JavaMachine {
    fn syntax(&self) -> Syntax<'_> {
        Syntax::Java(&*self.program)
    }

    fn evaluation(&self, builder: &mut TermBuilder) -> Option<Evaluation> {
        let Control::Eval(node, env) = self.control else {
            return None;
        };
        let is_statement = self.program[node].kind.is_statement();
        let verb = if is_statement {
            Verb::Execute
        } else {
            Verb::ValueOf
        };
        Some(Evaluation::new(verb, self.quote(node), builder.env(env)))
    }

    fn operation(&self, builder: &mut TermBuilder, level: usize, hole: Option<Hole>) -> Term {
        let Some(frame) = self.frame(level) else {
            return Term::Elided;
        };
        let known = self.operands(level);
        let later = self.later(level, frame);
        let slot = if self.is_operator(frame) {
            Slot::Operand
        } else {
            Slot::Whole
        };
        let first_later = known.len() + usize::from(hole.is_some());
        let is_innermost = self.frame(level + 1).is_none();
        let parts = builder.row(
            first_later + later.len(),
            known.len(),
            |builder, position| match (known.get(position), hole) {
                (Some(&value), _) => builder
                    .operand(value, is_innermost && position + 1 == known.len())
                    .standing(slot),
                (None, Some(hole)) if position == known.len() => hole(builder).standing(slot),
                _ => Term::Quote(self.quote(later[position - first_later])).marked(Mark::Context),
            },
        );
        match self.head(frame) {
            head if head.len() <= 2 => Term::Aligned(head.into(), parts),
            head => Form::new(head, parts, Vec::new()).into(),
        }
    }

    fn continuation_name(&self, level: usize) -> String {
        match self.frame(level) {
            Some(frame) if self.is_operator(frame) => "operator-cont".into(),
            Some(frame) => {
                format!(
                    "{}-cont",
                    self.head(frame).split(' ').next().unwrap_or_default()
                )
            }
            None => String::new(),
        }
    }

    fn continuation(&self, builder: &mut TermBuilder, level: usize) -> Form {
        let mut head = self.continuation_name(level);
        let Some(frame) = self.frame(level) else {
            return Form::new(head, Vec::new(), Vec::new());
        };
        // The detail of `+` is its only word, and that of `call run` is its second.
        let position = if self.is_operator(frame) { 0 } else { 1 };
        if let Some(detail) = self.head(frame).split(' ').nth(position) {
            head += &format!(" {detail}");
        }
        let known = self.operands(level);
        let later = self.later(level, frame);
        let details = builder.row(
            known.len() + later.len(),
            known.len(),
            |builder, position| match known.get(position) {
                Some(&value) => builder.value(value),
                None => Term::Quote(self.quote(later[position - known.len()])),
            },
        );
        Form::new(head, details, Vec::new())
    }

    fn call(&self) -> Option<(String, &[Value])> {
        let Control::Ready(JavaFrame {
            stage: JavaStage::Found(method),
            ..
        }) = self.control
        else {
            return None;
        };
        Some((self.method_name(method), self.operands(self.depth())))
    }

    fn horizon(&self) -> usize {
        let mut frames = self.stacks.continuation.iter();
        frames
            .rposition(|frame| frame.stage != JavaStage::Operands)
            .map_or(0, |level| level + 1)
    }
}
