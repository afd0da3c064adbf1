//! Removes what a printed trace has besides its terms: rule names, cut lines and a closing error.

use unicode_width::UnicodeWidthStr;

use super::parse::unclosed;
use crate::languages::stack::Opcode;
use crate::machine::{Reduction, Rule};
use crate::runtime::Primitive;
use crate::support::choice::Choice;
use crate::syntax::Variant;

/// Whether `line` has a verb. The `v` of `value-of` may be a capital.
pub fn has_term(line: &str) -> bool {
    line.contains("alue-of") || line.contains("eval-action")
}

/// Blanks the error that follows a trace which is stuck, since it has lines that start with `=`.
/// The result says whether there was one.
pub fn drop_errors(lines: &mut [&str]) -> bool {
    let mut is_in_error = false;
    let mut has_error = false;
    for line in lines {
        let goes_on = line.starts_with(|c: char| c == ' ' || c.is_ascii_digit()) && !has_term(line);
        is_in_error = line.starts_with("error: ") || (is_in_error && goes_on);
        if is_in_error {
            *line = "";
            has_error = true;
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
    let uncounted = line
        .trim_start()
        .trim_start_matches(|c: char| c == '+' || c == ',' || c.is_ascii_digit());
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
    let width = |line: &str| {
        if layout == Layout::Chains {
            0
        } else {
            gutter(line)
        }
    };
    let lines: Vec<_> = lines
        .iter()
        .map(|line| " ".repeat(width(line)) + &line[width(line)..])
        .collect();
    let mut lines: Vec<_> = lines.iter().map(String::as_str).collect();
    let cuts = cuts(&lines, layout);
    drop_labels(&mut lines, layout);
    rejoined(&lines, &cuts)
}

/// Whether `word` is a name that a trace gives to a step.
fn is_rule(word: &str) -> bool {
    let is_continuation = word.ends_with("-cont") && !word.contains('(');
    is_continuation
        || Variant::named(word).is_some()
        || Reduction::named(word).is_some()
        || Opcode::named(word).is_some()
        || Primitive::named(word).is_some_and(|found| Rule::from(found) == Rule::Primitive(found))
}

/// `line` without its last word, if that is the name of a rule.
fn unlabelled(line: &str) -> Option<&str> {
    let (rest, last_word) = line.trim_end().rsplit_once(' ')?;
    is_rule(last_word).then_some(rest)
}

/// A trace has each rule's name at the end of its step's first line, even in the middle of a quote.
fn drop_labels(lines: &mut [&str], layout: Layout) {
    let is_step = |line: &&str| line.trim_start().starts_with("= ");
    let steps = lines.iter().copied().filter(is_step);
    // It is a printed trace if most of its steps end in the name of a rule.
    let is_trace = 2 * steps.clone().filter_map(unlabelled).count() > steps.count();
    for line in lines {
        let Some(rest) = unlabelled(line) else {
            continue;
        };
        if matches!(rest.trim(), "" | "=") {
            continue;
        }
        let is_step_of_trace = is_trace && is_step(line);
        let is_call_of_outline = layout != Layout::Chains && has_term(line);
        let is_labelled_root = line.starts_with("(value-of") && line.ends_with("-exp");
        // After a `;`, a word such as `add` is the next instruction, however far off it stands.
        let stands_apart = rest.ends_with("  ") && !rest.trim_end().ends_with(';');
        if is_step_of_trace || is_call_of_outline || is_labelled_root || stands_apart {
            *line = rest;
        }
    }
}

/// A word this long that fills a line was cut, whatever stands before it.
const LONG_WORD: usize = 16;

/// For each line, whether the page's edge cut it in the middle of a word.
fn cuts(lines: &[&str], layout: Layout) -> Vec<bool> {
    let is_term = |line: &&&str| line.starts_with([' ', '=']);
    let page_width = lines
        .iter()
        .filter(is_term)
        .map(|line| line.width())
        .max()
        .unwrap_or(0);
    let is_trace = layout != Layout::Chains
        || lines
            .iter()
            .any(|line| line.starts_with("= ") && unlabelled(line).is_some());
    let nexts = lines.iter().skip(1).chain([&""]);
    lines
        .iter()
        .zip(nexts)
        .map(|(line, next)| is_trace && is_cut(line, next, page_width))
        .collect()
}

/// Whether a word of `line` goes on in the `next` line of a trace.
fn is_cut(line: &str, next: &str, page_width: usize) -> bool {
    let term = line.trim_start_matches(['=', ' ']);
    let rest = next.trim_start();
    let is_aligned = next.len() - rest.len() == line.len() - term.len();
    if !is_aligned {
        return false;
    }
    // The first line of a step is full if it runs right up to the rule's name.
    if let Some(first_line) = unlabelled(line) {
        return !first_line.ends_with(' ');
    }
    let last_word = term.rsplit(' ').next().unwrap_or("");
    let next_word = rest.split(' ').next().unwrap_or("");
    if line.width() != page_width || matches!(next_word, "in" | "then" | "else") {
        return false;
    }
    // A line that is aligned with the next by design is a whole part, with its brackets closed.
    let is_long_word =
        last_word.width() + next_word.width() > LONG_WORD && 2 * last_word.len() > term.len();
    unclosed(term) > 0 || is_long_word
}

/// Moves the rest of each cut line up to it, and leaves blank lines to keep the numbering.
fn rejoined(lines: &[&str], cuts: &[bool]) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    // The position of the line that the next one goes on with.
    let mut open: Option<usize> = None;
    for (position, (line, &is_cut)) in lines.iter().zip(cuts).enumerate() {
        if let Some(start) = open {
            joined[start] += line.trim_start();
            joined.push(String::new());
        } else {
            joined.push((*line).to_owned());
        }
        open = if is_cut {
            open.or(Some(position))
        } else {
            None
        };
    }
    joined
}
