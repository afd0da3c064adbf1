//! The words that have a meaning, and the languages in which they have it.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::support::Diagnostic;
use crate::support::choice::Choice;
use crate::syntax::special::Special;
use crate::syntax::{Language, Operator};

/// Whether `grammar.pest` would take `word` for a keyword, although some language does not.
pub fn is_optional_keyword(word: &str) -> bool {
    const WORDS: &str = "proc letrec begin end set setleft setright letproc letref class extends field method \
         module interface body opaque transparent type module-proc implements";
    static ALL: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        let special = Special::ALL.iter().flat_map(|form| form.description().keywords());
        WORDS.split(' ').chain(special.filter(|word| !matches!(*word, "if" | "in"))).collect()
    });
    ALL.contains(word)
}

/// The words that have a meaning in `language`, unless a program binds them.
pub fn exercise_words(language: Language) -> Vec<&'static str> {
    let operators = Operator::ALL.iter().filter(|operator| operator.is_in(language));
    let mut words: Vec<_> = operators.map(|operator| operator.name()).collect();
    words.extend((language.extends(Language::Proc) && !language.is_cps()).then_some("letproc"));
    words.extend(language.extends(Language::ImplicitRefs).then_some("letref"));
    for form in Special::ALL.iter().map(|form| form.description()) {
        words.extend(form.keywords().filter(|_| language.extends(form.language)));
    }
    words.extend(["emptylist", "cond", "unpack", "let*"].iter().filter(|_| !language.is_cps()));
    let reserved = language.reserved_words();
    words.retain(|word| word.starts_with(char::is_alphabetic) && !reserved.contains(word));
    words
}

/// Whether `car(l)` is the operator even in a program that binds `car`. Released programs rely on
/// that for the earlier operators, and on the opposite for the later ones.
pub fn holds_its_bracket(operator: Operator) -> bool {
    (operator as u8) < Operator::Pair as u8
}

/// The first language in which `word` means something, if it means nothing in `language`.
pub fn owner(word: &str, language: Language) -> Option<Language> {
    let has_it = |language: Language| {
        language.reserved_words().contains(&word) || exercise_words(language).contains(&word)
    };
    if !is_optional_keyword(word) && Operator::named(word).is_none() && !word.starts_with('%')
        || has_it(language)
        // These are common as names, and start no form.
        || matches!(word, "body" | "take" | "type")
    {
        return None;
    }
    let books = Language::ALL.iter().copied().filter(|other| other.extends(Language::Let));
    books.filter(|&other| has_it(other)).find(|other| other.base().is_none_or(|base| !has_it(base)))
}

/// Where to find `word`, if it is a keyword of other languages only.
pub fn elsewhere(word: &str, language: Language) -> Option<String> {
    let owner = owner(word, language)?;
    let mut hint = format!("`{word}` is a keyword of `{owner}`: switch with `:lang {owner}`");
    if (word, language) == ("set", Language::ExplicitRefs) {
        hint += ", or write `setref(r, 4)` to change what a reference holds";
    }
    Some(hint)
}

/// The error for a form that `language` lacks.
pub fn belongs(word: &str, owner: Language, language: Language) -> Diagnostic {
    if language == Language::CpsOut && Language::CpsIn.reserved_words().contains(&word) {
        let hint = format!("an effect names what comes after it: write `{word}k`");
        return Diagnostic::program(format!("`{word}` is not part of `{language}`"))
            .hint(Some(hint));
    }
    let message = format!("`{word}` belongs to the language `{owner}`, and this is `{language}`");
    Diagnostic::program(message)
        .hint(Some(format!("switch with `:lang {owner}` or `--lang {owner}`")))
}

/// The error for a word of the book that valueof does not have.
pub fn refusal(word: &str) -> Option<Diagnostic> {
    let (source, instead) = match word {
        "traceproc" => {
            ("exercise 3.27", "write `proc`, and trace the run with `:set detail calls`")
        }
        "letmutable" => {
            ("exercise 4.20", "write `let` in `implicit-refs`, where any variable can be assigned")
        }
        "let2" => ("exercise 5.3", "write `let x = 1 y = 2 in ...`"),
        "let3" => ("exercise 5.4", "write `let x = 1 y = 2 z = 3 in ...`"),
        _ => return None,
    };
    let message = format!("`{word}` is from {source}, which valueof does not have");
    Some(Diagnostic::program(message).hint(Some(instead)))
}
