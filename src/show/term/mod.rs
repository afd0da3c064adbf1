//! A machine's state as data: the tree that every notation and format is printed from, and that a
//! person's derivation is read into.
//!
//! - `tree` defines terms.
//! - `state` makes the term of a whole state. Each machine gives its parts through the trait in
//!   `to_term`, and `machines` does so for the book's languages.
//! - `builder` makes the terms of values and environments, and `recent` keeps those that recur.
//! - `scene` is what is needed to describe a value, which includes the `options`.

mod builder;
mod machines;
mod options;
mod recent;
mod scene;
mod state;
mod to_term;
mod tree;

pub use builder::{Definition, EnvNames, Novelty, TermBuilder, near};
pub use options::{Context, Detail, Envs, Notation, TermOptions, View};
pub use recent::Recent;
pub use scene::{DescribeObjects, Scene, Syntax};
pub use state::{cps_state, end_cont, outcome, pending_from, state};
pub use to_term::{Hole, ToTerm};
pub use tree::*;
