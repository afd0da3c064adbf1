//! The states of the MicroJava machine as terms. A term shows the statement at hand.

use crate::machine::Machine;
use crate::machine::microjava::{Control, Frame, JavaMachine, Stage};
use crate::runtime::{Env, Object, Value};
use crate::syntax::Language;
use crate::syntax::java::{KEYWORDS, Kind, MethodId, NodeId};
use crate::syntax::lexer::{self, significant};
use crate::text::Place;
use crate::text::words::listed;
use crate::view::shown::Sentence;
use crate::view::writer::{Hole, Slot, Syntax, Writer};
use crate::view::{Emphasis, Gap, Role, Shown};

impl JavaMachine {
    pub(super) fn method_name(&self, method: MethodId) -> String {
        format!("{}.{}", self.program[self.program[method].class].name, self.program[method].name)
    }

    /// The source of `node`, without comments, and with `...` for the statements inside it.
    pub(super) fn write_source(&self, w: &mut Writer, node: NodeId) {
        let (place, kind) = (self.place(node.0), self.program[node].kind);
        let (mut end, text) = (0, if kind == Kind::Block { "{ ... }" } else { place.text() });
        w.group(0, |w| {
            w.each(
                significant(if text.is_empty() { "this" } else { text }, Language::MicroJava),
                |_| {},
                |w, token| {
                    if std::mem::replace(&mut end, token.span.end) < token.span.start {
                        w.doc.gap(Gap::Fill);
                    }
                    let role =
                        if KEYWORDS.contains(&token.text) { Role::Keyword } else { Role::Plain };
                    w.doc.put(
                        if token.kind == lexer::Kind::Number { Role::Number } else { role },
                        token.text,
                    );
                },
            );
        });
        match kind {
            Kind::If(_, Some(_)) => w.text(" ... else ..."),
            Kind::If(..) | Kind::While(_) => w.text(" ..."),
            _ => {}
        }
    }

    fn source_and_env(&self, w: &mut Writer, node: NodeId, env: Env) {
        w.doc.gap(Gap::Fill);
        w.quoted(|w| self.write_source(w, node));
        w.env_argument(env);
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

impl Shown for JavaMachine {
    fn fork(&self) -> Box<dyn Shown> {
        Box::new(self.clone())
    }

    fn syntax(&self) -> Syntax<'_> {
        Syntax::Java(&self.program)
    }

    fn verb(&self) -> &'static str {
        match self.control {
            Control::Eval(node, _) if self.program[node].kind.is_statement() => "execute",
            _ => "value-of",
        }
    }

    fn write_arguments(&self, w: &mut Writer) {
        if let Control::Eval(node, env) = self.control {
            self.source_and_env(w, node, env);
        }
    }

    fn write_operation(&self, w: &mut Writer, level: usize, _: Slot, hole: Option<Hole>) {
        let Some(frame) = self.frame(level) else { return };
        let (known, later, head) =
            (self.operands(level), self.later(level, frame), self.head(frame));
        let is_operator =
            matches!(self.program[frame.node].kind, Kind::Binary(_) | Kind::Not | Kind::Negate);
        let (slot, first_later) = (
            if is_operator { Slot::Operand } else { Slot::Whole },
            known.len() + usize::from(hole.is_some()),
        );
        let gap = |w: &mut Writer, position| {
            if head.len() <= 2 { w.before(position) } else { w.doc.gap(Gap::Fill) }
        };
        let parts = |w: &mut Writer| {
            w.near(first_later + later.len(), known.len(), gap, |w, position| {
                match (known.get(position), hole) {
                    (Some(&value), _) => w.operand(
                        value,
                        slot,
                        position + 1 == known.len() && self.frame(level + 1).is_none(),
                    ),
                    (None, Some(hole)) if position == known.len() => hole(w, slot),
                    _ => w.emphasized(Emphasis::Context, |w| {
                        w.quoted(|w| self.write_source(w, later[position - first_later]))
                    }),
                }
            });
        };
        if head.len() <= 2 { w.aligned(&head, parts) } else { w.form(&head, parts) }
    }

    fn continuation_name(&self, level: usize) -> String {
        let Some(frame) = self.frame(level) else { return String::new() };
        match self.program[frame.node].kind {
            Kind::Binary(_) | Kind::Not | Kind::Negate => "operator-cont".into(),
            _ => format!("{}-cont", self.head(frame).split(' ').next().unwrap_or_default()),
        }
    }

    fn write_continuation(&self, w: &mut Writer, level: usize) {
        let Some(frame) = self.frame(level) else { return };
        let (known, later, head) =
            (self.operands(level), self.later(level, frame), self.head(frame));
        let is_operator =
            matches!(self.program[frame.node].kind, Kind::Binary(_) | Kind::Not | Kind::Negate);
        if let Some(detail) = head.split(' ').nth(usize::from(!is_operator)) {
            w.text(&format!(" {detail}"));
        }
        w.near(
            known.len() + later.len(),
            known.len(),
            |w, _| w.doc.gap(Gap::Fill),
            |w, position| match known.get(position) {
                Some(&value) => w.value(value, Slot::Whole),
                None => w.quoted(|w| self.write_source(w, later[position - known.len()])),
            },
        );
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

    fn remark(&self) -> Option<String> {
        let Control::Ready(Frame { stage: Stage::Found(method), .. }) = self.control else {
            return None;
        };
        Some(self.walk_to(method))
    }

    fn explain(&self, w: &mut Writer) -> Sentence {
        super::microjava_words::explain(self, w)
    }

    fn operand_place(&self, position: usize) -> Option<Place> {
        let Control::Ready(frame) = self.control else { return None };
        self.program[frame.node].operands.get(position).map(|operand| self.place(operand.0))
    }
}

impl JavaMachine {
    /// The classes that were searched for `method`, from that of the receiver at hand.
    pub(super) fn walk_to(&self, method: MethodId) -> String {
        let (program, method) = (&self.program, &self.program[method]);
        let passed: Vec<_> = match self.world().heap.object(self.operands(self.depth())[0]) {
            Some(Object::Instance { class, .. }) => program
                .lineage(*class)
                .take_while(|&class| class != method.class)
                .take(20)
                .map(|class| program[class].name)
                .collect(),
            _ => Vec::new(),
        };
        match (passed.is_empty(), program[method.class].name) {
            (true, owner) => format!("{} is found in the object's own class, {owner}", method.name),
            (false, owner) => format!(
                "{} is not in {}; it is found in {owner}",
                method.name,
                listed(&passed, "or")
            ),
        }
    }
}
