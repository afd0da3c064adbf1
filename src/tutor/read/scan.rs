//! Goes through a page once, and finds its terms, its definitions, its programs and its rules.
//! All that lies between them is prose, which `account.rs` then looks over.

use std::ops::Range;
use std::rc::Rc;

use super::derivation::{Derivation, LineRole, Link, Naming, Written};
use super::metavariables::{Vocabulary, has_constant, words};
use super::parse::{OPENERS, Read, TermParser, unclosed};
use super::prose::{self, after_gap, extent, first_line, has_verb, sign};
use crate::show::term::{Quote, Term};
use crate::support::{Result, Source};
use crate::syntax::Language;

/// A part of the text that is not prose, in order.
pub type Spans = Vec<(Range<usize>, LineRole)>;

/// What was read last, which decides what an `=` after it means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Previous {
    Prose,
    Term,
    Definition,
    /// The left side of a rule, or all of one.
    RuleLeft,
    Rule,
    /// An equation in the prose, such as `x * y = y * x`.
    OtherEquation,
}

struct PageScanner<'a> {
    text: &'a str,
    numbers: &'a [usize],
    parser: TermParser<'a>,
    vocabulary: Vocabulary<'a>,
    found: Derivation,
    spans: Spans,
    at: usize,
    /// Where the current line starts, and how many lines come before it.
    line_start: usize,
    lines: usize,
    previous: Previous,
    /// Where the last term, definition or rule ends.
    previous_end: usize,
    /// The offset from which a definition after `where` holds, and whether a `where` is open.
    covered: u32,
    is_where: bool,
}

pub fn scan(
    source: &Rc<Source>,
    numbers: &[usize],
    language: Language,
    offset: u32,
) -> Result<(Derivation, Spans)> {
    let mut scanner = PageScanner {
        text: &source.text,
        numbers,
        parser: TermParser::new(source, language, offset),
        vocabulary: Vocabulary::of(&source.text, language),
        found: Derivation::default(),
        spans: Vec::new(),
        at: 0,
        line_start: 0,
        lines: 0,
        previous: Previous::Prose,
        previous_end: 0,
        covered: offset,
        is_where: false,
    };
    while !scanner.rest().is_empty() {
        scanner.item()?;
    }
    Ok((scanner.found, scanner.spans))
}

fn word_length(text: &str) -> usize {
    let is_arrow = |at: usize| text[at..].starts_with("->") || text[at..].starts_with("--");
    let mut chars = text.char_indices();
    let end = chars.find(|&(at, c)| !c.is_alphanumeric() && !"-_?'".contains(c) || is_arrow(at));
    end.map_or(text.len(), |(at, _)| at)
}

impl<'a> PageScanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn go_to(&mut self, end: usize) {
        for (at, _) in self.text[self.at..end].match_indices('\n') {
            (self.line_start, self.lines) = (self.at + at + 1, self.lines + 1);
        }
        self.at = end;
    }

    fn line(&self) -> usize {
        self.numbers.get(self.lines).or(self.numbers.last()).copied().unwrap_or(1)
    }

    /// The last words before this point on its line, back to the last term, definition or rule.
    fn words_before(&self) -> &'a str {
        let start = self.line_start.max(self.previous_end).max(self.at.saturating_sub(200));
        self.text[self.text.ceil_char_boundary(start)..self.at].trim()
    }

    /// Whether nothing but a label stands before this point on its line.
    fn starts_line(&self) -> bool {
        self.previous_end <= self.line_start && prose::is_label(self.words_before())
    }

    fn take(&mut self, end: usize, role: LineRole, previous: Previous) {
        self.spans.push((self.at..end, role));
        self.go_to(end);
        (self.previous, self.previous_end) = (previous, end);
    }

    fn item(&mut self) -> Result<()> {
        let rest = self.rest();
        let first = rest.chars().next().unwrap_or(' ');
        let before = &self.text[..self.at];
        // The `=` of `::=`, `<=` or `(= 1 2)` joins no terms.
        let is_operator = first == '='
            && (before.ends_with("::")
                || before.ends_with(['(', '<', '>', '!', '/', ':'])
                    && !before.ends_with(">>")
                    && !self.starts_line());
        if first.is_whitespace() || rest.starts_with("...") {
            self.go_to(self.at + if first == '.' { 3 } else { first.len_utf8() });
        } else if sign(rest) > 0 && !is_operator {
            self.after_sign()?;
        } else if !(self.naming()? || self.start()?) {
            let brackets = rest.len() - rest.trim_start_matches(OPENERS).len();
            let length = word_length(rest).max(brackets).max(first.len_utf8());
            self.is_where |= rest[..length].eq_ignore_ascii_case("where");
            self.at += length;
            let is_same_equation =
                self.previous == Previous::OtherEquation && self.previous_end > self.line_start;
            if !is_same_equation && !self.starts_line() {
                self.previous = Previous::Prose;
            }
        }
        Ok(())
    }

    /// Records the term at this point, or else the text that stands where one should.
    fn add(&mut self, link: Link, read: Option<Read<Term>>) {
        let (start, line) = (self.at, self.line());
        if matches!(link, Link::Start) || self.is_where {
            self.covered = self.parser.offset(start);
        }
        self.is_where = false;
        let (term, end, stray_brackets, role) = match read {
            Some(read) => (Ok(read.found), read.end, read.stray_brackets, LineRole::Term),
            None => {
                let text = &self.rest()[..extent(self.rest())];
                (Err(text.to_owned()), start + text.len(), 0, LineRole::NotUnderstood)
            }
        };
        let text = &self.text[start..end];
        self.found.has_verb |=
            has_verb(text) || prose::starts_with_verb(text) || text.contains("<<");
        text.clone_into(&mut self.found.last_term);
        self.found.terms.push(Written { line, link, term, stray_brackets });
        self.take(end, role, Previous::Term);
    }

    /// What lacks a bracket has not been read to its end, if the rest of its line has one to spare.
    fn is_cut_short<T>(&self, read: &Read<T>) -> bool {
        read.stray_brackets > 0 && unclosed(first_line(&self.text[read.end..])) < 0
    }

    /// The term or the bare source at `start`, if all of it can be read.
    fn term_at(&mut self, start: usize) -> Result<Option<Read<Term>>> {
        let term = self.parser.term(start)?;
        let term =
            term.filter(|it| !prose::goes_on(&self.text[it.end..]) && !self.is_cut_short(it));
        if term.as_ref().is_some_and(|term| term.stray_brackets == 0) {
            return Ok(term);
        }
        let source = self.parser.source(start)?;
        let is_whole = |source: &Read<Term>| prose::ends_source(&self.text[source.end..]);
        Ok(source.filter(is_whole).or(term))
    }

    /// How the term after the sign at this point is linked, or `None` if the sign is only prose.
    fn link(&self, right: &str, is_arrow: bool) -> Option<Link> {
        let before = self.words_before();
        if before.is_empty() && self.previous_end > self.line_start || self.starts_line() {
            return Some(if self.previous == Previous::Term {
                Link::Equals
            } else {
                Link::Resumed
            });
        } else if prose::leads_on(before) && !is_arrow {
            return Some(if has_verb(right) { Link::Resumed } else { Link::Doubtful });
        }
        // `b = [7]` says what a variable is. Any other words may be a label that is not known here.
        let name = before.rsplit([' ', '(', '[', ',']).next().unwrap_or("");
        let is_remark = words(name).eq([name]) && self.vocabulary.is_variable(name);
        let is_bracketed = right.starts_with(OPENERS) && has_constant(right) && !is_arrow;
        let is_result = before.ends_with([')', '.'])
            && has_constant(before)
            && has_constant(right)
            && !is_arrow
            && before.starts_with(['(', '[']);
        (!is_remark
            && (prose::has_quoting_verb(right)
                || (is_bracketed || is_result) && !before.ends_with(['⌋', '⌉'])))
        .then_some(Link::Doubtful)
    }

    /// Reads what follows an `=`, or an arrow that is used for one.
    fn after_sign(&mut self) -> Result<()> {
        let (mark, rest) = self.rest().split_at(sign(self.rest()));
        let (is_arrow, mut next) = (mark.ends_with('>'), after_gap(rest));
        let after_reason = after_gap(&next[prose::reason(next)..]);
        if after_reason.starts_with(OPENERS)
            || after_reason.starts_with(|c: char| c.is_ascii_digit())
        {
            next = after_reason;
        }
        let start = self.text.len() - next.len();
        if next.is_empty() || sign(next) > 0 {
            self.go_to(start);
            return Ok(());
        }
        let right = &next[..extent(next)];
        self.parser.spend(right.len() / 4)?;
        let link = self.link(right, is_arrow);
        let read = if link.is_some() { self.term_at(start)? } else { None };
        let is_schematic = self.vocabulary.is_schematic(right);
        let is_definite = read.as_ref().is_some_and(|read| !matches!(read.found, Term::Quote(_)))
            && !is_schematic;
        let has_chain = !self.found.terms.is_empty() || right.contains("<<");
        match (link, self.previous) {
            (Some(_), Previous::RuleLeft | Previous::Rule)
                if self.previous == Previous::RuleLeft
                    || !is_definite
                    || self.previous_end > self.line_start =>
            {
                self.go_to(start);
                self.take(start + right.len(), LineRole::Rule, Previous::Rule);
            }
            (None, _) | (_, Previous::OtherEquation) if link.is_none() || !is_definite => {
                self.other_equation(mark)
            }
            (Some(Link::Doubtful), _)
                if is_schematic || !has_chain || read.is_none() && !has_verb(right) =>
            {
                self.other_equation(mark)
            }
            (Some(link), previous)
                if is_definite
                    || read.is_some() && previous == Previous::Term
                    || has_chain && (!is_arrow || has_verb(right)) =>
            {
                self.take(start, LineRole::Term, previous);
                self.add(link, read.filter(|_| !is_schematic));
            }
            _ => self.other_equation(mark),
        }
        Ok(())
    }

    /// Passes over a sign that belongs to the prose.
    fn other_equation(&mut self, mark: &str) {
        self.at += mark.len();
        (self.previous, self.previous_end) = (Previous::OtherEquation, self.at);
    }

    /// Whether the last chain is written in bare source, and has not come to its value.
    fn is_in_source_chain(&self) -> bool {
        let mut terms = self.found.terms.iter().rev().take(1_000);
        let is_open = terms
            .next()
            .is_some_and(|last| last.link.is_step() && !matches!(last.term, Ok(Term::Value(_))));
        let first = terms.find(|written| !written.link.is_step());
        is_open
            && self.previous == Previous::Term
            && first.is_some_and(|first| matches!(first.term, Ok(Term::Quote(_))))
    }

    /// Reads a term with no `=` before it, if one starts here.
    fn start(&mut self) -> Result<bool> {
        let rest = self.rest();
        let is_verb = prose::starts_with_verb(rest);
        let is_line = self.starts_line();
        if matches!(&rest[..word_length(rest)], "let" | "letrec") {
            return self.program();
        } else if rest.starts_with('(') && prose::reason(rest) > 0 {
            return Ok(false);
        } else if is_line
            && self.is_in_source_chain()
            && let Some(read) = self.term_at(self.at)?
            && first_line(&self.text[read.end..]).trim().is_empty()
        {
            self.add(Link::Equals, Some(read));
            return Ok(true);
        }
        let may_start = rest.starts_with(OPENERS)
            || rest.starts_with("-(")
            || rest.starts_with("zero?(")
            || rest.starts_with("ρ(");
        if !(is_verb || may_start || is_line && !rest.starts_with(char::is_alphabetic)) {
            return Ok(false);
        }
        let left = &rest[..extent(if is_line || is_verb { rest } else { first_line(rest) })];
        self.parser.spend(left.len() / 8)?;
        let is_claim = sign(after_gap(&rest[left.len()..])) > 0;
        let may_end_chain = is_line && !self.found.terms.is_empty();
        if !(is_verb || is_claim || may_end_chain || is_line && has_verb(left)) {
            return Ok(false);
        }
        // The stack machine's parser would stop before a rule's first metavariable, and miss it.
        let is_stack_rule =
            is_claim && left.contains("eval-action") && self.vocabulary.is_schematic(left);
        match self.term_at(self.at)?.filter(|_| !is_stack_rule) {
            Some(read) => Ok(self.start_with(read, is_verb, is_line)),
            None => Ok(self.failed_start(left, is_claim, is_verb, is_line)),
        }
    }

    fn start_with(&mut self, read: Read<Term>, is_verb: bool, is_line: bool) -> bool {
        let (left, after) = (&self.text[self.at..read.end], &self.text[read.end..]);
        let is_claim = sign(after_gap(after)) > 0;
        let ends_line = first_line(after).trim_matches([' ', '.']).is_empty();
        if self.is_rule(left, after) {
            self.take(read.end, LineRole::Rule, Previous::RuleLeft);
            return true;
        }
        let is_quoting =
            left.contains(['<', '"']) || left.contains("-exp") || left.contains("eval-action");
        let is_wanted = match read.found {
            Term::Elided | Term::Stuck | Term::Name(_) => false,
            // A number by itself is a page's, or a question's, unless it could end a chain.
            Term::Value(_) | Term::Stack(_) => {
                !is_claim && ends_line && self.could_end(left, after)
            }
            Term::Quote(_) => is_claim && left.contains('(') && !prose::is_label(left),
            // An interpreter calls `value-of` inside its own brackets, or on names, and claims nothing.
            _ if read.stray_brackets > 1 && !is_claim && !left.contains('<') => false,
            _ if has_verb(left) && !is_quoting => {
                left.starts_with(OPENERS)
                    && (is_claim || is_line && self.previous == Previous::Term)
            }
            _ => {
                is_verb
                    || is_claim
                    || ends_line && (has_verb(left) || self.previous == Previous::Term)
            }
        };
        if is_wanted {
            let is_own_line = is_line && (is_claim || ends_line || is_verb);
            let is_beside_claim = self.previous == Previous::Term && self.words_before().is_empty();
            self.add(
                if is_own_line || is_beside_claim && is_claim { Link::Start } else { Link::Aside },
                Some(read),
            );
        }
        is_wanted
    }

    /// Whether the claim that starts with `left` is a rule. `after` is the text after that.
    fn is_rule(&self, left: &str, after: &str) -> bool {
        let after = after_gap(after);
        let next = after_gap(&after[sign(after)..]);
        let (right, later) = next.split_at(if sign(after) > 0 { extent(next) } else { 0 });
        // `(value-of <<n>> ρ) = [n]` has no metavariable that is known by its name.
        let is_general = !right.is_empty()
            && !has_constant(left)
            && words(left).count() <= 3
            && !has_verb(right)
            && !right.contains("procedure")
            && !right.contains("rror")
            && sign(after_gap(later)) == 0;
        self.vocabulary.is_schematic(left)
            || has_verb(left)
                && is_general
                && (self.vocabulary.is_schematic(right) || !has_constant(right))
    }

    fn could_end(&self, value: &str, after: &str) -> bool {
        let Some(last) = self.found.terms.last() else { return false };
        let is_bracketed = value.starts_with(['⌈', '[']) || value.contains("-val");
        match last.link.is_step() {
            true => is_bracketed && self.previous == Previous::Term,
            false => {
                value.starts_with(OPENERS)
                    || self.previous == Previous::Term
                    || after.trim().is_empty()
            }
        }
    }

    /// Decides about text that starts like a term and is not one.
    fn failed_start(&mut self, left: &str, is_claim: bool, is_verb: bool, is_line: bool) -> bool {
        let (is_bracketed, is_quoting) = (left.starts_with(OPENERS), left.contains("<<"));
        if is_bracketed
            && has_verb(left)
            && (is_claim || is_quoting)
            && (self.vocabulary.is_schematic(left) || is_verb && !is_quoting && !has_constant(left))
        {
            self.take(self.at + left.len(), LineRole::Rule, Previous::RuleLeft);
        } else if is_bracketed
            && (is_quoting && is_line && (is_verb || is_claim) || is_verb && is_claim)
        {
            self.add(Link::Start, None);
        } else {
            return false;
        }
        true
    }

    /// Reads a program that is written out. With an `=` after it, it also starts a chain.
    fn program(&mut self) -> Result<bool> {
        let Some(read) = self.parser.source(self.at)? else { return Ok(false) };
        let Term::Quote(Quote::Written(place)) = &read.found else { return Ok(false) };
        if self.vocabulary.is_schematic(place.text()) {
            self.take(read.end, LineRole::Rule, Previous::RuleLeft);
            return Ok(true);
        }
        self.found.programs.push((self.line(), place.clone()));
        match sign(after_gap(&self.text[read.end..])) {
            0 => self.take(read.end, LineRole::Definition, Previous::Definition),
            _ => self.add(Link::Start, Some(read)),
        }
        Ok(true)
    }

    fn naming(&mut self) -> Result<bool> {
        let (rest, start) = (self.rest(), self.at);
        let after = rest[word_length(rest)..]
            .trim_start_matches(|c: char| "{} ".contains(c) || c.is_ascii_digit());
        let mark = [":=", "=", "be ", "is "].into_iter().find(|mark| after.starts_with(mark));
        let Some(mark) = mark.filter(|_| rest.starts_with(['ρ', 'p', 'P', 'r', 'e', 'E', 'i']))
        else {
            return Ok(false);
        };
        let right = after[mark.len()..].trim_start();
        let is_definition =
            rest.starts_with('ρ') && (right.starts_with('[') || right.starts_with("(extend"));
        let read = self.parser.naming(start)?.filter(|read| !self.is_cut_short(read));
        let Some(Read { found: (name, env), end, stray_brackets }) = read else {
            let is_garbled =
                is_definition && !self.vocabulary.is_schematic(&right[..extent(right)]);
            if is_garbled {
                self.go_to(self.text.len() - right.len());
                self.add(Link::Aside, None);
                self.previous = Previous::Definition;
            }
            return Ok(is_garbled);
        };
        if self.vocabulary.is_schematic(&self.text[start..end]) {
            self.take(end, LineRole::Rule, Previous::Rule);
            return Ok(true);
        }
        let from = if self.is_where { self.covered } else { self.parser.offset(start) };
        self.found.namings.push(Naming { name, env, from });
        self.found.slipped_definitions.extend((stray_brackets > 0).then_some(self.line()));
        self.take(end, LineRole::Definition, Previous::Definition);
        Ok(true)
    }
}
