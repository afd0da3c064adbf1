//! A student's interpreter, held against the book's language or a teacher's solution.
//!
//! - `loading` runs the interpreter's file, `interpreter` asks it about a program, and `reply` is
//!   its answer. `meter` keeps each run within a budget.
//! - `standard` is the trait for what it is held to. `book` and `solution` implement it.
//! - `search` looks for the smallest failure of each form, with the help of `shrink` and `blame`.
//! - `finding` holds what was found, and `report` puts that into words.

mod blame;
mod book;
mod finding;
mod interpreter;
mod loading;
mod meter;
mod reply;
mod report;
mod search;
mod shrink;
mod solution;
mod standard;

pub use book::BookAudit;
pub use finding::{Finding, UNSUPPORTED};
pub use interpreter::{Interpreter, in_one_line};
pub use loading::LoadedFile;
pub use report::AuditReport;
pub use solution::SolutionAudit;
