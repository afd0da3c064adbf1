//! Seeded programs. The same seed gives the same programs on every machine.
//!
//! `lecture` writes programs like the slides', and `free` writes any that have a type. Neither runs
//! its programs: the caller does, and keeps the useful ones.

mod exercises;
mod exp;
mod free;
mod generator;
mod lecture;

pub use exp::{Exp, ExpKind, Var, constant, variable};
pub use generator::{Edition, Generator, LANGUAGES};
