//! Terms and programs as documents, in the notation that the settings ask for.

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
