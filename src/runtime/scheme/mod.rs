//! The values and the state that only Scheme has. They are here because the heap holds them.
//!
//! - `console` is a program's standard input.
//! - `exceptions` turns a fault into a value that a handler can catch.
//! - `hash` implements hash tables.
//! - `literals` writes characters, symbols and strings.
//! - `state` is what the primitives keep between calls.
//! - `manner` names the ways of writing a value, and `print_style` is Racket's way.

pub mod console;
pub mod exceptions;
pub mod hash;
pub mod literals;
pub mod manner;
pub mod print_style;
pub mod state;
