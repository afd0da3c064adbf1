//! Rows for a gradebook.

use serde_json::Value;

use crate::show::view::OutputRecord;
use crate::support::words::harmless;

/// One line of cells.
pub fn line<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    drop(writer.write_record(cells.into_iter().map(as_text)));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// The fields of `record` that have these names. One that it lacks is empty.
pub fn row(columns: &[&str], record: &OutputRecord) -> String {
    let cell = |column: &&str| match record.fields.iter().find(|field| field.0 == *column) {
        None | Some((_, Value::Null)) => String::new(),
        Some((_, Value::String(text))) => text.clone(),
        Some((_, other)) => other.to_string(),
    };
    line(
        columns
            .iter()
            .map(cell)
            .collect::<Vec<_>>()
            .iter()
            .map(String::as_str),
    )
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text. Some
/// take `;` to end a cell, so the same goes for what follows one.
fn as_text(cell: &str) -> String {
    let cell = harmless(cell).replace(['\n', '\t'], " ");
    let guarded = |part: &str| {
        let is_formula = part
            .trim_start()
            .starts_with(['=', '+', '-', '@', '"', '＝', '＋', '－', '＠']);
        if is_formula && part.parse::<i64>().is_err() {
            format!("'{part}")
        } else {
            part.to_owned()
        }
    };
    cell.split(';').map(guarded).collect::<Vec<_>>().join(";")
}
