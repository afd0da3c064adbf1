//! Checking one derivation as it is typed, or a class's files.

use std::path::Path;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::host::{self, Files};
use super::reply::{fields_of, reply, settings_in};
use crate::show::render::csv;
use crate::show::view::OutputRecord;
use crate::support::{Diagnostic, Result};
use crate::tutor::documents::Document;
use crate::tutor::handed_in::files as submissions;
use crate::tutor::read::read;
use crate::tutor::{self, Assignment, Report, Tally, documents as document};

/// The most text of one file that is sent back, for the editor to show.
const SHOWN_BYTES: usize = 1 << 20;

/// A field that is left empty sets nothing.
fn assignment<'a>(settings: &str, program: &'a str, given: &'a str) -> Result<Assignment<'a>> {
    let settings = settings_in(settings)?;
    let [program, given] =
        [program, given].map(|text| Some(text).filter(|text| !text.trim().is_empty()));
    let assignment = Assignment {
        program,
        given,
        semantics: settings.semantics,
        options: settings.options(),
    };
    // A fault in the language, the program or the environment is no file's.
    tutor::check(Document::default(), assignment)?;
    Ok(assignment)
}

/// A record's fields, and its lines as `lines`.
fn with_lines(record: &OutputRecord) -> Value {
    let mut fields = fields_of(record);
    fields["lines"] = record.lines.iter().map(|line| line.text.as_str()).collect();
    fields
}

#[wasm_bindgen]
pub fn check_text(settings: &str, program: &str, given: &str, text: &str) -> String {
    reply(|| {
        let assignment = assignment(settings, program, given)?;
        let document = if text.trim().is_empty() {
            Document::default()
        } else {
            document::read(text.as_bytes())?
        };
        let last_term = read(&document.text, assignment.semantics.language, 0)?.last_term;
        let report = tutor::check(document, assignment)?;
        let marks: Value = report.marks().iter().map(with_lines).collect();
        Ok(
            json!({ "marks": marks, "summary": with_lines(&report.summary("")), "lastTerm": last_term }),
        )
    })
}

/// A browser cannot go on after a library's panic. So the page asks again, and `damaged` then has the
/// name of each file that caused one, a line to each.
#[wasm_bindgen]
pub fn check_files(
    settings: &str,
    program: &str,
    given: &str,
    files: &Files,
    damaged: &str,
) -> String {
    reply(|| {
        let assignment = assignment(settings, program, given)?;
        let host = files.host();
        let mut rows = Vec::new();
        let mut tally = Tally::default();
        let mut gradebook = csv::line(Report::COLUMNS);
        let mut visit = |name: &str, bytes: Result<Vec<u8>>| {
            host::reading(name);
            let document = if damaged.lines().any(|other| other == name) {
                Err(Diagnostic::program("the file is damaged"))
            } else {
                bytes.and_then(|bytes| document::read(&bytes))
            };
            let text = document
                .as_ref()
                .ok()
                .map(|document| document.text.clone())
                .filter(|text| text.len() <= SHOWN_BYTES);
            let report = document.and_then(|document| tutor::check(document, assignment));
            let report =
                report.unwrap_or_else(|error| Report::refused(&error.message, assignment.options));
            let record = report.row(name, 0);
            gradebook += &csv::row(&Report::COLUMNS, &record);
            let mut row = fields_of(&record);
            row["text"] = json!(text);
            rows.push(row);
            tally.add(&report);
            Ok(())
        };
        for path in submissions::files_at(&*host, Path::new("")) {
            let bytes = submissions::bytes_of(&*host, &path);
            submissions::each_file(&path.display().to_string(), bytes, &mut visit)?;
        }
        Ok(json!({ "rows": rows, "tally": with_lines(&tally.record()), "gradebook": gradebook }))
    })
}
