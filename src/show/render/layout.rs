//! Chooses a document's line breaks, in two passes over its marks.
//!
//! The first pass finds how far each group and each gap reaches in the flat text, which is the
//! document on one line. The second fills lines, and breaks a group's gaps if the group does not fit.

use std::ops::Range;

use crate::show::view::{Doc, Gap, Grouping, LayoutMark};

/// The indent of the lines of a cramped group, from the line that it starts in.
const CRAMPED_INDENT: usize = 2;

/// The indent of a line that has started again near the margin.
const RESTART_INDENT: usize = 2;

/// Few documents have groups that are nested more deeply than this, or shorter lines than this.
const USUAL_DEPTH: usize = 32;
const USUAL_LINE: usize = 32;

pub struct Line {
    pub indent: usize,
    pub bytes: Range<usize>,
    /// Its width, with the indent.
    pub width: usize,
}

/// Gives the width of a character.
pub type Columns = fn(char) -> usize;

/// The lines of `doc`. The first may be narrower than the others, to leave room for a label.
pub fn layout(doc: &Doc, first_width: usize, width: usize, columns: Columns) -> Vec<Line> {
    let mut filler = LineFiller {
        doc,
        width,
        columns,
        room: first_width,
        indent: 0,
        first_byte: 0,
        first_column: 0,
        lines: Vec::with_capacity(doc.width() / USUAL_LINE),
    };
    if doc.width() > first_width {
        filler.break_groups();
    }
    filler.end_line(doc.text.len(), filler.position_of(doc.width()));
    filler.lines
}

/// How far the text after a mark must stay on one line, unless something in it breaks.
#[derive(Clone, Copy, Default)]
struct GroupExtent {
    /// The column in the flat text of the next gap that is not inside the mark's own group.
    column: u32,
    /// For the opening of a group, the position of the mark that closes it.
    close: u32,
}

/// The reach of each mark, found by going through them backwards.
fn reaches(doc: &Doc) -> Vec<GroupExtent> {
    let mut reaches = vec![GroupExtent::default(); doc.marks.len()];
    let mut open_groups = Vec::with_capacity(USUAL_DEPTH);
    let mut next_gap = doc.width() as u32;
    for (position, (reach, mark)) in reaches.iter_mut().zip(&doc.marks).enumerate().rev() {
        let here = GroupExtent {
            column: next_gap,
            close: position as u32,
        };
        match *mark {
            LayoutMark::Close => open_groups.push(here),
            LayoutMark::Gap { column, .. } => {
                *reach = here;
                next_gap = column;
            }
            LayoutMark::Open { .. } => {
                *reach = open_groups.pop().unwrap_or(here);
                next_gap = reach.column;
            }
        }
    }
    reaches
}

#[derive(Clone, Copy)]
struct Group {
    /// Where its further lines start.
    indent: usize,
    is_broken: bool,
    /// It starts too far right for its lines to be aligned under it.
    is_cramped: bool,
}

struct LineFiller<'a> {
    doc: &'a Doc,
    /// The width of the page, and that of the line being filled.
    width: usize,
    room: usize,
    columns: Columns,
    /// The indent of the line being filled, and where it starts in the flat text.
    indent: usize,
    first_byte: usize,
    first_column: usize,
    lines: Vec<Line>,
}

impl LineFiller<'_> {
    /// Where a `column` of the flat text comes on the line being filled.
    fn position_of(&self, column: usize) -> usize {
        self.indent + column.saturating_sub(self.first_column)
    }

    /// Lines that are aligned left of this position always have enough room.
    fn roomy_indent(&self) -> usize {
        self.width * 2 / 5
    }

    /// A group further right may still be aligned, if half of its text would end before this position.
    fn crowded_position(&self) -> usize {
        self.width * 3 / 4
    }

    /// Cramped groups are indented no further than this, however deeply they are nested.
    fn deepest_indent(&self) -> usize {
        self.width * 3 / 5
    }

    /// A line is worth starting again near the margin once it has passed this position.
    fn restart_position(&self) -> usize {
        self.width / 3
    }

    /// Ends a line at each gap that must break.
    fn break_groups(&mut self) {
        let reaches = reaches(self.doc);
        let mut outer_groups = Vec::with_capacity(USUAL_DEPTH);
        let mut group = Group {
            indent: 0,
            is_broken: true,
            is_cramped: false,
        };
        let mut next = 0;
        while let Some(&mark) = self.doc.marks.get(next) {
            let reach = reaches[next];
            let fits = self.position_of(reach.column as usize) <= self.room;
            next += 1;
            match mark {
                // Nothing breaks inside a group that fits.
                LayoutMark::Open { grouping, .. } if fits && grouping != Grouping::Tied => {
                    next = reach.close as usize + 1;
                }
                LayoutMark::Open {
                    column,
                    offset,
                    grouping,
                    ..
                } => {
                    let aligned = self.position_of(column as usize) + usize::from(offset);
                    let length = (reach.column - column) as usize;
                    outer_groups.push(group);
                    group = self.inner_group(group, grouping, aligned, length, fits);
                }
                LayoutMark::Close => group = outer_groups.pop().unwrap_or(group),
                LayoutMark::Gap {
                    column,
                    byte,
                    spaced,
                    gap,
                } => {
                    let position = self.position_of(column as usize);
                    if let Some(indent) = self.indent_after(gap, group, position, fits) {
                        self.break_line(byte as usize, position);
                        // The break takes the place of the gap's space.
                        self.first_byte = byte as usize + usize::from(spaced);
                        self.first_column = column as usize + usize::from(spaced);
                        self.indent = indent;
                    }
                }
            }
        }
    }

    /// A group of `length` columns inside `outer`, whose lines would be `aligned` at that position.
    fn inner_group(
        &self,
        outer: Group,
        grouping: Grouping,
        aligned: usize,
        length: usize,
        fits: bool,
    ) -> Group {
        let is_far_right = aligned > self.roomy_indent();
        // Prose can fill a narrow column, but a term needs room.
        let needed = if grouping == Grouping::Column {
            0
        } else {
            length / 2
        };
        let is_cramped = is_far_right && aligned + needed > self.crowded_position();
        let is_tied = grouping == Grouping::Tied;
        let indent = if is_tied && is_far_right {
            outer.indent
        } else if is_cramped {
            (self.indent + CRAMPED_INDENT).min(self.deepest_indent())
        } else {
            aligned
        };
        Group {
            indent,
            is_broken: !fits || (is_tied && outer.is_broken),
            is_cramped,
        }
    }

    /// The indent of the next line, if the `gap` at `position` breaks.
    fn indent_after(&self, gap: Gap, group: Group, position: usize, fits: bool) -> Option<usize> {
        let would_gain_room = !fits && position > group.indent;
        match gap {
            Gap::Always if group.is_broken => Some(group.indent),
            Gap::Fill if would_gain_room => Some(group.indent),
            Gap::Hug if would_gain_room && group.is_cramped => Some(group.indent),
            Gap::Restart if !fits && position > self.restart_position() => Some(RESTART_INDENT),
            _ => None,
        }
    }

    /// Ends the line before the gap at `byte` and `position`, without any spaces at its end.
    fn break_line(&mut self, byte: usize, position: usize) {
        let text = self.doc.text[self.first_byte..byte].trim_end_matches(' ');
        // A restart may follow another break, and then there is no line to end.
        if !text.is_empty() {
            let end = self.first_byte + text.len();
            self.end_line(end, position - (byte - end));
        }
    }

    /// Adds the line that ends at the byte `end`, and is `width` wide.
    fn end_line(&mut self, end: usize, width: usize) {
        if width <= self.room {
            self.lines.push(Line {
                indent: self.indent,
                bytes: self.first_byte..end,
                width,
            });
        } else {
            self.cut_line(end);
        }
        self.room = self.width;
    }

    /// Adds a line that is too long and has no gap to break at, by cutting it wherever it must be.
    fn cut_line(&mut self, end: usize) {
        let indent = self.indent.min(self.width / 2);
        let mut start = self.first_byte;
        let mut used = indent;
        for (offset, c) in self.doc.text[self.first_byte..end].char_indices() {
            let at = self.first_byte + offset;
            let columns = (self.columns)(c);
            if used + columns > self.room && at > start {
                self.lines.push(Line {
                    indent,
                    bytes: start..at,
                    width: used,
                });
                start = at;
                used = indent;
                self.room = self.width;
            }
            used += columns;
        }
        self.lines.push(Line {
            indent,
            bytes: start..end,
            width: used,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::show::view::Role;

    fn lines(doc: &Doc, first_width: usize, width: usize) -> Vec<String> {
        let text_of = |line: Line| {
            let text = " ".repeat(line.indent) + &doc.text[line.bytes];
            assert_eq!(line.width, text.chars().count(), "{text}");
            text
        };
        layout(doc, first_width, width, |_| 1)
            .into_iter()
            .map(text_of)
            .collect()
    }

    /// Adds `(head part ...)`, whose parts are aligned if it breaks.
    fn add_form(doc: &mut Doc, head: &str, parts: &[&Doc]) {
        doc.text(&format!("({head} "));
        doc.open(0);
        for (position, part) in parts.iter().enumerate() {
            if position > 0 {
                doc.gap(Gap::Always);
            }
            doc.append(part);
        }
        doc.close();
        doc.text(")");
    }

    fn form(head: &str, parts: &[&Doc]) -> Doc {
        let mut doc = Doc::default();
        add_form(&mut doc, head, parts);
        doc
    }

    #[test]
    fn a_group_breaks_only_if_it_does_not_fit() {
        let doc = form("-", &[&Doc::plain("first"), &Doc::plain("second")]);
        assert_eq!(lines(&doc, 16, 16), ["(- first second)"]);
        assert_eq!(lines(&doc, 15, 15), ["(- first", "   second)"]);
    }

    #[test]
    fn an_inner_group_stays_whole_while_the_outer_one_breaks() {
        let inner = form("+", &[&Doc::plain("one"), &Doc::plain("two")]);
        let doc = form("-", &[&inner, &inner]);
        assert_eq!(lines(&doc, 20, 20), ["(- (+ one two)", "   (+ one two))"]);
    }

    #[test]
    fn prose_fills_each_line_and_the_first_may_be_narrower() {
        let doc = Doc::prose(Role::Plain, "aa bb cc dd ee ff");
        assert_eq!(lines(&doc, 5, 11), ["aa bb", "cc dd ee ff"]);
    }

    #[test]
    fn a_word_that_is_longer_than_a_line_is_cut() {
        assert_eq!(
            lines(&Doc::plain("abcdefghij"), 4, 4),
            ["abcd", "efgh", "ij"]
        );
    }

    #[test]
    fn deep_nesting_stays_on_the_page_and_loses_no_text() {
        let mut doc = Doc::plain("0");
        for _ in 0..50 {
            doc = form("-", &[&Doc::plain("100"), &doc]);
        }
        let lines = lines(&doc, 40, 40);
        assert!(lines.iter().all(|line| line.len() <= 40), "{lines:#?}");
        assert_eq!(lines.concat().replace(' ', ""), doc.text.replace(' ', ""));
    }
}
