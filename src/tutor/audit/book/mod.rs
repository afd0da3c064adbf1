//! One of the book's languages as the standard. The machine gives the answers.

mod programs;
mod shrink;
mod standard;

pub use standard::BookAudit;
