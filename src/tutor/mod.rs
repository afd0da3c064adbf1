//! A student's own work: derivations to check, questions to answer, and interpreters to audit.
//!
//! The three share the table in `mistake`. The last two take their programs from `generate`.

pub mod audit;
mod check;
pub mod documents;
mod generate;
pub mod handed_in;
mod misreading;
mod mistake;
pub mod quiz;
pub mod read;
mod trial;

pub use check::{Assignment, Derive, Report, Tally, check};
