//! The languages. Each is one row of a table, and other code asks the row what the language has.
//!
//! - `row` says what a row holds, and `choices` is the part of it that the rules consult.
//! - `table` has the rows.

mod choices;
mod row;
mod table;

pub use choices::{Assigned, Choices, Passing};
use row::Cps;
pub use row::{Chapter, Family, GrammarLine, ProgramShape, Typing};
pub use table::Language;

use crate::support::choice::Choice;

impl Language {
    /// The language of a file with this extension.
    pub fn for_extension(extension: &str) -> Option<Language> {
        let extension = extension.to_lowercase();
        let uses_it = |language: &Language| language.row().extensions.contains(&extension.as_str());
        Language::ALL
            .iter()
            .copied()
            .find(uses_it)
            .or(Language::named(&extension))
    }

    pub const fn choices(self) -> Choices {
        self.row().choices
    }

    pub fn family(self) -> Family {
        self.row().family
    }

    pub fn base(self) -> Option<Language> {
        self.row().base
    }

    /// This language and those that it is built on, with the first of them first.
    pub fn lineage(self) -> Vec<Language> {
        let mut lineage: Vec<_> =
            std::iter::successors(Some(self), |language| language.base()).collect();
        lineage.reverse();
        lineage
    }

    /// The words that cannot be names. Scheme has none, since a program may bind any of its keywords.
    pub fn reserved_words(self) -> Vec<&'static str> {
        let mut words = self
            .base()
            .map(Language::reserved_words)
            .unwrap_or_default();
        words.extend(self.row().reserved.split_ascii_whitespace());
        words
    }

    /// Whether this language has all the forms of `other`.
    pub fn extends(self, other: Language) -> bool {
        self == other || self.base().is_some_and(|base| base.extends(other))
    }

    /// Whether it has the forms that `home` introduces. Those of `explicit-refs`, except `newref`,
    /// work in any language whose variables are cells.
    pub fn has_forms_of(self, home: Language) -> bool {
        self.extends(home) || (home == Language::ExplicitRefs && self.variables_are_cells())
    }

    /// Whether it is one of the book's languages, which `grammar.pest` parses.
    pub fn is_of_book(self) -> bool {
        self.family() == Family::Book
    }

    pub fn is_scheme(self) -> bool {
        self.family() == Family::Scheme
    }

    pub fn is_java(self) -> bool {
        self.family() == Family::Java
    }

    /// Whether it has variables and an environment. The stack machine has only its stack.
    pub fn has_variables(self) -> bool {
        self.family() != Family::Stack
    }

    pub fn variables_are_cells(self) -> bool {
        self.choices().variables_are_cells
    }

    pub fn uses_addresses(self) -> bool {
        self.row().uses_addresses
    }

    pub fn has_threads(self) -> bool {
        self.choices().has_threads
    }

    pub fn has_statements(self) -> bool {
        self.row().program == ProgramShape::Statement
    }

    /// Whether it is one of chapter 8's, whose initial environment is empty.
    pub fn has_modules(self) -> bool {
        self.row().program == ProgramShape::Modules
    }

    pub fn has_classes(self) -> bool {
        matches!(
            self.row().program,
            ProgramShape::Classes | ProgramShape::TypedClasses
        )
    }

    /// Whether its classes are types, with one a subtype of another.
    pub fn has_subtypes(self) -> bool {
        self.row().program == ProgramShape::TypedClasses
    }

    /// Whether a program must have a type before it runs.
    pub fn is_typed(self) -> bool {
        matches!(self.row().typing, Typing::Checked | Typing::Inferred)
    }

    /// Whether a program states its types, so that none is inferred.
    pub fn is_checked(self) -> bool {
        self.row().typing == Typing::Checked
    }

    /// Whether it is one of chapter 6's two, which have none of the exercises' forms.
    pub fn is_cps(self) -> bool {
        self.row().cps != Cps::No
    }

    pub fn translates_to_cps(self) -> bool {
        self.row().cps == Cps::Source
    }

    /// Whether every call in its programs must be a tail call.
    pub fn is_in_tail_form(self) -> bool {
        self.row().cps == Cps::TailForm
    }
}

impl Chapter {
    /// The chapter's languages, in the book's order.
    pub fn languages(self) -> Vec<Language> {
        let mut languages = Language::ALL.to_vec();
        languages.retain(|language| language.row().chapter == self);
        languages.sort_by_key(|language| language.row().position);
        languages
    }
}
