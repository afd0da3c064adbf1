//! The settings that output is made for.

use crate::support::choice::choice;
use crate::support::host::InColour;

choice! {
    pub enum Format { Text = "text", Json = "json", Latex = "latex", Html = "html", Csv = "csv" }
}

impl Format {
    pub fn for_extension(extension: &str) -> Option<Format> {
        match extension {
            "txt" => Some(Format::Text),
            "json" | "jsonl" => Some(Format::Json),
            "tex" => Some(Format::Latex),
            "html" | "htm" => Some(Format::Html),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub format: Format,
    pub width: usize,
    pub colour: InColour,
    /// The rows of the terminal, if the output goes to one.
    pub height: Option<usize>,
}
