//! What to say when the book's grammar does not match.

use std::rc::Rc;

use super::{Rule, reserved_words};
use crate::syntax::Language;
use crate::syntax::expected::Scene;
use crate::syntax::lexer::{Kind, significant};
use crate::text::words::did_you_mean;
use crate::text::{Diagnostic, Source};

/// A rule that pest expected, in words.
pub fn describe(rule: Rule) -> &'static str {
    match rule {
        Rule::identifier => "a name",
        Rule::binding => "another binding",
        Rule::procedure => "a procedure's name",
        Rule::natural => "a number from 0 up",
        Rule::open | Rule::parameters => "`(`",
        Rule::close => "`)`",
        Rule::comma => "`,`",
        Rule::semicolon => "`;`",
        Rule::equals => "`=`",
        Rule::arrow => "`==>`",
        Rule::THEN => "`then`",
        Rule::ELSE => "`else`",
        Rule::IN => "`in`",
        Rule::END => "`end`",
        Rule::EOI => "the end of the program",
        _ => "an expression",
    }
}

pub fn explain(
    source: &Rc<Source>,
    language: Language,
    offset: usize,
    rules: &[Rule],
) -> Diagnostic {
    let scene = Scene::at(source, offset, language);
    let wanted: Vec<_> = match rules {
        // More bindings may always follow, but the keyword is what is missing.
        _ if rules.contains(&Rule::IN) => vec!["`in`"],
        _ if rules.contains(&Rule::no_commas) => vec!["`,`", "`)`"],
        [Rule::binding] => vec!["a name"],
        _ => rules.iter().map(|&rule| describe(rule)).collect(),
    };
    let hint = hint(source, &scene, language, rules);
    scene.expected(source, &wanted, language).hint(hint)
}

fn hint(source: &Source, scene: &Scene, language: Language, rules: &[Rule]) -> Option<String> {
    let keywords = reserved_words(language);
    let found = scene.found?;
    let before = scene.before.map_or("", |token| token.text);
    let shouted = significant(&source.text, language)
        .take_while(|token| token.span.start <= found.span.start)
        .find(|token| {
            !keywords.contains(&token.text)
                && keywords.iter().any(|k| k.eq_ignore_ascii_case(token.text))
        });
    if let Some(word) = shouted {
        return Some(format!("keywords are in lower case: write `{}`", word.text.to_lowercase()));
    }
    let prefix = |operator: &str| {
        let operator = match operator {
            "<" => "less?",
            ">" => "greater?",
            "=" => "equal?",
            other => other,
        };
        Some(format!("the operator comes first, as in `{operator}(x,1)`"))
    };
    let after_name =
        scene.before.is_some_and(|t| t.kind == Kind::Word && !keywords.contains(&t.text));
    let is_applied = source.text[found.span.end as usize..].starts_with('(');
    match (before, found.text) {
        ("-" | "+" | "*" | "/", _) if rules.contains(&Rule::open) => prefix(before),
        (_, "-" | "+" | "*" | "/") if is_applied && !rules.contains(&Rule::EOI) => None,
        (_, "-" | "+" | "*" | "/" | "<" | ">") => prefix(found.text),
        (_, "=") if rules.contains(&Rule::THEN) => prefix("="),
        _ if found.kind == Kind::Number && found.text.starts_with('-') => prefix("-"),
        (_, "(") if after_name => {
            let operators = keywords.iter().chain(&super::EXERCISE_WORDS).copied();
            did_you_mean(before, operators.filter(|_| before.len() > 2)).or_else(|| {
                Some(format!("a call has its procedure inside the brackets: `({before} 1)`"))
            })
        }
        (_, ",") if rules.contains(&Rule::close) => {
            Some("a call has no commas, and its procedure inside the brackets: `(f 1 2)`".into())
        }
        (_, word)
            if keywords.contains(&word)
                && rules.iter().any(|r| matches!(r, Rule::identifier | Rule::binding)) =>
        {
            Some(format!("`{word}` is a keyword of `{language}`, so it cannot be a name"))
        }
        _ => [found.text, before]
            .into_iter()
            .filter(|word| word.len() > 1 && !keywords.contains(word))
            .find_map(|word| did_you_mean(word, keywords.iter().copied())),
    }
}
