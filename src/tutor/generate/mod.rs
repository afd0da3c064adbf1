//! Seeded programs. The same seed gives the same programs on every machine.
//!
//! `lecture` writes programs like the slides', and `free` writes any that have a type. Neither runs
//! its programs: the caller does, and keeps the useful ones.
//!
//! - `exercises` writes programs to be typed, or to be put into continuation-passing style.
//! - `generator` makes the random choices and tracks the scope, and `exp` is the result.
//!
//! A released seed must keep its programs, so the choices must keep their order and their weights.

mod exercises;
mod exp;
mod free;
mod generator;
mod lecture;

pub use exp::{Exp, ExpKind, Var, constant, variable};
pub use generator::{Edition, Generator, LANGUAGES};
