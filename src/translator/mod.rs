//! A translator as a machine, so that a translation is traced, stepped and played like a run.
//! Its state is the program, rewritten in part.

mod explain;
mod machine;

pub use machine::TranslatorMachine;
