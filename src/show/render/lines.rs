//! Lays out documents and rows as lines of a given width, in any style.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::layout::layout;
use super::styler::{Styler, span};
use crate::show::view::{Doc, Role, Row, Style};

/// Rule names start this far from the right margin.
const LABEL: usize = 16;

/// On a wider screen, rule names stand where they would on one of this width.
const WIDEST: usize = 120;

/// However deep the gutter, a term gets this many columns.
const LEAST_ROOM: usize = 8;

fn write_spaces(styler: &dyn Styler, out: &mut String, mut count: usize) {
    const SPACES: &str = "                                                                ";
    while count > 0 {
        let piece = count.min(SPACES.len());
        styler.write(out, &SPACES[..piece], Style::default());
        count -= piece;
    }
}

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
    let label_column = match margins.label {
        Some(label) => width.min(WIDEST).saturating_sub(LABEL.max(label.len())),
        None => width + 1,
    };
    let room_before = |edge: usize| edge.saturating_sub(left).max(LEAST_ROOM);
    let first_room = room_before(label_column.saturating_sub(1));
    let lines = layout(doc, first_room, room_before(width), columns);
    for (number, line) in lines.into_iter().enumerate() {
        styler.begin_line(out);
        if !margins.gutter.is_empty() {
            styler.write(
                out,
                margins.gutter,
                Style {
                    role: Role::Faint,
                    ..Style::default()
                },
            );
        }
        let mut label = None;
        if number == 0 {
            styler.write(out, margins.first, Style::default());
            write_spaces(styler, out, line.indent);
            let gap = label_column.saturating_sub(left + line.width).max(1);
            label = margins.label.map(|text| (gap, text));
        } else {
            write_spaces(styler, out, margins.first.len() + line.indent);
        }
        span(styler, out, doc, line.bytes);
        styler.end_line(out, label);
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
        doc(
            styler,
            out,
            note,
            Margins {
                gutter,
                first,
                label: None,
            },
            width,
        );
    };
    if let Some(heading) = &row.heading {
        note(out, heading, "");
    }
    for definition in &row.before {
        note(out, definition, "  ");
    }
    doc(
        styler,
        out,
        &row.line(),
        Margins {
            gutter,
            first,
            label,
        },
        width,
    );
    for effect in &row.after {
        note(out, effect, "    ");
    }
}
