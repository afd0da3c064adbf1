//! One search for a written term: what it may overlook, and what it has met on the way.

use std::collections::HashMap;
use std::rc::Rc;

use super::live::{Live, Operation};
use super::names::{Names, Namings};
use super::quotes::Quotes;
use super::rules::Rules;
use super::step::Note;
use crate::runtime::{Closure, Env};
use crate::show::term::Term;
use crate::support::Name;
use crate::syntax::tree::ExprId;

/// All that is known of a derivation so far.
pub struct Known {
    pub rules: Rules,
    pub names: Names,
    pub quotes: Quotes,
    /// The source that chains have started from.
    pub programs: Vec<ExprId>,
    /// The operation that made each environment, for people who bind a name to a term.
    pub origins: HashMap<Env, Rc<Operation>>,
    /// The environment of the program above the current chain, if that chain is bare source.
    pub stated: Option<Env>,
    /// What the names in the bare source of the current step stand for.
    pub scope: Env,
}

/// A kind of difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DifferenceKind {
    /// In the environment that a procedure saves.
    Saved,
    Missing,
    Extra,
    /// A few tokens of a quote.
    Source,
    /// A number or a truth value. To overlook these is to overlook every environment too.
    Value,
}

/// The first part of a written term that was overlooked, and the part that it should be.
pub struct Difference {
    pub written: Term,
    pub actual: Live,
    /// The binding that is missing or extra.
    pub name: Option<Name>,
    /// Whether a procedure's saved environment has the name that it is itself bound to.
    pub sees_itself: bool,
}

pub struct Search<'a> {
    pub known: &'a mut Known,
    pub namings: &'a Namings,
    pub overlooks: Option<DifferenceKind>,
    pub difference: Option<Difference>,
    pub notes: Vec<Note>,
    /// What names stand for, if the search succeeds. One that is never defined has no index.
    pub meanings: Vec<(Option<usize>, Name, Env)>,
    /// Written procedures, by their address, that have been compared or are being compared.
    pub compared: HashMap<(usize, Closure), bool>,
    /// The name whose value is being compared.
    pub binding: Option<Name>,
}

/// How far a search had come.
#[derive(Clone, Copy)]
pub struct SearchMark {
    notes: usize,
    meanings: usize,
    had_difference: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        known: &'a mut Known,
        namings: &'a Namings,
        overlooks: Option<DifferenceKind>,
    ) -> Search<'a> {
        let (notes, meanings, compared) = Default::default();
        Search {
            known,
            namings,
            overlooks,
            difference: None,
            notes,
            meanings,
            compared,
            binding: None,
        }
    }

    pub fn mark(&self) -> SearchMark {
        let had_difference = self.difference.is_some();
        SearchMark { notes: self.notes.len(), meanings: self.meanings.len(), had_difference }
    }

    /// Forgets what a comparison that failed had met.
    pub fn undo(&mut self, mark: SearchMark) {
        if !mark.had_difference && self.difference.take().is_some() {
            self.compared.retain(|_, is_same| !*is_same);
        }
        self.notes.truncate(mark.notes);
        self.meanings.truncate(mark.meanings);
    }

    /// Runs `compare`, and forgets what it met unless it holds.
    pub fn trying<E>(
        &mut self,
        compare: impl FnOnce(&mut Self) -> Result<bool, E>,
    ) -> Result<bool, E> {
        let mark = self.mark();
        let holds = compare(self)?;
        if !holds {
            self.undo(mark);
        }
        Ok(holds)
    }

    /// Whether a difference of `kind` is overlooked. The first that is, is kept.
    pub fn overlook(
        &mut self,
        kind: DifferenceKind,
        difference: impl FnOnce() -> Difference,
    ) -> bool {
        let is_overlooked = self.overlooks == Some(kind)
            || self.overlooks == Some(DifferenceKind::Value) && kind != DifferenceKind::Source;
        if is_overlooked {
            self.difference.get_or_insert_with(difference);
        }
        is_overlooked
    }

    /// Keeps what a search that succeeded has learnt.
    pub fn conclude(mut self) -> Vec<Note> {
        for (index, name, env) in self.meanings {
            match index {
                Some(index) => self.known.names.define(index, name, env),
                None => self.known.names.guess(name, env),
            }
        }
        self.notes.sort_unstable();
        self.notes.dedup();
        self.notes
    }
}

impl Difference {
    pub fn new(written: impl Into<Term>, actual: Live) -> Difference {
        Difference { written: written.into(), actual, name: None, sees_itself: false }
    }
}
