//! Terms and programs as documents, in the notation that the settings ask for.
//!
//! - `terms` writes a term, and `values` one thing that a run holds.
//! - `quotes` writes what stands between `<<` and `>>`. `source` and `types` have the book's syntax
//!   for it, and `scheme` has Scheme's.
//! - `printer` has the brackets and gaps that all of these use, and `memo` keeps text that recurs.

mod memo;
mod printer;
mod quotes;
mod scheme;
mod source;
mod terms;
mod types;
mod values;

pub use memo::Memo;
pub use printer::TermPrinter;
pub use source::{expression, source};
pub use terms::{definition, document, write};
pub use types::{annotation, interface};
pub use values::{env, java_object, preamble, result, stack, value};
