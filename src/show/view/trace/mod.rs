//! A run as rows: a chain of equations, or an outline of calls.
//!
//! - `tracer` watches a machine and makes each `row`. `outline` arranges the rows as calls.
//! - `effects` says what a step did to the store, and `summary` what several steps did.

mod effects;
mod outline;
mod row;
mod summary;
mod tracer;

pub use outline::gutter;
pub use row::Row;
pub use tracer::{Audience, Tracer};
