//! The expression tree, which the book's languages and Scheme share, and the book's parser.
//!
//! - `tree` is the tree, and `ids` has the indexes by which its parts refer to each other.
//! - `book` parses the book's languages with `grammar.pest`. `goal` says what a text is parsed as.
//! - `language` is the table of the languages.
//! - `operator` and `special` are tables of forms, with an `arity` or an `equation` for each.
//! - `type_notation` says how a type is written.
//! - `variant` has the book's names for the forms, and `naming` finds the name of an expression.
//! - `scope` has the scoping rules, and `unbound` the error for a name that is not in scope.
//! - `clean` replaces typographic characters, `lexer` splits any text into tokens, and `expected`
//!   puts a parser's failure into words.
//! - `tail`, `translating`, `modules`, `classes` and `scheme` hold what only some languages keep
//!   in or beside the tree.

mod arity;
pub mod book;
pub mod classes;
mod clean;
mod equation;
pub mod expected;
mod goal;
mod ids;
mod language;
pub mod lexer;
pub mod modules;
mod naming;
mod operator;
pub mod scheme;
pub mod scope;
pub mod special;
pub mod tail;
pub mod translating;
pub mod tree;
pub mod type_notation;
pub mod unbound;
mod variant;

pub use arity::Arity;
pub use clean::{clean, plain as without_typography};
pub use equation::Equation;
pub(crate) use equation::equations;
pub use goal::Goal;
pub use language::{
    Assigned, Chapter, Choices, Family, GrammarLine, Language, Passing, ProgramShape, Typing,
};
pub use operator::Operator;
pub use variant::{CoreForm, Variant};
