//! A student's interpreter, held against the book's language or a teacher's solution.

mod blame;
mod book;
mod finding;
mod interpreter;
mod loading;
mod meter;
mod reply;
mod report;
mod search;
mod solution;
mod standard;

pub use book::BookAudit;
pub use finding::{Finding, UNSUPPORTED};
pub use interpreter::{Interpreter, in_one_line};
pub use loading::LoadedFile;
pub use report::AuditReport;
pub use solution::SolutionAudit;
