//! What to say when the book's grammar does not match.

use std::rc::Rc;

use super::Rule;
use super::bound::Bound;
use super::words::{
    TYPED_CLASSES, belongs, elsewhere, exercise_words, owner, refusal, reserved_words,
};
use crate::syntax::expected::Scene;
use crate::syntax::lexer::{Kind, significant};
use crate::syntax::{Goal, Language};
use crate::text::words::{clipped, did_you_mean};
use crate::text::{Diagnostic, Place, Source};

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
        Rule::annotation
        | Rule::int_type
        | Rule::bool_type
        | Rule::unknown_type
        | Rule::LISTOF
        | Rule::list_type
        | Rule::proc_type => "a type",
        Rule::to_type => "`->`",
        Rule::star => "`*`",
        Rule::label => "a name",
        Rule::EXTENDS => "`extends`",
        Rule::FIELD => "`field`",
        Rule::METHOD | Rule::method_decl => "`method`",
        Rule::CATCH => "`catch`",
        Rule::TO => "`to`",
        Rule::DURING => "`during`",
        Rule::close_list => "`]`",
        Rule::close_block => "`}`",
        Rule::declaration => "a procedure's name",
        Rule::print_statement
        | Rule::block_statement
        | Rule::if_statement
        | Rule::while_statement
        | Rule::var_statement
        | Rule::assign_statement
        | Rule::statement_program => "a statement",
        Rule::EOI => "the end of the program",
        _ => "an expression",
    }
}

pub fn explain(
    source: &Rc<Source>,
    language: Language,
    goal: Goal,
    offset: usize,
    rules: &[Rule],
) -> Diagnostic {
    let scene = Scene::at(source, offset, language);
    let wanted: Vec<_> = match rules {
        _ if scene.before.is_some_and(|token| matches!(token.text, "let" | "let*"))
            && rules.contains(&Rule::IN) =>
        {
            vec!["a name"]
        }
        _ if scene.before.is_some_and(|token| token.text == "letrec")
            && rules.contains(&Rule::IN) =>
        {
            vec!["a procedure's name"]
        }
        _ if language == Language::Statements
            && rules.contains(&Rule::identifier)
            && rules
                .iter()
                .any(|&rule| matches!(describe(rule), "a statement" | "an expression")) =>
        {
            vec!["a statement"]
        }
        // More bindings may always follow, but the keyword is what is missing.
        _ if rules.contains(&Rule::IN) => vec!["`in`"],
        _ if rules.contains(&Rule::no_commas)
            || rules.contains(&Rule::comma) && rules.contains(&Rule::close) =>
        {
            vec!["`,`", "`)`"]
        }
        [Rule::binding] => vec!["a name"],
        _ => rules.iter().map(|&rule| describe(rule)).collect(),
    };
    let hint = definition(source, &scene, language, goal)
        .or_else(|| hint(source, &scene, language, rules));
    scene.expected(source, &wanted, language).hint(hint)
}

/// For a parse that stopped at `offset`, after a word that starts a form which `language` lacks.
pub fn foreign_form(
    source: &Rc<Source>,
    language: Language,
    bound: &Bound,
    offset: usize,
) -> Option<Diagnostic> {
    Scene::at(source, offset, language).found?;
    if language == Language::Classes
        && let Some(error) = typed_class(source)
    {
        return Some(error);
    }
    // The other readings find the forms of chapters 3 and 4, and more exactly.
    let found_otherwise = reserved_words(Language::MutablePairs);
    let is_java = source.text.contains('{') && source.text.contains("class");
    let mut words =
        significant(&source.text, language).take_while(|token| token.span.start as usize <= offset);
    words.find_map(|word| {
        if word.kind != Kind::Word
            || bound.contains(word.text)
            || found_otherwise.contains(&word.text)
            || word.text == "to"
            || is_java
        {
            return None;
        }
        let foreign = || Some(belongs(word.text, owner(word.text, language)?, language));
        Some(refusal(word.text).or_else(foreign)?.at(Place::new(source, word.span)))
    })
}

/// For `field int x` or `method int m (x : int)`.
fn typed_class(source: &Rc<Source>) -> Option<Diagnostic> {
    let tokens = || significant(&source.text, Language::Classes);
    let (_, typed) = tokens().zip(tokens().skip(1)).find(|(first, second)| {
        matches!(first.text, "field" | "method")
            && matches!(second.text, "int" | "bool" | "void" | "listof" | "(")
            || second.text == ":"
    })?;
    let message = format!("a type here is from {TYPED_CLASSES}, which valueof does not have");
    Some(
        Diagnostic::program(message)
            .at(Place::new(source, typed.span))
            .hint(Some("leave the types out")),
    )
}

/// For a parse that stopped at `offset` because it took another language's keyword for a name.
pub fn foreign_keyword(source: &Rc<Source>, language: Language, offset: usize) -> Option<String> {
    let scene = Scene::at(source, offset, language);
    scene.found.filter(|found| found.kind == Kind::Word)?;
    elsewhere(scene.before?.text, language)
}

/// For a definition written as other languages have it.
fn definition(source: &Source, scene: &Scene, language: Language, goal: Goal) -> Option<String> {
    let words = || significant(&source.text, language);
    let (name, found) = (scene.before.filter(|token| token.kind == Kind::Word)?, scene.found?);
    let lead = words().take_while(|token| token.span.end <= name.span.start).last();
    let mut rest = words().skip_while(|token| token.span.start <= found.span.start);
    let name = clipped(name.text, 30);
    let (keyword, colon, tail) = match (lead.map(|token| token.text), goal) {
        (Some(keyword), _) => (keyword, "", " in ..."),
        (None, Goal::Letrec) => ("letrec", ":", ""),
        (None, _) => ("let", ":", ""),
    };
    match (keyword, found.text) {
        ("let", "(") => {
            let parameters: String =
                rest.by_ref().map(|token| token.text).take_while(|&text| text != ")").collect();
            let parameters = clipped(&parameters, 30);
            let mut hint = format!("write `{colon}let {name} = proc ({parameters}) ...{tail}`");
            if language.extends(Language::Letrec) {
                hint += &format!(
                    ", or `{colon}letrec {name}({parameters}) = ...{tail}` if it calls itself"
                );
            }
            (rest.next()?.text == "=").then_some(hint)
        }
        ("letrec", "=") => {
            Some(format!("write `{colon}letrec {name}(x) = ...{tail}`, without `proc`"))
        }
        ("let", "=") if lead.is_none() && rest.next().is_none_or(|token| token.text != "=") => {
            let mut hint = format!(
                "to bind a name, write `let {name} = ... in ...`, or at the prompt `:let {name} = \
                 ...`"
            );
            if language.variables_are_cells() {
                hint += &format!("; to assign it, `set {name} = ...`");
            }
            Some(hint)
        }
        _ => None,
    }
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
    let following = source.text[found.span.end as usize..].chars().next();
    match (before, found.text) {
        (_, "=") if following == Some('=') && scene.before.is_some() => prefix("="),
        // These are no comparisons: `>>`, `<-`, a prompt.
        (_, "<" | ">")
            if scene.before.is_none() || following.is_some_and(|c| "<>-=".contains(c)) =>
        {
            None
        }
        ("-" | "+" | "*" | "/", _) if rules.contains(&Rule::open) => prefix(before),
        (_, "-" | "+" | "*" | "/") if is_applied && !rules.contains(&Rule::EOI) => None,
        (_, "-" | "+" | "*" | "/" | "<" | ">") => prefix(found.text),
        (_, "=") if rules.contains(&Rule::THEN) => prefix("="),
        _ if found.kind == Kind::Number && found.text.starts_with('-') => prefix("-"),
        (_, "(") if after_name && !rules.contains(&Rule::equals) => {
            let operators = [keywords, exercise_words(language)].concat();
            did_you_mean(before, operators).or_else(|| {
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
            .filter(|word| !keywords.contains(word) && elsewhere(word, language).is_none())
            .find_map(|word| did_you_mean(word, keywords.iter().copied())),
    }
}
