//! One of the book's languages as the standard. The machine gives the answers.
//!
//! - `programs` chooses the programs, and `shrink` says how one of them can be made simpler.
//! - `standard` spells them as one interpreter wants them.

mod programs;
mod shrink;
mod standard;

pub use standard::BookAudit;
