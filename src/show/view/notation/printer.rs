//! The brackets, groups and gaps of which terms and programs are made.

use super::memo::Memo;
use crate::show::term::{Formals, Notation, Scene, Slot, Syntax, TermOptions};
use crate::show::view::doc::{Doc, Emphasis, Gap, Role};
use crate::syntax::Language;
use crate::syntax::tree::{Code, Constant, Expr, ExprId};

/// Source between `<<` and `>>` is cut short after this many bytes.
const QUOTE_BYTES: usize = 2_000;

/// Prints terms. It knows the options and the source that quotes point into, but not the run.
pub struct TermPrinter<'a> {
    pub doc: Doc,
    pub options: &'a TermOptions,
    pub language: Language,
    pub code: Option<&'a Code>,
    /// The length past which source is cut short.
    pub budget: usize,
    pub memo: Option<&'a mut Memo>,
}

impl<'a> TermPrinter<'a> {
    pub fn new(
        Scene {
            world,
            syntax,
            options,
        }: Scene<'a>,
    ) -> TermPrinter<'a> {
        let code = if let Syntax::Code(code) = syntax {
            Some(code)
        } else {
            None
        };
        let language = world.semantics.language;
        TermPrinter {
            doc: Doc::default(),
            options,
            language,
            code,
            budget: usize::MAX,
            memo: None,
        }
    }

    /// What `write` writes, as a document of its own.
    pub fn aside(&mut self, write: impl FnOnce(&mut Self)) -> Doc {
        let main = std::mem::take(&mut self.doc);
        write(self);
        std::mem::replace(&mut self.doc, main)
    }

    #[inline(always)]
    pub fn text(&mut self, text: &str) {
        self.doc.text(text);
    }

    #[inline]
    pub fn gap(&mut self) {
        self.doc.gap(Gap::Always);
    }

    #[inline]
    pub fn group(&mut self, offset: usize, inside: impl FnOnce(&mut Self)) {
        self.doc.open(offset);
        inside(self);
        self.doc.close();
    }

    #[inline]
    pub fn emphasized(&mut self, emphasis: Emphasis, inside: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.doc.emphasis, emphasis);
        inside(self);
        self.doc.emphasis = outer;
    }

    /// `(head ...)`, whose parts each start with a gap and are indented by two.
    #[inline]
    pub fn form(&mut self, head: &str, parts: impl FnOnce(&mut Self)) {
        self.form_at(2, head, parts);
    }

    /// The same with the parts under the first, which starts with [`Gap::Hug`].
    pub fn aligned(&mut self, head: &str, parts: impl FnOnce(&mut Self)) {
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
    pub fn before(&mut self, position: usize) {
        self.doc
            .gap(if position == 0 { Gap::Hug } else { Gap::Always });
    }

    /// `(head part)`
    #[inline]
    pub fn wrapped(&mut self, head: &str, part: impl FnOnce(&mut Self)) {
        self.form(head, |printer| {
            printer.doc.gap(Gap::Fill);
            part(printer);
        });
    }

    /// Writes a term that has no value yet, with the conversion that its slot needs.
    #[inline]
    pub fn pending(&mut self, slot: Slot, term: impl FnOnce(&mut Self)) {
        match (slot, self.options.notation) {
            (Slot::Operator, _) => self.wrapped("expval->proc", term),
            (Slot::Operand, Notation::Book) => self.between("⌊", "⌋", term),
            _ => term(self),
        }
    }

    /// Writes a number, or a term that will be one, inside the brackets that make it a value.
    #[inline]
    pub fn boxed(&mut self, slot: Slot, number: impl FnOnce(&mut Self)) {
        let (open, close) = if self.options.notation == Notation::Book {
            ("⌈", "⌉")
        } else {
            ("[", "]")
        };
        match slot {
            Slot::Operand => number(self),
            _ => self.pending(slot, |printer| printer.between(open, close, number)),
        }
    }

    #[inline]
    pub fn between(&mut self, open: &str, close: &str, inside: impl FnOnce(&mut Self)) {
        self.text(open);
        inside(self);
        self.text(close);
    }

    /// `<<source>>`
    #[inline]
    pub fn quoted(&mut self, source: impl FnOnce(&mut Self)) {
        self.budget = self.doc.text.len() + self.options.most(QUOTE_BYTES);
        self.doc.put(Role::Quote, "<<");
        source(self);
        self.doc.put(Role::Quote, ">>");
    }

    /// Writes `items` with `between` them, stopping at `...` if the source grows too long.
    pub fn each<T>(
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

    pub fn is_cut(&mut self) -> bool {
        let is_cut = self.doc.text.len() > self.budget;
        if is_cut {
            self.text("...");
        }
        is_cut
    }

    /// Writes `exp` if it is a name or a small number, or `...` if there is no more room.
    pub fn leaf(&mut self, code: &Code, exp: ExprId) -> bool {
        match &code[exp] {
            _ if self.is_cut() => {}
            Expr::Var(name) => self.text(name.text()),
            Expr::Const(Constant::Int(int)) => self.int(*int),
            _ => return false,
        }
        true
    }

    /// A printed value, which breaks where its outermost brackets allow.
    pub fn bracketed(&mut self, text: &str) {
        let mut depth = 0;
        for (position, word) in text.split(' ').enumerate() {
            if position > 0 {
                self.doc.gap(Gap::Fill);
            }
            for _ in word.matches('(') {
                self.doc.open(2);
                depth += 1;
            }
            self.text(word);
            for _ in word.matches(')').take(depth) {
                self.doc.close();
                depth -= 1;
            }
        }
        for _ in 0..depth {
            self.doc.close();
        }
    }

    pub fn int(&mut self, int: i32) {
        self.doc.put(Role::Number, itoa::Buffer::new().format(int));
    }

    pub fn keyword(&mut self, word: &str) {
        self.doc.put(Role::Keyword, word);
    }

    /// ` z`, ` (x y)` or ` (x . rest)`
    pub fn parameters(&mut self, formals: &Formals) {
        self.text(" ");
        match formals.names[..] {
            [only] if !formals.rest => self.text(only.text()),
            _ => self.formals(formals),
        }
    }

    pub fn formals(&mut self, formals: &Formals) {
        let mut names: Vec<_> = formals.names.iter().map(|name| name.text()).collect();
        if formals.rest {
            names.insert(names.len() - 1, ".");
        }
        self.between("(", ")", |printer| {
            printer.doc.words(Role::Plain, &names.join(" "));
        });
    }
}
