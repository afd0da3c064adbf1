//! The pen with which terms are written, and the shapes that they share.

use std::collections::HashMap;

use super::{Doc, Emphasis, Gap, Look, Notation, Role, Shown};
use crate::runtime::{Env, World};
use crate::syntax::java::Program;
use crate::syntax::tree::Code;

/// The program that values point into.
#[derive(Clone, Copy)]
pub enum Syntax<'a> {
    Code(&'a Code),
    Java(&'a Program),
    None,
}

/// Where a term stands, which decides how it is wrapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Whole,
    /// Of a primitive.
    Operand,
    /// Of `apply-procedure`.
    Operator,
}

/// Writes the term that a pending operation is waiting for.
pub type Hole<'a> = &'a dyn Fn(&mut Writer, Slot);

/// The names given to environments so far.
#[derive(Default)]
pub struct EnvNames {
    pub numbers: HashMap<Env, u64>,
    pub last: u64,
}

pub struct Writer<'a> {
    pub doc: Doc,
    pub world: &'a World,
    pub syntax: Syntax<'a>,
    pub look: &'a Look,
    /// Present under `envs named`, with the definitions that the document needs before it.
    pub(super) names: Option<&'a mut EnvNames>,
    pub(super) definitions: Vec<Doc>,
    /// What the last step made: environments, or else the newest operand.
    pub(super) fresh: &'a [Env],
    pub(super) delivered: bool,
    /// Inside a procedure's saved environment.
    pub(super) saved: bool,
    /// The length past which source is cut short.
    pub(super) budget: usize,
}

impl<'a> Writer<'a> {
    pub fn new(world: &'a World, syntax: Syntax<'a>, look: &'a Look) -> Writer<'a> {
        let (doc, definitions) = (Doc::default(), Vec::new());
        Writer {
            doc,
            world,
            syntax,
            look,
            names: None,
            definitions,
            fresh: &[],
            delivered: false,
            saved: false,
            budget: usize::MAX,
        }
    }

    pub fn of(machine: &'a dyn Shown, look: &'a Look) -> Writer<'a> {
        Writer::new(machine.world(), machine.syntax(), look)
    }

    /// What `write` writes, as a document of its own.
    pub fn aside(&mut self, write: impl FnOnce(&mut Self)) -> Doc {
        let main = std::mem::take(&mut self.doc);
        write(self);
        std::mem::replace(&mut self.doc, main)
    }

    #[inline(always)]
    pub(super) fn text(&mut self, text: &str) {
        self.doc.text(text);
    }

    #[inline]
    pub(super) fn gap(&mut self) {
        self.doc.gap(Gap::Always);
    }

    #[inline]
    pub(super) fn group(&mut self, offset: usize, inside: impl FnOnce(&mut Self)) {
        self.doc.open(offset);
        inside(self);
        self.doc.close();
    }

    #[inline]
    pub(super) fn emphasized(&mut self, emphasis: Emphasis, inside: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.doc.emphasis, emphasis);
        inside(self);
        self.doc.emphasis = outer;
    }

    /// `(head ...)`, whose parts each start with a gap and are indented by two.
    #[inline]
    pub(super) fn form(&mut self, head: &str, parts: impl FnOnce(&mut Self)) {
        self.form_at(2, head, parts);
    }

    /// The same with the parts under the first, which starts with [`Gap::Hug`].
    pub(super) fn aligned(&mut self, head: &str, parts: impl FnOnce(&mut Self)) {
        self.form_at(head.len() + 2, head, parts);
    }

    #[inline]
    fn form_at(&mut self, offset: usize, head: &str, parts: impl FnOnce(&mut Self)) {
        self.doc.open(offset);
        self.text("(");
        self.text(head);
        parts(self);
        self.text(")");
        self.doc.close();
    }

    /// The gap before the part at `position` of an aligned form.
    pub(super) fn before(&mut self, position: usize) {
        self.doc.gap(if position == 0 { Gap::Hug } else { Gap::Always });
    }

    /// `(head part)`
    #[inline]
    pub(super) fn wrapped(&mut self, head: &str, part: impl FnOnce(&mut Self)) {
        self.form(head, |w| {
            w.doc.gap(Gap::Fill);
            part(w);
        });
    }

    /// A term with no value yet.
    #[inline]
    pub(super) fn pending(&mut self, slot: Slot, term: impl FnOnce(&mut Self)) {
        match (slot, self.look.notation) {
            (Slot::Operator, _) => self.wrapped("expval->proc", term),
            (Slot::Operand, Notation::Book) => self.between("⌊", "⌋", term),
            _ => term(self),
        }
    }

    /// A number, or a term that will be one, made a value.
    #[inline]
    pub(super) fn boxed(&mut self, slot: Slot, number: impl FnOnce(&mut Self)) {
        let (open, close) =
            if self.look.notation == Notation::Book { ("⌈", "⌉") } else { ("[", "]") };
        match slot {
            Slot::Operand => number(self),
            _ => self.pending(slot, |w| w.between(open, close, number)),
        }
    }

    #[inline]
    pub(super) fn between(&mut self, open: &str, close: &str, inside: impl FnOnce(&mut Self)) {
        self.text(open);
        inside(self);
        self.text(close);
    }

    /// `<<source>>`
    #[inline]
    pub(super) fn quoted(&mut self, source: impl FnOnce(&mut Self)) {
        self.budget = self.doc.text.len() + self.look.most(2_000);
        self.doc.put(Role::Quote, "<<");
        source(self);
        self.doc.put(Role::Quote, ">>");
    }

    /// Writes `items` with `between` them, stopping at `...` if the source grows too long.
    pub(super) fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        between: impl Fn(&mut Self),
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                between(self);
            }
            if self.is_cut() {
                return;
            }
            write(self, item);
        }
    }

    pub(super) fn is_cut(&mut self) -> bool {
        let is_cut = self.doc.text.len() > self.budget;
        if is_cut {
            self.text("...");
        }
        is_cut
    }

    /// Writes positions `0..count` of a row of operands; of a long one, those near `at`.
    pub(super) fn near(
        &mut self,
        count: usize,
        at: usize,
        between: impl Fn(&mut Self, usize),
        write: impl FnMut(&mut Self, usize),
    ) {
        self.near_within(count, at, 16, between, write);
    }

    pub(super) fn near_within(
        &mut self,
        count: usize,
        at: usize,
        reach: usize,
        between: impl Fn(&mut Self, usize),
        mut write: impl FnMut(&mut Self, usize),
    ) {
        let reach = self.look.most(reach);
        let shown = at.saturating_sub(reach)..count.min(at + reach);
        for position in shown.start.saturating_sub(1)..count.min(shown.end + 1) {
            between(self, position - shown.start.saturating_sub(1));
            if shown.contains(&position) { write(self, position) } else { self.text("...") }
        }
    }
}
