//! What a file says, read without running it.

use std::rc::Rc;

use super::read::read;
use crate::support::{Name, Source};
use crate::syntax::Language;
use crate::syntax::lexer::significant;
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId, Prefix};
use crate::syntax::tree::Code;

#[derive(Default)]
pub struct Literals {
    pub strings: Vec<Rc<str>>,
    /// The names that are quoted by themselves, as in `'count`, but for those that label an error.
    pub symbols: Vec<Name>,
}

pub fn literals(source: &Rc<Source>) -> Literals {
    let mut code = Code::default();
    let mut found = Literals::default();
    // A file that is cut short still has the data up to there.
    drop(read(&mut code, source));
    let symbol = |datum: DatumId| {
        if let Datum::Symbol(name) = code[datum] {
            Some(name)
        } else {
            None
        }
    };
    for (datum, _) in &code.data {
        match datum {
            Datum::String(text) => found.strings.push(Rc::clone(text)),
            Datum::List { items, .. } => {
                let head = items.first().and_then(|&head| symbol(head));
                if head.is_some_and(|head| head.text().ends_with("error")) {
                    continue;
                }
                for &item in items.iter() {
                    if let Datum::List {
                        items,
                        brackets: Brackets::Prefix(Prefix::Quote),
                        ..
                    } = &code[item]
                    {
                        found
                            .symbols
                            .extend(items.last().and_then(|&quoted| symbol(quoted)));
                    }
                }
            }
            _ => {}
        }
    }
    found
}

/// Whether `text` has `(define name` or `(define (name`, or another form that begins with `define`.
pub fn defines(text: &str, name: &str) -> bool {
    let mut follows_define = false;
    for token in significant(text, Language::Scheme) {
        match token.text {
            "(" | "[" => {}
            word if follows_define && word == name => return true,
            word => follows_define = word.starts_with("define"),
        }
    }
    false
}
