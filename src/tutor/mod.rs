//! A student's own work.

mod check;
mod mistake;

pub use check::{Derive, Report, Tally, check};
