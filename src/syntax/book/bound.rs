//! Finds the keywords and operators that a program binds as names, before it is parsed.

use std::collections::HashSet;

use super::words::{is_optional_keyword, refusal};
use crate::support::Name;
use crate::support::choice::Choice;
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::{Language, Operator};

pub type BoundWords<'a> = HashSet<&'a str>;

/// Whether `word` starts a form in some language, so that it matters whether a program binds it.
fn has_form(word: &str) -> bool {
    Operator::named(word).is_some() || is_optional_keyword(word) || refusal(word).is_some()
}

/// The words with a form of their own that `text` declares anywhere, or that `outer` binds.
pub fn bound<'a>(text: &'a str, language: Language, outer: &[Name]) -> BoundWords<'a> {
    let mut bound: BoundWords = outer
        .iter()
        .map(|name| name.text())
        .filter(|word| has_form(word))
        .collect();
    // The words with a form in the current list of words and commas, which may prove to be declared.
    let mut listed = Vec::new();
    // The three tokens before that list, and the three before the current token.
    let mut before_list = [""; 3];
    let mut recent = [""; 3];
    let mut tokens = significant(text, language).peekable();
    while let Some(token) = tokens.next() {
        let next = tokens.peek().map_or("", |next| next.text);
        let is_word = token.kind == TokenKind::Word;
        let [_, word_before_bracket, opener] = before_list;

        if ends_declarations(before_list, token.text, next) {
            bound.extend(listed.drain(..));
        }
        // A procedure's own name comes before its parameters: `f(x) =`, or `f(x : int) =`.
        let is_in_heading = token.text == ":" || (token.text == ")" && next == "=");
        if opener == "(" && is_in_heading {
            bound.insert(word_before_bracket);
        }
        let is_declared_alone =
            matches!(next, "=" | ":") || matches!(recent[2], "letcc" | "letproc" | "field");
        if is_word && is_declared_alone && has_form(token.text) {
            bound.insert(token.text);
        }

        recent = [recent[1], recent[2], token.text];
        // `unpack` and `var` start a list, unless they are parameters, as in `proc (var)`.
        let is_parameter = opener == "(" && matches!(next, ")" | ",");
        let starts_list = matches!(token.text, "unpack" | "var") && !is_parameter;
        if is_word && !starts_list {
            if has_form(token.text) || token.text == "unpack" {
                listed.push(token.text);
            }
        } else if token.text != "," {
            listed.clear();
            before_list = recent;
        }
    }
    bound
}

/// Whether the list of words that `closer` ends was a list of declarations.
fn ends_declarations(before_list: [&str; 3], closer: &str, next: &str) -> bool {
    match (before_list, closer) {
        // `proc (x, y)` and `method m(x, y)`
        ([_, "proc" | "catch", "("] | ["letproc" | "method", _, "("], ")") => true,
        // `f(x, y) =`
        ([.., "("], ")") => next == "=",
        // `unpack x y =` and `var x, y;`
        ([.., "unpack"], "=") | ([.., "var"], ";") => true,
        _ => false,
    }
}
