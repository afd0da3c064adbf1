//! Documents to bytes. Each format is a file behind `Backend`; `dot` and `svg` draw diagrams alone.
//!
//! - `screen` takes a session's output and passes it to a `backend`, which writes to the `stream`.
//! - `page` has the format, the width and the colours.
//! - `text`, `json`, `latex` and `player` are the back ends.
//! - `layout` chooses line breaks, `lines` writes the lines, and `styler` their pieces.
//! - `diagnostic` writes an error, `csv` a gradebook, and `worksheet` a handout.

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
