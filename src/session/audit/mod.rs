//! `valueof audit`: finds the submissions, audits them side by side, and shows what is found.

mod command;
mod entry;

pub use command::AuditRequest;
#[cfg(feature = "web")]
pub use command::Auditor;
