//! The premises of a derivation tree stand side by side, and each may take several lines. This puts
//! each one's pieces together.

use super::parse::unclosed;
use super::prose::is_label;

/// A run of lines with more claims than this is no tree that a person has drawn.
const MOST_CLAIMS: usize = 200;

/// A piece may start this many columns to the left of its claim, as a hanging `= ` does.
const OVERHANG: usize = 2;

/// A line, or a piece of one, with the number of the line.
#[derive(Clone, Copy)]
struct NumberedText<'a> {
    number: usize,
    text: &'a str,
}

impl NumberedText<'_> {
    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

/// A claim such as `(value-of <<x>> ρ) = [10]`, as the pieces of it that have been seen.
#[derive(Default)]
struct Claim<'a> {
    column: usize,
    pieces: Vec<NumberedText<'a>>,
    open_brackets: isize,
    /// Whether its first term has ended, so that what follows is the right-hand side.
    has_left_side: bool,
}

/// The text with its claims one after another, and the number that each of its lines had.
pub fn in_order(lines: &[String]) -> (String, Vec<usize>) {
    let numbered: Vec<_> = (1..)
        .zip(lines)
        .map(|(number, text)| NumberedText { number, text })
        .collect();
    let mut text = String::new();
    let mut numbers = Vec::new();
    for block in numbered.split_inclusive(NumberedText::is_blank) {
        let mut lines = block.to_vec();
        if let Some(claims) = side_by_side(block) {
            lines = claims.into_iter().flat_map(|claim| claim.pieces).collect();
            lines.extend(block.last().copied().filter(NumberedText::is_blank));
        }
        for line in lines {
            text += line.text;
            text += "\n";
            numbers.push(line.number);
        }
    }
    (text, numbers)
}

/// The parts of `line` that have two or more spaces between them, each with its column.
fn pieces(line: &str) -> Vec<(usize, &str)> {
    let mut pieces = Vec::new();
    let mut column = 0;
    for part in line.split_inclusive("  ") {
        let text = part.trim();
        if !text.is_empty() {
            let indent = usize::from(part.starts_with(' '));
            pieces.push((column + indent, text));
        }
        column += part.chars().count();
    }
    pieces
}

fn starts_claim(piece: &str) -> bool {
    piece
        .trim_start_matches(['⌊', '⌈'])
        .starts_with("(value-of")
}

impl<'a> Claim<'a> {
    fn add(&mut self, number: usize, text: &'a str) {
        self.has_left_side |= self.open_brackets == 0 && !self.pieces.is_empty();
        self.open_brackets += unclosed(text);
        self.has_left_side |= text.contains(") = ") || text.ends_with(") =");
        self.pieces.push(NumberedText { number, text });
    }

    /// Whether a `value-of` that comes next would be a part of this claim, as it is after `= [(-`.
    fn takes_term(&self) -> bool {
        let last = self.pieces.last().map_or("", |piece| piece.text);
        let is_inside = self.has_left_side || !starts_claim(self.pieces[0].text);
        last.ends_with(['=', '[', '⌈', '⌊', '-']) || (is_inside && self.open_brackets > 0)
    }

    /// Whether `piece`, which stands at `column` on a later line, could go on with this claim.
    fn could_take(&self, column: usize, piece: &str) -> bool {
        let is_right_side = !self.has_left_side && piece.starts_with('=');
        let is_unfinished = self.open_brackets > 0 || self.takes_term() || is_right_side;
        self.column <= column + OVERHANG && is_unfinished
    }
}

/// The claims of `block`, if some claim is interrupted by one beside it. Otherwise the lines can be
/// read in their usual order.
fn side_by_side<'a>(block: &[NumberedText<'a>]) -> Option<Vec<Claim<'a>>> {
    let mut claims: Vec<Claim> = Vec::new();
    // The claim that got the last piece.
    let mut last = 0;
    let mut is_interleaved = false;
    let mut has_neighbours = false;
    for line in block {
        let mut has_left_neighbour = false;
        for (column, piece) in pieces(line.text) {
            let candidates = (0..claims.len()).filter(|&at| claims[at].could_take(column, piece));
            let nearest = candidates.max_by_key(|&at| claims[at].column);
            let owner = match nearest {
                Some(at) if !starts_claim(piece) || claims[at].takes_term() => at,
                None if !starts_claim(piece) && !claims.is_empty() => last,
                _ if claims.len() == MOST_CLAIMS => return None,
                _ => {
                    claims.push(Claim {
                        column,
                        ..Claim::default()
                    });
                    claims.len() - 1
                }
            };
            is_interleaved |= owner != last && !claims[owner].pieces.is_empty();
            has_neighbours |= has_left_neighbour && owner != last;
            has_left_neighbour |= !is_label(piece.trim_end_matches(['=', '-', '>', '.']));
            claims[owner].add(line.number, piece);
            last = owner;
        }
    }
    (is_interleaved && has_neighbours).then_some(claims)
}
