//! The error for a variable that has no binding, with a hint at what was meant.

use std::rc::Rc;

use super::book::{self, exercise_words};
use super::scheme::keyword::Keyword;
use super::tree::{Code, Expr, ExprId};
use super::{Family, Language, Operator};
use crate::support::choice::Choice;
use crate::support::words::{clipped, did_you_mean};
use crate::support::{Diagnostic, Name};

pub const NO_BOOLEANS: &str =
    "there are no boolean literals, but `zero?(0)` is true and `zero?(1)` is false";

/// A message quotes this many characters of a name, so that it fits a line.
const LONGEST_NAME: usize = 60;

/// A hint shows this many of a procedure's parameters, for the same reason.
const MOST_PARAMETERS: usize = 8;

/// The words with a meaning of their own in `language`.
pub fn keywords(language: Language) -> Vec<&'static str> {
    match language.family() {
        Family::Book => [language.reserved_words(), exercise_words(language)].concat(),
        Family::Scheme => Keyword::names()
            .into_iter()
            .filter(|name| !name.starts_with('%'))
            .collect(),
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
    let mut hint = subtraction_hint(text, language, &known);
    if hint.is_none() && language.is_of_book() {
        if let Some(refusal) = book::refusal(text) {
            return refusal;
        }
        hint = foreign_word_hint(text, language);
    }
    let hint = hint
        .or_else(|| did_you_mean(text, known.iter().copied()))
        .or_else(|| did_you_mean(text, keywords(language)));
    Diagnostic::program(format!("no binding for `{}`", clipped(text, LONGEST_NAME))).hint(hint)
}

/// The hint for a name that was meant as a subtraction, such as `n-1`.
pub fn subtraction_hint(text: &str, language: Language, known: &[&str]) -> Option<String> {
    let (left, right) = text.rsplit_once('-')?;
    let is_operand = known.contains(&right) || right.parse::<u64>().is_ok();
    if !known.contains(&left) || !is_operand {
        return None;
    }
    let subtraction = match language.family() {
        Family::Book => format!("-({left},{right})"),
        Family::Scheme => format!("(- {left} {right})"),
        Family::Stack | Family::Java => return None,
    };
    Some(format!(
        "`{text}` is one name; to subtract, write `{subtraction}`"
    ))
}

/// The hint for a word that means something in another language, such as `true`, `nil` or `set`.
fn foreign_word_hint(text: &str, language: Language) -> Option<String> {
    if matches!(text.to_lowercase().as_str(), "true" | "false") {
        Some(NO_BOOLEANS.into())
    } else if matches!(text, "null" | "nil" | "None" | "empty") {
        Some("there is no null value; the empty list is `emptylist`".into())
    } else if let Some(hint) = book::elsewhere(text, language) {
        Some(hint)
    } else if Operator::named(text).is_some() {
        Some(format!(
            "the operator `{text}` is written before its brackets: `{text}(...)`"
        ))
    } else {
        None
    }
}

/// The hint for a procedure that tries to recur through a `let`, as in `let f = proc (n) (f n) in ...`.
pub fn recursion_hint(code: &Code, variable: ExprId, language: Language) -> Option<String> {
    let Expr::Var(name) = code[variable] else {
        return None;
    };
    let (init, body) = enclosing_let(code, variable, name)?;
    let (parameters, _) = code.procedure(init)?;
    let parameters = parameters.names.iter().take(MOST_PARAMETERS);
    let parameters = parameters
        .map(|name| name.text())
        .collect::<Vec<_>>()
        .join(", ");
    let cure = if language.is_scheme() {
        "write `letrec` in its place".into()
    } else if matches!(code[body], Expr::Prompt) {
        format!("write `:letrec {name}({parameters}) = ...`")
    } else {
        format!("write `letrec {name}({parameters}) = ... in ...`")
    };
    let lacks_letrec = language.is_of_book() && !language.extends(Language::Letrec);
    let switch = if lacks_letrec {
        ", after `:lang letrec`"
    } else {
        ""
    };
    Some(format!(
        "`let` binds `{name}` only for its body, so the procedure cannot see it; {cure}{switch}"
    ))
}

/// Finds a `let` that binds `name` and has `variable` inside one of its procedures. The result is
/// the right side of that binding, and the `let`'s body.
fn enclosing_let(code: &Code, variable: ExprId, name: Name) -> Option<(ExprId, ExprId)> {
    let place = code.place(variable);
    let is_procedure_around_variable = |&init: &ExprId| {
        let around = code.place(init);
        code.procedure(init).is_some()
            && Rc::ptr_eq(&around.source, &place.source)
            && around.span.to(place.span) == around.span
    };
    // A form is added to the tree after its parts, so the search starts at the variable.
    for exp in (variable.0..code.size()).map(ExprId) {
        if let Expr::Let {
            vars, inits, body, ..
        } = &code[exp]
            && let Some(position) = code[*vars].names.iter().position(|&bound| bound == name)
            && inits.iter().any(is_procedure_around_variable)
        {
            return Some((*inits.get(position)?, *body));
        }
    }
    None
}
