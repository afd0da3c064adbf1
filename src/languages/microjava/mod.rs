//! MicroJava: its syntax, its rules, its terms and its explanations.
//!
//! - `syntax` parses and checks a program, and `machine` runs it.
//! - `terms` and `values` show the machine's state.
//! - `explain` says what the next step does, and `equations` has the rules for `:help`.

mod equations;
mod explain;
mod machine;
mod syntax;
mod terms;
mod values;

pub use equations::JavaRule;
pub use machine::JavaMachine;
