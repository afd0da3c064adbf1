//! Where a session's output goes, in the format that the settings ask for.

use std::io::Write;

use super::backend::{Backend, Out};
use super::json::Json;
use super::latex::Latex;
use super::page::{Format, Page};
use super::player::{Packaging, Player};
use super::stream::Stream;
use super::styler::{Coloured, Plain, Styler};
use super::text::Text;
use super::{csv, diagnostic};
use crate::show::view::inspect::Snapshot;
use crate::show::view::{Doc, OutputRecord, Panel, Role, Row};
use crate::support::words::harmless;
use crate::support::{Diagnostic, Failure, Place, Result};

pub struct Screen<'a> {
    pub stream: Stream<'a>,
    /// Without a stream of their own, errors go with the rest.
    err: Option<&'a mut dyn Write>,
    pub page: Page,
    /// Whether this is the prompt's screen, which can page long output.
    pub is_prompt: bool,
    /// Whether the current table of CSV has its row of column names.
    pub has_header: bool,
    pub packaging: Packaging,
    text: Text,
    json: Json,
    /// The format of the trace being written, if that makes a whole file.
    document: Option<Box<dyn Backend>>,
}

impl<'a> Screen<'a> {
    pub fn new(out: &'a mut dyn Write, err: Option<&'a mut dyn Write>, page: Page) -> Screen<'a> {
        let stream = Stream::new(out);
        let text = Text::new(page.height.is_some());
        let json = Json::default();
        Screen {
            stream,
            err,
            page,
            is_prompt: false,
            has_header: false,
            packaging: Packaging::default(),
            text,
            json,
            document: None,
        }
    }

    /// Hands the output to the format that is in use.
    fn with<T>(&mut self, write: impl FnOnce(&mut dyn Backend, &mut Out) -> T) -> T {
        let backend: &mut dyn Backend = match (&mut self.document, self.page.format) {
            (Some(document), _) => &mut **document,
            (None, Format::Json) => &mut self.json,
            (None, Format::Text | Format::Latex | Format::Html | Format::Csv) => &mut self.text,
        };
        write(
            backend,
            &mut Out {
                stream: &mut self.stream,
                page: self.page,
            },
        )
    }

    /// Gives an error if writing the output has failed.
    pub fn status(&self) -> Result<()> {
        self.stream.status()
    }

    /// Runs `show` with errors among the other output, as a transcript has them.
    pub fn together<T>(&mut self, show: impl FnOnce(&mut Self) -> T) -> T {
        let err = self.err.take();
        let page = self.page;
        let shown = show(self);
        self.err = err;
        self.page = page;
        shown
    }

    /// Holds back the rest of this input's output, if it can be shown a screen at a time.
    pub fn hold(&mut self) {
        if self.is_prompt && self.is_watched() {
            self.stream.held.sections.push(String::new());
        }
    }

    /// Marks a good place for a screen to end.
    pub fn section(&mut self) {
        if !self.stream.held.sections.is_empty() {
            self.stream.held.sections.push(String::new());
        }
    }

    /// Whether a person is reading text at a terminal.
    pub fn is_watched(&self) -> bool {
        self.page.height.is_some() && self.page.format == Format::Text
    }

    /// Shows something only to a person at a terminal. Scripts and `:save` never see it.
    pub fn aside(&mut self, show: impl FnOnce(&mut Self)) {
        if self.is_watched() {
            self.stream.end_line();
            let copy = self.stream.copy.take();
            show(self);
            self.stream.copy = copy;
        }
    }

    /// An aside that says what to do next.
    pub fn guide(&mut self, sentence: &str) {
        let mut doc = Doc::default();
        doc.advice(Role::Faint, sentence);
        self.aside(|screen| screen.doc(&doc));
    }

    /// Writes only to the copy that `:save` keeps, and not to the screen.
    pub fn unseen(&mut self, show: impl FnOnce(&mut Screen)) {
        let mut sink = std::io::sink();
        let mut screen = Screen::new(&mut sink, None, self.page);
        screen.stream.copy = self.stream.copy.take();
        show(&mut screen);
        self.stream.copy = screen.stream.copy;
    }

    /// How many lines `docs` would take.
    pub fn height_of(&self, docs: &[Doc]) -> usize {
        let mut sink = std::io::sink();
        let mut screen = Screen::new(&mut sink, None, self.page);
        screen.stream.lines = Some(0);
        screen.docs(docs);
        screen.stream.lines.unwrap_or(0)
    }

    pub fn doc(&mut self, doc: &Doc) {
        self.with(|format, out| format.doc(out, doc));
    }

    pub fn docs(&mut self, docs: &[Doc]) {
        for doc in docs {
            self.doc(doc);
        }
    }

    pub fn flat(&mut self, doc: &Doc) {
        self.with(|format, out| format.flat(out, doc));
    }

    pub fn blank(&mut self) {
        self.with(|format, out| format.blank(out));
    }

    pub fn say(&mut self, sentence: &str) {
        self.doc(&Doc::prose(Role::Plain, sentence));
    }

    pub fn begin_document(&mut self) {
        if self.page.format == Format::Latex && self.document.is_none() {
            self.document = Some(Box::new(self.with(|_, out| Latex::begin(out))));
        }
    }

    /// A web page holds all that a run prints, so it begins before any form does.
    pub fn begin_page(&mut self, title: String, program: Option<Place>) {
        if self.page.format == Format::Html && self.document.is_none() {
            self.document = Some(Box::new(Player::new(title, program, self.packaging)));
        }
    }

    pub fn snapshot(&mut self, snapshot: Snapshot) {
        self.with(|format, _| format.snapshot(snapshot));
    }

    pub fn panel(&mut self, panel: &Panel, focus: &Place) {
        self.with(|format, _| format.panel(panel, focus));
    }

    pub fn end_document(&mut self) {
        self.with(|format, out| format.end(out));
        self.document = None;
    }

    pub fn preamble(&mut self, definitions: Vec<Doc>) {
        self.with(|format, out| format.preamble(out, definitions));
    }

    pub fn row(&mut self, row: &Row) {
        self.with(|format, out| format.row(out, row));
    }

    pub fn record(&mut self, record: &OutputRecord) {
        self.with(|format, out| format.record(out, record));
    }

    /// One file's result among many: a row of JSON, a row of CSV under these `columns`, or a line.
    pub fn table_row(&mut self, columns: &[&str], record: &OutputRecord) {
        match self.page.format {
            Format::Json => self.record(record),
            Format::Csv => {
                if !self.has_header {
                    self.stream.write(&csv::line(columns.iter().copied()));
                    self.has_header = true;
                }
                self.stream.write(&csv::row(columns, record));
            }
            _ => {
                if let Some(line) = record.lines.first() {
                    self.flat(line);
                }
            }
        }
        self.stream.flush();
    }

    pub fn echo(&mut self, language: &str, input: &str) {
        self.with(|format, out| format.echo(out, language, input));
    }

    pub fn value(&mut self, value: Option<&str>, was_traced: bool) {
        self.with(|format, out| format.value(out, value, was_traced));
    }

    pub fn output(&mut self, printed: &str) {
        if !printed.is_empty() {
            self.with(|format, out| format.output(out, printed));
        }
    }

    /// What a program has written to its error port.
    pub fn complain(&mut self, text: &str) {
        match &mut self.err {
            _ if text.is_empty() => {}
            Some(err) => {
                self.stream.keep(&harmless(text));
                self.stream.flush();
                // If an error cannot be written, there is nowhere left to report that.
                drop(err.write_all(harmless(text).as_bytes()));
            }
            None => self.output(text),
        }
    }

    /// Shows `error`, and returns it.
    pub fn reported(&mut self, error: Diagnostic) -> Result<()> {
        self.error(&error);
        Err(error)
    }

    pub fn error(&mut self, error: &Diagnostic) {
        self.stream.end_line();
        let is_written = self.with(|format, out| format.error(out, error));
        self.end_document();
        if is_written && self.err.is_none() {
            return;
        }
        if self.page.format != Format::Json {
            self.stream
                .keep(&diagnostic::text(&Plain, error, self.page.width));
        }
        self.stream.flush();
        let styler: &dyn Styler = if self.page.colour.errors {
            &Coloured
        } else {
            &Plain
        };
        let mut text = diagnostic::text(styler, error, self.page.width);
        if error.failure == Failure::Interrupted {
            // The terminal has echoed `^C`.
            text.insert(0, '\n');
        }
        match &mut self.err {
            // If an error cannot be written, there is nowhere left to report that.
            Some(err) => drop(err.write_all(text.as_bytes())),
            None => self.stream.send(&text),
        }
    }
}
