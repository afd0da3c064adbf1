//! What has been learnt about the language.

use std::collections::{BTreeMap, BTreeSet};

use super::basics::Basics;
use super::phrase::{FormKey, Phrase};
use crate::tutor::audit::reply::{Reply, ReplyKind};

/// What kind of value an expression has. Stacks and arrays are often one variant, so a value that is
/// no number or boolean is sorted by the form that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Number,
    Bool,
    /// The position of its [`Provenance`].
    Made(usize),
}

/// Where the values of one sort come from.
pub struct Provenance {
    /// The template of the first form that was seen to make such a value.
    pub template: Phrase,
    pub tag: Option<&'static str>,
    /// What its maker's name calls it: `stack`, for `newstack` or `empty-stack`.
    pub noun: String,
    pub procedure: Option<ProcedureShape>,
    /// Closed expressions with such a value. The first is the simplest.
    pub samples: Vec<Phrase>,
    pub is_mutable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ProcedureShape {
    pub parameters: usize,
    pub body: Sort,
}

/// A name that a form declares, and one operand in which it is visible.
#[derive(Clone, Copy)]
pub struct Visibility {
    /// The positions of the two slots.
    pub binder: usize,
    pub operand: usize,
    /// The sort that the name has there.
    pub sort: Sort,
}

/// What goes into one slot of a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filler {
    Operand(Sort),
    /// An operand that is a size or an index. A negative one has no meaning that all would agree on.
    Count,
    /// A name that must be bound already, as in `set x = 1`.
    Variable(Sort),
    /// A name that the form declares.
    Binder,
    Literal,
}

/// One way of using a form that the solution accepts.
#[derive(Clone)]
pub struct Signature {
    pub template: Phrase,
    pub slots: Vec<Filler>,
    /// `None` if the form is used for its effect.
    pub result: Option<Sort>,
    pub scopes: Vec<Visibility>,
}

pub struct LanguageModel {
    pub basics: Basics,
    /// An expression that gives false and one that gives true, once they are known.
    pub truths: [Option<Phrase>; 2],
    pub origins: Vec<Provenance>,
    pub signatures: Vec<Signature>,
    /// The forms that change one of their operands.
    pub mutators: BTreeSet<FormKey>,
    /// The forms whose result is left open, each with a value of another sort than it gives.
    pub effects: BTreeMap<FormKey, Phrase>,
}

impl Filler {
    pub fn sort(self) -> Option<Sort> {
        match self {
            Filler::Operand(sort) | Filler::Variable(sort) => Some(sort),
            Filler::Count => Some(Sort::Number),
            Filler::Binder | Filler::Literal => None,
        }
    }

    /// The position of the provenance of its sort, unless that is a number or a boolean.
    pub fn origin(self) -> Option<usize> {
        if let Some(Sort::Made(origin)) = self.sort() {
            Some(origin)
        } else {
            None
        }
    }
}

impl Signature {
    pub fn operation(&self) -> FormKey {
        self.template.operation()
    }

    /// The positions of the slots that take a value of `sort`.
    pub fn slots_for(&self, sort: Sort) -> Vec<usize> {
        (0..self.slots.len())
            .filter(|&at| self.slots[at].sort() == Some(sort))
            .collect()
    }

    pub fn takes(&self, sort: Sort) -> bool {
        self.slots.iter().any(|slot| slot.sort() == Some(sort))
    }

    /// Whether its result is a number or a boolean, which any two interpreters write alike.
    pub fn gives_plain_value(&self) -> bool {
        matches!(self.result, Some(Sort::Number | Sort::Bool))
    }

    /// The position of the first slot that takes neither a number nor a boolean.
    pub fn subject(&self) -> Option<usize> {
        self.slots.iter().position(|slot| slot.origin().is_some())
    }

    pub fn takes_made_value(&self) -> bool {
        self.subject().is_some()
    }
}

impl LanguageModel {
    pub fn new(basics: Basics) -> LanguageModel {
        LanguageModel {
            basics,
            truths: [None, None],
            origins: Vec::new(),
            signatures: Vec::new(),
            mutators: BTreeSet::new(),
            effects: BTreeMap::new(),
        }
    }

    pub fn signatures_of(&self, operation: FormKey) -> impl Iterator<Item = &Signature> {
        self.signatures
            .iter()
            .filter(move |signature| signature.operation() == operation)
    }

    /// The sort that a form gives, unless it is only used for its effect.
    pub fn result_of(&self, operation: FormKey) -> Option<Sort> {
        self.signatures_of(operation)
            .find_map(|signature| signature.result)
    }

    pub fn is_procedure(&self, sort: Sort) -> bool {
        matches!(sort, Sort::Made(origin) if self.origins[origin].procedure.is_some())
    }

    pub fn made_sorts(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.origins.len()).map(Sort::Made)
    }

    pub fn is_mutable(&self, sort: Sort) -> bool {
        matches!(sort, Sort::Made(origin) if self.origins[origin].is_mutable)
    }

    /// An expression that gives `truth`, or else one that gives the other boolean.
    pub fn truth(&self, truth: bool) -> Option<&Phrase> {
        self.truths[usize::from(truth)]
            .as_ref()
            .or(self.truths[usize::from(!truth)].as_ref())
    }

    /// Whether `reply` is a value of the language, and not an error or something of Scheme's own.
    pub fn is_value(&self, reply: &Reply) -> bool {
        !reply.has_failed()
            && reply.kind != ReplyKind::Nothing
            && (reply.tag.is_some() || self.basics.number_tag.is_none())
    }

    /// The sort of `reply`. Of those that share its variant, the first of `likely` is taken.
    pub fn sort_of(&self, reply: &Reply, likely: impl IntoIterator<Item = Sort>) -> Option<Sort> {
        if !self.is_value(reply) {
            None
        } else if reply.kind == ReplyKind::Bool {
            Some(Sort::Bool)
        } else if self.basics.is_number(reply) {
            Some(Sort::Number)
        } else {
            let has_same_tag = |&sort: &Sort| matches!(sort, Sort::Made(origin) if self.origins[origin].tag == reply.tag);
            likely.into_iter().find(has_same_tag)
        }
    }
}
