//! A student's derivation, judged by the machine's rules.
//!
//! `chains` walks the chains of a derivation. For each step, `reach` looks for the written term
//! among all that the one before can become, and if it is not there, `diagnose` looks again as a
//! student who makes each of the named mistakes would.

mod adopt;
mod chains;
mod derive;
mod diagnose;
mod envs;
mod judge;
mod lessons;
mod live;
mod names;
mod quotes;
mod reach;
mod report;
mod rules;
mod search;
mod show;
mod slips;
mod stack;
mod step;
mod values;

pub use chains::check;
pub use derive::Derive;
pub use report::{Report, Tally};
