//! The stack machine of the first lecture: its syntax, its rules, its terms and its explanations.
//!
//! - `syntax` parses a program, and `machine` runs it.
//! - `terms` shows the machine's state, and `explain` says what the next instruction does.

mod explain;
mod machine;
mod syntax;
mod terms;

pub use machine::StackMachine;
pub use syntax::{Opcode, parse};
