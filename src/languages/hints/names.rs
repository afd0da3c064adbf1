//! Hints for a name that has no binding.

use std::rc::Rc;

use super::rewrites;
use crate::languages::scheme;
use crate::support::choice::Choice;
use crate::support::words::{clipped, did_you_mean};
use crate::support::{Diagnostic, Name};
use crate::syntax::book::{self, exercise_words};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::syntax::{Family, Language, Operator};

/// The words with a meaning of their own in `language`.
pub fn keywords(language: Language) -> Vec<&'static str> {
    match language.family() {
        Family::Book => [language.reserved_words(), exercise_words(language)].concat(),
        Family::Scheme => {
            Keyword::names().into_iter().filter(|name| !name.starts_with('%')).collect()
        }
        Family::Stack | Family::Java => language.reserved_words(),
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
                .unsupported()
                .hint(did_you_mean(text, known.iter().copied()));
        }
        (Family::Book, Some((a, b))) => {
            Some(format!("`{text}` is one name; to subtract, write `-({a},{b})`"))
        }
        (Family::Book, None) if matches!(&text.to_lowercase()[..], "true" | "false") => {
            Some(rewrites::BOOLEANS.into())
        }
        (Family::Book, None) if matches!(text, "null" | "nil" | "None" | "empty") => {
            Some("there is no null value; the empty list is `emptylist`".into())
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
