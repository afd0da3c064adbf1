//! Replaces typographic characters (curly quotes, `−`, ligatures) with ASCII.

use std::rc::Rc;

use super::lexer::{Token, TokenKind, tokens};
use super::{Family, Language};
use crate::support::{Diagnostic, Limit, Place, Result, Source, Span, limit};

/// Undoes typography and drops the slides' surrounding `<< >>`.
pub fn clean(text: &str, path: Option<String>, language: Language) -> Result<Rc<Source>> {
    if text.len() > limit::SOURCE_BYTES {
        return Err(Limit::Source.into());
    }
    let mut text = match language.family() {
        _ if text.is_ascii() => text.replace(['\x0b', '\x0c'], " "),
        Family::Scheme => plain_scheme(text),
        _ => plain(text),
    };
    if language.is_java() && text.contains("\\u") {
        text = without_unicode_escapes(&text).map_err(|at| {
            let place = Place::new(
                &Rc::new(Source::new(path.clone(), text)),
                Span::new(at, at + 2),
            );
            Diagnostic::program(
                "illegal unicode escape: `\\u` needs four hex digits, even in a comment",
            )
            .at(place)
        })?;
    }
    if text.trim_start().starts_with("<<") {
        text = text.replacen("<<", "  ", 1);
        let last = tokens(&text, language)
            .filter(|token| token.kind != TokenKind::Comment)
            .last();
        let end = last.map_or(0, |token| token.span.end as usize);
        if text[..end].ends_with(">>") {
            text.replace_range(end - 2..end, "  ");
        } else if let Some(inside) = text.trim_end().strip_suffix(">>") {
            text.truncate(inside.len());
        }
    }
    Ok(Rc::new(Source::new(path, text)))
}

/// Java reads `\u0041` as `A` before all else. The error is the offset of a malformed one.
fn without_unicode_escapes(text: &str) -> Result<String, usize> {
    const DIGITS: usize = 4;
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        plain += before;
        let digits = after.trim_start_matches('u');
        if digits.len() == after.len() {
            // The second of two backslashes starts nothing.
            rest = after.strip_prefix('\\').unwrap_or(after);
            plain += &"\\".repeat(1 + after.len() - rest.len());
            continue;
        }
        let backslash = text.len() - after.len() - 1;
        let code = digits
            .get(..DIGITS)
            .filter(|code| code.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let code = code
            .and_then(|code| u32::from_str_radix(code, 16).ok())
            .ok_or(backslash)?;
        let meant = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        plain.push(if meant == '\r' { '\n' } else { meant });
        rest = &digits[DIGITS..];
    }
    Ok(plain + rest)
}

pub fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\u{2010}'..='\u{2015}' | '−' | '﹣' | '－' => plain.push('-'),
            '‘' | '’' | '′' | '´' => plain.push('\''),
            '“' | '”' | '„' | '″' => plain.push('"'),
            '˜' | '∼' => plain.push('~'),
            '∗' => plain.push('*'),
            'ﬀ' => plain.push_str("ff"),
            'ﬁ' => plain.push_str("fi"),
            'ﬂ' => plain.push_str("fl"),
            'ﬃ' => plain.push_str("ffi"),
            'ﬄ' => plain.push_str("ffl"),
            'ﬅ' | 'ﬆ' => plain.push_str("st"),
            '«' | '≪' => plain.push_str("<<"),
            '»' | '≫' => plain.push_str(">>"),
            '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' => {}
            '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '\n' | '\t' => plain.push(c),
            _ if c.is_whitespace() => plain.push(' '),
            _ => plain.push(c),
        }
    }
    plain
}

/// A string may hold typography on purpose. It is left alone unless the code around it, or a
/// typeset `~`, shows that the whole text came off a slide.
fn plain_scheme(text: &str) -> String {
    let scan = || tokens(text, Language::Scheme);
    let is_typeset =
        |token: Token| token.kind == TokenKind::Word && plain(token.text) != token.text;
    let typeset = text.contains('˜') || scan().any(is_typeset);
    let code = |code: &str| plain(&code.replace("‘‘", "\"").replace("’’", "\""));
    let mut cleaned = String::new();
    let mut done = 0;
    for string in scan().filter(|token| token.kind == TokenKind::String) {
        cleaned += &code(&text[done..string.span.start as usize]);
        let inside = &string.text[1..string.text.len() - 1];
        let inside = if typeset {
            plain(&inside.replace(['“', '”', '„', '″'], "\\\""))
        } else {
            inside.to_owned()
        };
        cleaned += &format!("\"{inside}\"");
        done = string.span.end as usize;
    }
    cleaned + &code(&text[done..])
}
