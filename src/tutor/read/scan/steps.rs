//! Reads what follows an `=`, or an arrow that is used for one. It may be the next step of a chain,
//! the right side of a rule, or a part of the prose.

use super::scanner::{PageScanner, Previous};
use crate::show::term::Term;
use crate::support::Result;
use crate::tutor::read::derivation::{LineRole, Link};
use crate::tutor::read::metavariables::{has_constant, words};
use crate::tutor::read::parse::{OPENERS, Parsed};
use crate::tutor::read::prose::{self, after_gap, extent, has_verb, sign};

/// Finding the end of a right side costs one byte of the reading limit for this many of its bytes.
const BYTES_OF_RIGHT_SIDE: usize = 4;

/// What follows a sign.
struct RightSide<'a> {
    text: &'a str,
    is_after_arrow: bool,
    /// The term that it is, if it can be read as one.
    read: Option<Parsed<Term>>,
    /// Whether it has a metavariable.
    is_schematic: bool,
}

impl RightSide<'_> {
    /// Whether it can only be a step: it is a term, and neither bare source nor a part of a rule.
    fn is_definite(&self) -> bool {
        let is_term = self
            .read
            .as_ref()
            .is_some_and(|read| !matches!(read.found, Term::Quote(_)));
        is_term && !self.is_schematic
    }
}

impl PageScanner<'_> {
    /// Reads the sign at this point, and what follows it.
    pub fn step(&mut self) -> Result<()> {
        let (mark, rest) = self.rest().split_at(sign(self.rest()));
        let next = after_reason(after_gap(rest));
        let start = self.text.len() - next.len();
        if next.is_empty() || sign(next) > 0 {
            self.go_to(start);
            return Ok(());
        }
        let text = &next[..extent(next)];
        self.parser.spend(text.len() / BYTES_OF_RIGHT_SIDE)?;
        let is_after_arrow = mark.ends_with('>');
        let Some(link) = self.link(text, is_after_arrow) else {
            self.pass_sign(mark);
            return Ok(());
        };
        let read = self.term_at(start)?;
        let right = RightSide {
            text,
            is_after_arrow,
            read,
            is_schematic: self.vocabulary.is_schematic(text),
        };
        if self.continues_rule(&right) {
            self.go_to(start);
            self.claim(start + text.len(), LineRole::Rule, Previous::Rule);
        } else if self.is_step(link, &right) {
            self.claim(start, LineRole::Term, self.previous);
            // A step with a metavariable in it cannot be judged, so it counts as not understood.
            self.add(link, if right.is_schematic { None } else { right.read });
        } else {
            self.pass_sign(mark);
        }
        Ok(())
    }

    /// How the term after the sign at this point is linked, or `None` if the sign is only prose.
    fn link(&self, right: &str, is_arrow: bool) -> Option<Link> {
        let before = self.words_before();
        let follows_directly = before.is_empty() && self.is_beside_previous();
        if follows_directly || self.starts_line() {
            return Some(if self.previous == Previous::Term {
                Link::Equals
            } else {
                Link::Resumed
            });
        }
        // "which is = [7]"
        if prose::leads_on(before) && !is_arrow {
            return Some(if has_verb(right) {
                Link::Resumed
            } else {
                Link::Doubtful
            });
        }
        // "b = [7]" only says what a variable is.
        let last_word = before.rsplit([' ', '(', '[', ',']).next().unwrap_or("");
        if words(last_word).eq([last_word]) && self.vocabulary.is_variable(last_word) {
            return None;
        }
        // Any other words may be a label that is not known here, as in "subst. = [(- 3 1)]".
        if prose::has_quoting_verb(right) {
            return Some(Link::Doubtful);
        }
        if is_arrow || !has_constant(right) || before.ends_with(['⌋', '⌉']) {
            return None;
        }
        // "(8 take away 1) = 7" may be a term that could not be read, with its result.
        let follows_calculation =
            before.starts_with(['(', '[']) && before.ends_with([')', '.']) && has_constant(before);
        (right.starts_with(OPENERS) || follows_calculation).then_some(Link::Doubtful)
    }

    /// Whether `right` belongs to the rule that was read last. After a whole rule, a definite term
    /// on a new line goes back to the chain.
    fn continues_rule(&self, right: &RightSide) -> bool {
        match self.previous {
            Previous::RuleLeft => true,
            Previous::Rule => !right.is_definite() || self.is_beside_previous(),
            _ => false,
        }
    }

    /// Whether `right` is meant as a step, even if it cannot be read as one.
    fn is_step(&self, link: Link, right: &RightSide) -> bool {
        // The second `=` of "x * y = y * x = z" goes on with that equation.
        if self.previous == Previous::OtherEquation && !right.is_definite() {
            return false;
        }
        let has_chain = !self.found.terms.is_empty() || right.text.contains("<<");
        let looks_like_term = right.read.is_some() || has_verb(right.text);
        if link == Link::Doubtful && (right.is_schematic || !has_chain || !looks_like_term) {
            return false;
        }
        let follows_term = right.read.is_some() && self.previous == Previous::Term;
        // People also write arrows in prose, so after one it takes a verb to make a step.
        let has_sure_sign = !right.is_after_arrow || has_verb(right.text);
        right.is_definite() || follows_term || (has_chain && has_sure_sign)
    }

    /// Passes over a sign that belongs to the prose.
    fn pass_sign(&mut self, mark: &str) {
        self.at += mark.len();
        self.previous = Previous::OtherEquation;
        self.previous_end = self.at;
    }
}

/// `text` without a reason that stands before a term, as in `{ by let } (value-of ...)`.
fn after_reason(text: &str) -> &str {
    let after = after_gap(&text[prose::reason(text)..]);
    let is_term = after.starts_with(OPENERS) || after.starts_with(|c: char| c.is_ascii_digit());
    if is_term { after } else { text }
}
