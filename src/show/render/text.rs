//! Plain and coloured text.

use super::backend::{Backend, Out};
use super::lines::{self, Margins};
use super::styler::{Coloured, Plain, Styler};
use crate::show::view::{Doc, Row};
use crate::support::words::harmless;

/// A width at which no line is broken.
pub const ENDLESS: usize = usize::MAX / 8;

pub struct Text {
    /// Whether the output goes to a terminal, even during a replay.
    is_on_terminal: bool,
    buffer: String,
}

impl Text {
    pub fn new(is_on_terminal: bool) -> Text {
        Text {
            is_on_terminal,
            buffer: String::new(),
        }
    }

    /// Writes whole lines. The copy is always plain.
    fn draw(&mut self, out: &mut Out, draw: impl Fn(&dyn Styler, &mut String)) {
        let is_coloured = out.page.colour.output;
        out.stream.end_line();
        self.buffer.clear();
        if !is_coloured || out.stream.copy.is_some() {
            draw(&Plain, &mut self.buffer);
            out.stream.keep(&self.buffer);
        }
        if is_coloured {
            self.buffer.clear();
            draw(&Coloured, &mut self.buffer);
        }
        out.stream.send(&self.buffer);
    }
}

impl Backend for Text {
    fn doc(&mut self, out: &mut Out, doc: &Doc) {
        let width = out.page.width;
        self.draw(out, |styler, text| {
            lines::doc(styler, text, doc, Margins::default(), width);
        });
    }

    fn flat(&mut self, out: &mut Out, doc: &Doc) {
        self.draw(out, |styler, text| {
            lines::doc(styler, text, doc, Margins::default(), ENDLESS);
        });
    }

    fn row(&mut self, out: &mut Out, row: &Row) {
        let width = out.page.width;
        let rule = row.rule.as_deref();
        if !self.is_on_terminal || row.summary.is_none() {
            return self.draw(out, |styler, text| {
                lines::row(styler, text, row, rule, width);
            });
        }
        // The copy is for `:save`, and so has the label that a check of the transcript will see.
        out.stream.end_line();
        let mut kept = String::new();
        let copy = out.stream.copy.take();
        self.draw(out, |styler, text| {
            lines::row(styler, text, row, row.label().as_deref(), width);
        });
        lines::row(&Plain, &mut kept, row, rule, width);
        out.stream.copy = copy;
        out.stream.keep(&kept);
    }

    fn value(&mut self, out: &mut Out, value: Option<&str>, _: bool) {
        if let Some(value) = value {
            out.stream.end_line();
            out.stream.write(&harmless(value));
            out.stream.write("\n");
        }
    }

    fn output(&mut self, out: &mut Out, printed: &str) {
        out.stream.write_part(&harmless(printed));
    }
}
