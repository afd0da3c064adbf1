//! A machine's state as data: the tree that every notation and format is printed from, and that a
//! person's derivation is read into.

mod builder;
mod look;
mod machines;
mod recent;
mod scene;
mod state;
mod stated;
mod tree;

pub use builder::{Builder, Definition, EnvNames, Novelty, near};
pub use look::{Context, Detail, Envs, Look, Notation, View};
pub use recent::Recent;
pub use scene::{DescribeObjects, Scene, Syntax};
pub use state::{cps_state, end_cont, outcome, pending_from, state};
pub use stated::{Hole, Stated};
pub use tree::*;
