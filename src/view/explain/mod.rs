//! Steps, rules and faults in a student's words.

mod expression;
mod faults;
mod microjava;
pub mod rules;
mod sentence;
mod stack;
mod threads;

pub use faults::diagnose;
pub use sentence::{Explained, Sentence};
