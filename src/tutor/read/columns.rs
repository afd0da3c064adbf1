//! The premises of a derivation tree stand side by side, and each may take several lines. This puts
//! each one's pieces together.

use super::parse::unclosed;
use super::prose::is_label;

/// The most claims that are looked for in one run of lines.
const CLAIMS: usize = 200;

/// A claim, as the pieces of it that have been seen, each with its line's number.
struct Claim<'a> {
    column: usize,
    pieces: Vec<(usize, &'a str)>,
    open_brackets: isize,
    /// Whether its first term has ended, so that what follows is the right-hand side.
    has_left_side: bool,
}

/// The text with its claims one after another, and the number that each of its lines had.
pub fn in_order(lines: &[String]) -> (String, Vec<usize>) {
    let numbered: Vec<_> = (1..).zip(lines.iter().map(String::as_str)).collect();
    let (mut text, mut numbers) = (String::new(), Vec::new());
    for block in numbered.split_inclusive(|line| line.1.trim().is_empty()) {
        let blank = block.last().filter(|line| line.1.trim().is_empty());
        let lines = match side_by_side(block) {
            Some(claims) => {
                claims.into_iter().flat_map(|claim| claim.pieces).chain(blank.copied()).collect()
            }
            None => block.to_vec(),
        };
        for (number, line) in lines {
            text.extend([line, "\n"]);
            numbers.push(number);
        }
    }
    (text, numbers)
}

/// The parts of `line` that have wide gaps between them, each with its column.
fn pieces(line: &str) -> Vec<(usize, &str)> {
    let (mut pieces, mut column) = (Vec::new(), 0);
    for part in line.split_inclusive("  ") {
        let text = part.trim();
        pieces.extend(
            (!text.is_empty()).then_some((column + usize::from(part.starts_with(' ')), text)),
        );
        column += part.chars().count();
    }
    pieces
}

fn starts_claim(piece: &str) -> bool {
    piece.trim_start_matches(['⌊', '⌈']).starts_with("(value-of")
}

impl<'a> Claim<'a> {
    fn add(&mut self, number: usize, piece: &'a str) {
        self.has_left_side |= self.open_brackets == 0 && !self.pieces.is_empty();
        self.open_brackets += unclosed(piece);
        self.has_left_side |= piece.contains(") = ") || piece.ends_with(") =");
        self.pieces.push((number, piece));
    }

    /// Whether a `value-of` that comes next would be a part of this claim.
    fn takes_term(&self) -> bool {
        let last = self.pieces.last().map_or("", |piece| piece.1);
        let is_inside = self.has_left_side || !starts_claim(self.pieces[0].1);
        last.ends_with(['=', '[', '⌈', '⌊', '-']) || is_inside && self.open_brackets > 0
    }
}

/// `None` unless some claim is interrupted by another, which the usual order would get wrong.
fn side_by_side<'a>(block: &[(usize, &'a str)]) -> Option<Vec<Claim<'a>>> {
    let (mut claims, mut last, mut is_interleaved) = (Vec::<Claim>::new(), 0, false);
    let mut has_neighbours = false;
    for &(number, line) in block {
        let mut has_left_neighbour = false;
        for (column, piece) in pieces(line) {
            let is_open = |claim: &Claim| {
                claim.open_brackets > 0
                    || claim.takes_term()
                    || !claim.has_left_side && piece.starts_with('=')
            };
            let left = (0..claims.len())
                .filter(|&at| claims[at].column <= column + 2 && is_open(&claims[at]));
            let owner = left.max_by_key(|&at| claims[at].column);
            let owner = match owner {
                Some(at) if !starts_claim(piece) || claims[at].takes_term() => at,
                None if !starts_claim(piece) && !claims.is_empty() => last,
                _ if claims.len() == CLAIMS => return None,
                _ => {
                    claims.push(Claim {
                        column,
                        pieces: Vec::new(),
                        open_brackets: 0,
                        has_left_side: false,
                    });
                    claims.len() - 1
                }
            };
            is_interleaved |= owner != last && !claims[owner].pieces.is_empty();
            has_neighbours |= has_left_neighbour && owner != last;
            has_left_neighbour |= !is_label(piece.trim_end_matches(['=', '-', '>', '.']));
            claims[owner].add(number, piece);
            last = owner;
        }
    }
    (is_interleaved && has_neighbours).then_some(claims)
}
