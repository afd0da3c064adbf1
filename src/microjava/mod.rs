//! MicroJava, from its grammar to its explanations.

mod explain;
pub mod machine;
pub mod syntax;
mod terms;
