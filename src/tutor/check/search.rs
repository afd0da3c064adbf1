//! One search for a written term: what it may overlook, and what it has met on the way.

use std::collections::HashMap;
use std::rc::Rc;

use super::live::{LiveTerm, Operation};
use super::names::{EnvDefinitions, NameMeanings};
use super::quotes::Quotes;
use super::rules::Rules;
use super::step::Note;
use crate::runtime::{Closure, Env};
use crate::show::term::Term;
use crate::support::Name;
use crate::syntax::tree::ExprId;

/// What the checker carries from one step of a derivation to the next.
pub struct CheckContext {
    pub rules: Rules,
    pub names: NameMeanings,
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

impl CheckContext {
    pub fn new(rules: Rules) -> CheckContext {
        CheckContext {
            scope: rules.world().initial,
            rules,
            names: NameMeanings::default(),
            quotes: Quotes::default(),
            programs: Vec::new(),
            origins: HashMap::new(),
            stated: None,
        }
    }
}

/// How a written term may differ from the true one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DifferenceKind {
    /// The environment that a procedure saves has a binding too many or too few.
    Saved,
    /// An environment lacks a binding.
    Missing,
    /// An environment has a binding too many.
    Extra,
    /// A few tokens of a quote differ.
    Source,
    /// A number or a truth value differs. A search that overlooks this also overlooks environments.
    Value,
}

/// The first part of a written term that was overlooked, and the part that it should be.
pub struct Difference {
    pub written: Term,
    pub actual: LiveTerm,
    /// The binding that is missing or extra.
    pub name: Option<Name>,
    /// Whether a procedure's saved environment has the name that it is itself bound to.
    pub sees_itself: bool,
}

/// A name for an environment, and the environment that it has been matched with.
pub struct NameUse {
    /// The index of its definition, if the page has one.
    pub definition: Option<usize>,
    pub name: Name,
    pub env: Env,
}

pub struct Search<'a> {
    pub context: &'a mut CheckContext,
    pub definitions: &'a EnvDefinitions,
    /// The kind of difference that this search lets pass, to find out what the mistake was.
    pub overlooks: Option<DifferenceKind>,
    /// The first difference that it has let pass.
    pub difference: Option<Difference>,
    pub notes: Vec<Note>,
    /// What names stand for, if the search succeeds.
    pub name_uses: Vec<NameUse>,
    /// Written procedures, by their address, that have been compared or are being compared.
    pub compared: HashMap<(usize, Closure), bool>,
    /// The name whose value is being compared.
    pub binding: Option<Name>,
}

/// How far a search had come.
#[derive(Clone, Copy)]
pub struct SearchMark {
    notes: usize,
    name_uses: usize,
    had_difference: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        context: &'a mut CheckContext,
        definitions: &'a EnvDefinitions,
        overlooks: Option<DifferenceKind>,
    ) -> Search<'a> {
        Search {
            context,
            definitions,
            overlooks,
            difference: None,
            notes: Vec::new(),
            name_uses: Vec::new(),
            compared: HashMap::new(),
            binding: None,
        }
    }

    pub fn mark(&self) -> SearchMark {
        let had_difference = self.difference.is_some();
        SearchMark {
            notes: self.notes.len(),
            name_uses: self.name_uses.len(),
            had_difference,
        }
    }

    /// Forgets what a comparison that failed had met.
    pub fn undo(&mut self, mark: SearchMark) {
        if !mark.had_difference && self.difference.is_some() {
            self.difference = None;
            // A procedure may have been found the same only by overlooking that difference.
            self.compared.retain(|_, is_same| !*is_same);
        }
        self.notes.truncate(mark.notes);
        self.name_uses.truncate(mark.name_uses);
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

    /// Whether a difference of `kind` is overlooked. The first such difference is kept.
    pub fn overlook(
        &mut self,
        kind: DifferenceKind,
        difference: impl FnOnce() -> Difference,
    ) -> bool {
        let is_overlooked = match self.overlooks {
            Some(DifferenceKind::Value) => kind != DifferenceKind::Source,
            overlooks => overlooks == Some(kind),
        };
        if is_overlooked {
            self.difference.get_or_insert_with(difference);
        }
        is_overlooked
    }

    /// Keeps what a search that succeeded has learnt.
    pub fn conclude(mut self) -> Vec<Note> {
        for NameUse {
            definition,
            name,
            env,
        } in self.name_uses
        {
            match definition {
                Some(index) => self.context.names.define(index, name, env),
                None => self.context.names.guess(name, env),
            }
        }
        self.notes.sort_unstable();
        self.notes.dedup();
        self.notes
    }
}

impl Difference {
    pub fn new(written: impl Into<Term>, actual: LiveTerm) -> Difference {
        Difference {
            written: written.into(),
            actual,
            name: None,
            sees_itself: false,
        }
    }
}
