//! Terms, states and programs, as annotated documents. Nothing here prints.

mod card;
mod doc;
pub mod explain;
pub mod inspect;
mod machine;
pub mod notation;
mod record;
mod trace;
pub mod typing;
mod worksheet;

pub use card::Panel;
pub use doc::{Doc, Emphasis, Gap, Grouping, LayoutMark, Role, Style, table};
pub use machine::Inspect;
pub use record::OutputRecord;
pub use trace::{Audience, Row, Tracer};
pub use worksheet::{Blank, Exercise, Worksheet};
