//! The parser that pest makes of `java.pest`.

#[derive(pest_derive::Parser)]
#[grammar = "languages/microjava/syntax/java.pest"]
pub struct JavaGrammar;
