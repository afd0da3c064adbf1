//! Numbers, as programs write them and compute with them.

pub mod effort;
mod integer;
pub mod real;

pub use integer::Number;
