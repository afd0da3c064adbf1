//! Terms, states and programs, as annotated documents. Nothing here prints.

mod doc;
pub mod explain;
pub mod inspect;
pub mod notation;
mod record;
mod shown;
mod trace;
pub mod typing;
mod worksheet;

pub use doc::{Doc, Emphasis, Gap, Grouping, Mark, Role, Style, table};
pub use record::Record;
pub use shown::Shown;
pub use trace::{Reader, Row, Tracer};
pub use worksheet::{Blank, Exercise, Worksheet};
