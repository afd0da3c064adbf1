//! The primitive operations: `table.rs` names them, `apply.rs` computes them, and each of the other
//! files has those for one kind of value.

mod apply;
mod arrays;
mod lists;
mod ports;
mod reals;
mod records;
mod strings;
mod table;

pub use apply::{Application, of_one, of_two};
pub use table::Primitive;
