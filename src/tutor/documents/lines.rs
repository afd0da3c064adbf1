//! A document's text, with the page or the paragraph that each line is in.

use std::fmt;

use crate::support::{Diagnostic, Limit, Result, limit};

/// Where a person would look for a line of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Page(usize),
    Paragraph(usize),
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Position::Page(number) => f.pad(&format!("page {number}")),
            Position::Paragraph(number) => f.pad(&format!("paragraph {number}")),
        }
    }
}

#[derive(Default)]
pub struct Document {
    /// A form feed ends each page but the last.
    pub text: String,
    /// One for each line. It is empty where the file's own line numbers will do.
    pub positions: Vec<Position>,
}

impl Document {
    /// Where a person would look for `line`: `line 6`, `page 2` or `paragraph 9`.
    pub fn place(&self, line: usize) -> String {
        let position = self.positions.get(line.wrapping_sub(1));
        position.map_or_else(|| format!("line {line}"), ToString::to_string)
    }

    /// The same after its preposition: `on line 6` or `in paragraph 9`.
    pub fn at(&self, line: usize) -> String {
        let has_paragraphs = matches!(self.positions.first(), Some(Position::Paragraph(_)));
        format!(
            "{} {}",
            if has_paragraphs { "in" } else { "on" },
            self.place(line)
        )
    }
}

impl From<String> for Document {
    fn from(text: String) -> Document {
        Document {
            text,
            positions: Vec::new(),
        }
    }
}

/// The error for a file that has no text to read. It completes "the file is ...".
pub fn refusal(what: &str) -> Diagnostic {
    Diagnostic::program(format!("the file is {what}"))
}

/// Gathers the text of a word processor's file, or of a web page.
#[derive(Default)]
pub struct Paragraphs {
    document: Document,
    /// The paragraphs that have ended. Empty ones are not counted.
    count: usize,
    /// The offset at which the current paragraph starts.
    start: usize,
    /// A paragraph has ended, but its line end waits in case a table's cell ends too.
    owes_break: bool,
}

impl Paragraphs {
    /// Adds text, in which a line end breaks the line but not the paragraph.
    pub fn push(&mut self, text: &str) -> Result<()> {
        if self.document.text.len() + text.len() > limit::SOURCE_BYTES {
            return Err(Limit::Source.into());
        }
        self.break_if_owed();
        self.document.text += text;
        let breaks = text.matches('\n').count();
        let position = Position::Paragraph(self.count + 1);
        self.document
            .positions
            .extend(std::iter::repeat_n(position, breaks));
        Ok(())
    }

    fn break_if_owed(&mut self) {
        if std::mem::take(&mut self.owes_break) {
            let is_empty = self.document.text[self.start..].trim().is_empty();
            self.document
                .positions
                .push(Position::Paragraph(self.count + 1));
            self.document.text.push('\n');
            if !is_empty {
                self.count += 1;
            }
            self.start = self.document.text.len();
        }
    }

    pub fn end_paragraph(&mut self) {
        self.break_if_owed();
        self.owes_break = true;
    }

    /// Ends the paragraph, unless nothing has been added to it.
    pub fn end_block(&mut self) {
        self.owes_break |= self.document.text.len() > self.start;
    }

    /// The next cell of the row goes on the same line, well apart.
    pub fn end_cell(&mut self) -> Result<()> {
        self.owes_break = false;
        self.push("    ")
    }

    pub fn is_at_line_start(&self) -> bool {
        self.owes_break || self.document.text.is_empty() || self.document.text.ends_with('\n')
    }

    pub fn finish(mut self) -> Result<Document> {
        self.owes_break = true;
        self.break_if_owed();
        if self.document.text.trim().is_empty() {
            return Err(refusal("empty, or holds only pictures"));
        }
        Ok(self.document)
    }
}
