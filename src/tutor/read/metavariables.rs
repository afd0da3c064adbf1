//! Tells a rule, which is stated with metavariables such as `exp1` and `body`, from a step.

use std::collections::HashSet;

use crate::support::words::is_among;
use crate::syntax::Language;

/// These may also have digits or primes after them.
const STEMS: &str = "exp exps expr expression var vars val body rator rand rands p-name b-var p-body letrec-body proc-name bound-var proc-body saved-env";

pub struct Vocabulary<'a> {
    language: Language,
    /// The names that the page binds to something definite, which are therefore variables.
    bound: HashSet<&'a str>,
    /// The words inside its quotes.
    quoted: HashSet<&'a str>,
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"-_?".contains(c));
    words.map(|word| word.trim_matches('-')).filter(|word| !word.is_empty())
}

/// Whether `text` has a number or a truth value in it. The `1` of `ρ1` is not one.
pub fn has_constant(text: &str) -> bool {
    text.contains('#') || words(text).any(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
}

fn looks_like_metavariable(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    is_among(stem, STEMS) || stem == "e" && stem != word
}

impl<'a> Vocabulary<'a> {
    pub fn of(text: &'a str, language: Language) -> Vocabulary<'a> {
        let quotes = text.split("<<").skip(1).filter_map(|rest| Some(rest.split_once(">>")?.0));
        let (mut bound, mut recent) = (HashSet::new(), ["", ""]);
        for word in words(text) {
            let [keyword, name] = recent;
            if looks_like_metavariable(name) && !looks_like_metavariable(word) {
                let after = &text[name.as_ptr().addr() - text.as_ptr().addr() + name.len()..];
                let is_defined = after.trim_start().starts_with('=');
                let is_declared = keyword == "let" && is_defined
                    || matches!(keyword, "letrec" | "proc") && after.starts_with([')', '(']);
                if is_declared || is_defined && has_constant(word) {
                    bound.insert(name);
                }
            }
            recent = [name, word];
        }
        Vocabulary { language, bound, quoted: quotes.flat_map(words).collect() }
    }

    fn is_metavariable(&self, word: &str) -> bool {
        // The stack machine has no variables, so any name that stands for a part is one of these.
        if !self.language.has_variables() {
            return is_among(word, "action stack")
                || word.len() == 1 && word != "k" && !has_constant(word);
        }
        looks_like_metavariable(word) && !self.bound.contains(word)
    }

    /// Whether `word` is a variable of the page's programs, or a metavariable.
    pub fn is_variable(&self, word: &str) -> bool {
        word.chars().count() == 1 || self.quoted.contains(word) || looks_like_metavariable(word)
    }

    pub fn is_schematic(&self, text: &str) -> bool {
        let mut recent = ["", ""];
        words(text).any(|word| {
            let [earlier, before] = recent;
            recent = [before, word];
            // `num val` has lost its hyphen, but `expval->num val` has a metavariable.
            let is_conversion =
                word == "val" && is_among(before, "num bool proc") && earlier != "expval";
            before == "const-exp" && !has_constant(word)
                || self.is_metavariable(word) && !is_conversion
        })
    }
}
