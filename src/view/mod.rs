//! Machine states and programs, as annotated documents. Nothing here runs a rule or prints.

mod doc;
mod effects;
mod environment;
mod faults;
pub mod inspect;
mod look;
mod machines;
mod outline;
pub mod rules;
mod shown;
mod term;
mod tracer;
mod unparse;
mod unparse_scheme;
mod values;
mod writer;

pub use doc::{Doc, Emphasis, Gap, Grouping, Mark, Role, Style, table};
pub use faults::diagnose;
pub use look::{Context, Detail, Envs, Look, Notation, View};
pub use shown::{Shown, machine_for};
pub use tracer::{Row, Stop, Tracer};
pub use values::result;
pub use writer::{Syntax, Writer};
