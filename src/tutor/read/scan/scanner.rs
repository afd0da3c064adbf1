//! The scanner's position in a page, and its loop over the items there.

use std::ops::Range;
use std::rc::Rc;

use crate::show::term::Term;
use crate::support::{Result, Source};
use crate::syntax::Language;
use crate::tutor::read::derivation::{Derivation, LineRole, Link, WrittenTerm};
use crate::tutor::read::metavariables::Vocabulary;
use crate::tutor::read::parse::{OPENERS, Parsed, TermParser, unclosed};
use crate::tutor::read::prose::{self, extent, first_line, has_verb, sign};

/// The words before a term are looked for in this many bytes, so that a long line stays quick.
const LOOK_BACK: usize = 200;

/// A part of the text that is not prose.
pub struct ClaimedSpan {
    pub range: Range<usize>,
    pub role: LineRole,
}

/// What was read last, which decides what an `=` after it means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Previous {
    Prose,
    Term,
    Definition,
    /// The left side of a rule.
    RuleLeft,
    /// A whole rule.
    Rule,
    /// An equation in the prose, such as `x * y = y * x`.
    OtherEquation,
}

pub struct PageScanner<'a> {
    pub text: &'a str,
    /// The number on the page of each line of the text.
    numbers: &'a [usize],
    pub parser: TermParser<'a>,
    pub vocabulary: Vocabulary<'a>,
    pub found: Derivation,
    spans: Vec<ClaimedSpan>,
    /// The offset that the scanner has come to.
    pub at: usize,
    /// Where the current line starts, and how many lines come before it.
    line_start: usize,
    lines: usize,
    pub previous: Previous,
    /// Where the last term, definition or rule ends.
    pub previous_end: usize,
    /// Whether a `where` has been read, and no term since.
    pub is_after_where: bool,
    /// The offset from which a definition after `where` holds, since it serves the terms above it.
    pub where_covers: u32,
}

/// What the page holds, and the spans that are not prose, in order.
pub fn scan(
    source: &Rc<Source>,
    numbers: &[usize],
    language: Language,
    offset: u32,
) -> Result<(Derivation, Vec<ClaimedSpan>)> {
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
        is_after_where: false,
        where_covers: offset,
    };
    while let Some(first) = scanner.rest().chars().next() {
        scanner.item(first)?;
    }
    Ok((scanner.found, scanner.spans))
}

/// The length of the word that `text` starts with. An arrow ends it, as in `x->y`.
pub fn word_length(text: &str) -> usize {
    for (at, c) in text.char_indices() {
        let is_in_word = c.is_alphanumeric() || "-_?'".contains(c);
        let is_arrow = text[at..].starts_with("->") || text[at..].starts_with("--");
        if !is_in_word || is_arrow {
            return at;
        }
    }
    text.len()
}

impl<'a> PageScanner<'a> {
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn go_to(&mut self, end: usize) {
        for (newline, _) in self.text[self.at..end].match_indices('\n') {
            self.line_start = self.at + newline + 1;
            self.lines += 1;
        }
        self.at = end;
    }

    /// The number on the page of the current line.
    pub fn line(&self) -> usize {
        self.numbers
            .get(self.lines)
            .or(self.numbers.last())
            .copied()
            .unwrap_or(1)
    }

    /// The last words before this point on its line, back to the last term, definition or rule.
    pub fn words_before(&self) -> &'a str {
        let start = self
            .line_start
            .max(self.previous_end)
            .max(self.at.saturating_sub(LOOK_BACK));
        self.text[self.text.ceil_char_boundary(start)..self.at].trim()
    }

    /// Whether the last term, definition or rule ends on the current line.
    pub fn is_beside_previous(&self) -> bool {
        self.previous_end > self.line_start
    }

    /// Whether nothing but a label stands before this point on its line.
    pub fn starts_line(&self) -> bool {
        !self.is_beside_previous() && prose::is_label(self.words_before())
    }

    /// Gives the text up to `end` its role, and moves past it.
    pub fn claim(&mut self, end: usize, role: LineRole, previous: Previous) {
        self.spans.push(ClaimedSpan {
            range: self.at..end,
            role,
        });
        self.go_to(end);
        self.previous = previous;
        self.previous_end = end;
    }

    /// Reads whatever starts with the character `first`.
    fn item(&mut self, first: char) -> Result<()> {
        let rest = self.rest();
        if first.is_whitespace() {
            self.go_to(self.at + first.len_utf8());
        } else if rest.starts_with("...") {
            self.go_to(self.at + "...".len());
        } else if sign(rest) > 0 && !self.is_at_operator() {
            self.step()?;
        } else if !self.definition()? && !self.start()? {
            self.pass_word(first);
        }
        Ok(())
    }

    /// Whether the scanner is at the `=` of `::=`, `<=` or `(= 1 2)`, which joins no terms.
    fn is_at_operator(&self) -> bool {
        if !self.rest().starts_with('=') {
            return false;
        }
        let before = &self.text[..self.at];
        let follows_symbol =
            before.ends_with(['(', '<', '>', '!', '/', ':']) && !before.ends_with(">>");
        before.ends_with("::") || (follows_symbol && !self.starts_line())
    }

    /// Moves past one word of prose, or a run of opening brackets.
    fn pass_word(&mut self, first: char) {
        let rest = self.rest();
        let brackets = rest.len() - rest.trim_start_matches(OPENERS).len();
        let length = word_length(rest).max(brackets).max(first.len_utf8());
        self.is_after_where |= rest[..length].eq_ignore_ascii_case("where");
        self.at += length;
        let is_same_equation =
            self.previous == Previous::OtherEquation && self.is_beside_previous();
        if !is_same_equation && !self.starts_line() {
            self.previous = Previous::Prose;
        }
    }

    /// Records the term at this point, or else the text that stands where one should.
    pub fn add(&mut self, link: Link, read: Option<Parsed<Term>>) {
        let start = self.at;
        let line = self.line();
        if link == Link::Start || self.is_after_where {
            self.where_covers = self.parser.offset(start);
        }
        self.is_after_where = false;

        let end = read
            .as_ref()
            .map_or_else(|| start + extent(self.rest()), |read| read.end);
        let text = &self.text[start..end];
        self.found.has_verb |=
            has_verb(text) || prose::starts_with_verb(text) || text.contains("<<");
        text.clone_into(&mut self.found.last_term);
        if let Some(Parsed {
            found,
            stray_brackets,
            ..
        }) = read
        {
            self.found.terms.push(WrittenTerm {
                line,
                link,
                term: Ok(found),
                stray_brackets,
            });
            self.claim(end, LineRole::Term, Previous::Term);
        } else {
            self.found.terms.push(WrittenTerm {
                line,
                link,
                term: Err(text.to_owned()),
                stray_brackets: 0,
            });
            self.claim(end, LineRole::NotUnderstood, Previous::Term);
        }
    }

    /// What lacks a bracket has not been read to its end, if the rest of its line has one to spare.
    pub fn is_cut_short<T>(&self, read: &Parsed<T>) -> bool {
        read.stray_brackets > 0 && unclosed(first_line(&self.text[read.end..])) < 0
    }

    /// The term or the bare source at `start`, if all of it can be read.
    pub fn term_at(&mut self, start: usize) -> Result<Option<Parsed<Term>>> {
        let term = self.parser.term(start)?;
        let term =
            term.filter(|term| !prose::goes_on(&self.text[term.end..]) && !self.is_cut_short(term));
        if term.as_ref().is_some_and(|term| term.stray_brackets == 0) {
            return Ok(term);
        }
        let source = self.parser.source(start)?;
        let is_whole = |source: &Parsed<Term>| prose::ends_source(&self.text[source.end..]);
        Ok(source.filter(is_whole).or(term))
    }
}
