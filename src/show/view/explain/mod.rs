//! Steps and rules in a student's words.

mod class_chain;
mod expression;
pub mod rules;
mod sentence;
mod thread_lanes;
pub mod threads;

pub use sentence::{ExplainStep, Sentence};
