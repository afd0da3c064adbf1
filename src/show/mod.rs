//! How a machine's state is shown, in three stages.
//!
//! - `term` turns the state into a tree of `value-of`s, values and environments.
//! - `view` writes terms, traces and listings as documents, which are text with roles.
//! - `render` breaks a document into lines, and writes it as text, JSON, LaTeX or a page.

pub mod render;
pub mod term;
pub mod view;
