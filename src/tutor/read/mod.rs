//! A person's text as terms: what it claims, and the environments that it names.
//!
//! Anything that is neither a term nor a definition is prose, unless it follows a chain's `=`.

mod build;
mod parse;
mod plain;
mod printed;

use std::rc::Rc;

pub use parse::{CLOSERS, OPENERS, unclosed};
use parse::{Read, TermParser};

use crate::syntax::Language;
use crate::term::{Environment, Term};
use crate::text::{Limit, Name, Result, Source, limit};

/// How a term is joined to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// By an `=` straight after that term, or on the same line.
    Equals,
    /// By an `=` that starts a line, with prose or definitions before it.
    Resumed,
    /// Not at all.
    None,
    /// Not at all, and it stands in a sentence.
    Aside,
}

pub struct Written {
    pub line: usize,
    pub link: Link,
    /// The term, or the text that could not be read as one.
    pub term: Result<Term, String>,
    pub has_stray_bracket: bool,
}

/// `Let ρ1 = [x=[1]]ρ`
pub struct Naming {
    pub name: Name,
    pub env: Environment,
    /// The offset from which the name means this.
    pub from: u32,
}

#[derive(Default)]
pub struct Derivation {
    pub terms: Vec<Written>,
    pub namings: Vec<Naming>,
}

struct PageReader<'a> {
    text: &'a str,
    parser: TermParser<'a>,
    found: Derivation,
    at: usize,
    /// The line of the offset `counted`.
    line: usize,
    counted: usize,
    /// Whether prose stands before this point on its line, and since the last term.
    in_sentence: bool,
    is_after_term: bool,
    /// Whether the last term is on this line.
    is_beside_term: bool,
    /// Whether a `where` has come since the last term, and where the text that it covers starts.
    is_where: bool,
    covered: u32,
}

/// Reads `text` as if `offset` bytes had come before it.
pub fn read(text: &str, language: Language, offset: u32) -> Result<Derivation> {
    if text.len() > limit::SOURCE_BYTES {
        return Err(Limit::Source.into());
    }
    let source = Rc::new(Source::new(None, plain::plain(text, language)));
    parse::with_room(&source.text, || {
        let mut reader = PageReader {
            text: &source.text,
            parser: TermParser::new(&source, language, offset),
            found: Derivation::default(),
            at: 0,
            line: 1,
            counted: 0,
            in_sentence: false,
            is_after_term: false,
            is_beside_term: false,
            is_where: false,
            covered: offset,
        };
        while !reader.rest().is_empty() {
            reader.item()?;
        }
        Ok(reader.found.linked())
    })
}

impl Derivation {
    /// Where no term has an `=` before it, each follows from the last.
    fn linked(mut self) -> Derivation {
        let is_joined = |written: &Written| matches!(written.link, Link::Equals | Link::Resumed);
        if self.terms.iter().any(is_joined) {
            return self;
        }
        let mut count = 0;
        self.terms.retain_mut(|written| {
            count += 1;
            let follows = count > 1 && (written.link == Link::None || written.term.is_err());
            if follows {
                written.link = Link::Equals;
            }
            follows || count == 1
        });
        self
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && !"-_?'".contains(c)).unwrap_or(text.len())
}

/// `text` without the spaces, and the dots of a skip, that it starts with.
fn after_gap(text: &str) -> &str {
    let mut text = text.trim_start();
    while let Some(rest) = text.strip_prefix("...") {
        let rest = rest.trim_start_matches('.');
        if rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',').starts_with(" more") {
            break;
        }
        text = rest.trim_start();
    }
    text
}

impl<'a> PageReader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn item(&mut self) -> Result<()> {
        let rest = self.rest();
        let first = rest.chars().next().unwrap_or(' ');
        let sign = ["==>", "=>", "==", "->", "="].into_iter().find(|sign| rest.starts_with(sign));
        match (first, sign) {
            ('\n', _) => {
                (self.at, self.in_sentence, self.is_beside_term) = (self.at + 1, false, false)
            }
            (' ', _) => self.at += 1,
            ('.', _) if rest.starts_with("...") => self.at += 3,
            (_, Some(sign)) if !self.in_sentence || self.is_after_term => self.step(sign)?,
            _ if self.naming()? || self.start()? => {}
            _ => {
                let is_bracket = OPENERS.contains(&first);
                let length = match is_bracket {
                    true => rest.len() - rest.trim_start_matches(OPENERS).len(),
                    false => word_length(rest).max(first.len_utf8()),
                };
                self.is_where |= rest[..length].eq_ignore_ascii_case("where");
                self.at += length;
                (self.in_sentence, self.is_after_term) = (true, false);
            }
        }
        Ok(())
    }

    fn add(&mut self, link: Link, start: usize, read: Option<Read<Term>>) {
        self.line += self.text[self.counted..start].matches('\n').count();
        self.counted = start;
        self.at =
            read.as_ref().map_or_else(|| start + garbled(&self.text[start..]), |read| read.end);
        let has_stray_bracket = read.as_ref().is_some_and(|read| read.has_stray_bracket);
        let term = read.map(|read| read.found).ok_or_else(|| self.text[start..self.at].to_owned());
        self.found.terms.push(Written { line: self.line, link, term, has_stray_bracket });
        if link == Link::None || self.is_where {
            self.covered = self.parser.offset(start);
        }
        (self.is_after_term, self.is_beside_term, self.is_where) = (true, true, false);
    }

    /// What follows an `=`, or an arrow that is used for one.
    fn step(&mut self, sign: &str) -> Result<()> {
        self.at += sign.len();
        let next = after_gap(self.rest());
        let start = self.text.len() - next.len();
        if next.is_empty() || next.starts_with('=') {
            self.at = start;
            self.in_sentence = false;
            return Ok(());
        }
        let link =
            if self.is_after_term || self.is_beside_term { Link::Equals } else { Link::Resumed };
        let read = self.parser.term(start)?;
        let is_arrow = sign.ends_with('>');
        let is_in_chain = !self.found.terms.is_empty() || next[..garbled(next)].contains("<<");
        if read.is_some() || !is_arrow && is_in_chain {
            self.add(link, start, read);
        }
        Ok(())
    }

    /// A term with no `=` before it.
    fn start(&mut self) -> Result<bool> {
        let (rest, start) = (self.rest(), self.at);
        let head = rest.trim_start_matches(|c| OPENERS.contains(&c) || c == ' ');
        let is_bracketed = head.len() < rest.len();
        let is_line = !self.in_sentence && !self.is_beside_term;
        let is_verb =
            ["value", "Value", "apply-", "eval-action"].iter().any(|verb| head.starts_with(verb));
        let is_operation = is_bracketed && head.starts_with(['-', '+', '*', 'z']);
        if !(is_verb || is_line || is_operation) {
            return Ok(false);
        }
        let read = if is_verb || is_bracketed || !head.starts_with(char::is_alphabetic) {
            self.parser.term(start)?
        } else {
            None
        };
        let Some(read) = read else {
            return Ok(is_bracketed && self.failed_start(is_verb, is_line));
        };
        let after = &self.text[read.end..];
        let is_claim = after_gap(after).starts_with('=');
        let ends_line = after.trim_start_matches([' ', '.']).starts_with('\n');
        let is_plain =
            matches!(read.found, Term::Value(_) | Term::Stack(_) | Term::Elided | Term::Name(_));
        let link = match () {
            // A number by itself is a page's, or a question's, unless it could end a chain.
            () if is_plain && (is_claim || !ends_line || !self.could_end(after, is_bracketed)) => {
                return Ok(false);
            }
            () if self.in_sentence || !is_claim && !ends_line && !is_verb => Link::Aside,
            () => Link::None,
        };
        self.add(link, start, Some(read));
        Ok(true)
    }

    fn could_end(&self, after: &str, is_bracketed: bool) -> bool {
        let last = self.found.terms.last();
        let has_signs = last.is_some_and(|last| matches!(last.link, Link::Equals | Link::Resumed));
        last.is_some()
            && !has_signs
            && (is_bracketed || self.is_after_term || after.trim().is_empty())
    }

    /// A rule that is quoted from the book is prose, and so is its right-hand side. A line that
    /// starts like a term and has a quote in it is one.
    fn failed_start(&mut self, is_verb: bool, is_line: bool) -> bool {
        let length = garbled(self.rest());
        let (text, after) = self.rest().split_at(length);
        let is_claim = after.trim_start().starts_with('=');
        if text.contains("<<") && is_line && (is_verb || is_claim) {
            self.add(Link::None, self.at, None);
            return true;
        } else if is_verb && is_claim && text.contains("-exp") {
            let right = after.trim_start().trim_start_matches(['=', ' ', '\n']);
            self.at = self.text.len() - right.len() + garbled(right);
            self.is_after_term = false;
            return true;
        }
        false
    }

    fn naming(&mut self) -> Result<bool> {
        let (rest, start) = (self.rest(), self.at);
        let after = rest[word_length(rest)..]
            .trim_start_matches(|c: char| "{} ".contains(c) || c.is_ascii_digit());
        let sign = [":=", "=", "be ", "is "].into_iter().find(|sign| after.starts_with(sign));
        let Some(sign) = sign.filter(|_| rest.starts_with(['ρ', 'p', 'P', 'r', 'e', 'E', 'i']))
        else {
            return Ok(false);
        };
        let Some(Read { found: (name, env), end, .. }) = self.parser.naming(start)? else {
            let right = after[sign.len()..].trim_start();
            if rest.starts_with('ρ') && (right.starts_with('[') || right.starts_with("(extend")) {
                self.add(Link::Aside, self.text.len() - right.len(), None);
                return Ok(true);
            }
            return Ok(false);
        };
        let from = if self.is_where { self.covered } else { self.parser.offset(start) };
        self.found.namings.push(Naming { name, env, from });
        (self.at, self.in_sentence, self.is_after_term) = (end, true, false);
        Ok(true)
    }
}

/// The length of the term that `text` seems to start with, by its brackets.
fn garbled(text: &str) -> usize {
    let mut depth = 0;
    for (at, c) in text.char_indices().skip_while(|&(at, c)| at == 0 && c == '=') {
        depth += i32::from(OPENERS.contains(&c)) - i32::from(CLOSERS.contains(&c));
        let next = if c == '\n' { text[at + 1..].trim_start_matches(' ') } else { "(" };
        if depth <= 0 && matches!(c, '=' | '\n') || next.starts_with(['=', '\n']) {
            return at;
        }
    }
    text.len()
}
