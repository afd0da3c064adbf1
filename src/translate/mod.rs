//! The translators, from one program to another.

mod nameless;

pub use nameless::translate;
