//! Reads a term that has no `=` before it. It may start a chain, stand in a sentence, or be the
//! left side of a rule.

use super::scanner::{PageScanner, Previous, word_length};
use crate::show::term::Term;
use crate::support::Result;
use crate::tutor::read::derivation::{LineRole, Link};
use crate::tutor::read::metavariables::{has_constant, words};
use crate::tutor::read::parse::{OPENERS, Parsed};
use crate::tutor::read::prose::{self, after_gap, extent, first_line, has_verb, sign};

/// The start of the current chain is looked for among this many terms, so that a page stays linear.
const LONGEST_CHAIN: usize = 1_000;

/// Finding the end of a left side costs one byte of the reading limit for this many of its bytes.
const BYTES_OF_LEFT_SIDE: usize = 8;

/// `(value-of <<n>> ρ)` has this many words. A left side with more says something particular.
const WORDS_OF_GENERAL_RULE: usize = 3;

/// How a piece of text that may be a term begins.
#[derive(Clone, Copy)]
struct Opening {
    has_verb: bool,
    /// Nothing but a label stands before it on its line.
    starts_line: bool,
}

/// Whether an `=` comes next in `after`, so that what stands before it is the left side of a claim.
fn is_claim(after: &str) -> bool {
    sign(after_gap(after)) > 0
}

impl PageScanner<'_> {
    /// Reads a term with no `=` before it. The result says whether one starts here.
    pub fn start(&mut self) -> Result<bool> {
        let rest = self.rest();
        if matches!(&rest[..word_length(rest)], "let" | "letrec") {
            return self.program();
        }
        if rest.starts_with('(') && prose::reason(rest) > 0 {
            return Ok(false);
        }
        let opening = Opening {
            has_verb: prose::starts_with_verb(rest),
            starts_line: self.starts_line(),
        };
        // A chain of bare source may leave out the `=` before a term that fills its line.
        if opening.starts_line
            && self.is_in_source_chain()
            && let Some(read) = self.term_at(self.at)?
            && first_line(&self.text[read.end..]).trim().is_empty()
        {
            self.add(Link::Equals, Some(read));
            return Ok(true);
        }

        let has_bracket = rest.starts_with(OPENERS)
            || ["-(", "zero?(", "ρ("]
                .iter()
                .any(|start| rest.starts_with(start));
        let may_be_number = opening.starts_line && !rest.starts_with(char::is_alphabetic);
        if !(opening.has_verb || has_bracket || may_be_number) {
            return Ok(false);
        }
        let may_take_lines = opening.starts_line || opening.has_verb;
        let left = &rest[..extent(if may_take_lines {
            rest
        } else {
            first_line(rest)
        })];
        self.parser.spend(left.len() / BYTES_OF_LEFT_SIDE)?;
        let is_claim = is_claim(&rest[left.len()..]);
        let may_be_in_chain =
            opening.starts_line && (!self.found.terms.is_empty() || has_verb(left));
        if !(opening.has_verb || is_claim || may_be_in_chain) {
            return Ok(false);
        }

        // The stack machine's parser would stop before a rule's first metavariable, and miss it.
        let is_stack_rule =
            is_claim && left.contains("eval-action") && self.vocabulary.is_schematic(left);
        Ok(match self.term_at(self.at)? {
            Some(read) if !is_stack_rule => self.start_with(read, opening),
            _ => self.start_unread(left, is_claim, opening),
        })
    }

    /// Whether the last chain is written in bare source, and has not come to its value.
    fn is_in_source_chain(&self) -> bool {
        let mut terms = self.found.terms.iter().rev().take(LONGEST_CHAIN);
        let Some(last) = terms.next() else {
            return false;
        };
        let is_unfinished = last.link.is_step() && !matches!(last.term, Ok(Term::Value(_)));
        let first = terms.find(|written| !written.link.is_step());
        is_unfinished
            && self.previous == Previous::Term
            && first.is_some_and(|first| matches!(first.term, Ok(Term::Quote(_))))
    }

    /// Takes a term that has been read, unless it is only a part of the prose.
    fn start_with(&mut self, read: Parsed<Term>, opening: Opening) -> bool {
        let left = &self.text[self.at..read.end];
        let after = &self.text[read.end..];
        if self.is_rule(left, after) {
            self.claim(read.end, LineRole::Rule, Previous::RuleLeft);
            return true;
        }
        if !self.is_meant_as_term(&read, opening) {
            return false;
        }
        let has_own_line =
            opening.starts_line && (is_claim(after) || ends_line(after) || opening.has_verb);
        // The premises of a tree may stand side by side on one line.
        let is_next_premise =
            is_claim(after) && self.previous == Previous::Term && self.words_before().is_empty();
        let link = if has_own_line || is_next_premise {
            Link::Start
        } else {
            Link::Aside
        };
        self.add(link, Some(read));
        true
    }

    /// Whether text that parses as a term is one, and not a number, a label or a line of Scheme.
    fn is_meant_as_term(&self, read: &Parsed<Term>, opening: Opening) -> bool {
        let left = &self.text[self.at..read.end];
        let after = &self.text[read.end..];
        let is_claim = is_claim(after);
        let follows_term = self.previous == Previous::Term;
        let has_source =
            left.contains(['<', '"']) || left.contains("-exp") || left.contains("eval-action");
        match read.found {
            Term::Elided | Term::Stuck | Term::Name(_) => false,
            // A number by itself is a page's, or a question's, unless it could end a chain.
            Term::Value(_) | Term::Stack(_) => {
                !is_claim && ends_line(after) && self.could_end_chain(left, after)
            }
            // `(f 3) = ...` starts a chain, but `(b) = ...` is a label.
            Term::Quote(_) => is_claim && left.contains('(') && !prose::is_label(left),
            // An interpreter calls `value-of` inside its own brackets: `(value-of exp1 env)))`.
            _ if read.stray_brackets > 1 && !is_claim && !left.contains('<') => false,
            // It also calls it on names, and claims nothing: `(value-of body new-env)`.
            _ if has_verb(left) && !has_source => {
                left.starts_with(OPENERS) && (is_claim || (opening.starts_line && follows_term))
            }
            _ => {
                opening.has_verb
                    || is_claim
                    || (ends_line(after) && (has_verb(left) || follows_term))
            }
        }
    }

    /// Whether the claim that starts with `left` is a rule. `after` is the text after that.
    fn is_rule(&self, left: &str, after: &str) -> bool {
        if self.vocabulary.is_schematic(left) {
            return true;
        }
        // `(value-of <<n>> ρ) = [n]` is a rule too, although it has no known metavariable.
        let after = after_gap(after);
        let is_short = words(left).count() <= WORDS_OF_GENERAL_RULE;
        if sign(after) == 0 || !has_verb(left) || has_constant(left) || !is_short {
            return false;
        }
        let next = after_gap(&after[sign(after)..]);
        let (right, later) = next.split_at(extent(next));
        // "rror" stands for both "error" and "Error".
        let is_particular =
            has_verb(right) || right.contains("procedure") || right.contains("rror");
        let is_general = self.vocabulary.is_schematic(right) || !has_constant(right);
        !right.is_empty() && !is_particular && !is_claim(later) && is_general
    }

    /// Whether a `value` on a line of its own could be the last step of a chain that has lost its `=`.
    fn could_end_chain(&self, value: &str, after: &str) -> bool {
        let Some(last) = self.found.terms.last() else {
            return false;
        };
        let follows_term = self.previous == Previous::Term;
        if last.link.is_step() {
            // A trace prints its result again, as a plain number, after its last step.
            let is_expressed_value = value.starts_with(['⌈', '[']) || value.contains("-val");
            is_expressed_value && follows_term
        } else {
            value.starts_with(OPENERS) || follows_term || after.trim().is_empty()
        }
    }

    /// Decides about text that starts like a term and does not parse. It may be the left side of a
    /// rule, or a term that must be reported as unreadable.
    fn start_unread(&mut self, left: &str, is_claim: bool, opening: Opening) -> bool {
        if !left.starts_with(OPENERS) {
            return false;
        }
        let has_quote = left.contains("<<");
        // `(value-of (my-exp a b) env)` is general, since it has no source and no number.
        let is_general = opening.has_verb && !has_quote && !has_constant(left);
        if has_verb(left)
            && (is_claim || has_quote)
            && (is_general || self.vocabulary.is_schematic(left))
        {
            self.claim(self.at + left.len(), LineRole::Rule, Previous::RuleLeft);
            return true;
        }
        let is_quoting_line = has_quote && opening.starts_line;
        let is_term =
            (opening.has_verb && is_claim) || (is_quoting_line && (opening.has_verb || is_claim));
        if is_term {
            self.add(Link::Start, None);
        }
        is_term
    }
}

/// Whether nothing but a full stop is left of the line that `after` starts in.
fn ends_line(after: &str) -> bool {
    first_line(after).trim_matches([' ', '.']).is_empty()
}
