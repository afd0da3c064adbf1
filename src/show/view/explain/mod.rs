//! Steps, rules and faults in a student's words.

mod class_chain;
mod expression;
mod faults;
pub mod rules;
mod sentence;
mod thread_lanes;
mod threads;

pub use faults::diagnose;
pub use sentence::{ExplainStep, Sentence};
