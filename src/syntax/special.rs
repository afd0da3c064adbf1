//! The forms that are a row of keywords and parts, each described once.
//!
//! From its row come a form's tree, its scope, its unparsing, `:ast` and its line in `:help`. Its
//! production in `grammar.pest` is named after its variant.

use super::{Language, Variant};
use crate::text::choice::choice;
use Piece::*;

/// A piece of a form as it is written. Those that are fields have the book's names for them.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Word(&'static str),
    /// Punctuation, with the spaces that go with it.
    Text(&'static str),
    /// A good place to start a line, under the form's first word.
    Break,
    Expression(&'static str),
    Statement(&'static str),
    /// The variable that it declares, for its last part.
    Declared(&'static str),
    /// The same, for any number.
    AllDeclared(&'static str),
    /// A variable whose cell it needs.
    Variable(&'static str),
    /// The name of a class or a method.
    Label(&'static str),
    /// All the remaining parts.
    Many(&'static str, Items),
}

choice! {
    pub enum Items { Numbers = "Number", Expressions = "Expression", Statements = "Statement" }
}

impl Items {
    pub fn separator(self) -> &'static str {
        if self == Items::Statements { ";" } else { "," }
    }
}

pub struct Special {
    pub variant: Variant,
    /// The first language that has it.
    pub language: Language,
    pub pieces: &'static [Piece],
    /// How many of its last parts are in tail position.
    pub tails: usize,
}

const fn row(
    variant: Variant,
    language: Language,
    tails: usize,
    pieces: &'static [Piece],
) -> Special {
    Special { variant, language, pieces, tails }
}

#[rustfmt::skip]
pub static ALL: &[Special] = &[
    row(Variant::Setdynamic, Language::ImplicitRefs, 0, &[
        Word("setdynamic"), Variable("var"), Text(" = "), Expression("exp1"),
        Word("during"), Expression("body"),
    ]),
    row(Variant::Ref, Language::ImplicitRefs, 0, &[Word("ref"), Variable("var")]),

    row(Variant::AssignStatement, Language::Statements, 0, &[
        Variable("var"), Text(" = "), Expression("exp1"),
    ]),
    row(Variant::PrintStatement, Language::Statements, 0, &[Word("print"), Expression("exp1")]),
    row(Variant::BlockStatement, Language::Statements, 1, &[
        Text("{"), Many("statements", Items::Statements), Text("}"),
    ]),
    row(Variant::IfStatement, Language::Statements, 2, &[
        Word("if"), Expression("exp1"), Break, Statement("statement1"), Break, Statement("statement2"),
    ]),
    row(Variant::WhileStatement, Language::Statements, 0, &[
        Word("while"), Expression("exp1"), Break, Statement("body"),
    ]),
    row(Variant::VarStatement, Language::Statements, 1, &[
        Word("var"), AllDeclared("vars"), Text(";"), Break, Statement("body"),
    ]),

    row(Variant::Try, Language::Exceptions, 1, &[
        Word("try"), Expression("exp1"),
        Word("catch"), Text("("), Declared("var"), Text(") "), Expression("handler-exp"),
    ]),
    row(Variant::Raise, Language::Exceptions, 0, &[Word("raise"), Expression("exp1")]),
    row(Variant::Letcc, Language::Exceptions, 1, &[
        Word("letcc"), Declared("var"), Word("in"), Expression("body"),
    ]),
    row(Variant::Throw, Language::Exceptions, 0, &[
        Word("throw"), Expression("exp1"), Word("to"), Expression("exp2"),
    ]),
    row(Variant::ConstList, Language::Threads, 0, &[
        Text("["), Many("nums", Items::Numbers), Text("]"),
    ]),

    row(Variant::NewObject, Language::Classes, 0, &[
        Word("new"), Label("class-name"), Text("("), Many("rands", Items::Expressions), Text(")"),
    ]),
    row(Variant::MethodCall, Language::Classes, 0, &[
        Word("send"), Expression("obj-exp"), Text(" "),
        Label("method-name"), Text("("), Many("rands", Items::Expressions), Text(")"),
    ]),
    row(Variant::SuperCall, Language::Classes, 0, &[
        Word("super"), Label("method-name"), Text("("), Many("rands", Items::Expressions), Text(")"),
    ]),
    row(Variant::Oneself, Language::Classes, 0, &[Word("self")]),
];

/// The row of `variant`, which an `Expr::Special` always has.
pub fn of(variant: Variant) -> &'static Special {
    ALL.iter().find(|special| special.variant == variant).unwrap_or(&ALL[0])
}

impl Special {
    /// What it starts with.
    pub fn opening(&self) -> &'static str {
        match self.pieces[0] {
            Word(text) | Text(text) => text,
            _ => "=",
        }
    }
}
