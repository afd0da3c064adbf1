//! The parser that pest makes of `derivation.pest`.

#[derive(pest_derive::Parser)]
#[grammar = "tutor/read/derivation.pest"]
pub struct DerivationGrammar;

pub type TermPair<'a> = pest::iterators::Pair<'a, Rule>;
