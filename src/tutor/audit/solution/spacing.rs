//! Writes a tree as text. A student's scanner may take `()` as one token, so programs are spaced as the
//! solution's own tests are, which the student has seen.

use std::collections::HashMap;

use super::phrase::{Phrase, PhraseKind};
use crate::languages::scheme::sllgen::Scanner;

/// The keywords on each side of a gap. `None` stands for an operand, a name or a literal.
type Sides = (Option<&'static str>, Option<&'static str>);

#[derive(Default)]
pub struct Spacing {
    /// For each kind of gap, by how many the tests that put a space in it outnumber the others.
    votes: HashMap<Sides, i32>,
}

/// Each token of a phrase, with the gap before it.
#[derive(Default)]
struct TokenList {
    tokens: Vec<(Sides, &'static str)>,
    /// The last token, if it is a keyword of the form at hand.
    left: Option<&'static str>,
    /// Whether the next token is the first of an operand.
    starts_operand: bool,
}

impl TokenList {
    fn of(phrase: &Phrase) -> Vec<(Sides, &'static str)> {
        let mut list = TokenList::default();
        list.add(phrase);
        list.tokens
    }

    fn push(&mut self, keyword: Option<&'static str>, text: &'static str) {
        let right = if self.starts_operand { None } else { keyword };
        self.tokens.push(((self.left, right), text));
        self.left = keyword;
        self.starts_operand = false;
    }

    fn add(&mut self, phrase: &Phrase) {
        match phrase.kind {
            PhraseKind::Keyword(word) => self.push(Some(word), word),
            PhraseKind::Name(text) | PhraseKind::Literal(_, text) => self.push(None, text),
            kind => {
                self.starts_operand |= phrase.is_expression();
                for (position, part) in phrase.parts.iter().enumerate() {
                    if position > 0
                        && let PhraseKind::Repetition(Some(separator)) = kind
                    {
                        self.push(Some(separator), separator);
                    }
                    self.add(part);
                }
                if phrase.is_expression() {
                    self.left = None;
                }
            }
        }
    }
}

impl Spacing {
    /// Takes in one test, given as its tree and as it was written.
    pub fn learn(&mut self, phrase: &Phrase, text: &str, scanner: &Scanner) {
        let tokens = TokenList::of(phrase);
        let (written, _) = scanner.scan(text);
        for (pair, (sides, _)) in written.windows(2).zip(tokens.iter().skip(1)) {
            let is_tight = pair[0].text.as_bytes().as_ptr_range().end == pair[1].text.as_ptr();
            *self.votes.entry(*sides).or_default() += if is_tight { -1 } else { 1 };
        }
    }

    pub fn text(&self, phrase: &Phrase) -> String {
        let is_in_word = |c: char| c.is_alphanumeric() || "-_?!".contains(c);
        let mut text = String::new();
        for (sides, token) in TokenList::of(phrase) {
            let is_spaced = match self.votes.get(&sides) {
                _ if text.is_empty() => false,
                _ if text.ends_with(is_in_word) && token.starts_with(is_in_word) => true,
                Some(&votes) if votes != 0 && sides != (None, None) => votes > 0,
                _ => is_usually_spaced(sides),
            };
            if is_spaced {
                text.push(' ');
            }
            text += token;
        }
        text
    }
}

/// The book's own spacing.
fn is_usually_spaced((left, right): Sides) -> bool {
    !left.is_some_and(|word| word.ends_with(['(', '[', '{', ',']))
        && !right.is_some_and(|word| word.starts_with(['(', ')', ']', '}', ',', ';']))
}
