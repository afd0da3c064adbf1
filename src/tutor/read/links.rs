//! Settles which term follows from which, now that the whole page has been seen.

use super::derivation::{Derivation, Link, Written};
use super::printed::Layout;
use crate::show::term::Term;

pub fn settle(found: &mut Derivation, layout: Layout) {
    let terms = &mut found.terms;
    if let Layout::Outline { ends_in_error } = layout {
        *terms = with_their_answers(std::mem::take(terms), ends_in_error);
    } else if !terms.iter().any(|written| matches!(written.link, Link::Equals | Link::Resumed)) {
        // Where no term has an `=` before it, each that has a line of its own follows from the last.
        // Nothing follows from a value, so the term after one starts a new chain.
        for at in 1..terms.len() {
            if terms[at].link == Link::Start && !matches!(terms[at - 1].term, Ok(Term::Value(_))) {
                terms[at].link = Link::Implied;
            }
        }
    }
    let mut has_step = false;
    for written in terms.iter_mut().rev() {
        if written.link == Link::Start && !has_step {
            written.link = Link::Alone;
        }
        // A definition that cannot be read does not come between two terms.
        if written.link != Link::Aside || written.term.is_ok() {
            has_step = written.link.is_step();
        }
    }
}

/// Moves each `= value` of an outline up to the call that it answers.
fn with_their_answers(terms: Vec<Written>, ends_in_error: bool) -> Vec<Written> {
    let (mut claims, mut open) = (Vec::<Vec<Written>>::new(), Vec::<usize>::new());
    for mut written in terms {
        if written.link.is_step()
            && let Some(call) = open.pop()
        {
            written.link = Link::Equals;
            claims[call].push(written);
            continue;
        } else if written.term.is_ok() && !written.link.is_step() {
            written.link = if open.is_empty() { Link::Start } else { Link::Premise };
        }
        open.extend((written.link != Link::Aside).then_some(claims.len()));
        claims.push(vec![written]);
    }
    for call in open.into_iter().filter(|_| ends_in_error) {
        let claim = &mut claims[call];
        let line = claim[0].line;
        claim.push(Written { line, link: Link::Equals, term: Ok(Term::Stuck), stray_brackets: 0 });
    }
    claims.into_iter().flatten().collect()
}
