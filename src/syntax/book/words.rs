//! The words that have a meaning, and the languages in which they have it.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::support::Diagnostic;
use crate::support::choice::Choice;
use crate::syntax::special::Special;
use crate::syntax::{Language, Operator};

/// The two exercise forms that are written like `let`, each with the first language that has it.
const LET_LIKE_WORDS: [(&str, Language); 2] = [
    ("letproc", Language::Proc),
    ("letref", Language::ImplicitRefs),
];

/// The words of the exercises of chapter 3 that are neither operators nor special forms.
const COMMON_EXERCISE_WORDS: [&str; 4] = ["emptylist", "cond", "unpack", "let*"];

fn book_languages() -> impl Iterator<Item = Language> {
    Language::ALL
        .iter()
        .copied()
        .filter(|language| language.is_of_book())
}

/// Whether `grammar.pest` would take `word` for a keyword, although some language does not.
pub fn is_optional_keyword(word: &str) -> bool {
    static ALL: LazyLock<HashSet<&str>> = LazyLock::new(optional_keywords);
    ALL.contains(word)
}

/// Gathers the keywords from the tables of languages and of special forms.
fn optional_keywords() -> HashSet<&'static str> {
    let reserved =
        book_languages().flat_map(|language| language.row().reserved.split_ascii_whitespace());
    let of_special_forms = Special::ALL
        .iter()
        .flat_map(|form| form.description().keywords());
    let let_like = LET_LIKE_WORDS.map(|(word, _)| word);
    let always_reserved = Language::Let.reserved_words();
    let is_optional = |word: &&str| {
        !always_reserved.contains(word)
            && !word.starts_with('%')
            && Operator::named(word).is_none_or(Operator::is_keyword)
    };
    reserved
        .chain(of_special_forms)
        .chain(let_like)
        .filter(is_optional)
        .collect()
}

/// The words that have a meaning in `language`, unless a program binds them.
pub fn exercise_words(language: Language) -> Vec<&'static str> {
    let operators = Operator::ALL
        .iter()
        .filter(|operator| operator.is_in(language));
    let mut words: Vec<_> = operators.map(|operator| operator.name()).collect();
    for (word, home) in LET_LIKE_WORDS {
        if language.extends(home) && !language.is_cps() {
            words.push(word);
        }
    }
    for form in Special::ALL.iter().map(|form| form.description()) {
        if language.extends(form.language) {
            words.extend(form.keywords());
        }
    }
    if !language.is_cps() {
        words.extend(COMMON_EXERCISE_WORDS);
    }
    let reserved = language.reserved_words();
    words.retain(|word| word.starts_with(char::is_alphabetic) && !reserved.contains(word));
    words
}

/// The first language in which `word` means something, if it means nothing in `language`.
pub fn owner(word: &str, language: Language) -> Option<Language> {
    let has_it = |language: Language| {
        language.reserved_words().contains(&word) || exercise_words(language).contains(&word)
    };
    let may_start_form =
        is_optional_keyword(word) || Operator::named(word).is_some() || word.starts_with('%');
    // These keywords of modules are common as names, and start no form.
    let is_common_name = matches!(word, "body" | "take" | "type");
    if !may_start_form || is_common_name || has_it(language) {
        return None;
    }
    book_languages().find(|&other| has_it(other) && !other.base().is_some_and(has_it))
}

/// Says where to find `word`, if it is a keyword of other languages only.
pub fn elsewhere(word: &str, language: Language) -> Option<String> {
    let owner = owner(word, language)?;
    let mut hint = format!("`{word}` is a keyword of `{owner}`: switch with `:lang {owner}`");
    if word == "set" && language.extends(Language::ExplicitRefs) {
        hint += ", or write `setref(r, 4)` to change what a reference holds";
    }
    Some(hint)
}

/// The error for a form that `language` lacks.
pub fn belongs(word: &str, owner: Language, language: Language) -> Diagnostic {
    if language.is_in_tail_form() && Language::CpsIn.reserved_words().contains(&word) {
        let hint = format!("an effect names what comes after it: write `{word}k`");
        return Diagnostic::program(format!("`{word}` is not part of `{language}`"))
            .hint(Some(hint));
    }
    let message = format!("`{word}` belongs to the language `{owner}`, and this is `{language}`");
    Diagnostic::program(message).hint(Some(format!(
        "switch with `:lang {owner}` or `--lang {owner}`"
    )))
}

/// The error for a word of the book that valueof does not have.
pub fn refusal(word: &str) -> Option<Diagnostic> {
    let (source, instead) = match word {
        "traceproc" => (
            "exercise 3.27",
            "write `proc`, and trace the run with `:set detail calls`",
        ),
        "letmutable" => (
            "exercise 4.20",
            "write `let` in `implicit-refs`, where any variable can be assigned",
        ),
        "let2" => ("exercise 5.3", "write `let x = 1 y = 2 in ...`"),
        "let3" => ("exercise 5.4", "write `let x = 1 y = 2 z = 3 in ...`"),
        _ => return None,
    };
    let message = format!("`{word}` is from {source}, which valueof does not have");
    Some(Diagnostic::program(message).hint(Some(instead)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The words in the rule `keyword` of `grammar.pest`.
    fn keywords_of_grammar() -> HashSet<&'static str> {
        let grammar = include_str!("../../../grammar.pest");
        let (_, rule) = grammar.split_once("\nkeyword = ").unwrap();
        let (rule, _) = rule.split_once('}').unwrap();
        rule.split('"').skip(1).step_by(2).collect()
    }

    #[test]
    fn the_grammar_and_the_tables_have_the_same_keywords() {
        let mut of_tables = optional_keywords();
        of_tables.extend(Language::Let.reserved_words());
        // `mask` recognizes these two by what follows them.
        of_tables.extend(["cond", "unpack"]);
        assert_eq!(of_tables, keywords_of_grammar());
    }
}
