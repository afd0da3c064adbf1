//! Reads a student's page as terms. Reading is a stage of its own, and it accounts for every line.
//! Its result is the `Derivation` of `derivation.rs`.
//!
//! | File               | Job                                                            |
//! |--------------------|----------------------------------------------------------------|
//! | `typography.rs`    | gives each symbol one spelling                                 |
//! | `headers.rs`       | removes page numbers, headers and footers                      |
//! | `plain.rs`         | removes margins, line numbers and comments                     |
//! | `printed.rs`       | removes what a printed trace has besides its terms             |
//! | `columns.rs`       | puts the premises of a tree one after another                  |
//! | `scan/`            | finds the terms, the definitions and the rules                 |
//! | `prose.rs`         | tells labels and reasons from what may be a claim              |
//! | `metavariables.rs` | tells a rule from a step                                       |
//! | `parse.rs`         | parses one term, with `derivation.pest`                        |
//! | `build.rs`         | makes it a `Term`, with `constructors.rs`, `continuations.rs`  |
//! | `links.rs`         | settles which term follows from which                          |
//! | `account.rs`       | gives each line its role, and reports any claim that was missed |

mod account;
mod build;
mod columns;
mod constructors;
mod continuations;
mod derivation;
mod grammar;
mod headers;
mod links;
mod metavariables;
mod parse;
mod plain;
mod printed;
mod prose;
mod scan;
mod typography;

use std::rc::Rc;

pub use derivation::{Derivation, EnvDefinition, LineRole, Link, WrittenTerm};
pub use parse::unclosed;

use crate::support::{Limit, Result, Source, limit};
use crate::syntax::Language;

/// Reads `text` as if `offset` bytes had come before it.
pub fn read(text: &str, language: Language, offset: u32) -> Result<Derivation> {
    if text.len() > limit::SOURCE_BYTES {
        return Err(Limit::Source.into());
    }
    let page = plain::plain(text, language)?;
    let (text_in_order, numbers) = columns::in_order(&page.lines);
    let source = Rc::new(Source::new(None, text_in_order));
    parse::with_room(&source.text, || {
        let (mut found, spans) = scan::scan(&source, &numbers, language, offset)?;
        links::settle(&mut found, page.layout);
        account::account(&mut found, text, &source.text, &numbers, &spans);
        Ok(found)
    })
}
