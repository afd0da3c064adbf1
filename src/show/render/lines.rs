//! Lays out documents and rows as lines of a given width, in any style.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::layout::layout;
use super::styler::{Styler, span};
use crate::show::view::{Doc, Role, Row, Style};

/// Rule names start this far from the right margin, or from column 120 on a wider screen.
const LABEL: usize = 16;

/// The text to the left of a document's lines, and to the right of its first line.
#[derive(Default)]
pub struct Margins<'a> {
    pub gutter: &'a str,
    pub first: &'a str,
    pub label: Option<&'a str>,
}

pub fn doc(styler: &dyn Styler, out: &mut String, doc: &Doc, margins: Margins, width: usize) {
    let measured = styler.columns().map(|columns| doc.measured(columns));
    let doc = measured.as_ref().unwrap_or(doc);
    let columns = styler.columns().unwrap_or(|c| c.width().unwrap_or(0));
    let left = margins.gutter.width() + margins.first.len();
    let column = margins
        .label
        .map_or(width + 1, |label| width.min(120).saturating_sub(LABEL.max(label.len())));
    let room = |edge: usize| edge.saturating_sub(left).max(8);
    for (number, line) in
        layout(doc, room(column.saturating_sub(1)), room(width), columns).into_iter().enumerate()
    {
        styler.begin_line(out);
        if !margins.gutter.is_empty() {
            styler.write(out, margins.gutter, Style { role: Role::Faint, ..Style::default() });
        }
        let mut blank = line.indent + if number == 0 { 0 } else { margins.first.len() };
        if number == 0 {
            styler.write(out, margins.first, Style::default());
        }
        while blank > 0 {
            const SPACES: &str = "                                                                ";
            styler.write(out, &SPACES[..blank.min(SPACES.len())], Style::default());
            blank -= blank.min(SPACES.len());
        }
        span(styler, out, doc, line.bytes);
        let gap = column.saturating_sub(left + line.width).max(1);
        styler.end_line(out, margins.label.filter(|_| number == 0).map(|label| (gap, label)));
    }
}

pub fn row(styler: &dyn Styler, out: &mut String, row: &Row, label: Option<&str>, width: usize) {
    let gutter = &row.gutter[..];
    let first = if row.equals {
        "= "
    } else if row.level.is_some() {
        ""
    } else {
        "  "
    };
    let note = |out: &mut String, note, first| {
        doc(styler, out, note, Margins { gutter, first, label: None }, width);
    };
    row.heading.iter().for_each(|heading| note(out, heading, ""));
    row.before.iter().for_each(|definition| note(out, definition, "  "));
    doc(styler, out, &row.line(), Margins { gutter, first, label }, width);
    row.after.iter().for_each(|effect| note(out, effect, "    "));
}
