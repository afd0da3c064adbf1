//! A student's own work: derivations to check, questions to answer, and interpreters to audit.
//!
//! The three share the names in `mistake`. The last two take their programs from `generate`, and
//! learn from `misreading` what a student with each misconception would make of them.

pub mod audit;
mod check;
mod generate;
mod misreading;
mod mistake;
pub mod quiz;
pub mod read;
mod trial;

pub use check::{Derive, Report, Tally, check};
