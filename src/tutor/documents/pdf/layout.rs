//! Puts the glyphs of a page into lines, with the gaps and the indentation that the page has.

use std::collections::HashSet;

/// A glyph at the left end of its baseline. The units are points, and `y` grows upwards.
pub struct Glyph {
    pub text: String,
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub size: f64,
    pub follows_space: bool,
}

/// The most columns that a line is indented by.
const COLUMNS: f64 = 400.0;

/// How many times a page is searched for the start of a column, which bounds the time.
const SEARCHES: usize = 500;

// The rest are shares of a font's size.

/// A superscript or a subscript is within this of its line.
const SCRIPT_OFFSET: f64 = 0.5;

/// A glyph that rises further than this starts a cell of a table, which may almost touch the last.
const CELL_RISE: f64 = 0.75;
const BETWEEN_COLUMNS: f64 = 0.7;

/// A glyph belongs to a column if it is no further than this above the column's first.
const ABOVE_COLUMN: f64 = 2.0;

/// The gap between words. TeX draws no spaces, so there any gap is one. Elsewhere a small gap only
/// sets a formula's letters apart.
const WORD_GAP: f64 = 0.3;
const WORD_GAP_IN_TEX: f64 = 0.15;

/// `glyphs` are in the order in which they were drawn.
pub fn lines(glyphs: Vec<Glyph>) -> Vec<String> {
    let has_spaces = glyphs.iter().any(|glyph| glyph.text == " ");
    let word_gap = if has_spaces {
        WORD_GAP
    } else {
        WORD_GAP_IN_TEX
    };
    let mut lines = Vec::new();
    for column in columns(without_spaces(glyphs)) {
        lines.extend(lines_of_column(column, word_gap));
    }
    lines
}

/// Drops the spaces, and marks each glyph that follows one.
fn without_spaces(glyphs: Vec<Glyph>) -> Vec<Glyph> {
    // Where letters come from a substitute font, the spaces between them are drawn separately.
    let mut space_ends = HashSet::new();
    for space in glyphs.iter().filter(|glyph| glyph.text == " ") {
        space_ends.insert((
            (space.x + space.width).round() as i64,
            space.y.round() as i64,
        ));
    }
    let mut visible = Vec::new();
    let mut was_space = false;
    for mut glyph in glyphs {
        let x = glyph.x.round() as i64;
        let y = glyph.y.round() as i64;
        let touches_space =
            space_ends.contains(&(x, y)) || space_ends.contains(&(x.saturating_sub(1), y));
        glyph.follows_space = was_space || touches_space;
        was_space = glyph.text.trim().is_empty();
        if !was_space {
            visible.push(glyph);
        }
    }
    visible
}

/// Sorts glyphs into the columns of the page. A new one can start only where the pen moves up.
fn columns(glyphs: Vec<Glyph>) -> Vec<Vec<Glyph>> {
    let mut columns = Vec::<Vec<Glyph>>::new();
    let mut searches = 0;
    let mut last_y = f64::INFINITY;
    for glyph in glyphs {
        let rise = glyph.y - last_y;
        last_y = glyph.y;
        let goes_up = rise > SCRIPT_OFFSET * glyph.size;
        if goes_up {
            searches += 1;
        }
        let is_sought = goes_up && searches < SEARCHES;
        if columns
            .last()
            .is_none_or(|last| is_sought && starts_column(&glyph, rise, last))
        {
            columns.push(vec![glyph]);
        } else {
            // A header may be drawn last, and belongs above the first column.
            let holds_it = |column: &Vec<Glyph>| glyph.y < column[0].y + ABOVE_COLUMN * glyph.size;
            let index = columns.iter().rposition(holds_it).unwrap_or(0);
            columns[index].push(glyph);
        }
    }
    columns
}

/// The next column of a page, or the next cell of a table, starts clear of all that is level with it
/// or lower. It is read after those, so that it does not break into a term of several lines.
fn starts_column(glyph: &Glyph, rise: f64, earlier: &[Glyph]) -> bool {
    let mut beside = earlier
        .iter()
        .filter(|other| other.y < glyph.y + SCRIPT_OFFSET * glyph.size);
    beside.all(|other| {
        let starts_cell = rise > CELL_RISE * other.size;
        let gap = if starts_cell {
            0.0
        } else {
            BETWEEN_COLUMNS * other.size
        };
        other.x + other.width + gap < glyph.x
    })
}

fn lines_of_column(mut glyphs: Vec<Glyph>, word_gap: f64) -> Vec<String> {
    /// A font's size is taken to be at least this share of a glyph's width.
    const SIZE_PER_WIDTH: f64 = 0.9;
    /// Rows that are this many times the font's size apart have a blank line between them.
    const PARAGRAPH_GAP: f64 = 1.9;
    let mut widths: Vec<_> = glyphs.iter().map(|glyph| glyph.width).collect();
    widths.sort_by(f64::total_cmp);
    // The median width of a glyph is that of one column of text.
    let column = widths
        .get(widths.len() / 2)
        .copied()
        .unwrap_or(1.0)
        .max(0.1);
    let margin = glyphs
        .iter()
        .map(|glyph| glyph.x)
        .fold(f64::INFINITY, f64::min);
    // Some programs scale a font's glyphs and give it a size of 1, so a size is not trusted alone.
    for glyph in &mut glyphs {
        glyph.size = glyph.size.max(SIZE_PER_WIDTH * glyph.width.min(column));
    }
    glyphs.sort_by(|a, b| b.y.total_cmp(&a.y));
    let mut lines = Vec::new();
    let mut rest = &mut glyphs[..];
    let mut above = None;
    while !rest.is_empty() {
        let (length, baseline, size) = first_row(rest);
        let (row, below) = rest.split_at_mut(length);
        if above.is_some_and(|above| above - baseline > PARAGRAPH_GAP * size) {
            lines.push(String::new());
        }
        above = Some(baseline);
        rest = below;
        row.sort_by(|a, b| a.x.total_cmp(&b.x));
        lines.push(text_of(row, margin, column, word_gap));
    }
    lines
}

/// How many of `glyphs`, which go down the page, are on the first line, with that line's baseline
/// and size. A superscript or a subscript is less than half a line from the largest glyph.
fn first_row(glyphs: &[Glyph]) -> (usize, f64, f64) {
    /// Sizes that differ by less than this factor are one size, rounded differently.
    const CLEARLY_LARGER: f64 = 1.05;
    let mut baseline = glyphs[0].y;
    let mut size = glyphs[0].size;
    let mut length = 1;
    for glyph in &glyphs[1..] {
        if baseline - glyph.y > SCRIPT_OFFSET * size.max(glyph.size) {
            break;
        }
        if glyph.size > CLEARLY_LARGER * size {
            baseline = glyph.y;
            size = glyph.size;
        }
        length += 1;
    }
    (length, baseline, size)
}

fn text_of(row: &[Glyph], margin: f64, column: f64, word_gap: f64) -> String {
    /// A copy of a glyph that is within this share of its width is the same glyph.
    const OVERPRINT: f64 = 0.15;
    /// Gaps, as shares of the font's size: one that aligns, one of two spaces, and none at all.
    const ALIGNING_GAP: f64 = 1.4;
    const DOUBLE_GAP: f64 = 0.9;
    const NO_GAP: f64 = 0.05;
    /// This many spaces part a term from the remark beside it.
    const ALIGNING_SPACES: usize = 3;
    let mut line = String::new();
    let mut length = 0;
    let mut last = None::<&Glyph>;
    for glyph in row {
        // Bold type is sometimes made by drawing a glyph twice.
        if last.is_some_and(|last| {
            last.text == glyph.text && glyph.x - last.x < OVERPRINT * last.width
        }) {
            continue;
        }
        let place = ((glyph.x - margin) / column).round().min(COLUMNS) as usize;
        let gap = last.map(|last| (glyph.x - last.x - last.width) / glyph.size);
        let spaces = match gap {
            None => place,
            Some(ALIGNING_GAP..) => place.saturating_sub(length).max(ALIGNING_SPACES),
            Some(DOUBLE_GAP..) => 2,
            Some(gap) if gap >= word_gap => 1,
            Some(gap) if glyph.follows_space && gap > NO_GAP => 1,
            Some(_) => 0,
        };
        line.extend([&" ".repeat(spaces), glyph.text.as_str()]);
        length += spaces + glyph.text.chars().count();
        last = Some(glyph);
    }
    line
}
