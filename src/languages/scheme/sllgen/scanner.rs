//! Text to tokens. The longest match wins, and among equals a keyword, then a token over a skip, and
//! then the earlier rule. A match of no characters does not count.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use crate::support::Name;
use crate::support::choice::choice;

#[derive(Debug)]
pub enum Regexp {
    Text(Rc<str>),
    Letter,
    Digit,
    Whitespace,
    Any,
    Not(char),
    Or(Vec<Regexp>),
    Concat(Vec<Regexp>),
    Arbno(Box<Regexp>),
}

choice! {
    pub enum TokenAction { Skip = "skip", Symbol = "symbol", Number = "number", String = "string" }
}

#[derive(Debug)]
pub struct TokenRule {
    pub class: Name,
    pub regexp: Regexp,
    pub outcome: TokenAction,
}

#[derive(Debug)]
pub struct Scanner {
    pub keywords: Vec<Rc<str>>,
    pub rules: Vec<TokenRule>,
}

#[derive(Clone, Copy, Debug)]
pub struct ScannedToken<'a> {
    /// `None` for a keyword.
    pub class: Option<Name>,
    pub outcome: TokenAction,
    pub text: &'a str,
    pub line: usize,
}

/// Places in a text, in order and each once.
type Offsets = SmallVec<[usize; 8]>;

/// Adds `offset`, and says whether it is new.
fn insert(offsets: &mut Offsets, offset: usize) -> bool {
    offsets
        .binary_search(&offset)
        .map_err(|place| offsets.insert(place, offset))
        .is_err()
}

impl Regexp {
    /// Where in `text` a match may end that starts at one of `starts`.
    fn ends(&self, text: &str, starts: &Offsets) -> Offsets {
        let one = |fits: &dyn Fn(char) -> bool| {
            let after = |&at: &usize| {
                text[at..]
                    .chars()
                    .next()
                    .filter(|&c| fits(c))
                    .map(|c| at + c.len_utf8())
            };
            starts.iter().filter_map(after).collect()
        };
        match self {
            Regexp::Text(word) => starts
                .iter()
                .filter(|&&at| text[at..].starts_with(&**word))
                .map(|at| at + word.len())
                .collect(),
            Regexp::Letter => one(&char::is_alphabetic),
            Regexp::Digit => one(&char::is_numeric),
            Regexp::Whitespace => one(&char::is_whitespace),
            Regexp::Any => one(&|_| true),
            Regexp::Not(other) => one(&|c| c != *other),
            Regexp::Or(choices) => {
                let mut all = Offsets::new();
                for end in choices.iter().flat_map(|choice| choice.ends(text, starts)) {
                    insert(&mut all, end);
                }
                all
            }
            Regexp::Concat(parts) => {
                let mut ends = starts.clone();
                for part in parts {
                    if ends.is_empty() {
                        break;
                    }
                    ends = part.ends(text, &ends);
                }
                ends
            }
            Regexp::Arbno(part) => {
                let mut all = starts.clone();
                let mut newest = starts.clone();
                while !newest.is_empty() {
                    newest = part.ends(text, &newest);
                    newest.retain(|end| insert(&mut all, *end));
                }
                all
            }
        }
    }

    /// The length of its longest match at the start of `text`.
    pub fn longest(&self, text: &str) -> Option<usize> {
        self.ends(text, &smallvec![0]).pop()
    }
}

impl Scanner {
    /// The tokens of `text`, and the rest of it from the first character that starts none.
    pub fn scan<'a>(&self, mut text: &'a str) -> (Vec<ScannedToken<'a>>, ScannedToken<'a>) {
        let mut tokens = Vec::new();
        let mut line = 1;
        loop {
            // The longest match wins. Of equal ones, a keyword wins, and a skipped token loses.
            let keywords = self
                .keywords
                .iter()
                .filter(|&word| text.starts_with(&**word));
            let mut length = keywords.map(|word| word.len()).max().unwrap_or(0);
            let mut class = None;
            let mut outcome = TokenAction::String;
            for rule in &self.rules {
                let Some(own_length) = rule.regexp.longest(text) else {
                    continue;
                };
                let beats_skip = outcome == TokenAction::Skip && rule.outcome != TokenAction::Skip;
                if own_length > length || (own_length == length && beats_skip) {
                    length = own_length;
                    class = Some(rule.class);
                    outcome = rule.outcome;
                }
            }
            if length == 0 {
                return (
                    tokens,
                    ScannedToken {
                        class,
                        outcome,
                        text,
                        line,
                    },
                );
            }
            let token = ScannedToken {
                class,
                outcome,
                text: &text[..length],
                line,
            };
            if outcome != TokenAction::Skip {
                tokens.push(token);
            }
            text = &text[length..];
            line += token.text.matches('\n').count();
        }
    }
}
