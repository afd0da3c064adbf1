//! Steps, rules and faults in a student's words.

mod expression;
mod faults;
pub mod rules;
mod sentence;
mod threads;

pub use faults::diagnose;
pub use sentence::{ExplainStep, Sentence};
