//! Documents to bytes. Each format is a file behind `Backend`; `dot` draws diagrams alone.

mod backend;
mod diagnostic;
pub mod dot;
pub mod ink;
mod json;
mod latex;
mod layout;
mod lines;
mod page;
mod screen;
mod stream;
mod text;
pub mod worksheet;

pub use page::{Format, Page};
pub use screen::Screen;
