//! What the modules of chapter 8 add to the checker.
//!
//! - `checker` finds the interface of a module's body, and expands the names of types.
//! - `interfaces` decides whether one interface can stand for another.

pub mod checker;
pub mod interfaces;
