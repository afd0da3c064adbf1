//! Recognizes a program that is written in another of valueof's languages.

use std::rc::Rc;

use crate::languages::scheme;
use crate::languages::stack::{self, Opcode};
use crate::runtime::Primitive;
use crate::support::choice::Choice;
use crate::support::host::MemoryHost;
use crate::support::{Failure, Source};
use crate::syntax::lexer::{Token, TokenKind, significant};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::Code;
use crate::syntax::{Goal, Language, Operator, book, clean};

/// The language that `text` seems to be in, when it failed in `language`.
pub fn other_language(text: &str, language: Language) -> Option<Language> {
    use Language::*;
    let candidates = [
        Stack,
        MicroJava,
        Nameless,
        Letrec,
        ExplicitRefs,
        MutablePairs,
        Scheme,
    ];
    let differs = |other: Language| match other {
        Language::Nameless => language != other,
        _ => other.family() != language.family(),
    };
    candidates
        .into_iter()
        .find(|&other| differs(other) && resembles(text, other))
}

fn resembles(text: &str, language: Language) -> bool {
    let Ok(source) = clean(text, None, language) else {
        return false;
    };
    let tokens: Vec<_> = significant(&source.text, language).collect();
    let first_word = tokens
        .iter()
        .find(|token| token.kind != TokenKind::Open)
        .map_or("", |token| token.text);
    let parses =
        || book::parse(&mut Code::default(), &source, language, Goal::Program, &[]).is_ok();
    match language {
        Language::Stack => {
            first_word == "push"
                || (Opcode::named(first_word).is_some() && stack::parse(&source).is_ok())
        }
        Language::MicroJava => resembles_java(text, first_word),
        Language::Nameless => tokens.iter().any(|token| token.text.starts_with('%')) && parses(),
        Language::Scheme => {
            has_scheme_form(&tokens) && !is_book_form(text) && is_within_limits(&source)
        }
        _ => is_book_form(text) && parses(),
    }
}

/// As `class A {` or `int n = 1;` does.
fn resembles_java(text: &str, first_word: &str) -> bool {
    match first_word {
        "class" => text.contains('{'),
        "public" | "System" | "int" | "boolean" => text.contains([';', '{', '.']),
        _ => false,
    }
}

/// Whether the tokens start as a form does, and have a quotation or a list such as `(define x 1)`.
fn has_scheme_form(tokens: &[Token]) -> bool {
    let is_schemes = |word| {
        Keyword::named(word).is_some() || Primitive::of_scheme().any(|found| found.name() == word)
    };
    // After `let list = ...`, `(list 1)` is a call in one of the book's languages.
    let is_declared = |word| {
        tokens
            .windows(2)
            .any(|pair| pair[0].text == word && pair[1].text == "=")
    };
    let starts_as_form = tokens
        .first()
        .is_some_and(|token| matches!(token.text, "(" | "'" | "`"));
    starts_as_form
        && tokens
            .windows(2)
            .any(|pair| match (pair[0].text, pair[1].text) {
                ("'", _) => true,
                ("(", head) => is_schemes(head) && !is_declared(head),
                _ => false,
            })
}

/// A program that is too large for Scheme too is not helped by a change of language.
fn is_within_limits(source: &Rc<Source>) -> bool {
    let expanded = scheme::parse(&mut Code::default(), source, &[], &MemoryHost::default());
    !expanded.is_err_and(|error| error.failure == Failure::Limit)
}

/// Whether `text` has a mark that only the book's syntax uses, such as `zero?(` or `then`.
fn is_book_form(text: &str) -> bool {
    let tokens: Vec<_> = significant(text, Language::Letrec).collect();
    tokens
        .windows(2)
        .any(|pair| match (pair[0].text, pair[1].text) {
            ("in" | "then" | "==>", _) | ("proc", "(") => true,
            (word, "(") => {
                Operator::named(word).is_some() && pair[0].span.end == pair[1].span.start
            }
            _ => false,
        })
}
