//! Documents to bytes. Each format is a file behind `Backend`; `dot` and `svg` draw diagrams alone.

mod backend;
pub mod csv;
mod diagnostic;
pub mod dot;
mod json;
mod latex;
mod layout;
mod lines;
mod page;
mod player;
mod screen;
mod stream;
pub mod styler;
pub mod svg;
mod text;
pub mod worksheet;

pub use page::{Format, Page};
#[cfg(feature = "web")]
pub use player::Packaging;
pub use screen::Screen;
pub use stream::Held;
