//! What a printed trace has besides its terms: rule names, cut lines and a closing error.

use unicode_width::UnicodeWidthStr;

use super::parse::unclosed;
use crate::machine::{Reduction, Rule};
use crate::runtime::Primitive;
use crate::stack::Opcode;
use crate::syntax::Variant;
use crate::text::choice::Choice;

pub fn has_term(line: &str) -> bool {
    line.contains("alue-of") || line.contains("eval-action")
}

/// The error that follows a trace which is stuck has lines that start with `=`.
pub fn drop_errors(lines: &mut [&str]) {
    let mut is_error = false;
    for line in lines {
        let goes_on = line.starts_with(|c: char| c == ' ' || c.is_ascii_digit()) && !has_term(line);
        is_error = line.starts_with("error: ") || is_error && goes_on;
        if is_error {
            *line = "";
        }
    }
}

fn is_rule(word: &str) -> bool {
    Variant::named(word).is_some()
        || Reduction::named(word).is_some()
        || Opcode::named(word).is_some()
        || Primitive::named(word).is_some_and(|found| Rule::from(found) == Rule::Primitive(found))
}

fn unlabelled(line: &str) -> Option<&str> {
    line.trim_end().rsplit_once(' ').filter(|parts| is_rule(parts.1)).map(|parts| parts.0)
}

/// A trace has each rule's name at the end of its step's first line, even in the middle of a quote.
pub fn drop_labels(lines: &mut [&str]) {
    let is_step = |line: &&str| line.trim_start().starts_with("= ");
    let steps = lines.iter().copied().filter(is_step);
    let is_trace = 2 * steps.clone().filter_map(unlabelled).count() > steps.count();
    for line in lines {
        if let Some(rest) = unlabelled(line)
            && !matches!(rest.trim(), "" | "=")
            && (is_trace && is_step(line)
                || rest.ends_with("  ") && !rest.trim_end().ends_with(';'))
        {
            *line = rest;
        }
    }
}

/// A word this long that fills a line was cut, whatever stands before it.
const LONG_WORD: usize = 16;

/// For each line, whether the page's edge cut it in the middle of a word.
pub fn cuts(lines: &[&str]) -> Vec<bool> {
    let is_term = |line: &&&str| line.starts_with([' ', '=']);
    let page = lines.iter().filter(is_term).map(|line| line.width()).max().unwrap_or(0);
    let is_trace = lines.iter().any(|line| line.starts_with("= ") && unlabelled(line).is_some());
    let is_cut = |line: &str, next: &str| {
        let (term, rest) = (line.trim_start_matches(['=', ' ']), next.trim_start());
        if next.len() - rest.len() != line.len() - term.len() {
            return false;
        } else if let Some(first_line) = unlabelled(line) {
            return !first_line.ends_with(' ');
        }
        // A line that is aligned with the next by design is a whole part, with its brackets closed.
        let (end, start) =
            (term.rsplit(' ').next().unwrap_or(""), rest.split(' ').next().unwrap_or(""));
        line.width() == page
            && !["in", "then", "else"].contains(&start)
            && (unclosed(term) > 0
                || end.width() + start.width() > LONG_WORD && 2 * end.len() > term.len())
    };
    let nexts = lines.iter().skip(1).chain([&""]);
    lines.iter().zip(nexts).map(|(line, next)| is_trace && is_cut(line, next)).collect()
}

/// Moves the rest of each cut line up to it, and leaves blank lines to keep the numbering.
pub fn rejoined(lines: &[&str], cuts: &[bool]) -> Vec<String> {
    let (mut joined, mut open) = (Vec::<String>::new(), None::<usize>);
    for (line, &is_cut) in lines.iter().zip(cuts) {
        match open {
            Some(at) => {
                joined[at] += line.trim_start();
                joined.push(String::new());
            }
            None => joined.push((*line).to_owned()),
        }
        open = is_cut.then(|| open.unwrap_or(joined.len() - 1));
    }
    joined
}
