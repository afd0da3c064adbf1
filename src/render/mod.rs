//! Documents to bytes: plain or coloured text, JSON Lines, LaTeX and DOT.

mod diagnostic;
pub mod dot;
mod json;
mod latex;
mod layout;
mod screen;
pub mod text;

pub use screen::{Format, Page, Screen};
