//! Scheme's reader, which turns text into data.

use std::ops::Range;
use std::rc::Rc;

use pest::iterators::{Pair, Pairs};

use crate::support::choice::Choice;
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::support::number::real::Real;
use crate::support::words::{TOKEN_CHARS, clipped};
use crate::support::{Diagnostic, Failure, Name, Place, Result, Source, Span};
use crate::syntax::Language;
use crate::syntax::expected::{self, Depth, Neighbours};
use crate::syntax::lexer::{Token, TokenKind, significant, tokens, without_comments};
use crate::syntax::scheme::datum::{
    Brackets, CHARACTERS, Datum, DatumId, ESCAPES, Equivalence, Prefix,
};
use crate::syntax::tree::Code;

/// The most items that a stated length may add to a vector.
const MOST_FILLED: usize = 100;

#[derive(pest_derive::Parser)]
#[grammar = "languages/scheme/scheme.pest"]
struct SchemeGrammar;

pub fn read(code: &mut Code, source: &Rc<Source>) -> Result<Vec<DatumId>> {
    check_brackets(source)?;
    read_part(code, source, 0..source.text.len())
}

/// The data in one range of `source`.
pub fn read_part(
    code: &mut Code,
    source: &Rc<Source>,
    range: Range<usize>,
) -> Result<Vec<DatumId>> {
    let start = range.start;
    let text = without_comments(&source.text[range], Language::Scheme);
    let pairs = expected::parse_or::<_, SchemeGrammar>(
        Rule::data,
        &text,
        Language::Scheme,
        |offset, _| {
            let around = Neighbours::at(source, start + offset, Language::Scheme);
            around.expected(source, &["a datum"], Language::Scheme)
        },
    )?;
    let mut reader = DatumReader {
        code,
        source,
        start: start as u32,
        depth: Depth::default(),
    };
    present(pairs).map(|pair| reader.datum(pair)).collect()
}

/// The first datum of `text` if it has one, and where that ends.
pub fn read_first(code: &mut Code, text: &str) -> Result<(Option<DatumId>, usize)> {
    let mut depth = 0;
    // `#;` makes a comment of the next datum, so one more must be passed.
    let mut wanted = 1;
    let mut end = text.len();
    for token in significant(text, Language::Scheme) {
        match token.kind {
            TokenKind::Open => depth += 1,
            TokenKind::Close => depth -= 1,
            _ => {}
        }
        match token.text {
            _ if depth > 0 => {}
            "#;" => wanted += 1,
            "#" | "#rx" | "#px" => {}
            text if Prefix::named(text).is_some() || Equivalence::named(text).is_some() => {}
            _ => wanted -= 1,
        }
        if wanted == 0 {
            end = token.span.end as usize;
            break;
        }
    }
    let source = Rc::new(Source::new(None, text[..end].to_owned()));
    Ok((read(code, &source)?.first().copied(), end))
}

/// A missing bracket is best reported at its opener, which a parser has long passed.
fn check_brackets(source: &Rc<Source>) -> Result<()> {
    let at = |token: Token| Place::new(source, token.span);
    let wrong = |token, message: &str| Err(Diagnostic::program(message).at(at(token)));
    let unclosed = |token, what: &str| {
        Err(
            Diagnostic::new(Failure::Unfinished, format!("this {what} is never closed"))
                .at(at(token)),
        )
    };
    let mut open: Vec<Token> = Vec::new();
    let mut depth = Depth::default();
    for token in tokens(&source.text, Language::Scheme) {
        match token.kind {
            TokenKind::Open => {
                depth.enter(1, source, token.span)?;
                open.push(token);
            }
            TokenKind::Close => {
                let Some(opener) = open.pop() else {
                    return wrong(token, &format!("this `{}` closes nothing", token.text));
                };
                if !matches!(
                    (opener.text, token.text),
                    ("(", ")") | ("[", "]") | ("{", "}")
                ) {
                    let (line, column) = Place::new(source, token.span).position();
                    let closer = format!("`{}` at line {line}, column {column}", token.text);
                    return wrong(
                        opener,
                        &format!("this `{}` is closed by {closer}", opener.text),
                    );
                }
                depth.leave(1);
            }
            TokenKind::Unclosed if token.text.starts_with('"') => return unclosed(token, "string"),
            TokenKind::Unclosed if token.text.starts_with("#|") => {
                return unclosed(token, "comment");
            }
            TokenKind::Unclosed if token.text.starts_with("#<<") => {
                return unclosed(token, "here-string");
            }
            TokenKind::Unclosed => return unclosed(token, "`|`"),
            TokenKind::Comment if token.text.starts_with("#lang") && !open.is_empty() => {
                return wrong(token, "`#lang` belongs on the first line of a file");
            }
            TokenKind::Word if token.text.starts_with("#reader") => {
                return Err(saved_by_drracket(source, token));
            }
            _ => {}
        }
    }
    let Some(innermost) = open.pop() else {
        return Ok(());
    };
    let Some((opener, next)) = first_outdented(&source.text) else {
        return unclosed(innermost, &format!("`{}`", innermost.text));
    };
    let (line, _) = at(next).position();
    let hint = format!("going by the indentation, it should be closed before line {line}");
    unclosed(opener, &format!("`{}`", opener.text)).map_err(|error| error.hint(Some(hint)))
}

/// The first open bracket that a later line starts level with or to the left of, and that line's
/// first token. Only the form that is never closed is looked at.
fn first_outdented(text: &str) -> Option<(Token<'_>, Token<'_>)> {
    let mut open = Vec::<(Token, usize)>::new();
    let mut found = None;
    let mut line_start = 0;
    let mut done = 0;
    for token in significant(text, Language::Scheme) {
        let start = token.span.start as usize;
        line_start = text[done..start]
            .rfind('\n')
            .map_or(line_start, |end| done + end + 1);
        let before = &text[line_start..start];
        // A tab's width is unknown, and so is the meaning of a bracket on a line of its own.
        let is_first = line_start >= done && !before.contains('\t');
        if let Some(&(opener, column)) = open.last()
            && is_first
            && token.kind != TokenKind::Close
            && before.len() <= column
        {
            found = found.or(Some((opener, token)));
        }
        match token.kind {
            TokenKind::Open => open.push((token, before.len())),
            TokenKind::Close => _ = open.pop(),
            _ => {}
        }
        if open.is_empty() {
            found = None;
        }
        done = text.ceil_char_boundary(start + 1);
    }
    found
}

fn saved_by_drracket(source: &Rc<Source>, token: Token) -> Diagnostic {
    Diagnostic::program("this file needs a `#reader` that this Scheme lacks, or is damaged")
        .at(Place::new(source, token.span))
        .hint(Some(
            "in DrRacket, remove comment boxes and images, start the file with `#lang eopl`, and \
             choose File, Save Other, Save Definitions As Text",
        ))
}

fn present(pairs: Pairs<'_, Rule>) -> impl Iterator<Item = Pair<'_, Rule>> {
    pairs.filter(|pair| {
        !matches!(
            pair.as_rule(),
            Rule::skipped | Rule::vector_start | Rule::EOI
        )
    })
}

struct DatumReader<'a> {
    code: &'a mut Code,
    source: &'a Rc<Source>,
    /// The offset in the source of the text that pest parsed.
    start: u32,
    depth: Depth,
}

impl DatumReader<'_> {
    fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::program(message).at(Place::new(self.source, span))
    }

    fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        let span = pair.as_span();
        Span {
            start: self.start + span.start() as u32,
            end: self.start + span.end() as u32,
        }
    }

    fn datum(&mut self, pair: Pair<'_, Rule>) -> Result<DatumId> {
        let span = self.span(&pair);
        self.depth.enter(1, self.source, span)?;
        let datum = match pair.as_rule() {
            Rule::list => deeper(|| self.list(pair))?,
            Rule::vector => self.vector(pair, span)?,
            Rule::table => self.table(pair, span)?,
            Rule::here_string => {
                // Its first line and its last hold only the word that marks its end.
                let (_, lines) = pair.as_str().split_once('\n').unwrap_or_default();
                let (text, _) = lines.rsplit_once('\n').unwrap_or_default();
                Datum::String(text.into())
            }
            Rule::regexp => {
                let maker = if pair.as_str().starts_with("#px") {
                    "pregexp"
                } else {
                    "regexp"
                };
                let parts = [
                    Datum::Symbol(Name::new(maker).in_library()),
                    Datum::String(self.string(&pair.as_str()["#rx".len()..], span)?.into()),
                ];
                let items = parts
                    .into_iter()
                    .map(|part| self.code.add_datum(part, span))
                    .collect();
                Datum::List {
                    items,
                    tail: None,
                    brackets: Brackets::Round,
                }
            }
            Rule::string => Datum::String(self.string(pair.as_str(), span)?.into()),
            Rule::abbreviation => {
                let mark = pair
                    .clone()
                    .into_inner()
                    .next()
                    .map_or("", |mark| mark.as_str());
                let brackets = Brackets::Prefix(Prefix::named(mark).unwrap_or(Prefix::Quote));
                Datum::List {
                    items: self.data(pair)?,
                    tail: None,
                    brackets,
                }
            }
            _ => self.atom(pair.as_str(), span)?,
        };
        self.depth.leave(1);
        Ok(self.code.add_datum(datum, span))
    }

    fn data(&mut self, pair: Pair<'_, Rule>) -> Result<Rc<[DatumId]>> {
        deeper(|| {
            present(pair.into_inner())
                .map(|pair| self.datum(pair))
                .collect()
        })
    }

    /// `#3(a b)` states its length, and its last item fills the rest.
    fn vector(&mut self, pair: Pair<'_, Rule>, span: Span) -> Result<Datum> {
        let digits = pair.as_str()[1..].split(['(', '[']).next().unwrap_or("");
        let mut items = self.data(pair)?.to_vec();
        if !digits.is_empty() {
            let lengths = items.len()..=items.len() + MOST_FILLED;
            let Some(length) = digits
                .parse()
                .ok()
                .filter(|length| lengths.contains(length))
            else {
                return Err(self.error(span, "the length of this vector does not suit its items"));
            };
            let zero = self.code.add_datum(Datum::Number(Number::ZERO), span);
            items.resize(length, items.last().copied().unwrap_or(zero));
        }
        Ok(Datum::Vector(items.into()))
    }

    fn table(&mut self, pair: Pair<'_, Rule>, span: Span) -> Result<Datum> {
        let mut parts = pair.into_inner();
        let comparison = parts
            .next()
            .and_then(|kind| Equivalence::named(kind.as_str()));
        let list = parts
            .next()
            .map(|entries| self.data(entries))
            .transpose()?
            .unwrap_or_default();
        let is_pair = |&entry: &DatumId| matches!(&self.code[entry], Datum::List { items, .. } if !items.is_empty());
        match (
            comparison,
            list.first().and_then(|&list| self.code.items(list)),
        ) {
            (Some(comparison), Some(entries)) if entries.iter().all(is_pair) => {
                Ok(Datum::Table(comparison, entries))
            }
            _ => Err(self.error(span, "a table is written `#hash((key . value) ...)`")),
        }
    }

    fn list(&mut self, pair: Pair<'_, Rule>) -> Result<Datum> {
        let brackets = if pair.as_str().starts_with('[') {
            Brackets::Square
        } else {
            Brackets::Round
        };
        let mut parts = present(pair.into_inner());
        let mut items = Vec::new();
        let mut tail = None;
        while let Some(part) = parts.next() {
            if part.as_str() != "." {
                items.push(self.datum(part)?);
                continue;
            }
            let last = parts.next();
            let after = parts.next();
            // `(a . op . b)` is `(op a b)`.
            if let (Some(operator), Some(".")) = (&last, after.as_ref().map(Pair::as_str)) {
                items.insert(0, self.datum(operator.clone())?);
                continue;
            }
            let (false, Some(last), None) = (items.is_empty(), last, after) else {
                return Err(self.error(
                    self.span(&part),
                    "a dot stands just before the last item of a list",
                ));
            };
            // `(a . (b c))` is `(a b c)`.
            let last = self.datum(last)?;
            match &self.code[last] {
                Datum::List {
                    items: more,
                    tail: end,
                    ..
                } => {
                    items.extend_from_slice(more);
                    tail = *end;
                }
                _ => tail = Some(last),
            }
        }
        Ok(Datum::List {
            items: items.into(),
            tail,
            brackets,
        })
    }

    fn atom(&self, text: &str, span: Span) -> Result<Datum> {
        let number = Real::parse(text)
            .map_err(|limit| Diagnostic::from(limit).at(Place::new(self.source, span)))?;
        let refuse = |what| {
            Err(self
                .error(
                    span,
                    format!(
                        "{what} is not part of this Scheme: `{}`",
                        clipped(text, TOKEN_CHARS)
                    ),
                )
                .unsupported())
        };
        match (text, number) {
            (_, Some(Real::Integer(integer))) => Ok(Datum::Number(integer)),
            (_, Some(real)) => Ok(Datum::Real(real)),
            ("#t" | "#true" | "#T", _) => Ok(Datum::Bool(true)),
            ("#f" | "#false" | "#F", _) => Ok(Datum::Bool(false)),
            (".", _) => Err(self.error(span, "a dot stands just before the last item of a list")),
            _ if let Some(name) = text.strip_prefix("#\\") => {
                character(name).map_or_else(|| refuse("this character"), |c| Ok(Datum::Char(c)))
            }
            _ if let Some(prefix) = Prefix::named(text) => {
                Ok(Datum::Symbol(Name::new(prefix.keyword().name())))
            }
            _ if text.starts_with('#') && !text.starts_with("#:") && !text.starts_with("#%") => {
                refuse("this `#` notation")
            }
            _ if is_other_number(text) => refuse("this kind of number"),
            _ => Ok(Datum::Symbol(Name::new(&unbarred(text)))),
        }
    }

    fn string(&self, quoted: &str, span: Span) -> Result<String> {
        let mut text = String::new();
        let mut rest = &quoted[1..quoted.len() - 1];
        while let Some((plain, escape)) = rest.split_once('\\') {
            text.push_str(plain);
            if let Some(next_line) = escape.strip_prefix('\n') {
                rest = next_line;
                continue;
            }
            let (c, after) = unescape(escape).ok_or_else(|| {
                let known = r#"the escapes are \n, \t, \r, \a, \b, \e, \", \\ and \x41;"#;
                self.error(span, "this string has an unknown escape")
                    .hint(Some(known))
            })?;
            text.push(c);
            rest = after;
        }
        Ok(text + rest)
    }
}

/// A complex number, or a fraction over 0.
fn is_other_number(text: &str) -> bool {
    let is_real = |text: &str| matches!(Real::parse(text), Ok(Some(_)));
    let is_complex = text
        .strip_suffix('i')
        .and_then(|text| text.rsplit_once(['+', '-']))
        .is_some_and(|(real, imaginary)| (real.is_empty() || is_real(real)) && is_real(imaginary));
    is_complex || text.strip_suffix("/0").is_some_and(is_real)
}

fn character(name: &str) -> Option<char> {
    let mut chars = name.chars();
    match (chars.next()?, chars.as_str()) {
        (only, "") => Some(only),
        ('0'..='3', rest) if rest.len() == 2 => char::from_u32(u32::from_str_radix(name, 8).ok()?),
        ('u' | 'U' | 'x', digits) => char::from_u32(u32::from_str_radix(digits, 16).ok()?),
        _ => {
            let &(_, named) = CHARACTERS
                .iter()
                .find(|(own, _)| own.eq_ignore_ascii_case(name))?;
            Some(named)
        }
    }
}

/// `|a b|` and `a\ b` are one name. Before a letter, a backslash is a part of the name.
fn unbarred(text: &str) -> String {
    let mut name = String::new();
    let mut chars = text.chars();
    let mut is_barred = false;
    while let Some(c) = chars.next() {
        match c {
            '|' => is_barred = !is_barred,
            '\\' if !is_barred && !chars.as_str().starts_with(char::is_alphabetic) => {
                name.extend(chars.next());
            }
            _ => name.push(c),
        }
    }
    name
}

/// The character whose code `text` starts with, in up to `most` digits, and the text after it.
fn coded(text: &str, radix: u32, most: usize) -> Option<(char, &str)> {
    let length = text
        .bytes()
        .take(most)
        .take_while(|&byte| char::from(byte).is_digit(radix))
        .count();
    let (digits, rest) = text.split_at(length);
    let code = u32::from_str_radix(digits, radix).ok()?;
    Some((char::from_u32(code)?, rest))
}

/// The character that follows a backslash, and the text after it.
fn unescape(text: &str) -> Option<(char, &str)> {
    const HEX: u32 = 16;
    const OCTAL: u32 = 8;
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    match first {
        '"' | '\\' | '\'' => Some((first, rest)),
        // The Scheme standard writes `\x3bb;`, and Racket writes `\x41`.
        'x' if let Some((c, after)) = coded(rest, HEX, 8)
            && let Some(after) = after.strip_prefix(';') =>
        {
            Some((c, after))
        }
        'x' => coded(rest, HEX, 2),
        'u' => coded(rest, HEX, 4),
        'U' => coded(rest, HEX, 8),
        '0'..='7' => coded(text, OCTAL, 3),
        _ => ESCAPES
            .iter()
            .find(|&&(letter, _)| letter == first)
            .map(|&(_, meant)| (meant, rest)),
    }
}
