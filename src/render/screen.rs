//! Where a session's output goes, in the format that the settings ask for.

use std::io::{ErrorKind, Write};

use serde_json::json;

use super::latex::{self, Latex};
use super::text::{self, Coloured, Ink, Margins, Plain};
use super::{diagnostic, json};
use crate::text::choice::choice;
use crate::text::words::{harmless, reason};
use crate::text::{Diagnostic, Failure, Result};
use crate::view::{Doc, Role, Row};

choice! {
    pub enum Format { Text = "text", Json = "json", Latex = "latex" }
}

#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub format: Format,
    pub width: usize,
    /// Whether the output, and the errors, are coloured.
    pub colour: (bool, bool),
    /// The rows of the terminal, if the output goes to one.
    pub height: Option<usize>,
}

/// The most of one input's output that is kept for `:save`.
const COPY_BYTES: usize = 8 << 20;

pub struct Screen<'a> {
    out: &'a mut dyn Write,
    /// Without a stream of their own, errors go with the rest.
    err: Option<&'a mut dyn Write>,
    pub page: Page,
    /// What has been shown, without colour. It is given up if it grows too long.
    pub copy: Option<String>,
    /// Output that waits to be read a screen at a time, in sections that are best kept whole.
    pub held: Vec<String>,
    /// Whether somebody will show what is held.
    pub can_hold: bool,
    /// A program has printed part of a line.
    mid_line: bool,
    /// Inside a LaTeX document.
    typesetting: bool,
    /// In JSON, what the next row defines.
    preamble: Vec<Doc>,
    failure: Option<std::io::Error>,
    buffer: String,
}

impl<'a> Screen<'a> {
    pub fn new(out: &'a mut dyn Write, err: Option<&'a mut dyn Write>, page: Page) -> Screen<'a> {
        Screen {
            out,
            err,
            page,
            copy: None,
            held: Vec::new(),
            can_hold: false,
            mid_line: false,
            typesetting: false,
            preamble: Vec::new(),
            failure: None,
            buffer: String::new(),
        }
    }

    /// Fails once the output has.
    pub fn status(&self) -> Result<()> {
        match &self.failure {
            None => Ok(()),
            Some(error) if error.kind() == ErrorKind::BrokenPipe => {
                Err(Diagnostic::new(Failure::Closed, "the output was closed"))
            }
            Some(error) => {
                Err(Diagnostic::usage(format!("cannot write the output: {}", reason(error))))
            }
        }
    }

    pub fn into_result(self) -> std::io::Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    /// Runs `show` with errors among the other output, as a transcript has them.
    pub fn together<T>(&mut self, show: impl FnOnce(&mut Self) -> T) -> T {
        let (err, page) = (self.err.take(), self.page);
        let shown = show(self);
        (self.err, self.page) = (err, page);
        shown
    }

    /// Remembers the first write that failed.
    pub fn note(&mut self, written: std::io::Result<()>) {
        self.failure = self.failure.take().or(written.err());
    }

    pub fn flush(&mut self) {
        let flushed = self.out.flush();
        self.note(flushed);
    }

    fn keep(&mut self, text: &str) {
        self.copy = self
            .copy
            .take()
            .filter(|copy| copy.len() + text.len() <= COPY_BYTES)
            .map(|copy| copy + text);
    }

    /// Writes what has been laid out already, and keeps no copy.
    pub fn send(&mut self, text: &str) {
        match self.held.last_mut() {
            Some(section) => *section += text,
            None if self.failure.is_none() => {
                self.failure = self.out.write_all(text.as_bytes()).err()
            }
            None => {}
        }
    }

    /// Holds back the rest of this input's output, if it can be shown a screen at a time.
    pub fn hold(&mut self) {
        if self.can_hold && self.is_watched() {
            self.held.push(String::new());
        }
    }

    /// Marks a good place for a screen to end.
    pub fn section(&mut self) {
        if !self.held.is_empty() {
            self.held.push(String::new());
        }
    }

    /// Whether a person is reading text at a terminal.
    pub fn is_watched(&self) -> bool {
        self.page.height.is_some() && self.page.format == Format::Text
    }

    /// Shows something to such a person alone: no script sees it, and `:save` leaves it out.
    pub fn aside(&mut self, show: impl FnOnce(&mut Self)) {
        if self.is_watched() {
            self.end_line();
            let copy = self.copy.take();
            show(self);
            self.copy = copy;
        }
    }

    /// An aside that says what to do next.
    pub fn guide(&mut self, sentence: &str) {
        let mut doc = Doc::default();
        doc.advice(Role::Faint, sentence);
        self.aside(|screen| screen.doc(&doc));
    }

    /// The opposite of an aside: `show` writes only the copy.
    pub fn unseen(&mut self, show: impl FnOnce(&mut Screen)) {
        let mut sink = std::io::sink();
        let mut screen = Screen::new(&mut sink, None, self.page);
        screen.copy = self.copy.take();
        show(&mut screen);
        self.copy = screen.copy;
    }

    fn raw(&mut self, text: &str) {
        self.keep(text);
        self.send(text);
    }

    pub fn end_line(&mut self) {
        if std::mem::take(&mut self.mid_line) {
            self.raw("\n");
        }
    }

    /// Writes whole lines, in whichever inks are wanted.
    fn draw(&mut self, draw: impl Fn(&dyn Ink, &mut String, usize)) {
        self.end_line();
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.clear();
        let is_coloured = self.page.colour.0 && !self.typesetting;
        match (self.typesetting, is_coloured) {
            (true, _) => draw(&Latex, &mut buffer, latex::WIDTH),
            (_, true) if self.copy.is_none() => {}
            _ => draw(&Plain, &mut buffer, self.page.width),
        }
        self.keep(&buffer);
        if is_coloured {
            buffer.clear();
            draw(&Coloured, &mut buffer, self.page.width);
        }
        self.send(&buffer);
        self.buffer = buffer;
    }

    fn is_json(&self) -> bool {
        self.page.format == Format::Json
    }

    /// A document, broken to fit the page.
    pub fn doc(&mut self, doc: &Doc) {
        match self.is_json() {
            true => self.raw(&json::line(&[("text", json!(doc.text))])),
            false => {
                self.draw(|ink, out, width| text::doc(ink, out, doc, Margins::default(), width))
            }
        }
    }

    pub fn docs(&mut self, docs: &[Doc]) {
        docs.iter().for_each(|doc| self.doc(doc));
    }

    /// A document on one line, however long.
    pub fn flat(&mut self, doc: &Doc) {
        if self.is_json() || self.typesetting {
            return self.doc(doc);
        }
        self.draw(|ink, out, _| text::doc(ink, out, doc, Margins::default(), usize::MAX / 8));
    }

    pub fn blank(&mut self) {
        if !self.is_json() {
            self.doc(&Doc::default());
        }
    }

    pub fn say(&mut self, sentence: &str) {
        self.doc(&Doc::prose(Role::Plain, sentence));
    }

    pub fn begin_document(&mut self) {
        if self.page.format == Format::Latex && !std::mem::replace(&mut self.typesetting, true) {
            self.end_line();
            self.raw(latex::BEGIN);
        }
    }

    pub fn end_document(&mut self) {
        if std::mem::take(&mut self.typesetting) {
            self.raw(latex::END);
        }
    }

    /// What a trace defines before its first row.
    pub fn preamble(&mut self, mut definitions: Vec<Doc>) {
        if self.is_json() {
            self.preamble = definitions;
        } else if !definitions.is_empty() {
            definitions.push(Doc::default());
            self.docs(&definitions);
        }
    }

    pub fn row(&mut self, row: &Row) {
        if self.is_json() {
            let preamble = std::mem::take(&mut self.preamble);
            return self.raw(&json::row(row, &preamble));
        }
        self.draw(|ink, out, width| text::row(ink, out, row, width));
    }

    /// An input of a transcript, as the prompt would have shown it.
    pub fn echo(&mut self, language: &str, input: &str) {
        if self.is_json() {
            return self.raw(&json::line(&[("input", json!(input)), ("lang", json!(language))]));
        }
        let mut prompt = format!("{language}> ");
        for line in input.split('\n') {
            self.flat(&Doc::of(Role::Rule, &prompt).with(Role::Heading, line));
            prompt = format!("{:>1$}", ">> ", prompt.len());
        }
    }

    /// The result of a run. One with no value is shown only to a tool that has read its trace.
    pub fn value(&mut self, value: Option<&str>, was_traced: bool) {
        match value {
            _ if self.is_json() && (was_traced || value.is_some()) => {
                self.raw(&json::line(&[("value", json!(value.unwrap_or("")))]))
            }
            // A typeset derivation already ends in its value.
            Some(value) if !self.typesetting => {
                self.end_line();
                self.raw(&harmless(value));
                self.raw("\n");
            }
            _ => {}
        }
    }

    /// What a program has printed.
    pub fn output(&mut self, printed: &str) {
        if printed.is_empty() {
        } else if self.is_json() {
            self.raw(&json::line(&[("output", json!(printed))]));
        } else if self.typesetting {
            printed.lines().for_each(|line| self.doc(&Doc::plain(line)));
        } else {
            self.raw(&harmless(printed));
            self.mid_line = !printed.ends_with('\n');
        }
    }

    /// Shows `error`, and returns it.
    pub fn reported(&mut self, error: Diagnostic) -> Result<()> {
        self.error(&error);
        Err(error)
    }

    pub fn error(&mut self, diagnostic: &Diagnostic) {
        self.end_line();
        if self.typesetting {
            self.say(&format!("error: {}", diagnostic.message));
            self.end_document();
            if self.err.is_none() {
                return;
            }
        }
        if self.is_json() {
            self.raw(&json::error(diagnostic));
            if self.err.is_none() {
                return;
            }
        }
        let lines = diagnostic::lines(diagnostic, self.page.width);
        let width = self.page.width;
        let draw = |ink: &dyn Ink| {
            let mut out = String::new();
            // Only a line with gaps in it is meant to be broken.
            let width = |line: &Doc| if line.marks.is_empty() { usize::MAX / 8 } else { width };
            lines
                .iter()
                .for_each(|line| text::doc(ink, &mut out, line, Margins::default(), width(line)));
            out
        };
        if !self.is_json() {
            self.keep(&draw(&Plain));
        }
        self.flush();
        let mut text = if self.page.colour.1 { draw(&Coloured) } else { draw(&Plain) };
        if diagnostic.failure == Failure::Interrupted {
            // The terminal has echoed `^C`.
            text.insert(0, '\n');
        }
        match &mut self.err {
            // Nothing is left to tell of a failure to write an error.
            Some(err) => drop(err.write_all(text.as_bytes())),
            None => self.send(&text),
        }
    }
}
