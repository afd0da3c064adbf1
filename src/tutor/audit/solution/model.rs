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

pub struct Provenance {
    /// The template of the first form that was seen to make such a value.
    pub template: Phrase,
    pub tag: Option<&'static str>,
    /// What its maker's name calls it: `stack`, for `newstack` or `empty-stack`.
    pub noun: String,
    /// For a procedure, how many parameters it has and the sort of its body.
    pub procedure: Option<(usize, Sort)>,
    /// Closed expressions with such a value. The first is the simplest.
    pub samples: Vec<Phrase>,
    pub is_mutable: bool,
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
    /// Each slot that declares a name, with an operand in which that is visible, and its sort there.
    pub scopes: Vec<(usize, usize, Sort)>,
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

    pub fn origin(self) -> Option<usize> {
        if let Some(Sort::Made(origin)) = self.sort() { Some(origin) } else { None }
    }
}

impl Signature {
    pub fn operation(&self) -> FormKey {
        self.template.operation()
    }

    /// The positions of the slots that take a value of `sort`.
    pub fn slots_for(&self, sort: Sort) -> Vec<usize> {
        (0..self.slots.len()).filter(|&at| self.slots[at].sort() == Some(sort)).collect()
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
        let (truths, origins, signatures, mutators, effects) = Default::default();
        LanguageModel { basics, truths, origins, signatures, mutators, effects }
    }

    pub fn made_sorts(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.origins.len()).map(Sort::Made)
    }

    pub fn is_mutable(&self, sort: Sort) -> bool {
        matches!(sort, Sort::Made(origin) if self.origins[origin].is_mutable)
    }

    pub fn truth(&self, truth: bool) -> Option<&Phrase> {
        self.truths[usize::from(truth)].as_ref().or(self.truths[usize::from(!truth)].as_ref())
    }

    /// Whether `reply` is a value of the language, and not an error or something of Scheme's own.
    pub fn is_value(&self, reply: &Reply) -> bool {
        !reply.has_failed()
            && reply.kind != ReplyKind::Nothing
            && (reply.tag.is_some() || self.basics.number_tag.is_none())
    }

    /// The sort of `reply`. Of those that share its variant, the first of `likely` is taken.
    pub fn sort_of(&self, reply: &Reply, likely: impl IntoIterator<Item = Sort>) -> Option<Sort> {
        match reply.kind {
            _ if !self.is_value(reply) => None,
            ReplyKind::Bool => Some(Sort::Bool),
            _ if self.basics.is_number(reply) => Some(Sort::Number),
            _ => likely
                .into_iter()
                .find(|&sort| matches!(sort, Sort::Made(it) if self.origins[it].tag == reply.tag)),
        }
    }
}
