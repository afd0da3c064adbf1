//! The parser that pest makes of `grammar.pest`, and its ways in.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
pub struct BookGrammar;
