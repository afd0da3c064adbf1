//! SLLGEN, of the book's appendix B: a scanner, and an LL(1) parser, made from their descriptions.

mod grammar;
mod parser;
mod scanner;

pub use grammar::{Grammar, Production, RhsItem};
pub use parser::{ParseNode, TableParser};
pub use scanner::{Regexp, ScannedToken, Scanner, TokenAction, TokenRule};
