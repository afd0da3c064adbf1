//! Goes through a page once, and finds its terms, its definitions, its programs and its rules.
//! All that lies between them is prose, which `account.rs` then looks over.
//!
//! - `scanner` holds the position in the page, and what has been found.
//! - `steps` reads what follows an `=`.
//! - `starts` reads a term that has no `=` before it.
//! - `definitions` reads the definition of an environment, or a program that is written out.

mod definitions;
mod scanner;
mod starts;
mod steps;

pub use scanner::{ClaimedSpan, scan};
