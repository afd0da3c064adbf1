//! Gives every line its role. Prose is whatever nothing else has claimed, so it is looked over once
//! more: if it holds a term, the line is not understood, and the page cannot be called right.

use super::derivation::{Derivation, LineRole, Link, Written};
use super::prose::has_quoting_verb;
use super::scan::Spans;

/// `plain` is `text` as it was scanned, and `numbers` has the number in `text` of each of its lines.
pub fn account(found: &mut Derivation, text: &str, plain: &str, numbers: &[usize], spans: &Spans) {
    let role = |line: &str| if line.trim().is_empty() { LineRole::Blank } else { LineRole::Prose };
    found.roles = text.split('\n').map(role).collect();
    let (mut spans, mut start) = (spans.iter().peekable(), 0);
    for (line, &number) in plain.split_inclusive('\n').zip(numbers) {
        let (end, mut prose, mut role) = (start + line.len(), String::new(), LineRole::Blank);
        while let Some((span, own)) = spans.peek().filter(|span| span.0.start < end) {
            prose.extend([&plain[start..span.start.max(start)], " "]);
            (start, role) = (span.end.min(end), role.max(*own));
            if span.end > end {
                break;
            }
            spans.next();
        }
        prose += &plain[start..end];
        start = end;
        if has_quoting_verb(&prose) {
            let term = Err(prose.trim().to_owned());
            found.terms.push(Written { line: number, link: Link::Aside, term, stray_brackets: 0 });
            (role, found.has_verb) = (LineRole::NotUnderstood, true);
        }
        if let Some(own) = found.roles.get_mut(number - 1).filter(|own| **own != LineRole::Blank) {
            *own = role.max(*own);
        }
    }
}
