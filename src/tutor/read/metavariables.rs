//! Tells a rule, which is stated with metavariables such as `exp1` and `body`, from a step.

use std::collections::HashSet;

use crate::support::words::is_among;
use crate::syntax::Language;

/// The book's metavariables. They may also have digits or primes after them.
const STEMS: &str = "exp exps expr expression var vars val body rator rand rands p-name b-var \
                     p-body letrec-body proc-name bound-var proc-body saved-env";

/// What the words of a page stand for.
pub struct Vocabulary<'a> {
    language: Language,
    /// The names that the page binds to something definite, which are therefore variables.
    bound: HashSet<&'a str>,
    /// The words inside its quotes.
    quoted: HashSet<&'a str>,
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"-_?".contains(c));
    words
        .map(|word| word.trim_matches('-'))
        .filter(|word| !word.is_empty())
}

/// Whether `text` has a number or a truth value in it. The `1` of `ρ1` is not one.
pub fn has_constant(text: &str) -> bool {
    text.contains('#') || words(text).any(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
}

fn looks_like_metavariable(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    // `e1` is a metavariable, but a plain `e` may be a variable.
    is_among(stem, STEMS) || (stem == "e" && stem != word)
}

/// Whether the page uses `name`, which is a part of `text`, as a variable: `let val = 3`,
/// `proc (val)` or `[val=3]`. The words before and after it are `keyword` and `next`.
fn is_bound_here(text: &str, keyword: &str, name: &str, next: &str) -> bool {
    let name_start = name.as_ptr().addr() - text.as_ptr().addr();
    let after = &text[name_start + name.len()..];
    let has_sign = after.trim_start().starts_with('=');
    let is_in_heading = matches!(keyword, "letrec" | "proc") && after.starts_with([')', '(']);
    is_in_heading || (has_sign && (keyword == "let" || has_constant(next)))
}

impl<'a> Vocabulary<'a> {
    pub fn of(text: &'a str, language: Language) -> Vocabulary<'a> {
        let mut quoted = HashSet::new();
        for after_opening in text.split("<<").skip(1) {
            if let Some((quote, _)) = after_opening.split_once(">>") {
                quoted.extend(words(quote));
            }
        }
        let mut bound = HashSet::new();
        let mut recent = ["", ""];
        for word in words(text) {
            let [keyword, name] = recent;
            // In `let var = exp1`, both are metavariables.
            if looks_like_metavariable(name)
                && !looks_like_metavariable(word)
                && is_bound_here(text, keyword, name, word)
            {
                bound.insert(name);
            }
            recent = [name, word];
        }
        Vocabulary {
            language,
            bound,
            quoted,
        }
    }

    fn is_metavariable(&self, word: &str) -> bool {
        // The stack machine has no variables, so any name that stands for a part is one of these.
        if !self.language.has_variables() {
            let is_letter = word.len() == 1 && word != "k" && !has_constant(word);
            return is_letter || is_among(word, "action stack");
        }
        looks_like_metavariable(word) && !self.bound.contains(word)
    }

    /// Whether `word` is a variable of the page's programs, or a metavariable.
    pub fn is_variable(&self, word: &str) -> bool {
        word.chars().count() == 1 || self.quoted.contains(word) || looks_like_metavariable(word)
    }

    /// Whether `text` has a metavariable, and so states a rule.
    pub fn is_schematic(&self, text: &str) -> bool {
        let mut recent = ["", ""];
        for word in words(text) {
            let [earlier, before] = recent;
            // `num val` has lost its hyphen, but `expval->num val` has a metavariable.
            let is_conversion =
                word == "val" && is_among(before, "num bool proc") && earlier != "expval";
            // In `(const-exp n)`, any name stands for a number.
            let stands_for_number = before == "const-exp" && !has_constant(word);
            if stands_for_number || (self.is_metavariable(word) && !is_conversion) {
                return true;
            }
            recent = [before, word];
        }
        false
    }
}
