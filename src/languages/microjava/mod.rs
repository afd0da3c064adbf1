//! MicroJava: its syntax, its rules, its terms and its explanations.

mod equations;
mod explain;
mod machine;
mod syntax;
mod terms;
mod values;

pub use equations::JavaRule;
pub use machine::JavaMachine;
