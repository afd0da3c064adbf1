//! Chooses a document's line breaks, in two passes over its marks.

use std::ops::Range;

use crate::show::view::{Doc, Gap, Grouping, LayoutMark};

pub struct Line {
    pub indent: usize,
    pub bytes: Range<usize>,
    /// Its width, with the indent.
    pub width: usize,
}

/// How wide a character is.
pub type Columns = fn(char) -> usize;

struct Group {
    indent: usize,
    is_broken: bool,
    /// It starts too far right for its lines to be aligned under it.
    is_cramped: bool,
}

/// For each mark: the column of the next gap outside its group, and where the group ends.
fn reaches(doc: &Doc) -> Vec<(u32, u32)> {
    let mut reaches = vec![(0, 0); doc.marks.len()];
    let (mut outer, mut next) = (Vec::with_capacity(32), doc.width() as u32);
    for (position, (reach, mark)) in reaches.iter_mut().zip(&doc.marks).enumerate().rev() {
        match *mark {
            LayoutMark::Close => outer.push((next, position as u32)),
            LayoutMark::Gap { column, .. } => reach.0 = std::mem::replace(&mut next, column),
            LayoutMark::Open { .. } => {
                *reach = outer.pop().unwrap_or((next, position as u32));
                next = reach.0;
            }
        }
    }
    reaches
}

/// The lines of `doc`. The first may be narrower than the others, to leave room for a label.
pub fn layout(doc: &Doc, first_width: usize, width: usize, columns: Columns) -> Vec<Line> {
    let done = Vec::with_capacity(doc.width() / 32);
    let mut lines = Lines { doc, width, columns, room: first_width, done };
    // The line being filled starts at `start` in the text, and at column `from` of the flat text.
    let (mut start, mut from, mut indent) = (0, 0, 0);
    if doc.width() > first_width {
        let mut groups = Vec::with_capacity(32);
        let mut group = Group { indent: 0, is_broken: true, is_cramped: false };
        let (reaches, mut next) = (reaches(doc), 0);
        while let Some(mark) = doc.marks.get(next) {
            let (reach, close) = (reaches[next].0 as usize, reaches[next].1 as usize);
            next += 1;
            let fits = indent + reach.saturating_sub(from) <= lines.room;
            match *mark {
                // Nothing breaks inside a group that fits.
                LayoutMark::Open { grouping, .. } if fits && grouping != Grouping::Tied => {
                    next = close + 1
                }
                LayoutMark::Open { column, offset, grouping, .. } => {
                    let (column, offset) = (column as usize, usize::from(offset));
                    let (aligned, most) = (indent + column - from + offset, width * 2 / 5);
                    let needs = if grouping == Grouping::Column { 0 } else { (reach - column) / 2 };
                    let is_cramped = aligned > most && aligned + needs > width * 3 / 4;
                    let indent = match grouping {
                        Grouping::Tied if aligned > most => group.indent,
                        _ if is_cramped => (indent + 2).min(width * 3 / 5),
                        _ => aligned,
                    };
                    let is_broken = !fits || grouping == Grouping::Tied && group.is_broken;
                    let inner = Group { indent, is_broken, is_cramped };
                    groups.push(std::mem::replace(&mut group, inner));
                }
                LayoutMark::Close => group = groups.pop().unwrap_or(group),
                LayoutMark::Gap { column, byte, spaced, gap } => {
                    let (column, byte) = (column as usize, byte as usize);
                    let at = indent + column - from;
                    let next_indent = match gap {
                        Gap::Always if group.is_broken => group.indent,
                        Gap::Fill if !fits && at > group.indent => group.indent,
                        Gap::Hug if !fits && group.is_cramped && at > group.indent => group.indent,
                        Gap::Restart if !fits && at > width / 3 => 2,
                        _ => continue,
                    };
                    // A restart may follow a space, or another break.
                    let end = start + doc.text[start..byte].trim_end_matches(' ').len();
                    if end > start {
                        lines.add(Line { indent, bytes: start..end, width: at - (byte - end) });
                    }
                    (start, from, indent) =
                        (byte + usize::from(spaced), column + usize::from(spaced), next_indent);
                }
            }
        }
    }
    lines.add(Line { indent, bytes: start..doc.text.len(), width: indent + doc.width() - from });
    lines.done
}

struct Lines<'a> {
    doc: &'a Doc,
    width: usize,
    columns: Columns,
    /// The width of the next line.
    room: usize,
    done: Vec<Line>,
}

impl Lines<'_> {
    /// Adds `line`, cutting it wherever it must be if it has no gap to break at.
    fn add(&mut self, line: Line) {
        let mut room = std::mem::replace(&mut self.room, self.width);
        if line.width <= room {
            return self.done.push(line);
        }
        let indent = line.indent.min(self.width / 2);
        let (mut start, mut used) = (line.bytes.start, indent);
        for (offset, c) in self.doc.text[line.bytes.clone()].char_indices() {
            let (at, columns) = (line.bytes.start + offset, (self.columns)(c));
            if used + columns > room && at > start {
                self.done.push(Line { indent, bytes: start..at, width: used });
                (start, used, room) = (at, indent, self.width);
            }
            used += columns;
        }
        self.done.push(Line { indent, bytes: start..line.bytes.end, width: used });
    }
}
