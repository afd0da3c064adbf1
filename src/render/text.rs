//! Plain and coloured text.

use std::ops::Range;

use colored::{Color, Colorize};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::layout::{Columns, layout};
use crate::view::{Doc, Emphasis, Role, Row, Style};

/// Rule names start this far from the right margin, or from column 120 on a wider screen.
const LABEL: usize = 16;

/// How one back end writes the pieces of a line.
pub trait Ink {
    fn write(&self, out: &mut String, text: &str, style: Style);

    /// How wide its characters are, if not as on a terminal.
    fn columns(&self) -> Option<Columns> {
        None
    }

    /// Whether it tells styles apart.
    fn has_styles(&self) -> bool {
        true
    }

    fn end_line(&self, out: &mut String, label: Option<(usize, &str)>) {
        if let Some((gap, label)) = label {
            out.extend(std::iter::repeat_n(' ', gap));
            self.write(out, label, Style { role: Role::Rule, ..Style::default() });
        }
        out.push('\n');
    }

    fn begin_line(&self, _out: &mut String) {}
}

pub struct Plain;

impl Ink for Plain {
    fn write(&self, out: &mut String, text: &str, _: Style) {
        *out += text;
    }

    fn has_styles(&self) -> bool {
        false
    }
}

/// Only the terminal's own colours are used, and no white, black or yellow, so that it reads on
/// a dark background and on a light one.
pub struct Coloured;

impl Ink for Coloured {
    fn write(&self, out: &mut String, text: &str, Style { role, emphasis }: Style) {
        if text.is_empty() {
            return;
        }
        let colour = match role {
            _ if emphasis == Emphasis::New => Some(Color::Green),
            _ if emphasis == Emphasis::Context => None,
            Role::Keyword => Some(Color::Magenta),
            Role::Number | Role::Rule => Some(Color::Cyan),
            Role::String => Some(Color::Green),
            Role::Error => Some(Color::Red),
            Role::Plain | Role::Quote | Role::Heading | Role::Faint => None,
        };
        let is_bold = matches!(emphasis, Emphasis::Redex | Emphasis::New)
            || matches!(role, Role::Heading | Role::Error);
        let is_dim = emphasis == Emphasis::Context || role == Role::Faint;
        let mut styled = colour.map_or_else(|| text.normal(), |colour| text.color(colour));
        styled = if is_dim {
            styled.dimmed()
        } else if is_bold {
            styled.bold()
        } else {
            styled
        };
        colored::control::set_override(true);
        *out += &styled.to_string();
    }
}

/// Writes `bytes` of `doc`, style by style.
pub fn span(ink: &dyn Ink, out: &mut String, doc: &Doc, bytes: Range<usize>) {
    if !ink.has_styles() {
        return ink.write(out, &doc.text[bytes], Style::default());
    }
    let mut next = doc.styles.partition_point(|style| style.0 <= bytes.start);
    let mut at = bytes.start;
    while at < bytes.end {
        let end = doc.styles.get(next).map_or(bytes.end, |style| style.0.min(bytes.end));
        if end > at {
            ink.write(
                out,
                &doc.text[at..end],
                next.checked_sub(1).map_or_else(Style::default, |index| doc.styles[index].1),
            );
        }
        (at, next) = (end, next + 1);
    }
}

/// What stands left of a document's lines, and right of its first.
#[derive(Default)]
pub struct Margins<'a> {
    pub gutter: &'a str,
    pub first: &'a str,
    pub label: Option<&'a str>,
}

pub fn doc(ink: &dyn Ink, out: &mut String, doc: &Doc, margins: Margins, width: usize) {
    let measured = ink.columns().map(|columns| doc.measured(columns));
    let doc = measured.as_ref().unwrap_or(doc);
    let columns = ink.columns().unwrap_or(|c| c.width().unwrap_or(0));
    let left = margins.gutter.width() + margins.first.len();
    let column = margins
        .label
        .map_or(width + 1, |label| width.min(120).saturating_sub(LABEL.max(label.len())));
    let room = |edge: usize| edge.saturating_sub(left).max(8);
    for (number, line) in
        layout(doc, room(column.saturating_sub(1)), room(width), columns).into_iter().enumerate()
    {
        ink.begin_line(out);
        if !margins.gutter.is_empty() {
            ink.write(out, margins.gutter, Style { role: Role::Faint, ..Style::default() });
        }
        let mut blank = line.indent + if number == 0 { 0 } else { margins.first.len() };
        if number == 0 {
            ink.write(out, margins.first, Style::default());
        }
        while blank > 0 {
            const SPACES: &str = "                                                                ";
            ink.write(out, &SPACES[..blank.min(SPACES.len())], Style::default());
            blank -= blank.min(SPACES.len());
        }
        span(ink, out, doc, line.bytes);
        let gap = column.saturating_sub(left + line.width).max(1);
        ink.end_line(out, margins.label.filter(|_| number == 0).map(|label| (gap, label)));
    }
}

pub fn row(ink: &dyn Ink, out: &mut String, row: &Row, width: usize) {
    let gutter = &row.gutter[..];
    let first = if row.equals {
        "= "
    } else if row.level.is_some() {
        ""
    } else {
        "  "
    };
    let note = |out: &mut String, note, first| {
        doc(ink, out, note, Margins { gutter, first, label: None }, width)
    };
    row.before.iter().for_each(|definition| note(out, definition, "  "));
    doc(ink, out, &row.line(), Margins { gutter, first, label: row.rule.as_deref() }, width);
    row.after.iter().for_each(|effect| note(out, effect, "    "));
}
