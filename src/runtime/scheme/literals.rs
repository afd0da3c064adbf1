//! Characters, symbols and strings, written so that Scheme would read them back.

use std::borrow::Cow;

use crate::support::Name;
use crate::support::number::real::Real;
use crate::support::words::is_unsafe;
use crate::syntax::scheme::datum::{CHARACTERS, ESCAPES};

pub fn character(c: char) -> String {
    match CHARACTERS
        .iter()
        .find(|&&(name, named)| named == c && name != "escape")
    {
        Some((name, _)) => format!("#\\{name}"),
        None if is_unsafe(c) => format!("#\\u{:04X}", c as u32),
        None => format!("#\\{c}"),
    }
}

/// A symbol, between bars if it would otherwise be read as something else.
pub fn symbol(name: Name) -> Cow<'static, str> {
    let text = name.text();
    let is_special = |c: char| c.is_whitespace() || "()[]{}\"';`,|".contains(c);
    let would_escape = text
        .split('\\')
        .skip(1)
        .any(|rest| !rest.starts_with(char::is_alphabetic));
    let is_number = text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        && !matches!(Real::parse(text), Ok(None));
    let is_notation = text.starts_with('#') && !text.starts_with("#:") && !text.starts_with("#%");
    if text.contains('|') {
        let mut escaped = String::new();
        for c in text.chars() {
            if is_special(c) || c == '\\' {
                escaped.push('\\');
            }
            escaped.push(c);
        }
        return escaped.into();
    }
    let needs_bars = matches!(text, "" | ".")
        || would_escape
        || is_number
        || is_notation
        || text.contains(is_special);
    if needs_bars {
        format!("|{text}|").into()
    } else {
        text.into()
    }
}

/// A string as it is written in a program.
pub fn quoted(string: impl Iterator<Item = char>) -> String {
    let mut text = String::from('"');
    for c in string {
        if c == '"' || c == '\\' {
            text.extend(['\\', c]);
        } else if let Some(&(letter, _)) = ESCAPES.iter().find(|&&(_, meant)| meant == c) {
            text.extend(['\\', letter]);
        } else if is_unsafe(c) {
            text += &format!("\\u{:04X}", c as u32);
        } else {
            text.push(c);
        }
    }
    text + "\""
}
