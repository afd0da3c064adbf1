//! What the typed classes of section 9.5 add to the checker.
//!
//! - `classes` checks each declaration of a class or an interface.
//! - `expressions` finds the types of `new`, `send`, `cast` and the other new expressions.
//! - `subtypes` decides whether one type can stand for another.

pub mod classes;
pub mod expressions;
pub mod subtypes;
