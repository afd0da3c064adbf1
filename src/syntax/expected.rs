//! Runs a pest parser within the limits, and turns its failures into a student's words.

use std::rc::Rc;

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::{Pair, Pairs};
use pest::{Parser, RuleType};

use super::lexer::{Token, TokenKind, significant, unclosed};
use super::{Family, Language};
use crate::support::words::{TOKEN_CHARS, clipped, listed};
use crate::support::{Diagnostic, Failure, Limit, Place, Source, Span, limit};

/// The memory that is free is checked before a source of more bytes than this is parsed.
const LARGE_SOURCE: usize = 100_000;

/// Parsing takes up to this much memory for each token.
const BYTES_PER_TOKEN: usize = 256;

/// The stack that even an empty source is given.
const SPARE_STACK: usize = 256 << 10;

/// If memory is short, the parser's stack is made smaller, down to this size.
const SMALLEST_STACK: usize = 1 << 20;

/// Enough for the deepest nesting that is allowed, in a build without optimization.
const STACK_BYTES: usize = 128 << 20;
const STACK_PER_BYTE: usize = 8 << 10;

/// A source of fewer bytes takes little stack.
const MAY_BE_DEEP: usize = 8_000;

/// Why pest stopped.
pub enum Stop<R> {
    Expected { offset: usize, rules: Vec<R> },
    Limit(Limit),
}

pub fn parse<R: RuleType, P: Parser<R>>(
    start: R,
    text: &str,
    language: Language,
) -> Result<Pairs<'_, R>, Stop<R>> {
    // A browser does not say when its stack runs short, so the text is measured first.
    if limit::IN_BROWSER && nesting(text, language).deepest > limit::NESTING {
        return Err(Stop::Limit(Limit::Nesting));
    }
    if text.len() > MAY_BE_DEEP {
        limit::room_to_walk().map_err(Stop::Limit)?;
    }
    // pest keeps two records for each token, in a vector that doubles.
    if text.len() > LARGE_SOURCE {
        let is_kept =
            |token: &Token| token.kind != TokenKind::Open && !matches!(token.text, "," | "'" | "=");
        let tokens = significant(text, Language::MicroJava)
            .filter(is_kept)
            .count();
        if tokens > limit::TOKENS {
            return Err(Stop::Limit(Limit::Memory));
        }
        limit::room_for(tokens * BYTES_PER_TOKEN).map_err(Stop::Limit)?;
    }
    // pest recurses on the native stack, and gives up when that runs short.
    let mut stack = (text.len() * STACK_PER_BYTE).min(STACK_BYTES) + SPARE_STACK;
    while stack > SMALLEST_STACK && limit::room_for(2 * stack).is_err() {
        stack /= 2;
    }
    limit::with_stack(stack, stack, || P::parse(start, text)).map_err(|error| {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        match error.variant {
            ErrorVariant::ParsingError { positives, .. } => Stop::Expected {
                offset,
                rules: positives,
            },
            // The only custom error is that of pest's guard on the native stack.
            ErrorVariant::CustomError { .. } => Stop::Limit(Limit::Nesting),
        }
    })
}

/// The same, where `explain` makes the error for the offset and the rules at which pest stopped.
pub fn parse_or<R: RuleType, P: Parser<R>>(
    start: R,
    text: &str,
    language: Language,
    explain: impl FnOnce(usize, &[R]) -> Diagnostic,
) -> Result<Pairs<'_, R>, Diagnostic> {
    parse::<R, P>(start, text, language).map_err(|stop| match stop {
        Stop::Expected { offset, rules } => explain(offset, &rules),
        Stop::Limit(limit) => limit.into(),
    })
}

pub fn span_of<R: RuleType>(pair: &Pair<'_, R>) -> Span {
    // A pest rule that ends in an optional part includes the white space before that part.
    let start = pair.as_span().start();
    Span::new(start, start + pair.as_str().trim_end().len())
}

/// The tokens around the point at which a parse failed.
pub struct Neighbours<'a> {
    pub before: Option<Token<'a>>,
    pub found: Option<Token<'a>>,
    /// The texts of the last four tokens before the point, in order.
    pub recent: [&'a str; 4],
}

impl<'a> Neighbours<'a> {
    pub fn at(source: &'a Source, offset: usize, language: Language) -> Neighbours<'a> {
        let mut before = None;
        let mut recent = [""; 4];
        for token in significant(&source.text, language) {
            if token.span.end as usize > offset {
                return Neighbours {
                    before,
                    found: Some(token),
                    recent,
                };
            }
            before = Some(token);
            recent = [recent[1], recent[2], recent[3], token.text];
        }
        Neighbours {
            before,
            found: None,
            recent,
        }
    }

    /// "expected `in`, but found `y`". Running out of text is [`Failure::Unfinished`].
    pub fn expected(&self, source: &Rc<Source>, wanted: &[&str], language: Language) -> Diagnostic {
        let end = self.before.map_or(0, |token| token.span.end as usize);
        if nesting(&source.text[..end], language).at_end > limit::NESTING {
            return Diagnostic::from(Limit::Nesting).at(Place::new(source, Span::new(end, end)));
        }
        let mut distinct = Vec::new();
        for word in wanted {
            if !distinct.contains(word) {
                distinct.push(*word);
            }
        }
        let wanted = if wanted.is_empty() {
            "something else".into()
        } else {
            listed(&distinct, "or")
        };
        if let Some(found) = self.found {
            let message = format!(
                "expected {wanted}, but found `{}`",
                clipped(found.text, TOKEN_CHARS)
            );
            return Diagnostic::program(message).at(Place::new(source, found.span));
        }
        let message = format!("expected {wanted}, but the program ends here");
        let diagnostic = Diagnostic::new(Failure::Unfinished, message)
            .at(Place::new(source, Span::new(end, end)));
        match unclosed(&source.text, language) {
            Some(opener) => {
                let (line, column) = Place::new(source, opener.span).position();
                diagnostic.note(format!(
                    "the `{}` at line {line}, column {column} is never closed",
                    opener.text
                ))
            }
            None => diagnostic,
        }
    }
}

struct Nesting {
    deepest: usize,
    at_end: usize,
}

/// How deeply `text` is nested, for a text that has no tree to measure.
fn nesting(text: &str, language: Language) -> Nesting {
    let mut deepest = 0;
    // For each open form, whether it has come to its last part, which any separator ends.
    let mut open: Vec<bool> = Vec::new();
    let is_book = language.family() == Family::Book;
    for token in significant(text, language) {
        let ends_part = matches!(
            token.text,
            "," | ";" | "==>" | "then" | "else" | "in" | "end"
        );
        if ends_part || token.kind == TokenKind::Close {
            while open.last() == Some(&true) {
                open.pop();
            }
        }
        match (token.kind, token.text) {
            (TokenKind::Open, _) => open.push(false),
            (TokenKind::Close, _) => _ = open.pop(),
            (_, "if" | "while" | "'") if !is_book => open.push(true),
            _ if !is_book => {}
            (_, "let" | "let*" | "letrec" | "%let" | "if" | "begin" | "cond" | "unpack") => {
                open.push(false);
            }
            (_, "proc" | "%lexproc" | "set") => open.push(true),
            (_, "in" | "else") if let Some(is_last) = open.last_mut() => *is_last = true,
            (_, "end") => _ = open.pop(),
            _ => {}
        }
        deepest = deepest.max(open.len());
    }
    Nesting {
        deepest,
        at_end: open.len(),
    }
}

/// Counts the levels of a walk over a parse, to refuse those past the limit.
#[derive(Default)]
pub struct Depth(usize);

impl Depth {
    pub fn enter(
        &mut self,
        levels: usize,
        source: &Rc<Source>,
        span: Span,
    ) -> Result<(), Diagnostic> {
        self.0 += levels;
        // The leaves lie one level below the deepest form.
        if self.0 > limit::NESTING + 1 {
            let start = Span {
                end: span.start,
                ..span
            };
            return Err(Diagnostic::from(Limit::Nesting).at(Place::new(source, start)));
        }
        Ok(())
    }

    pub fn leave(&mut self, levels: usize) {
        self.0 -= levels;
    }
}
