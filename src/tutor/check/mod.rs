//! A student's derivation, judged by the machine's rules.
//!
//! `page` settles the initial environment, and `chains` walks the chains of a derivation. For each
//! step, `judge` has `reach` look for the written term among all that the one before can become. If
//! it is not there, `diagnose` looks again as a student who makes each of the mistakes would.

mod adopt;
mod chains;
mod derive;
mod diagnose;
mod envs;
mod given;
mod judge;
mod lessons;
mod live;
mod names;
mod page;
mod quotes;
mod reach;
mod report;
mod rules;
mod search;
mod show;
mod slips;
mod source;
mod stack;
mod step;
mod tally;
mod values;

pub use derive::Derive;
pub use page::{Assignment, check};
pub use report::Report;
pub use tally::Tally;
