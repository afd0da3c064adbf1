//! A result that tools read as fields, and people as lines.

use serde_json::Value;

use super::doc::Doc;

pub struct Record {
    pub fields: Vec<(&'static str, Value)>,
    pub lines: Vec<Doc>,
}

impl Record {
    pub fn of(fields: impl IntoIterator<Item = (&'static str, Value)>) -> Record {
        Record { fields: fields.into_iter().collect(), lines: Vec::new() }
    }
}
