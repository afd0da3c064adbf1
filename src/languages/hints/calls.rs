//! Hints for brackets that made a call where none was meant, and for other slips in Scheme.

use std::rc::Rc;

use super::brackets::{self, TokenTree};
use super::{infix, rewrites};
use crate::languages::scheme;
use crate::support::host::MemoryHost;
use crate::support::{Diagnostic, Place, Source};
use crate::syntax::Language;
use crate::syntax::lexer::TokenKind;
use crate::syntax::tree::Code;

/// A longer call gets no hint.
const LONGEST: usize = 100;

/// The texts of `items` without commas, with one space between them.
fn spaced<'a>(items: impl IntoIterator<Item = &'a TokenTree<'a>>) -> String {
    let texts = items
        .into_iter()
        .map(|item| item.text)
        .filter(|&text| text != ",");
    texts
        .flat_map(str::split_whitespace)
        .collect::<Vec<_>>()
        .join(" ")
}

/// A hint for the call at `place`, whose operator turned out to be no procedure.
pub fn not_a_procedure(place: &Place, language: Language) -> Option<String> {
    if place.text().len() > LONGEST {
        return None;
    }
    let items = brackets::items(place.text(), language)?;
    let [call] = &items[..] else { return None };
    let is_name = |c: char| c.is_alphanumeric() || "-_?!".contains(c);
    let (before, ..) = place.line();
    let name = &before[before.trim_end_matches(is_name).len()..];
    let is_operator = |item: &TokenTree| {
        matches!(
            item.text,
            "+" | "-" | "*" | "/" | "<" | ">" | "=" | "<=" | ">="
        )
    };
    let is_constant = |item: &TokenTree| matches!(item.kind, TokenKind::Number | TokenKind::String);
    match &call.inner[..] {
        // `f(1)`
        operands if name.starts_with(char::is_alphabetic) => Some(format!(
            "{}: write `({name} {})`",
            infix::CALL,
            spaced(operands)
        )),
        // `(1 + 2)`
        [left, operator, right] if language.is_scheme() && is_operator(operator) => Some(format!(
            "{}: write `({})`",
            infix::OPERATOR_FIRST,
            spaced([operator, left, right])
        )),
        [only] => Some(format!(
            "brackets make a call, and do not group: write `{}`",
            spaced([only])
        )),
        all if language.is_scheme() && all.iter().all(is_constant) => Some(format!(
            "brackets make a call; for a list, write `(list {})`",
            spaced(all)
        )),
        _ => None,
    }
}

/// `error` with a hint, if it is at a habit from another language in a program of Scheme.
pub fn correct_scheme(error: &Diagnostic) -> Option<Diagnostic> {
    let place = error.place.as_ref()?;
    let text = &place.source.text;
    let near = place.span.range();
    let rewritten = rewrites::SCHEME.iter().find_map(|rewrite| {
        let (_, form) = rewrite.find(text, &near)?;
        Some((rewrite.reason, form))
    });
    let (reason, form) = rewritten.or_else(|| without_commas(place))?;
    let form = form
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace(',', "");
    let source = Rc::new(Source::new(None, form));
    let is_shown = source.text.len() <= LONGEST
        && (source.text.ends_with("...)")
            || scheme::parse(&mut Code::default(), &source, &[], &MemoryHost::default()).is_ok());
    is_shown.then(|| {
        error
            .clone()
            .hint(Some(format!("{reason}: write `{}`", source.text)))
    })
}

/// For an error at a comma between operands, as in `(f 1, 2)`, `f(1, 2)` or `[1, 2]`.
fn without_commas(place: &Place) -> Option<(&'static str, String)> {
    let text = &place.source.text;
    let offset = place.span.start as usize;
    if !place.text().starts_with(',') || text[..offset].ends_with(char::is_whitespace) {
        return None;
    }
    let items = brackets::items(text, Language::Scheme)?;
    let level = *brackets::levels(&items, offset).iter().rev().nth(1)?;
    let at = level.iter().position(|item| item.range.contains(&offset))?;
    let group = &level[at];
    let operands = spaced(&level[at].inner);
    match level[..at]
        .last()
        .filter(|name| name.kind == TokenKind::Word && name.touches(group))
    {
        Some(name) => Some((infix::CALL, format!("({} {operands})", name.text))),
        None if group.is_group() => Some((
            "only spaces stand between operands",
            format!("({operands})"),
        )),
        None => Some(("a list is made with `list`", format!("(list {operands})"))),
    }
}
