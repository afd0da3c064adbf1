//! Recognizes a program that is written in another of valueof's languages.

use crate::languages::scheme;
use crate::languages::stack::{self, Opcode};
use crate::runtime::Primitive;
use crate::support::Failure;
use crate::support::choice::Choice;
use crate::support::host::MemoryHost;
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::Code;
use crate::syntax::{Goal, Language, Operator, book, clean};

/// The language that `text` seems to be in, when it failed in `language`.
pub fn other_language(text: &str, language: Language) -> Option<Language> {
    use Language::*;
    let candidates = [Stack, MicroJava, Nameless, Letrec, ExplicitRefs, MutablePairs, Scheme];
    let differs = |other: Language| match other {
        Language::Nameless => language != other,
        _ => other.family() != language.family(),
    };
    candidates.into_iter().find(|&other| differs(other) && resembles(text, other))
}

fn resembles(text: &str, language: Language) -> bool {
    let Ok(source) = clean(text, None, language) else { return false };
    let words: Vec<_> = significant(&source.text, language).collect();
    let first =
        words.iter().find(|token| token.kind != TokenKind::Open).map_or("", |token| token.text);
    let parses =
        || book::parse(&mut Code::default(), &source, language, Goal::Program, &[]).is_ok();
    match language {
        Language::Stack => {
            first == "push" || (Opcode::named(first).is_some() && stack::parse(&source).is_ok())
        }
        Language::MicroJava => {
            first == "class" && text.contains('{')
                || matches!(first, "public" | "System" | "int" | "boolean")
                    && text.contains([';', '{', '.'])
        }
        Language::Nameless => words.iter().any(|token| token.text.starts_with('%')) && parses(),
        Language::Scheme => {
            // `(list 1)` is a call in the book's languages too, but `(define x 1)` is Scheme.
            let is_scheme = |word| {
                Keyword::named(word).is_some()
                    || Primitive::of_scheme().any(|found| found.name() == word)
            };
            let declared =
                |word| words.windows(2).any(|pair| pair[0].text == word && pair[1].text == "=");
            let opens = words.first().is_some_and(|token| matches!(token.text, "(" | "'" | "`"));
            let heads = words.windows(2).any(|pair| {
                pair[0].text == "'"
                    || (pair[0].text == "(" && is_scheme(pair[1].text) && !declared(pair[1].text))
            });
            let expands =
                || scheme::parse(&mut Code::default(), &source, &[], &MemoryHost::default());
            opens
                && heads
                && !is_book_form(text)
                && expands().err().is_none_or(|e| e.failure != Failure::Limit)
        }
        _ => is_book_form(text) && parses(),
    }
}

/// Whether `text` has a mark that only the book's syntax uses.
fn is_book_form(text: &str) -> bool {
    let tokens: Vec<_> = significant(text, Language::Letrec).collect();
    tokens.windows(2).any(|pair| {
        let touching = pair[0].span.end == pair[1].span.start;
        let operator = Operator::named(pair[0].text).is_some() && pair[1].text == "(" && touching;
        operator
            || matches!(pair[0].text, "in" | "then" | "==>")
            || (pair[0].text, pair[1].text) == ("proc", "(")
    })
}
