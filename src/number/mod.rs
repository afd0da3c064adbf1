//! Numbers, as programs write them and compute with them.

mod integer;
pub mod real;

pub use integer::Number;
