//! What every request has in common: its settings, and the parts of its answer.

use serde_json::{Value, json};

use crate::session::settings::{SETTINGS, Settings};
use crate::show::render::{Format, Page, Screen};
use crate::show::view::{Doc, OutputRecord};
use crate::support::host::InColour;
use crate::support::words::harmless;
use crate::support::{Diagnostic, Place, Result};

/// Reads an object of settings, each under its name. Any other field is ignored.
pub fn settings_in(json: &str) -> Result<Settings> {
    let fields = serde_json::from_str(json).unwrap_or(Value::Null);
    let mut settings = Settings::default();
    for setting in &SETTINGS {
        if let Some(value) = fields[setting.name].as_str() {
            setting.set(&mut settings, value)?;
        }
    }
    settings.checked()
}

/// The answer itself, or else `{"error": …}`.
pub fn reply(answer: impl FnOnce() -> Result<Value>) -> String {
    answer()
        .unwrap_or_else(|error| json!({ "error": problem(&error) }))
        .to_string()
}

pub fn problem(error: &Diagnostic) -> Value {
    let details = error.notes.iter().chain(&error.hint);
    let range = |place: &Place| {
        let text = &place.source.text;
        let range = place.span.range();
        let from = position(text, range.start);
        let to = position(text, range.end);
        json!({ "file": place.source.path, "from": from, "to": to })
    };
    json!({
        "message": harmless(&error.message),
        "details": details.map(|detail| harmless(detail)).collect::<Vec<_>>(),
        "range": error.place.as_ref().map(range),
    })
}

/// The line, from 1, and the column, from 0 and in UTF-16 units as the editor counts them.
fn position(text: &str, offset: usize) -> [usize; 2] {
    let before = &text[..text.floor_char_boundary(offset)];
    let line = before.rsplit('\n').next().unwrap_or(before);
    [
        before.matches('\n').count() + 1,
        line.encode_utf16().count(),
    ]
}

pub fn fields_of(record: &OutputRecord) -> Value {
    record.fields.iter().cloned().collect()
}

/// `docs` as a terminal of `width` columns would get them, with its codes for colour.
pub fn coloured(docs: &[Doc], width: usize) -> String {
    let mut bytes = Vec::new();
    let page = Page {
        format: Format::Text,
        width: width.max(20),
        colour: InColour::BOTH,
        height: None,
    };
    Screen::new(&mut bytes, None, page).docs(docs);
    String::from_utf8_lossy(&bytes).trim_end().to_owned()
}
