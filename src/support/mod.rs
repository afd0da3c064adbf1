//! What every later stage shares. Nothing here knows any language.
//!
//! - `source` is program text with its positions, and `name` is an identifier.
//! - `number` has the integers, fractions and floats.
//! - `diagnostic` is an error, `words` has small pieces of English, and `limit` has the bounds on
//!   any input.
//! - `choice` declares an enum whose variants have spellings.
//! - `host` is all that the rest may ask of the outside world.
//! - `files` reads and writes through the host, and `paths` tidies the names of files.
//! - `decode` reads text as editors save it, and `wxme` as DrRacket does.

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
