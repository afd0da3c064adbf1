//! A run as rows: a chain of equations, or an outline of calls.

mod effects;
mod outline;
mod row;
mod summary;
mod tracer;

pub use outline::gutter;
pub use row::Row;
pub use tracer::{Audience, Tracer};
