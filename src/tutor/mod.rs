//! A student's own work, judged by the machine's rules.
//!
//! `check` walks the chains of a derivation. For each step, `reach` looks for the written term
//! among all that the one before can become, and if it is not there, `diagnose` looks again as a
//! student who makes each of the [`Mistake`]s would.

mod adopt;
mod check;
mod derive;
mod diagnose;
mod envs;
mod judge;
mod lessons;
mod live;
mod mistake;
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

pub use check::check;
pub use derive::Derive;
pub use report::{Report, Tally};
