//! The stack machine of the first lecture: its syntax, its rules, its terms and its explanations.

mod explain;
mod machine;
mod syntax;
mod terms;

pub use machine::StackMachine;
pub use syntax::{Opcode, parse};
