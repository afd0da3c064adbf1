//! Guesses at what a failed input was meant to be.

use std::rc::Rc;

use super::book::{self, exercise_words, reserved_words};
use super::lexer::{Kind, significant};
use super::scheme::{self, Keyword};
use super::stack::Opcode;
use super::tree::{Code, Expr, ExprId};
use super::{Family, Goal, Language, Operator, Primitive, clean, java};
use crate::text::choice::Choice;
use crate::text::words::{clipped, did_you_mean};
use crate::text::{Diagnostic, Failure, Name};

/// The words with a meaning of their own in `language`.
pub fn keywords(language: Language) -> Vec<&'static str> {
    match language.family() {
        Family::Book => [reserved_words(language), exercise_words(language)].concat(),
        Family::Stack => Opcode::names(),
        Family::Scheme => {
            Keyword::names().into_iter().filter(|name| !name.starts_with('%')).collect()
        }
        Family::Java => java::KEYWORDS.to_vec(),
    }
}

/// The error for a variable with no binding, given the names that do have one.
pub fn unbound<'a>(
    name: Name,
    language: Language,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let text = name.text();
    let known: Vec<&str> = known.into_iter().collect();
    let difference = text.rsplit_once('-').filter(|(left, right)| {
        known.contains(left) && (known.contains(right) || right.parse::<u64>().is_ok())
    });
    let hint = match (language.family(), difference) {
        (Family::Scheme, Some((a, b))) => {
            Some(format!("`{text}` is one name; to subtract, write `(- {a} {b})`"))
        }
        (Family::Scheme, None) if scheme::lacks(text) => {
            return Diagnostic::program(format!("`{text}` is not part of this Scheme"))
                .hint(did_you_mean(text, known.iter().copied()));
        }
        (Family::Book, Some((a, b))) => {
            Some(format!("`{text}` is one name; to subtract, write `-({a},{b})`"))
        }
        (Family::Book, None) if let Some(refusal) = book::refusal(text) => return refusal,
        (Family::Book, None) if let Some(hint) = book::elsewhere(text, language) => Some(hint),
        (Family::Book, None) if Operator::named(text).is_some() => {
            Some(format!("the operator `{text}` is written before its brackets: `{text}(...)`"))
        }
        _ => did_you_mean(text, known.iter().copied())
            .or_else(|| did_you_mean(text, keywords(language))),
    };
    Diagnostic::program(format!("no binding for `{}`", clipped(text, 60))).hint(hint)
}

/// For an unbound `variable` in a procedure that a `let` binds to that very name, or beside it.
pub fn recursion(code: &Code, variable: ExprId, language: Language) -> Option<String> {
    let (Expr::Var(name), place) = (&code[variable], code.place(variable)) else { return None };
    let holds_it = |&init: &ExprId| {
        let around = code.place(init);
        code.procedure(init).is_some()
            && Rc::ptr_eq(&around.source, &place.source)
            && around.span.to(place.span) == around.span
    };
    // A form is made after its parts.
    let (vars, inits, body) =
        (variable.0..code.size()).find_map(|exp| match &code[ExprId(exp)] {
            Expr::Let { vars, inits, body, .. }
                if code[*vars].names.contains(name) && inits.iter().any(holds_it) =>
            {
                Some((&code[*vars], inits, *body))
            }
            _ => None,
        })?;
    let (parameters, _) =
        code.procedure(*inits.get(vars.names.iter().position(|bound| bound == name)?)?)?;
    let parameters: Vec<_> = parameters.names.iter().take(8).map(|name| name.text()).collect();
    let cure = match (language, &code[body]) {
        (Language::Scheme, _) => "write `letrec` in its place".into(),
        (_, Expr::Prompt) => format!("write `:letrec {name}({}) = ...`", parameters.join(", ")),
        _ => format!("write `letrec {name}({}) = ... in ...`", parameters.join(", ")),
    };
    let switch = if language == Language::Proc { ", after `:lang letrec`" } else { "" };
    Some(format!(
        "`let` binds `{name}` only for its body, so the procedure cannot see it; {cure}{switch}"
    ))
}

/// The language that `text` seems to be in, when it failed in `language`.
pub fn other_language(text: &str, language: Language) -> Option<Language> {
    if text.len() > 100_000 {
        return None;
    }
    let candidates = [
        Language::Stack,
        Language::MicroJava,
        Language::Nameless,
        Language::Letrec,
        Language::ExplicitRefs,
        Language::MutablePairs,
        Language::Scheme,
    ];
    let differs = |other: Language| match other {
        Language::Nameless => language != other,
        _ => other.family() != language.family(),
    };
    candidates.into_iter().find(|&other| differs(other) && resembles(text, other))
}

fn resembles(text: &str, language: Language) -> bool {
    let Ok(source) = clean(text, None, language) else { return false };
    let words: Vec<_> = significant(&source.text, language).collect();
    let first = words.iter().find(|token| token.kind != Kind::Open).map_or("", |token| token.text);
    let parses =
        || book::parse(&mut Code::default(), &source, language, Goal::Program, &[]).is_ok();
    match language {
        Language::Stack => {
            first == "push"
                || Opcode::named(first).is_some() && super::stack::parse(&source).is_ok()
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
                    || pair[0].text == "(" && is_scheme(pair[1].text) && !declared(pair[1].text)
            });
            let expands = || scheme::parse(&mut Code::default(), &source, &[], false);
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
