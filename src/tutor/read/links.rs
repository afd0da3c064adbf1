//! Settles which term follows from which, now that the whole page has been seen.

use super::derivation::{Derivation, Link, WrittenTerm};
use super::printed::Layout;
use crate::show::term::Term;

pub fn settle(found: &mut Derivation, layout: Layout) {
    let terms = &mut found.terms;
    if let Layout::Outline { ends_in_error } = layout {
        *terms = with_their_answers(std::mem::take(terms), ends_in_error);
    } else if !terms
        .iter()
        .any(|written| matches!(written.link, Link::Equals | Link::Resumed))
    {
        // Where no term has an `=` before it, each that has a line of its own follows from the last.
        // Nothing follows from a value, so the term after one starts a new chain.
        for at in 1..terms.len() {
            if terms[at].link == Link::Start && !matches!(terms[at - 1].term, Ok(Term::Value(_))) {
                terms[at].link = Link::Implied;
            }
        }
    }
    // From the end of the page, this says whether a step follows the term at hand.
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
fn with_their_answers(terms: Vec<WrittenTerm>, ends_in_error: bool) -> Vec<WrittenTerm> {
    // Each claim is a call and then its answer. `open` has the claims that have no answer yet.
    let mut claims: Vec<Vec<WrittenTerm>> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for mut written in terms {
        if written.link.is_step()
            && let Some(call) = open.pop()
        {
            written.link = Link::Equals;
            claims[call].push(written);
            continue;
        }
        if written.term.is_ok() && !written.link.is_step() {
            written.link = if open.is_empty() {
                Link::Start
            } else {
                Link::Premise
            };
        }
        if written.link != Link::Aside {
            open.push(claims.len());
        }
        claims.push(vec![written]);
    }
    if ends_in_error {
        for call in open {
            let claim = &mut claims[call];
            let line = claim[0].line;
            claim.push(WrittenTerm {
                line,
                link: Link::Equals,
                term: Ok(Term::Stuck),
                stray_brackets: 0,
            });
        }
    }
    claims.into_iter().flatten().collect()
}
