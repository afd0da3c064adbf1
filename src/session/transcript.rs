//! The transcript format: inputs after `> ` and `>> `, comments after `;;`, and expected output.

use crate::support::choice::Choice;
use crate::support::words::clipped;
use crate::support::{Diagnostic, Result};
use crate::syntax::Language;

pub const HEADER: &str = ";; valueof transcript 1";

#[derive(Debug, Default, PartialEq, Eq)]
pub struct TranscriptEntry {
    /// The comments and blank lines before it, and its own lines, as they were written.
    pub lead: Vec<String>,
    pub written: Vec<String>,
    /// Where its first line is, from 1.
    pub line: usize,
    pub language: Option<Language>,
    /// `None` for the closing comments, and for any text before the first input.
    pub input: Option<String>,
    pub expected: Vec<String>,
}

/// The language and the text of a line that has `mark` at its start, or after a language's name.
fn marked<'a>(line: &'a str, mark: &str) -> Option<(Option<Language>, &'a str)> {
    let (name, rest) = line.split_at(line.find('>')?);
    let language = if name.is_empty() {
        None
    } else {
        Some(Language::named(name)?)
    };
    let mut text = rest.strip_prefix(mark)?.chars();
    text.next()
        .is_none_or(char::is_whitespace)
        .then_some((language, text.as_str()))
}

pub fn parse(text: &str) -> Result<Vec<TranscriptEntry>> {
    let first = text.trim_start().lines().next().unwrap_or("");
    let version = first
        .strip_prefix(HEADER.trim_end_matches('1'))
        .unwrap_or("")
        .trim();
    if version != "1" && version.starts_with(|c: char| c.is_ascii_digit()) {
        let version = clipped(version, 20);
        let message =
            format!("this transcript has version {version}, and this valueof reads only version 1");
        return Err(Diagnostic::usage(message).hint(Some("a newer valueof will read it")));
    }
    let mut entries: Vec<TranscriptEntry> = Vec::new();
    // The comments and blank lines that no entry has taken yet.
    let mut lead: Vec<String> = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let open = entries
            .last_mut()
            .filter(|entry| lead.is_empty() && entry.expected.is_empty());
        if let Some((language, input)) = marked(line, ">") {
            let lead = std::mem::take(&mut lead);
            let written = vec![line.into()];
            let input = Some(input.into());
            let expected = Vec::new();
            entries.push(TranscriptEntry {
                lead,
                written,
                line: number,
                language,
                input,
                expected,
            });
        } else if let (
            Some((_, more)),
            Some(TranscriptEntry {
                input: Some(input),
                written,
                ..
            }),
        ) = (marked(line.trim_start(), ">>"), open)
        {
            input.extend(["\n", more]);
            written.push(line.into());
        } else if line.starts_with(";;") || line.trim().is_empty() {
            lead.push(line.into());
        } else {
            if entries.is_empty() {
                let lead = std::mem::take(&mut lead);
                entries.push(TranscriptEntry {
                    lead,
                    line: number,
                    ..TranscriptEntry::default()
                });
            }
            // Blank lines count only inside the output.
            let blank = lead.extract_if(.., |line| line.trim().is_empty()).count();
            let line = line
                .strip_prefix('\\')
                .unwrap_or(line)
                .trim_end()
                .to_owned();
            if let Some(entry) = entries.last_mut() {
                entry.expected.extend(vec![String::new(); blank]);
                entry.expected.push(line);
            }
        }
    }
    entries.push(TranscriptEntry {
        lead,
        ..TranscriptEntry::default()
    });
    Ok(entries)
}

/// The lines of `output` as they are compared.
pub fn lines(output: &str) -> Vec<String> {
    output
        .trim_end()
        .lines()
        .map(|line| line.trim_end().to_owned())
        .collect()
}

pub fn write_input(transcript: &mut String, input: &str) {
    for (line, mark) in input
        .split('\n')
        .zip([">"].into_iter().chain(std::iter::repeat(">>")))
    {
        transcript.extend([mark, if line.is_empty() { "" } else { " " }, line, "\n"]);
    }
}

pub fn write_output(transcript: &mut String, lines: &[String]) {
    for line in lines {
        let is_ambiguous = line.starts_with(";;")
            || line.starts_with('\\')
            || marked(line, ">")
                .or(marked(line.trim_start(), ">>"))
                .is_some();
        transcript.extend([if is_ambiguous { "\\" } else { "" }, line, "\n"]);
    }
}
