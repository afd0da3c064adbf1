//! A program, or a part of one, as a tree of the solution's grammar.

use std::sync::Arc;

/// A form, by the position of its production. In `(expression (primitive "(" ...))`, the production
/// of the primitive comes second.
pub type FormKey = (usize, Option<usize>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PhraseKind {
    Keyword(&'static str),
    Name(&'static str),
    /// A token of some other class, such as a number or a string: its class and its text.
    Literal(&'static str, &'static str),
    /// A production of the nonterminal for expressions, and one of any other.
    Expression(usize),
    Clause(usize),
    /// An `arbno`, or a `separated-list` with its separator. Each of its parts is a `Round`.
    Repetition(Option<&'static str>),
    Round,
    /// The place of an operand in a template.
    Blank,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Phrase {
    pub kind: PhraseKind,
    pub parts: Arc<[Phrase]>,
}

impl PhraseKind {
    pub fn of(self, parts: impl IntoIterator<Item = Phrase>) -> Phrase {
        Phrase { kind: self, parts: parts.into_iter().collect() }
    }

    pub fn alone(self) -> Phrase {
        Phrase { kind: self, parts: Arc::default() }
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
        let clause = self.parts.iter().find(|part| matches!(part.kind, PhraseKind::Clause(_)));
        (self.production().unwrap_or(0), clause.and_then(Phrase::production))
    }

    /// It and all that is inside it, in the order in which they are written.
    pub fn all(&self) -> Vec<&Phrase> {
        let (mut all, mut pending) = (Vec::new(), vec![self]);
        while let Some(next) = pending.pop() {
            all.push(next);
            pending.extend(next.parts.iter().rev());
        }
        all
    }

    /// Its own operands, names and literals, in the order in which they are written.
    pub fn slots(&self) -> Vec<&Phrase> {
        let mut slots = Vec::new();
        for part in self.parts.iter() {
            if part.is_slot() { slots.push(part) } else { slots.extend(part.slots()) }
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
        self.kind.of(self.parts.iter().map(|part| match part.is_slot() {
            true => fillers.next().unwrap_or_else(|| part.clone()),
            false => part.filled_from(fillers),
        }))
    }

    pub fn with_slot(&self, position: usize, filler: Phrase) -> Phrase {
        self.filled(self.slots().into_iter().take(position).cloned().chain([filler]))
    }

    pub fn with_part(&self, position: usize, new: Phrase) -> Phrase {
        let mut parts = self.parts.to_vec();
        parts[position] = new;
        self.kind.of(parts)
    }

    /// Applies `change` to each part, from the leaves up.
    pub fn mapped(&self, change: &dyn Fn(Phrase) -> Phrase) -> Phrase {
        if self.parts.is_empty() {
            return change(self.clone());
        }
        change(self.kind.of(self.parts.iter().map(|part| part.mapped(change))))
    }

    pub fn replaced(&self, old: &Phrase, new: &Phrase) -> Phrase {
        self.mapped(&|part| if part == *old { new.clone() } else { part })
    }

    pub fn renamed(&self, old: &'static str, new: &'static str) -> Phrase {
        self.replaced(&PhraseKind::Name(old).alone(), &PhraseKind::Name(new).alone())
    }

    /// Its identifiers, as often as they are written.
    pub fn names(&self) -> Vec<&'static str> {
        let name =
            |part: &Phrase| if let PhraseKind::Name(name) = part.kind { Some(name) } else { None };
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
            || self.parts.iter().any(|it| it.has_production(production))
    }
}
