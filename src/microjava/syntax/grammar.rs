//! The parser that pest makes of `java.pest`, and its keywords.

#[derive(pest_derive::Parser)]
#[grammar = "microjava/syntax/java.pest"]
pub struct Grammar;

pub const KEYWORDS: [&str; 17] = [
    "class",
    "extends",
    "public",
    "static",
    "void",
    "int",
    "boolean",
    "if",
    "else",
    "while",
    "return",
    "new",
    "this",
    "true",
    "false",
    "null",
    "System.out.println",
];
