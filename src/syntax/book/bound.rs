//! Finds the keywords and operators that a program binds as names, before it is parsed.

use std::collections::HashSet;

use super::words::{is_optional_keyword, refusal};
use crate::support::Name;
use crate::support::choice::Choice;
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::{Language, Operator};

pub type BoundWords<'a> = HashSet<&'a str>;

fn has_form(word: &str) -> bool {
    Operator::named(word).is_some() || is_optional_keyword(word) || refusal(word).is_some()
}

/// Those that `text` declares anywhere, and those of the environment `outer`.
pub fn bound<'a>(text: &'a str, language: Language, outer: &[Name]) -> BoundWords<'a> {
    let mut bound: BoundWords =
        outer.iter().map(|name| name.text()).filter(|word| has_form(word)).collect();
    // The words since the last token that is no word or comma, and the three tokens before them.
    let (mut run, mut before) = (Vec::new(), [""; 3]);
    let mut recent = [""; 3];
    let mut tokens = significant(text, language).peekable();
    while let Some(token) = tokens.next() {
        let next = tokens.peek().map_or("", |next| next.text);
        let is_word = token.kind == TokenKind::Word;
        let declares_run = match (token.text, before) {
            (")", [_, "proc" | "catch", "("] | ["letproc" | "method", _, "("]) => true,
            (")", [.., "("]) => next == "=",
            (":", [_, name, "("]) => {
                bound.insert(name);
                false
            }
            ("=", [.., "unpack"]) | (";", [.., "var"]) => true,
            _ => false,
        };
        if declares_run {
            bound.extend(run.drain(..));
            bound.extend((next == "=" && token.text == ")").then_some(before[1]));
        }
        if is_word
            && (matches!(next, "=" | ":") || matches!(recent[2], "letcc" | "letproc" | "field"))
        {
            bound.extend(has_form(token.text).then_some(token.text));
        }
        recent = [recent[1], recent[2], token.text];
        if is_word && !matches!(token.text, "unpack" | "var") || token.text == "," {
            run.extend((is_word && has_form(token.text)).then_some(token.text));
        } else if is_word && before[2] == "(" && matches!(next, ")" | ",") {
            run.push(token.text);
        } else {
            run.clear();
            before = recent;
        }
    }
    bound
}
