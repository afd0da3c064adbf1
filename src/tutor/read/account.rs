//! Gives every line its role. Prose is whatever nothing else has claimed, so it is looked over once
//! more: if it holds a term, the line is not understood, and the page cannot be called right.

use super::derivation::{Derivation, LineRole, Link, WrittenTerm};
use super::prose::has_quoting_verb;
use super::scan::ClaimedSpan;

/// `plain` is `text` as it was scanned, and `numbers` has the number in `text` of each of its lines.
pub fn account(
    found: &mut Derivation,
    text: &str,
    plain: &str,
    numbers: &[usize],
    mut spans: &[ClaimedSpan],
) {
    let first_role = |line: &str| {
        if line.trim().is_empty() {
            LineRole::Blank
        } else {
            LineRole::Prose
        }
    };
    found.roles = text.split('\n').map(first_role).collect();
    let mut start = 0;
    for (line, &number) in plain.split_inclusive('\n').zip(numbers) {
        let end = start + line.len();
        // The line's prose is what lies between the spans that it touches.
        let mut prose = String::new();
        let mut role = LineRole::Blank;
        while let [span, later @ ..] = spans
            && span.range.start < end
        {
            prose += &plain[start..span.range.start.max(start)];
            prose += " ";
            start = span.range.end.min(end);
            role = role.max(span.role);
            if span.range.end > end {
                break;
            }
            spans = later;
        }
        prose += &plain[start..end];
        start = end;

        if has_quoting_verb(&prose) {
            let term = Err(prose.trim().to_owned());
            found.terms.push(WrittenTerm {
                line: number,
                link: Link::Aside,
                term,
                stray_brackets: 0,
            });
            found.has_verb = true;
            role = LineRole::NotUnderstood;
        }
        if let Some(own) = found.roles.get_mut(number - 1)
            && *own != LineRole::Blank
        {
            *own = role.max(*own);
        }
    }
}
