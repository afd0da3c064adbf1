//! Puts the glyphs of a page into lines, and keeps columns where the page has them.

/// A glyph at the left end of its baseline. The units are points, and `y` grows upwards.
pub struct Glyph {
    pub text: String,
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub size: f64,
}

/// The most columns that a line is indented by.
const COLUMNS: f64 = 400.0;

pub fn lines(mut glyphs: Vec<Glyph>) -> Vec<String> {
    glyphs.retain(|glyph| !glyph.text.trim().is_empty());
    let mut widths: Vec<_> = glyphs.iter().map(|glyph| glyph.width).collect();
    widths.sort_by(f64::total_cmp);
    let column = widths.get(widths.len() / 2).copied().unwrap_or(1.0).max(0.1);
    let margin = glyphs.iter().map(|glyph| glyph.x).fold(f64::INFINITY, f64::min);
    // Some programs scale a font's glyphs and give it a size of 1, so a size is not trusted alone.
    for glyph in &mut glyphs {
        glyph.size = glyph.size.max(0.9 * glyph.width.min(column));
    }
    glyphs.sort_by(|a, b| b.y.total_cmp(&a.y));
    let (mut lines, mut rest, mut above) = (Vec::new(), &mut glyphs[..], None);
    while !rest.is_empty() {
        let (length, baseline, size) = first_row(rest);
        let row;
        (row, rest) = rest.split_at_mut(length);
        if above.replace(baseline).is_some_and(|above| above - baseline > 1.9 * size) {
            lines.push(String::new());
        }
        row.sort_by(|a, b| a.x.total_cmp(&b.x));
        lines.push(text_of(row, margin, column));
    }
    lines
}

/// How many of `glyphs`, which go down the page, are on the first line, with that line's baseline
/// and size. A superscript or a subscript is less than half a line from the largest glyph.
fn first_row(glyphs: &[Glyph]) -> (usize, f64, f64) {
    let (mut baseline, mut size, mut length) = (glyphs[0].y, glyphs[0].size, 1);
    for glyph in &glyphs[1..] {
        if baseline - glyph.y > 0.5 * size.max(glyph.size) {
            break;
        } else if glyph.size > 1.05 * size {
            (baseline, size) = (glyph.y, glyph.size);
        }
        length += 1;
    }
    (length, baseline, size)
}

fn text_of(row: &[Glyph], margin: f64, column: f64) -> String {
    let (mut line, mut length, mut last) = (String::new(), 0, None::<&Glyph>);
    for glyph in row {
        // Bold type is sometimes made by drawing a glyph twice.
        if last.is_some_and(|last| last.text == glyph.text && glyph.x - last.x < 0.15 * last.width)
        {
            continue;
        }
        let gap = last.map_or(f64::INFINITY, |last| glyph.x - last.x - last.width);
        let place = ((glyph.x - margin) / column).round().min(COLUMNS) as usize;
        let spaces = match gap / glyph.size {
            _ if last.is_none() => place,
            1.4.. => place.saturating_sub(length).max(3),
            0.9.. => 2,
            0.15.. => 1,
            _ => 0,
        };
        line.extend([&" ".repeat(spaces), glyph.text.as_str()]);
        length += spaces + glyph.text.chars().count();
        last = Some(glyph);
    }
    line
}
