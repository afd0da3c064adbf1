//! A program, or a part of one, as a tree of the solution's grammar.

use crate::tutor::tree::ProgramTree;

/// A form, by the position of its production in the grammar.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FormKey {
    production: usize,
    /// In `(expression (primitive "(" ...))`, this is the production of the primitive.
    clause: Option<usize>,
}

impl FormKey {
    /// The production that says most about the form.
    pub fn innermost(self) -> usize {
        self.clause.unwrap_or(self.production)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PhraseKind {
    Keyword(&'static str),
    Name(&'static str),
    /// A token of some other class, such as a number or a string: its class and its text.
    Literal(&'static str, &'static str),
    /// A production of the nonterminal for expressions.
    Expression(usize),
    /// A production of any other nonterminal.
    Clause(usize),
    /// An `arbno`, or a `separated-list` with its separator. Each of its parts is a `Round`.
    Repetition(Option<&'static str>),
    Round,
    /// The place of an operand in a template.
    Blank,
}

pub type Phrase = ProgramTree<PhraseKind>;

impl PhraseKind {
    pub fn of(self, parts: impl IntoIterator<Item = Phrase>) -> Phrase {
        Phrase::new(self, parts)
    }

    /// A phrase with no parts.
    pub fn alone(self) -> Phrase {
        Phrase::new(self, [])
    }
}

impl Phrase {
    pub fn is_expression(&self) -> bool {
        matches!(self.kind, PhraseKind::Expression(_) | PhraseKind::Blank)
    }

    fn is_slot(&self) -> bool {
        self.is_expression() || matches!(self.kind, PhraseKind::Name(_) | PhraseKind::Literal(..))
    }

    pub fn production(&self) -> Option<usize> {
        match self.kind {
            PhraseKind::Expression(production) | PhraseKind::Clause(production) => Some(production),
            _ => None,
        }
    }

    pub fn operation(&self) -> FormKey {
        let clause = self
            .parts
            .iter()
            .find(|part| matches!(part.kind, PhraseKind::Clause(_)));
        FormKey {
            production: self.production().unwrap_or(0),
            clause: clause.and_then(Phrase::production),
        }
    }

    /// Whether it may have any number of some part.
    pub fn is_variadic(&self) -> bool {
        self.parts
            .iter()
            .any(|part| matches!(part.kind, PhraseKind::Repetition(_)))
    }

    /// Its own operands, names and literals, in the order in which they are written.
    pub fn slots(&self) -> Vec<&Phrase> {
        let mut slots = Vec::new();
        for part in self.parts.iter() {
            if part.is_slot() {
                slots.push(part);
            } else {
                slots.extend(part.slots());
            }
        }
        slots
    }

    /// The same form with `fillers` in its slots.
    pub fn filled(&self, fillers: impl IntoIterator<Item = Phrase>) -> Phrase {
        self.filled_from(&mut fillers.into_iter())
    }

    fn filled_from(&self, fillers: &mut dyn Iterator<Item = Phrase>) -> Phrase {
        if self.parts.is_empty() {
            return self.clone();
        }
        let mut parts = Vec::new();
        for part in self.parts.iter() {
            if part.is_slot() {
                parts.push(fillers.next().unwrap_or_else(|| part.clone()));
            } else {
                parts.push(part.filled_from(fillers));
            }
        }
        self.kind.of(parts)
    }

    pub fn with_slot(&self, position: usize, filler: Phrase) -> Phrase {
        self.filled(
            self.slots()
                .into_iter()
                .take(position)
                .cloned()
                .chain([filler]),
        )
    }

    pub fn renamed(&self, old: &'static str, new: &'static str) -> Phrase {
        self.replaced(
            &PhraseKind::Name(old).alone(),
            &PhraseKind::Name(new).alone(),
        )
    }

    /// Its identifiers, as often as they are written.
    pub fn names(&self) -> Vec<&'static str> {
        let name = |part: &Phrase| {
            if let PhraseKind::Name(name) = part.kind {
                Some(name)
            } else {
                None
            }
        };
        self.all().into_iter().filter_map(name).collect()
    }

    /// Its text, if it is a literal or an expression that is nothing more.
    pub fn constant(&self) -> Option<&'static str> {
        match (self.kind, &self.parts[..]) {
            (PhraseKind::Literal(_, text), _) => Some(text),
            (_, [only]) => only.constant(),
            _ => None,
        }
    }

    pub fn has_production(&self, production: usize) -> bool {
        self.production() == Some(production)
            || self
                .parts
                .iter()
                .any(|part| part.has_production(production))
    }
}
