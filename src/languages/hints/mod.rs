//! Guesses at what a failed input was meant to be. A hint uses the person's own words, and shows a
//! corrected program only if that program parses.
//!
//! - `correction` searches for the program that was meant, with the edits in `rewrites`.
//! - `infix` and `sexp` translate what was written as Python or as Scheme.
//! - `calls` explains brackets that made a call by accident.
//! - `brackets` groups the tokens of a text for the others.

mod brackets;
mod calls;
mod correction;
mod infix;
mod rewrites;
mod sexp;

pub use calls::not_a_procedure;

use crate::support::{Diagnostic, Failure, Name, Source};
use crate::syntax::lexer::unclosed;
use crate::syntax::{Family, Goal, Language};

/// A longer text gets no guesses, since each guess parses all of it again.
const LONGEST: usize = 100_000;

/// Adds a hint to the error that `source` gave, in an environment that binds `outer`.
/// `other_language` says which language the text seems to be in, if it is not in `language`.
pub fn with_hint(
    error: Diagnostic,
    source: &Source,
    language: Language,
    goal: Goal,
    outer: &[Name],
    other_language: fn(&str, Language) -> Option<Language>,
) -> Diagnostic {
    let text = &source.text;
    if text.len() > LONGEST || !matches!(error.failure, Failure::Program | Failure::Unfinished) {
        return error;
    }
    let other = other_language(text, language);
    let is_unfinished = error.failure == Failure::Unfinished;
    // A text in another language would otherwise wait for more lines.
    if is_unfinished
        && (matches!(other, None | Some(Language::Stack)) || unclosed(text, language).is_some())
    {
        return error;
    }
    let corrected = match (language.family(), other) {
        (Family::Book, None | Some(Language::Scheme | Language::MicroJava)) => {
            correction::correct(&error, text, language, goal, outer)
        }
        (Family::Scheme, None) => calls::correct_scheme(&error),
        _ => None,
    };
    let Some(other) = other else {
        return corrected.unwrap_or(error);
    };
    let switch = format!("switch with `:lang {other}` or `--lang {other}`");
    let hint = match corrected.and_then(|corrected| corrected.hint) {
        Some(hint) => format!("{hint}. If you meant {other}, {switch}"),
        None => format!("this looks like {other}: {switch}"),
    };
    error.complete().hint(Some(hint))
}

/// The end of an input such as `10 % 3`, which is valid and does not give the remainder.
pub fn comment_like_remainder(text: &str, language: Language) -> Option<&str> {
    let comment = text[text.find('%')?..].trim_end();
    let is_number = comment[1..].trim_start().parse::<u64>().is_ok();
    (language.family() == Family::Book && is_number).then_some(comment)
}
