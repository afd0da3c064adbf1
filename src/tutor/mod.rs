//! A student's own work: derivations to check, questions to answer, and interpreters to audit.
//!
//! - `documents` gets the text out of a PDF or Word file, and `handed_in` the files out of an archive.
//! - `read` finds the terms on a page, and `check` judges its steps.
//! - `quiz` asks questions, and `audit` tries a student's interpreter.
//! - `generate` writes programs for both, as a `tree`, with the choices of `random`. `trial` runs one.
//! - `mistake` is the table of misconceptions, and `misreading` gives the answer that each leads to.

pub mod audit;
mod check;
pub mod documents;
mod generate;
pub mod handed_in;
mod misreading;
mod mistake;
pub mod quiz;
mod random;
pub mod read;
mod tree;
mod trial;

pub use check::{Assignment, Derive, Report, Tally, check};
