//! A forgiving split of any text into tokens, for the jobs that cannot wait for a parse:
//! highlighting, matching brackets, and finding the word at an error.

use super::{Family, Language};
use crate::support::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    String,
    Comment,
    /// A string or a block comment that the text ends in.
    Unclosed,
    Open,
    Close,
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

/// The words after `%` that do not begin a comment in `nameless`.
pub const NAMELESS_WORDS: [&str; 6] = [
    "%lexref",
    "%nameless-var",
    "%let",
    "%lexproc",
    "%letrec",
    "%unpack",
];

pub fn tokens(text: &str, language: Language) -> impl Iterator<Item = Token<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = text[end..].trim_start();
        let first = rest.chars().next()?;
        let (kind, length) = match (first, language.family()) {
            ('(' | '[' | '{', _) => (TokenKind::Open, 1),
            (')' | ']' | '}', _) => (TokenKind::Close, 1),
            ('"', Family::Scheme | Family::Java) => string(rest),
            (_, Family::Scheme) => scheme(rest, first),
            (_, Family::Java) => java(rest, first),
            _ => book(rest, first, language),
        };
        let start = text.len() - rest.len();
        end = start + length;
        Some(Token {
            kind,
            text: &rest[..length],
            span: Span::new(start, end),
        })
    })
}

/// The tokens that mean something.
pub fn significant(text: &str, language: Language) -> impl Iterator<Item = Token<'_>> {
    tokens(text, language).filter(|token| token.kind != TokenKind::Comment)
}

/// The innermost bracket that is still open at the end of `text`.
pub fn unclosed(text: &str, language: Language) -> Option<Token<'_>> {
    let mut open = Vec::new();
    for token in tokens(text, language) {
        match token.kind {
            TokenKind::Open => open.push(token.span),
            TokenKind::Close => drop(open.pop()),
            _ => {}
        }
    }
    open.pop().map(|span| Token {
        kind: TokenKind::Open,
        text: &text[span.range()],
        span,
    })
}

/// The length of the first character and of those after it that `belongs` accepts.
fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.char_indices()
        .skip(1)
        .find(|&(_, c)| !belongs(c))
        .map_or(text.len(), |(end, _)| end)
}

fn line_comment(text: &str) -> (TokenKind, usize) {
    (TokenKind::Comment, run(text, |c| c != '\n'))
}

fn string(text: &str) -> (TokenKind, usize) {
    let mut chars = text.char_indices().skip(1);
    while let Some((index, c)) = chars.next() {
        match c {
            '"' => return (TokenKind::String, index + 1),
            '\\' => drop(chars.next()),
            _ => {}
        }
    }
    (TokenKind::Unclosed, text.len())
}

fn book(text: &str, first: char, language: Language) -> (TokenKind, usize) {
    let word = || {
        run(text, |c| {
            c.is_alphabetic() || c.is_ascii_digit() || "_-?".contains(c)
        })
    };
    let digits = || run(text, |c| c.is_ascii_digit());
    match first {
        '%' if language.uses_addresses() && NAMELESS_WORDS.contains(&&text[..word()]) => {
            (TokenKind::Word, word())
        }
        '%' => line_comment(text),
        '0'..='9' => (TokenKind::Number, digits()),
        '-' if digits() > 1 => (TokenKind::Number, digits()),
        '=' if text.starts_with("==>") => (TokenKind::Mark, "==>".len()),
        'l' if text.starts_with("let*") => (TokenKind::Word, "let*".len()),
        _ if first.is_alphabetic() => (TokenKind::Word, word()),
        _ => (TokenKind::Mark, first.len_utf8()),
    }
}

fn scheme(text: &str, first: char) -> (TokenKind, usize) {
    match first {
        ';' => line_comment(text),
        '#' if text.starts_with("#lang") || text.starts_with("#!") => line_comment(text),
        '#' if text.starts_with("#|") => nested_comment(text),
        // DrRacket's header for a teaching language
        '#' if text.starts_with("#reader(lib \"htdp-") => line_comment(text),
        '#' if text.starts_with("#<<") => here_string(text),
        '#' if text.starts_with("#,@") => (TokenKind::Mark, 3),
        '#' if text[1..].starts_with([';', '\'', '`', ',', '&']) => (TokenKind::Mark, 2),
        ',' if text.starts_with(",@") => (TokenKind::Mark, 2),
        '\'' | '`' | ',' => (TokenKind::Mark, 1),
        _ => {
            let Some(length) = atom(text) else {
                return (TokenKind::Unclosed, text.len());
            };
            let word = &text[..length];
            let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
            let is_number = !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit());
            (
                if is_number {
                    TokenKind::Number
                } else {
                    TokenKind::Word
                },
                word.len(),
            )
        }
    }
}

/// `#<<END`, and the lines up to one that is `END`.
fn here_string(text: &str) -> (TokenKind, usize) {
    let mut lines = text.split_inclusive('\n');
    let first = lines.next().unwrap_or(text);
    let end = first[3..].trim_end_matches('\n');
    let mut length = first.len();
    for line in lines {
        if line.trim_end_matches('\n') == end {
            return (TokenKind::String, length + end.len());
        }
        length += line.len();
    }
    (TokenKind::Unclosed, text.len())
}

/// The length of a name, in which `\` and a pair of `|` take away a character's meaning.
fn atom(text: &str) -> Option<usize> {
    let mut chars = text.char_indices();
    let mut is_barred = false;
    while let Some((at, c)) = chars.next() {
        match c {
            '|' => is_barred = !is_barred,
            _ if is_barred => {}
            '\\' => _ = chars.next(),
            _ if c.is_whitespace() || "()[]{}\"';`,".contains(c) => return Some(at),
            _ => {}
        }
    }
    (!is_barred).then_some(text.len())
}

fn nested_comment(text: &str) -> (TokenKind, usize) {
    let mut depth = 0;
    let mut at = 0;
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        match pair {
            b"#|" => (depth, at) = (depth + 1, at + 2),
            b"|#" if depth == 1 => return (TokenKind::Comment, at + 2),
            b"|#" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    (TokenKind::Unclosed, text.len())
}

fn java(text: &str, first: char) -> (TokenKind, usize) {
    const PAIRS: [&str; 16] = [
        "&&", "||", "==", "!=", "<=", ">=", "++", "--", "+=", "-=", "*=", "/=", "%=", "<<", ">>",
        "->",
    ];
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    match first {
        '/' if text.starts_with("//") => line_comment(text),
        '/' if text.starts_with("/*") => match text[2..].find("*/") {
            Some(inside) => (TokenKind::Comment, inside + "/**/".len()),
            None => (TokenKind::Unclosed, text.len()),
        },
        '0'..='9' => (TokenKind::Number, run(text, |c| in_word(c) || c == '.')),
        _ if in_word(first) => (TokenKind::Word, run(text, in_word)),
        _ if PAIRS.iter().any(|pair| text.starts_with(pair)) => (TokenKind::Mark, 2),
        _ => (TokenKind::Mark, first.len_utf8()),
    }
}

/// `text` with its comments turned to spaces, so that every offset stays what it was.
pub fn without_comments(text: &str, language: Language) -> String {
    let mut bare = String::with_capacity(text.len());
    for comment in tokens(text, language).filter(|token| token.kind == TokenKind::Comment) {
        bare.push_str(&text[bare.len()..comment.span.start as usize]);
        bare.extend(std::iter::repeat_n(' ', comment.text.len()));
    }
    bare.push_str(&text[bare.len()..]);
    bare
}
