//! A machine's state as data: the tree that every notation and format is printed from, and that a
//! person's derivation is read into.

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
