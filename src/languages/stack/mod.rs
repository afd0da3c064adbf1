//! The stack machine of the first lecture: its syntax, its rules, its terms and its explanations.

mod explain;
mod machine;
mod syntax;
mod terms;

pub use machine::StackMachine;
pub use syntax::{Opcode, parse};

/// The grammar, as `:help` shows it.
pub const PRODUCTIONS: &str = "\
    Action: halt | incr; Action | add; Action | push Integer; Action | pop; Action
    as a list: (push 3 push 4 add halt)";
