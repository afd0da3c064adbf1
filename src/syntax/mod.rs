//! Text to trees. The book's languages and Scheme share one tree; the stack machine and
//! MicroJava have their own.

pub mod book;
pub mod classes;
mod clean;
pub mod datum;
mod expected;
mod goal;
pub mod hints;
pub mod java;
mod language;
pub mod lexer;
mod naming;
mod number;
mod operator;
mod primitive;
pub mod real;
pub mod scheme;
pub mod scope;
pub mod sllgen;
pub mod special;
pub mod stack;
pub mod translate;
pub mod tree;
mod variant;

use std::rc::Rc;

pub use clean::{clean, plain as without_typography};
pub use goal::Goal;
pub use language::{Assigned, Choices, Family, Language, Passing};
pub use number::Number;
pub use operator::Operator;
pub use primitive::{Arity, Primitive};
use tree::{Code, ExprId};
pub use variant::Variant;

use crate::text::{Name, Result, Source};

/// Adds the forms of a program in one of the book's languages or in Scheme to `code`. `outer`
/// names the environment that it will run in, newest first.
pub fn parse(
    code: &mut Code,
    source: &Rc<Source>,
    language: Language,
    goal: Goal,
    outer: &[Name],
) -> Result<Vec<ExprId>> {
    if language == Language::Scheme {
        return scheme::parse(code, source, outer, true);
    }
    Ok(vec![book::parse(code, source, language, goal, outer)?])
}
