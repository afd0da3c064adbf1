//! Decides which words are keywords.
//!
//! A program that is valid in the book keeps its meaning, so `set` is a plain name in LETREC and
//! `proc` is one in LET. The grammar knows every keyword; a word that is only a name here reaches
//! it with a capital letter. Names are read back from the original text.

use super::bound::BoundWords;
use super::words::{exercise_words, is_optional_keyword};
use crate::support::choice::Choice;
use crate::syntax::lexer::{Token, TokenKind, significant, without_comments};
use crate::syntax::{Language, Operator};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeywordSet {
    /// The language's own keywords, and those of the exercises where their forms stand.
    Own,
    /// Only the reserved words, so that an exercise's word may be a name that is not bound here.
    Plain,
    /// Like `Own`, but `%letrec` and `%unpack` begin comments, as they do in the book.
    BookComments,
    /// The keywords of chapters 3 and 4 too, so that an error can name a form of a later language.
    Everything,
}

impl KeywordSet {
    /// The parser tries each set in turn, until one succeeds.
    pub const IN_ORDER: [KeywordSet; 4] = [
        KeywordSet::Own,
        KeywordSet::Plain,
        KeywordSet::BookComments,
        KeywordSet::Everything,
    ];

    fn keywords(self, language: Language, bound: &BoundWords) -> Vec<&'static str> {
        let mut keywords = language.reserved_words();
        if self != KeywordSet::Plain {
            let unbound = exercise_words(language)
                .into_iter()
                .filter(|word| !bound.contains(word));
            keywords.extend(unbound);
        }
        if self == KeywordSet::Everything {
            keywords.extend(Language::MutablePairs.reserved_words());
        }
        keywords
    }

    /// Whether the grammar gives `word` a meaning that this set can take away.
    fn can_hide(self, word: &str) -> bool {
        let gives_way_to_name = |operator: Operator| !operator.holds_its_bracket();
        is_optional_keyword(word)
            || (self == KeywordSet::Plain && Operator::named(word).is_some_and(gives_way_to_name))
    }
}

/// Copies `text` with its comments blanked, and with a capital letter on each name that the grammar
/// would take for a keyword. Every token keeps its offset.
pub fn mask(text: &str, language: Language, bound: &BoundWords, set: KeywordSet) -> String {
    let mut masked = if set == KeywordSet::BookComments && language.uses_addresses() {
        // A `%` with a space after it begins a comment.
        let as_comments = text
            .replace("%letrec", "% etrec")
            .replace("%unpack", "% npack");
        without_comments(&as_comments, language)
    } else {
        without_comments(text, language)
    };
    for start in plain_names(&masked, language, bound, set) {
        masked[start..=start].make_ascii_uppercase();
    }
    masked
}

/// A `cond` whose `end` has not come yet. It is the keyword only if it gets an arrow, as in
/// `cond zero?(x) ==> 1 end`, and it is a name in `(cond 1)`.
struct OpenCond {
    start: usize,
    /// The number of brackets around it.
    depth: usize,
    has_arrow: bool,
}

/// The offsets of the names that the grammar would wrongly take for keywords.
fn plain_names(text: &str, language: Language, bound: &BoundWords, set: KeywordSet) -> Vec<usize> {
    let keywords = set.keywords(language, bound);
    let mut names = Vec::new();
    let mut conds: Vec<OpenCond> = Vec::new();
    let mut depth = 0;
    let mut previous = "";
    for token in significant(text, language) {
        let start = token.span.start as usize;
        let following = || significant(&text[token.span.end as usize..], language);
        let innermost = conds.last_mut().filter(|cond| cond.depth == depth);
        match token.text {
            _ if token.kind == TokenKind::Open => depth += 1,
            _ if token.kind == TokenKind::Close => {
                while let Some(cond) = conds.pop_if(|cond| cond.depth == depth) {
                    if !cond.has_arrow {
                        names.push(cond.start);
                    }
                }
                depth = depth.saturating_sub(1);
            }
            "==>" => {
                if let Some(cond) = innermost {
                    cond.has_arrow = true;
                }
            }
            "cond" => {
                if following().next().is_some_and(begins_expression) {
                    conds.push(OpenCond {
                        start,
                        depth,
                        has_arrow: false,
                    });
                } else {
                    names.push(start);
                }
            }
            "end" if innermost.is_some_and(|cond| cond.has_arrow) && ends_expression(previous) => {
                conds.pop();
            }
            "unpack" => {
                // It is the keyword in `unpack x y = ...`, and a name in `let unpack x = ...`.
                let is_keyword = previous != "let" && declares_names(following());
                if !is_keyword {
                    names.push(start);
                }
            }
            word if set.can_hide(word) && !keywords.contains(&word) => names.push(start),
            _ => {}
        }
        previous = token.text;
    }
    for cond in conds {
        if !cond.has_arrow {
            names.push(cond.start);
        }
    }
    names
}

fn begins_expression(token: Token) -> bool {
    !matches!(
        token.text,
        ")" | "," | ";" | "=" | "==>" | "in" | "then" | "else"
    )
}

fn ends_expression(token: &str) -> bool {
    !matches!(
        token,
        "==>" | "=" | "let" | "let*" | "in" | "if" | "then" | "else"
    )
}

/// Whether one or more names and then `=` come next, as in `x y =`.
fn declares_names<'a>(tokens: impl Iterator<Item = Token<'a>>) -> bool {
    let mut has_name = false;
    for token in tokens {
        let is_keyword = matches!(token.text, "in" | "let" | "then" | "else" | "unpack");
        if token.kind != TokenKind::Word || is_keyword {
            return has_name && token.text == "=";
        }
        has_name = true;
    }
    false
}
