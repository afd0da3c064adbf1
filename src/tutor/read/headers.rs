//! Removes page numbers, headers and footers, which may stand in the middle of a term.

use std::collections::{HashMap, HashSet};

use crate::support::words::is_among;

/// How many lines at the top or the bottom of a page may be a header or a footer.
const EDGE: usize = 2;

/// A header has at least this many letters. A shorter line may be a piece of a term, such as `x)`.
const FEWEST_LETTERS: usize = 3;

/// `text` with those lines made blank. A form feed ends each page.
pub fn without_headers(text: &str) -> String {
    if !text.contains('\x0c') {
        return text.to_owned();
    }
    let mut pages: Vec<Vec<&str>> = text
        .split('\x0c')
        .map(|page| page.split('\n').collect())
        .collect();
    // For the pattern of each line at an edge: the pages that have it.
    let mut pages_with: HashMap<String, HashSet<usize>> = HashMap::new();
    for (number, page) in pages.iter().enumerate() {
        for at in edges(page) {
            pages_with
                .entry(pattern(page[at]))
                .or_default()
                .insert(number);
        }
    }
    for (number, page) in (1..).zip(&mut pages) {
        let edges = edges(page);
        for &at in &edges {
            let is_outermost = edges.first() == Some(&at) || edges.last() == Some(&at);
            let is_header = pages_with[&pattern(page[at])].len() > 1 && is_words(page[at]);
            if is_header || (is_outermost && is_page_number(page, at, number)) {
                page[at] = "";
            }
        }
    }
    pages.iter().map(|page| page.join("\n")).collect()
}

/// The positions of the first and the last lines that are not blank.
fn edges(page: &[&str]) -> Vec<usize> {
    let mut filled: Vec<_> = (0..page.len())
        .filter(|&at| !page[at].trim().is_empty())
        .collect();
    if filled.len() > 2 * EDGE {
        filled.drain(EDGE..filled.len() - EDGE);
    }
    filled
}

/// What stays the same in a header from page to page: `Homework 3, page 2` gives `Homework,page`.
fn pattern(line: &str) -> String {
    line.replace(|c: char| c.is_ascii_digit() || c.is_whitespace(), "")
}

/// Whether `line` is words, and cannot be a part of a term.
fn is_words(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or("");
    let has_letters = line.chars().filter(|c| c.is_alphabetic()).count() >= FEWEST_LETTERS;
    has_letters
        && !line.contains(['=', '<', '>', '«', '»', '[', ']', 'ρ'])
        && line.matches('(').count() == line.matches(')').count()
        && first.starts_with(char::is_alphanumeric)
        && !is_among(first, "in then else let letrec if proc")
}

/// Whether the line `at` of the page of this `number` is `Page 2 of 3`, `- 2 -` or a bare number.
fn is_page_number(page: &[&str], at: usize, number: usize) -> bool {
    let line = page[at].trim();
    let is_decorated = is_among(&pattern(line).to_lowercase(), "page pageof / // -- p.");
    if is_decorated && line.contains(|c: char| c.is_ascii_digit()) {
        return true;
    }
    let Ok(written) = line.parse::<usize>() else {
        return false;
    };
    let is_blank = |line: &&str| line.trim().is_empty();
    let stands_alone =
        page[..at].last().is_none_or(is_blank) && page.get(at + 1).is_none_or(is_blank);
    let text_above = page[..at].iter().rfind(|line| !is_blank(line));
    if stands_alone {
        return written == number || text_above.is_some();
    }
    // A number right after an `=` is a value, even if it is also the number of the page.
    written == number && !text_above.is_some_and(|line| line.trim_end().ends_with('='))
}
