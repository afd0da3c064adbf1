//! The expression tree, which the book's languages and Scheme share, and the book's parser.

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
mod variant;

pub use arity::Arity;
pub use clean::{clean, plain as without_typography};
pub use equation::Equation;
pub(crate) use equation::equations;
pub use goal::Goal;
pub use language::{Assigned, Choices, Family, Language, Passing};
pub use operator::Operator;
pub use variant::{CoreForm, Variant};
