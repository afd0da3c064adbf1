//! Guesses at what a failed input was meant to be.

mod language;
mod names;

pub use language::other_language;
pub use names::{keywords, recursion, unbound};
