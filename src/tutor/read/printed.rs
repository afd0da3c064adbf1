//! What a printed trace has besides its terms: rule names, cut lines and a closing error.

use unicode_width::UnicodeWidthStr;

use super::parse::unclosed;
use crate::languages::stack::Opcode;
use crate::machine::{Reduction, Rule};
use crate::runtime::Primitive;
use crate::support::choice::Choice;
use crate::syntax::Variant;

pub fn has_term(line: &str) -> bool {
    line.contains("alue-of") || line.contains("eval-action")
}

/// The error that follows a trace which is stuck has lines that start with `=`. The result says
/// whether there was one.
pub fn drop_errors(lines: &mut [&str]) -> bool {
    let (mut is_error, mut has_error) = (false, false);
    for line in lines {
        let goes_on = line.starts_with(|c: char| c == ' ' || c.is_ascii_digit()) && !has_term(line);
        is_error = line.starts_with("error: ") || is_error && goes_on;
        if is_error {
            (*line, has_error) = ("", true);
        }
    }
    has_error
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Chains,
    /// A `tree` trace, in which each `=` answers the latest call that is still open.
    Outline {
        ends_in_error: bool,
    },
}

/// The length of the lines, such as `| | ` or `+12 | `, that show a call's depth in an outline.
fn gutter(line: &str) -> usize {
    let uncounted =
        line.trim_start().trim_start_matches(|c: char| c == '+' || c == ',' || c.is_ascii_digit());
    let mut rest = uncounted.trim_start();
    if !rest.starts_with('|') || line.trim_end().ends_with('|') {
        return 0;
    }
    while let Some(after) = rest.strip_prefix('|') {
        rest = after.strip_prefix(' ').unwrap_or(after);
    }
    line.len() - rest.len()
}

pub fn layout(lines: &[&str], ends_in_error: bool) -> Layout {
    let is_call =
        |line: &&str| gutter(line) > 0 && has_term(line) && line[gutter(line)..].starts_with('(');
    let is_root =
        |line: &&str| gutter(line) == 0 && !line.trim_start().starts_with('|') && has_term(line);
    if lines.iter().any(is_call) && lines.iter().any(is_root) {
        Layout::Outline { ends_in_error }
    } else {
        Layout::Chains
    }
}

/// The lines without their gutters and rule names, and with each cut line whole again.
pub fn bare_lines(lines: &[&str], layout: Layout) -> Vec<String> {
    let width = |line: &str| if layout == Layout::Chains { 0 } else { gutter(line) };
    let lines: Vec<_> =
        lines.iter().map(|line| " ".repeat(width(line)) + &line[width(line)..]).collect();
    let mut lines: Vec<_> = lines.iter().map(String::as_str).collect();
    let cuts = cuts(&lines, layout);
    drop_labels(&mut lines, layout);
    rejoined(&lines, &cuts)
}

fn is_rule(word: &str) -> bool {
    word.ends_with("-cont") && !word.contains('(')
        || Variant::named(word).is_some()
        || Reduction::named(word).is_some()
        || Opcode::named(word).is_some()
        || Primitive::named(word).is_some_and(|found| Rule::from(found) == Rule::Primitive(found))
}

fn unlabelled(line: &str) -> Option<&str> {
    line.trim_end().rsplit_once(' ').filter(|parts| is_rule(parts.1)).map(|parts| parts.0)
}

/// A trace has each rule's name at the end of its step's first line, even in the middle of a quote.
fn drop_labels(lines: &mut [&str], layout: Layout) {
    let is_step = |line: &&str| line.trim_start().starts_with("= ");
    let steps = lines.iter().copied().filter(is_step);
    let is_trace = 2 * steps.clone().filter_map(unlabelled).count() > steps.count();
    for line in lines {
        if let Some(rest) = unlabelled(line)
            && !matches!(rest.trim(), "" | "=")
            && (is_trace && is_step(line)
                || layout != Layout::Chains && has_term(line)
                || line.starts_with("(value-of") && line.ends_with("-exp")
                || rest.ends_with("  ") && !rest.trim_end().ends_with(';'))
        {
            *line = rest;
        }
    }
}

/// A word this long that fills a line was cut, whatever stands before it.
const LONG_WORD: usize = 16;

/// For each line, whether the page's edge cut it in the middle of a word.
fn cuts(lines: &[&str], layout: Layout) -> Vec<bool> {
    let is_term = |line: &&&str| line.starts_with([' ', '=']);
    let page = lines.iter().filter(is_term).map(|line| line.width()).max().unwrap_or(0);
    let is_trace = layout != Layout::Chains
        || lines.iter().any(|line| line.starts_with("= ") && unlabelled(line).is_some());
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
fn rejoined(lines: &[&str], cuts: &[bool]) -> Vec<String> {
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
