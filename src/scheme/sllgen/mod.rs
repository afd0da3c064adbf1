//! SLLGEN, of the book's appendix B: a scanner, and an LL(1) parser, made from their descriptions.

mod grammar;
mod parser;
mod scanner;

pub use grammar::{Grammar, Item, Production};
pub use parser::{Parser, Piece};
pub use scanner::{Outcome, Regexp, Scanner, Token, TokenRule};
