//! Steps and rules in a student's words.
//!
//! - `sentence` is what any machine says about its next step, and `expression` says it for the
//!   book's languages.
//! - `rules` has each rule's equation.
//! - `threads` and `thread_lanes` describe the scheduler, and `class_chain` the search for a
//!   method.

mod class_chain;
mod expression;
pub mod rules;
mod sentence;
mod thread_lanes;
pub mod threads;

pub use sentence::{ExplainStep, Sentence};
