//! Applying the primitives. `apply.rs` checks the arguments and computes the common cases, and each
//! of the other files has the primitives for one kind of value.

mod apply;
mod arrays;
mod lists;
pub mod scheme;

pub use apply::{Application, HARD_WORK, of_one, of_two};
