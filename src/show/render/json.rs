//! JSON Lines.

use serde_json::{Map, Value, json};

use super::backend::{Backend, Out};
use crate::show::view::{Doc, OutputRecord, Row};
use crate::support::Diagnostic;
use crate::support::words::is_unsafe;

#[derive(Default)]
pub struct Json {
    /// What the next row defines.
    preamble: Vec<Doc>,
}

impl Backend for Json {
    fn doc(&mut self, out: &mut Out, doc: &Doc) {
        out.stream.write(&line(&[("text", json!(doc.text))]));
    }

    fn blank(&mut self, _: &mut Out) {}

    fn preamble(&mut self, _: &mut Out, definitions: Vec<Doc>) {
        self.preamble = definitions;
    }

    fn row(&mut self, out: &mut Out, step: &Row) {
        out.stream
            .write(&row(step, &std::mem::take(&mut self.preamble)));
    }

    fn record(&mut self, out: &mut Out, record: &OutputRecord) {
        out.stream.write(&line(&record.fields));
    }

    fn echo(&mut self, out: &mut Out, language: &str, input: &str) {
        out.stream
            .write(&line(&[("input", json!(input)), ("lang", json!(language))]));
    }

    /// A tool that reads a trace always gets a last row, even if there is no value.
    fn value(&mut self, out: &mut Out, value: Option<&str>, was_traced: bool) {
        if was_traced || value.is_some() {
            out.stream
                .write(&line(&[("value", json!(value.unwrap_or("")))]));
        }
    }

    fn output(&mut self, out: &mut Out, printed: &str) {
        out.stream.write(&line(&[("output", json!(printed))]));
    }

    fn error(&mut self, out: &mut Out, diagnostic: &Diagnostic) -> bool {
        out.stream.write(&error(diagnostic));
        true
    }
}

/// One object on a line, its fields in the order given.
fn line(fields: &[(&str, Value)]) -> String {
    let fields: Vec<_> = fields
        .iter()
        .map(|(name, value)| format!("\"{name}\":{value}"))
        .collect();
    let line = format!("{{{}}}", fields.join(","));
    if !line.contains(is_unsafe) {
        return line + "\n";
    }
    // JSON allows these as they are, but a terminal would act on them.
    line.chars()
        .map(|c| {
            if is_unsafe(c) {
                format!("\\u{:04x}", c as u32)
            } else {
                c.into()
            }
        })
        .collect::<String>()
        + "\n"
}

/// `preamble` is what the first row's term needs defined.
fn row(row: &Row, preamble: &[Doc]) -> String {
    let mut fields = vec![
        ("step", json!(row.step)),
        ("rule", json!(row.rule)),
        ("term", json!(row.term.text)),
    ];
    if let Some(summary) = &row.summary {
        fields.push((
            "rules",
            summary.rules.iter().map(|rule| rule.name()).collect(),
        ));
    }
    if let Some(thread) = row.thread {
        fields.push(("thread", json!(thread)));
    }
    if let Some(heading) = &row.heading {
        fields.push(("switch", json!(heading.text)));
    }
    if let Some(level) = row.level {
        fields.push(("depth", json!(level)));
    }
    if let Some(result) = &row.result {
        fields.push(("result", json!(result.text)));
    }
    if let Some(span) = row.span {
        fields.push(("span", json!({ "start": span.start, "end": span.end })));
    }
    if !row.bindings.is_empty() {
        let binding =
            |(name, value): &(_, String)| json!({ "name": format!("{name}"), "value": value });
        fields.push(("bindings", row.bindings.iter().map(binding).collect()));
    }
    let without_let = |doc: &Doc| json!(doc.text.trim_start_matches("let "));
    if !preamble.is_empty() || !row.before.is_empty() {
        fields.push((
            "where",
            preamble
                .iter()
                .chain(&row.before)
                .map(without_let)
                .collect(),
        ));
    }
    if !row.after.is_empty() {
        fields.push(("effects", row.after.iter().map(without_let).collect()));
    }
    line(&fields)
}

fn error(diagnostic: &Diagnostic) -> String {
    let mut fields = vec![("error", json!(diagnostic.message))];
    if let Some(place) = &diagnostic.place {
        let (line, column) = place.position();
        let at = [
            ("line".into(), json!(line)),
            ("column".into(), json!(column)),
        ];
        fields.push(("at", Value::Object(Map::from_iter(at))));
    }
    if let Some((place, _)) = diagnostic.also.as_deref() {
        let (line, column) = place.position();
        fields.push(("also", json!({ "line": line, "column": column })));
    }
    if !diagnostic.notes.is_empty() {
        fields.push(("notes", json!(diagnostic.notes)));
    }
    if let Some(hint) = &diagnostic.hint {
        fields.push(("hint", json!(hint)));
    }
    line(&fields)
}
