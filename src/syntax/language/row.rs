//! What the table says about one language.

use super::Language;
use super::choices::Choices;
use crate::support::choice::choice;
use crate::syntax::Operator;

pub struct LanguageRow {
    /// The language in one line, for `:lang` and `:help`.
    pub about: &'static str,
    pub chapter: Chapter,
    /// Its place in the list of its chapter's languages, from 1.
    pub position: u8,
    /// The built-in example that shows it.
    pub example: &'static str,
    /// The extensions of its files, besides its own name.
    pub extensions: &'static [&'static str],
    pub family: Family,
    /// The language that it adds its forms to.
    pub base: Option<Language>,
    /// The words that cannot be names, besides those of its base, with spaces between them.
    pub reserved: &'static str,
    /// What it adds to the grammar of its base, besides the forms of `special.rs`. A production
    /// replaces an earlier one of the same name.
    pub productions: &'static [GrammarLine],
    pub program: ProgramShape,
    pub choices: Choices,
    pub typing: Typing,
    pub cps: Cps,
    /// Whether a program is translated to lexical addresses before it runs.
    pub uses_addresses: bool,
    /// Whether `:compare lang` includes it without being asked to.
    pub is_compared: bool,
}

/// Languages that share their tokens, and their bindings at the prompt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Book,
    Stack,
    Scheme,
    Java,
}

choice! {
    /// The lectures' own languages stand with the chapter on their subject.
    pub enum Chapter {
        Data = "Chapters 1 and 2: Scheme and data",
        Expressions = "Chapter 3: Expressions",
        State = "Chapter 4: State",
        Continuations = "Chapter 5: Continuations",
        Cps = "Chapter 6: Continuation-passing style",
        Types = "Chapter 7: Types",
        Modules = "Chapter 8: Modules",
        Objects = "Chapter 9: Objects",
    }
}

/// One line of a language's grammar.
#[derive(Clone, Copy)]
pub enum GrammarLine {
    /// The line follows from the operator's row, which the parser uses too.
    OfOperator(Operator),
    /// A name and its right side, in the book's notation.
    Written(&'static str, &'static str),
}

/// What a whole program consists of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgramShape {
    Expression,
    Statement,
    /// Definitions of modules, and then an expression.
    Modules,
    /// Declarations of classes, and then an expression.
    Classes,
    /// Declarations of typed classes and interfaces, and then an expression.
    TypedClasses,
}

/// How a program's type is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    None,
    /// A program runs without a type, but `:type` can infer one.
    OnRequest,
    /// A program states its types, and they are checked before it runs.
    Checked,
    /// A program's types are inferred before it runs.
    Inferred,
}

/// The part that a language plays in chapter 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cps {
    No,
    /// Its programs are translated into continuation-passing style.
    Source,
    /// Its programs must be in that style.
    TailForm,
}
