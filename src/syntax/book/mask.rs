//! Decides which words are keywords.
//!
//! A program that is valid in the book keeps its meaning, so `set` is a plain name in LETREC and
//! `proc` is one in LET. The grammar knows every keyword; a word that is only a name here reaches
//! it with a capital letter. Names are read back from the original text.

use super::bound::BoundWords;
use super::words::{exercise_words, holds_its_bracket, is_optional_keyword};
use crate::support::choice::Choice;
use crate::syntax::lexer::{Token, TokenKind, significant, without_comments};
use crate::syntax::{Language, Operator};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeywordSet {
    /// The language's own keywords, and those of the exercises where their forms stand.
    Own,
    /// Only the reserved words, so that an exercise's word may be a name that is not bound here.
    Plain,
    /// The same, but `%letrec` and `%unpack` begin comments, as they do in the book.
    BookComments,
    /// The keywords of chapters 3 and 4 too, so that a form of a later language can be named in the error.
    Everything,
}

impl KeywordSet {
    pub const IN_ORDER: [KeywordSet; 4] =
        [KeywordSet::Own, KeywordSet::Plain, KeywordSet::BookComments, KeywordSet::Everything];
}

pub fn mask(text: &str, language: Language, bound: &BoundWords, reading: KeywordSet) -> String {
    let bare = match reading {
        KeywordSet::BookComments if language == Language::Nameless => without_comments(
            &text.replace("%letrec", "% etrec").replace("%unpack", "% npack"),
            language,
        ),
        _ => without_comments(text, language),
    };
    let mut masked = bare.clone();
    for start in plain_names(&bare, language, bound, reading) {
        masked[start..=start].make_ascii_uppercase();
    }
    masked
}

/// The offsets of the names that the grammar would wrongly take for keywords.
fn plain_names(
    text: &str,
    language: Language,
    bound: &BoundWords,
    reading: KeywordSet,
) -> Vec<usize> {
    let mut keywords = language.reserved_words();
    match reading {
        KeywordSet::Plain => {}
        _ => keywords.extend(exercise_words(language).iter().filter(|word| !bound.contains(*word))),
    }
    if reading == KeywordSet::Everything {
        keywords.extend(Language::MutablePairs.reserved_words());
    }
    let may_be_name = |word| {
        let is_operator = || Operator::named(word).is_some_and(|found| !holds_its_bracket(found));
        is_optional_keyword(word) || reading == KeywordSet::Plain && is_operator()
    };
    let mut names = Vec::new();
    // The `cond`s not yet ended, each with its bracket depth and whether an arrow has followed.
    let mut conds: Vec<(usize, usize, bool)> = Vec::new();
    let mut depth = 0;
    let mut previous = "";
    for token in significant(text, language) {
        let start = token.span.start as usize;
        let following = || significant(&text[token.span.end as usize..], language);
        let innermost = conds.last_mut().filter(|(_, level, _)| *level == depth);
        match token.text {
            _ if token.kind == TokenKind::Open => depth += 1,
            _ if token.kind == TokenKind::Close => {
                while let Some((start, _, arrow)) = conds.pop_if(|(_, level, _)| *level == depth) {
                    names.extend((!arrow).then_some(start));
                }
                depth = depth.saturating_sub(1);
            }
            "==>" => innermost.into_iter().for_each(|cond| cond.2 = true),
            "cond" if following().next().is_some_and(begins_expression) => {
                conds.push((start, depth, false))
            }
            "end" if innermost.is_some_and(|cond| cond.2) && ends_expression(previous) => {
                conds.pop();
            }
            "unpack" if previous != "let" && declares_names(following()) => {}
            "cond" | "unpack" => names.push(start),
            word if may_be_name(word) && !keywords.contains(&word) => names.push(start),
            _ => {}
        }
        previous = token.text;
    }
    names.extend(conds.into_iter().filter(|cond| !cond.2).map(|cond| cond.0));
    names
}

fn begins_expression(token: Token) -> bool {
    !matches!(token.text, ")" | "," | ";" | "=" | "==>" | "in" | "then" | "else")
}

fn ends_expression(token: &str) -> bool {
    !matches!(token, "==>" | "=" | "let" | "let*" | "in" | "if" | "then" | "else")
}

/// Whether `x y =` comes next.
fn declares_names<'a>(tokens: impl Iterator<Item = Token<'a>>) -> bool {
    let is_name = |token: &Token| {
        token.kind == TokenKind::Word
            && !matches!(token.text, "in" | "let" | "then" | "else" | "unpack")
    };
    let mut tokens = tokens.peekable();
    tokens.peek().is_some_and(is_name)
        && tokens.find(|token| !is_name(token)).is_some_and(|t| t.text == "=")
}
