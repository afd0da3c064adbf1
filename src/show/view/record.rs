//! A result that tools read as fields, and people as lines.

use serde_json::Value;

use super::doc::Doc;

pub struct OutputRecord {
    pub fields: Vec<(&'static str, Value)>,
    pub lines: Vec<Doc>,
}

impl OutputRecord {
    pub fn of(fields: impl IntoIterator<Item = (&'static str, Value)>) -> OutputRecord {
        OutputRecord {
            fields: fields.into_iter().collect(),
            lines: Vec::new(),
        }
    }
}
