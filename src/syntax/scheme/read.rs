//! Text to data.

use std::rc::Rc;

use pest::iterators::{Pair, Pairs};

use crate::syntax::datum::{Brackets, Datum, DatumId, Prefix};
use crate::syntax::expected::{self, Depth, Scene, Stop, span_of};
use crate::syntax::lexer::{Kind, Token, tokens, without_comments};
use crate::syntax::tree::Code;
use crate::syntax::{Language, Number};
use crate::text::choice::Choice;
use crate::text::limit::deeper;
use crate::text::words::clipped;
use crate::text::{Diagnostic, Failure, Name, Place, Result, Source, Span};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/scheme/scheme.pest"]
struct Grammar;

pub fn read(code: &mut Code, source: &Rc<Source>) -> Result<Vec<DatumId>> {
    check_brackets(source)?;
    let text = without_comments(&source.text, Language::Scheme);
    let pairs = expected::parse::<_, Grammar>(Rule::data, &text).map_err(|stop| match stop {
        Stop::Expected { offset, .. } => Scene::at(source, offset, Language::Scheme).expected(
            source,
            &["a datum"],
            Language::Scheme,
        ),
        Stop::Limit(limit) => limit.into(),
    })?;
    let mut reader = Reader { code, source, depth: Depth::default() };
    present(pairs).map(|pair| reader.datum(pair)).collect()
}

/// A missing bracket is best reported at its opener, which a parser has long passed.
fn check_brackets(source: &Rc<Source>) -> Result<()> {
    let error = |failure, token: Token, message| {
        Err(Diagnostic::new(failure, message).at(Place::new(source, token.span)))
    };
    let mut open: Vec<Token> = Vec::new();
    let mut depth = Depth::default();
    for token in tokens(&source.text, Language::Scheme) {
        match token.kind {
            Kind::Open => {
                depth.enter(1, source, token.span)?;
                open.push(token);
            }
            Kind::Close => match open.pop() {
                Some(opener)
                    if matches!(
                        (opener.text, token.text),
                        ("(", ")") | ("[", "]") | ("{", "}")
                    ) =>
                {
                    depth.leave(1)
                }
                Some(opener) => {
                    let (line, column) = Place::new(source, token.span).position();
                    let message = format!(
                        "this `{}` is closed by `{}` at line {line}, column {column}",
                        opener.text, token.text
                    );
                    return error(Failure::Program, opener, message);
                }
                None => {
                    return error(
                        Failure::Program,
                        token,
                        format!("this `{}` closes nothing", token.text),
                    );
                }
            },
            Kind::Unclosed => {
                let what = if token.text.starts_with('"') { "string" } else { "comment" };
                return error(Failure::Unfinished, token, format!("this {what} is never closed"));
            }
            _ => {}
        }
    }
    match open.pop() {
        Some(opener) => {
            error(Failure::Unfinished, opener, format!("this `{}` is never closed", opener.text))
        }
        None => Ok(()),
    }
}

fn present(pairs: Pairs<'_, Rule>) -> impl Iterator<Item = Pair<'_, Rule>> {
    pairs.filter(|pair| !matches!(pair.as_rule(), Rule::skipped | Rule::EOI))
}

struct Reader<'a> {
    code: &'a mut Code,
    source: &'a Rc<Source>,
    depth: Depth,
}

impl Reader<'_> {
    fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::program(message).at(Place::new(self.source, span))
    }

    fn datum(&mut self, pair: Pair<'_, Rule>) -> Result<DatumId> {
        let span = span_of(&pair);
        self.depth.enter(1, self.source, span)?;
        let datum = match pair.as_rule() {
            Rule::list => deeper(|| self.list(pair))?,
            Rule::string => Datum::String(self.string(pair.as_str(), span)?.into()),
            Rule::abbreviation => {
                let prefix = pair
                    .clone()
                    .into_inner()
                    .next()
                    .and_then(|prefix| Prefix::named(prefix.as_str()));
                let brackets = Brackets::Prefix(prefix.unwrap_or(Prefix::Quote));
                let items = deeper(|| {
                    present(pair.into_inner()).map(|pair| self.datum(pair)).collect::<Result<_>>()
                })?;
                Datum::List { items, tail: None, brackets }
            }
            _ => self.atom(pair.as_str(), span)?,
        };
        self.depth.leave(1);
        Ok(self.code.add_datum(datum, span))
    }

    fn list(&mut self, pair: Pair<'_, Rule>) -> Result<Datum> {
        let brackets =
            if pair.as_str().starts_with('[') { Brackets::Square } else { Brackets::Round };
        let mut parts = present(pair.into_inner());
        let (mut items, mut tail) = (Vec::new(), None);
        while let Some(part) = parts.next() {
            if part.as_str() != "." {
                items.push(self.datum(part)?);
                continue;
            }
            let (false, Some(last), None) = (items.is_empty(), parts.next(), parts.next()) else {
                return Err(
                    self.error(span_of(&part), "a dot stands just before the last item of a list")
                );
            };
            // `(a . (b c))` is `(a b c)`.
            let last = self.datum(last)?;
            match &self.code[last] {
                Datum::List { items: more, tail: end, .. } => {
                    items.extend_from_slice(more);
                    tail = *end;
                }
                _ => tail = Some(last),
            }
        }
        Ok(Datum::List { items: items.into(), tail, brackets })
    }

    fn atom(&self, text: &str, span: Span) -> Result<Datum> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let numeric = unsigned
            .strip_prefix('.')
            .unwrap_or(unsigned)
            .starts_with(|c: char| c.is_ascii_digit());
        let refuse = |what| {
            Err(self.error(
                span,
                format!("{what} are not part of this Scheme: `{}`", clipped(text, 30)),
            ))
        };
        match text {
            "#t" | "#true" | "#T" => Ok(Datum::Bool(true)),
            "#f" | "#false" | "#F" => Ok(Datum::Bool(false)),
            "." => Err(self.error(span, "a dot stands just before the last item of a list")),
            "#" if self.source.text[span.end as usize..].starts_with('(') => refuse("vectors"),
            _ if text.starts_with("#\\") => refuse("characters"),
            _ if text.starts_with('#') => refuse("other `#` notations"),
            _ if numeric && unsigned.bytes().all(|b| b.is_ascii_digit()) => Number::parse(text)
                .map(Datum::Number)
                .map_err(|limit| Diagnostic::from(limit).at(Place::new(self.source, span))),
            _ if numeric
                && (text.parse::<f64>().is_ok()
                    || unsigned.bytes().all(|b| b.is_ascii_digit() || b == b'/')) =>
            {
                refuse("non-integer numbers")
            }
            _ => Ok(Datum::Symbol(Name::new(
                Prefix::named(text).map_or(text, |prefix| prefix.keyword().name()),
            ))),
        }
    }

    fn string(&self, quoted: &str, span: Span) -> Result<String> {
        let mut text = String::new();
        let mut rest = &quoted[1..quoted.len() - 1];
        while let Some((plain, escape)) = rest.split_once('\\') {
            let (c, after) = unescape(escape).ok_or_else(|| {
                let known = r#"the escapes are \n, \t, \r, \a, \e, \", \\ and \x41;"#;
                self.error(span, "this string has an unknown escape").hint(Some(known))
            })?;
            text.push_str(plain);
            text.push(c);
            rest = after;
        }
        Ok(text + rest)
    }
}

/// The character that follows a backslash, and the text after it.
fn unescape(text: &str) -> Option<(char, &str)> {
    let mut chars = text.chars();
    let c = match chars.next()? {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        'a' => '\x07',
        'e' => '\x1b',
        c @ ('"' | '\\' | '\'') => c,
        'x' => {
            let (digits, rest) = chars.as_str().split_once(';')?;
            return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
        }
        _ => return None,
    };
    Some((c, chars.as_str()))
}
