//! The parser that pest makes of `grammar.pest`, and its ways in.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
pub struct Grammar;

/// What the text is meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Program,
    /// What is typed at the prompt, where `statements` takes an expression too.
    Input,
    /// The bindings after `:let`.
    Let,
    /// The procedures after `:letrec`.
    Letrec,
}
