//! Scheme's data as they were written, which the tree keeps for quotations and for traces.

use std::rc::Rc;

use super::Number;
use crate::text::Name;
use crate::text::choice::choice;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DatumId(pub u32);

#[derive(Clone, Debug)]
pub enum Datum {
    Number(Number),
    Bool(bool),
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
    pub enum Prefix { Quote = "'", Quasiquote = "`", Unquote = ",", UnquoteSplicing = ",@" }
}

/// The user's own words for an expression, which is what a trace shows.
#[derive(Clone, Copy, Debug)]
pub enum Written {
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
