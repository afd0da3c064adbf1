//! What every format provides.

use super::page::Page;
use super::stream::Stream;
use crate::show::view::inspect::Snapshot;
use crate::show::view::{Doc, OutputRecord, Panel, Role, Row};
use crate::support::{Diagnostic, Place};

/// Where a format writes, and for what page.
pub struct Out<'a, 'b> {
    pub stream: &'a mut Stream<'b>,
    pub page: Page,
}

pub trait Backend {
    /// A document, broken to fit the page.
    fn doc(&mut self, out: &mut Out, doc: &Doc);

    /// A document on one line, however long.
    fn flat(&mut self, out: &mut Out, doc: &Doc) {
        self.doc(out, doc);
    }

    fn blank(&mut self, out: &mut Out) {
        self.doc(out, &Doc::default());
    }

    /// What a trace defines before its first row.
    fn preamble(&mut self, out: &mut Out, definitions: Vec<Doc>) {
        for definition in &definitions {
            self.doc(out, definition);
        }
        if !definitions.is_empty() {
            self.blank(out);
        }
    }

    fn row(&mut self, out: &mut Out, row: &Row);

    /// Receives the machine's state at the rows that have just been made.
    fn snapshot(&mut self, _snapshot: Snapshot) {}

    /// Receives what stands beside the row that has just been made, and the source that it is about.
    fn panel(&mut self, _panel: &Panel, _focus: &Place) {}

    fn record(&mut self, out: &mut Out, record: &OutputRecord) {
        for line in &record.lines {
            self.doc(out, line);
        }
    }

    /// An input of a transcript, as the prompt would have shown it.
    fn echo(&mut self, out: &mut Out, language: &str, input: &str) {
        let mut prompt = format!("{language}> ");
        for line in input.split('\n') {
            self.flat(out, &Doc::of(Role::Rule, &prompt).with(Role::Heading, line));
            prompt = format!("{:>1$}", ">> ", prompt.len());
        }
    }

    /// The result of a run, if it has one.
    fn value(&mut self, out: &mut Out, value: Option<&str>, was_traced: bool);

    /// What a program has printed.
    fn output(&mut self, out: &mut Out, printed: &str);

    /// Writes an error into the output, and says whether it did. Plain text uses standard error.
    fn error(&mut self, _out: &mut Out, _diagnostic: &Diagnostic) -> bool {
        false
    }

    /// Ends a format that makes a whole file of a trace.
    fn end(&mut self, _out: &mut Out) {}
}
