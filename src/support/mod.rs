//! What every later stage shares: source text, places in it, names, limits and diagnostics.

pub mod choice;
pub mod decode;
mod diagnostic;
pub mod files;
pub mod host;
pub mod limit;
mod name;
pub mod number;
pub mod paths;
mod source;
pub mod words;
mod wxme;

pub use diagnostic::{Diagnostic, Failure, Result};
pub use limit::Limit;
pub use name::{Name, NameKind};
pub use source::{Place, Source, Span};
