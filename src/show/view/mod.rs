//! Terms, states and programs, as annotated documents. Nothing here prints.

mod card;
mod doc;
pub mod explain;
pub mod inspect;
mod machine;
pub mod notation;
mod record;
mod trace;
mod worksheet;

pub use card::{Card, Panel, PanelKind};
pub use doc::{Doc, Emphasis, Gap, Grouping, LayoutMark, Role, Style, table};
pub use machine::Inspect;
pub use record::OutputRecord;
pub use trace::{Audience, Row, Tracer, gutter};
pub use worksheet::{Blank, Exercise, Worksheet};
