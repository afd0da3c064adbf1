//! The words that have a meaning, and the languages in which they have it.

use crate::syntax::Language;
use crate::syntax::lexer::NAMELESS_WORDS;
use crate::text::choice::Choice;

/// The words of the exercises, which no language reserves.
pub const EXERCISE_WORDS: [&str; 13] = [
    "minus",
    "equal?",
    "less?",
    "greater?",
    "cons",
    "car",
    "cdr",
    "null?",
    "list",
    "emptylist",
    "cond",
    "unpack",
    "let*",
];

/// The words that the book's grammar for `language` reserves.
pub fn reserved_words(language: Language) -> Vec<&'static str> {
    let own: &[&str] = match language {
        Language::Let => &["zero?", "if", "then", "else", "let", "in"],
        Language::Proc => &["proc"],
        Language::Letrec => &["letrec"],
        Language::Nameless => &NAMELESS_WORDS,
        Language::ExplicitRefs => &["begin", "end", "newref", "deref", "setref"],
        Language::ImplicitRefs => &["begin", "end", "set"],
        Language::MutablePairs => &["newpair", "left", "right", "setleft", "setright"],
        _ => &[],
    };
    [&language.base().map(reserved_words).unwrap_or_default(), own].concat()
}

/// Where to find `word`, if it is a keyword of other languages only.
pub fn elsewhere(word: &str, language: Language) -> Option<String> {
    let has_it = |language: &Language| reserved_words(*language).contains(&word);
    let owner = Language::ALL.iter().copied().find(has_it).filter(|_| !has_it(&language))?;
    let mut hint = format!("`{word}` is a keyword of `{owner}`: switch with `:lang {owner}`");
    if (word, language) == ("set", Language::ExplicitRefs) {
        hint += ", or write `setref(r, 4)` to change what a reference holds";
    }
    Some(hint)
}
