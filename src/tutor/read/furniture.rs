//! Removes page numbers, headers and footers, which may stand in the middle of a term.

use std::collections::HashMap;

use crate::support::words::is_among;

/// How many lines at the top or the bottom of a page may be a header or a footer.
const EDGE: usize = 2;

/// `text` with those lines made blank. A form feed ends each page.
pub fn without_furniture(text: &str) -> String {
    if !text.contains('\x0c') {
        return text.to_owned();
    }
    let mut pages: Vec<Vec<&str>> =
        text.split('\x0c').map(|page| page.split('\n').collect()).collect();
    let mut repeats: HashMap<String, Vec<usize>> = HashMap::new();
    for (number, page) in pages.iter().enumerate() {
        for at in edges(page) {
            let seen = repeats.entry(pattern(page[at])).or_default();
            seen.extend((seen.last() != Some(&number)).then_some(number));
        }
    }
    for (number, page) in (1..).zip(&mut pages) {
        let edges = edges(page);
        for &at in &edges {
            let is_outermost = edges.first() == Some(&at) || edges.last() == Some(&at);
            let is_repeated = repeats[&pattern(page[at])].len() > 1 && is_words(page[at]);
            if is_repeated || is_outermost && is_page_number(page, at, number) {
                page[at] = "";
            }
        }
    }
    pages.iter().map(|page| page.join("\n")).collect()
}

/// The positions of the first and the last lines that are not blank.
fn edges(page: &[&str]) -> Vec<usize> {
    let mut filled: Vec<_> = (0..page.len()).filter(|&at| !page[at].trim().is_empty()).collect();
    if filled.len() > 2 * EDGE {
        filled.drain(EDGE..filled.len() - EDGE);
    }
    filled
}

/// What stays the same in a header from page to page.
fn pattern(line: &str) -> String {
    line.replace(|c: char| c.is_ascii_digit() || c.is_whitespace(), "")
}

/// Whether `line` is words, and cannot be a part of a term.
fn is_words(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or("");
    let has_letters = line.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    has_letters
        && !line.contains(['=', '<', '>', '«', '»', '[', ']', 'ρ'])
        && line.matches('(').count() == line.matches(')').count()
        && first.starts_with(char::is_alphanumeric)
        && !is_among(first, "in then else let letrec if proc")
}

fn is_page_number(page: &[&str], at: usize, number: usize) -> bool {
    let line = page[at].trim();
    let is_decorated = is_among(&pattern(line).to_lowercase(), "page pageof / // -- p.");
    let is_apart = |at: Option<usize>| {
        at.and_then(|at| page.get(at)).is_none_or(|line| line.trim().is_empty())
    };
    let above = page[..at].iter().rev().find(|line| !line.trim().is_empty());
    // A number after an `=` is a value, and so is one that stands close to a term.
    let is_alone = is_apart(at.checked_sub(1)) && is_apart(Some(at + 1));
    let is_bare =
        line.parse::<usize>().is_ok_and(|own| own == number || is_alone && above.is_some());
    is_decorated && line.contains(|c: char| c.is_ascii_digit())
        || is_bare && (is_alone || !above.is_some_and(|line| line.trim_end().ends_with('=')))
}
