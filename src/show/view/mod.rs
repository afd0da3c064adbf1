//! Terms, states and programs, as annotated documents. Nothing here prints.
//!
//! - `doc` is the document that every view builds.
//! - `notation` writes a term as a document, and `trace` writes a run as rows.
//! - `inspect` answers the commands that look at a state, and `explain` puts steps into words.
//! - `machine` is the trait for a machine that can do all of this.
//! - `record` is a result with fields, `card` is a list beside a step, and `worksheet` is a
//!   handout.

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
