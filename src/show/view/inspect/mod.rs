//! The answers to the commands that look at a program or at a state.
//!
//! - `ast` and `contours` look at a program.
//! - `bindings`, `store` and `pending` answer `:env`, `:store` and `:where`.
//! - `graph` finds a state's frames and pointers, and `numbering` gives them lasting names.
//! - `boxes` draws a graph in text, with its arrows in `lanes`.
//! - `snapshot` keeps a state for the player.

mod ast;
mod bindings;
mod boxes;
mod contours;
mod graph;
mod lanes;
mod numbering;
mod pending;
mod snapshot;
mod store;

pub use ast::ast;
pub use bindings::{Extent, environment, environment_within, in_notation, lookup, representation};
pub use boxes::diagram;
pub use contours::contours;
pub use graph::{Graph, GraphNode, NodeKind, NodeLine, OLDER, graph};
pub use numbering::Numbering;
pub use pending::{excerpt, pending};
pub use snapshot::{ROW_COLUMNS, Snapshot, Snapshots};
pub use store::store;
