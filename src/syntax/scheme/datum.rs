//! Scheme's data as they were written, which the tree keeps for quotations and for traces.

use std::any::Any;
use std::rc::Rc;

use crate::support::Name;
use crate::support::choice::choice;
use crate::support::number::Number;
use crate::support::number::real::Real;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DatumId(pub u32);

#[derive(Clone, Debug)]
pub enum Datum {
    Number(Number),
    Real(Real),
    Bool(bool),
    Char(char),
    Vector(Rc<[DatumId]>),
    /// `#hash((key . value) ...)`, with the comparison that its name stands for.
    Table(Equivalence, Rc<[DatumId]>),
    /// A symbol that no program can spell, which marks the records of one kind.
    Tag(Name),
    /// The parser that SLLGEN has made from a grammar. Only `scheme` knows its type.
    Parser(Rc<dyn Any>),
    Symbol(Name),
    String(Rc<str>),
    /// `tail` follows a dot. `'x` is the list `(quote x)`, written short.
    List {
        items: Rc<[DatumId]>,
        tail: Option<DatumId>,
        brackets: Brackets,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brackets {
    Round,
    Square,
    Prefix(Prefix),
}

choice! {
    pub enum Prefix {
        Quote = "'", Quasiquote = "`", Unquote = ",", UnquoteSplicing = ",@",
        Syntax = "#'", Quasisyntax = "#`", Unsyntax = "#,", UnsyntaxSplicing = "#,@",
    }
}

choice! {
    /// How a hash table compares its keys, under the name with which it is written.
    pub enum Equivalence { Eq = "#hasheq", Eqv = "#hasheqv", Equal = "#hash" }
}

/// How the user wrote an expression, which is what a trace shows.
#[derive(Clone, Copy, Debug)]
pub enum Spelling {
    Datum(DatumId),
    /// The items of `form` from the one at `from`.
    Body {
        form: DatumId,
        from: u32,
    },
    /// A `let*` without its first `from` bindings.
    LetStar {
        form: DatumId,
        from: u32,
    },
}

/// The characters that are written by name.
#[rustfmt::skip]
pub const CHARACTERS: [(&str, char); 13] = [
    ("nul", '\0'), ("null", '\0'), ("backspace", '\x08'), ("tab", '\t'), ("newline", '\n'),
    ("linefeed", '\n'), ("vtab", '\x0b'), ("page", '\x0c'), ("return", '\r'), ("space", ' '),
    ("rubout", '\x7f'), ("delete", '\x7f'), ("escape", '\x1b'),
];

/// The letters that follow a backslash in a string.
#[rustfmt::skip]
pub const ESCAPES: [(char, char); 8] = [
    ('n', '\n'), ('t', '\t'), ('r', '\r'), ('a', '\x07'), ('b', '\x08'), ('v', '\x0b'),
    ('f', '\x0c'), ('e', '\x1b'),
];
