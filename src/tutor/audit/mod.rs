//! A student's interpreter, held against the machine on generated programs.

mod finding;
mod interpreter;
mod programs;
mod search;
mod shrink;

pub use finding::unloadable;
pub use interpreter::Interpreter;
pub use search::Audit;
