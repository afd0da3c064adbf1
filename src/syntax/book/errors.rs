//! What to say when the book's grammar does not match.

use std::rc::Rc;

use super::Rule;
use super::bound::BoundWords;
use super::words::{belongs, elsewhere, owner, refusal};
use crate::support::words::{TOKEN_CHARS, clipped};
use crate::support::{Diagnostic, Place, Source};
use crate::syntax::Language;
use crate::syntax::expected::Neighbours;
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::special::Special;

/// A rule that pest expected, in words.
fn describe(rule: Rule) -> String {
    // A keyword's rule is its word in capitals. One that starts a form is described as the form.
    let word = format!("{rule:?}");
    let is_inner_word = |form: &Special| {
        form.description()
            .keywords()
            .skip(1)
            .any(|inner| inner.to_uppercase() == word)
    };
    if Special::ALL.iter().any(is_inner_word) {
        return format!("`{}`", word.to_lowercase());
    }
    String::from(match rule {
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
        Rule::END => "`end`",
        Rule::annotation
        | Rule::int_type
        | Rule::bool_type
        | Rule::unknown_type
        | Rule::LISTOF
        | Rule::list_type
        | Rule::qualified_type
        | Rule::named_type
        | Rule::proc_type => "a type",
        Rule::INTERFACE => "`interface`",
        Rule::BODY => "`body`",
        Rule::colon => "`:`",
        Rule::to_interface => "`=>`",
        Rule::simple_iface | Rule::proc_iface => "an interface",
        Rule::val_decl | Rule::opaque_decl | Rule::transparent_decl => "a declaration",
        Rule::val_defn | Rule::type_defn => "a definition",
        Rule::defns_module_body | Rule::proc_module_body | Rule::app_module_body => {
            "a module's body"
        }
        Rule::to_type => "`->`",
        Rule::star => "`*`",
        Rule::label => "a name",
        Rule::EXTENDS => "`extends`",
        Rule::IMPLEMENTS | Rule::implemented => "`implements`",
        Rule::FIELD | Rule::typed_field => "`field`",
        Rule::METHOD | Rule::method_decl | Rule::typed_method | Rule::abstract_method => "`method`",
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
    })
}

pub fn explain(
    source: &Rc<Source>,
    language: Language,
    offset: usize,
    rules: &[Rule],
) -> Diagnostic {
    let scene = Neighbours::at(source, offset, language);
    // `#` starts a lexical address, but that is not what is meant in `#t` or before a comment.
    if let Some(mark) = scene.before.filter(|token| token.text == "#")
        && (!language.uses_addresses() || scene.found.is_some())
    {
        let word = scene
            .found
            .filter(|found| found.span.start == mark.span.end);
        let place = Place::new(source, mark.span.to(word.unwrap_or(mark).span));
        let message = format!(
            "expected an expression, but found `{}`",
            clipped(place.text(), TOKEN_CHARS)
        );
        return Diagnostic::program(message).at(place);
    }
    let described: Vec<_> = rules.iter().map(|&rule| describe(rule)).collect();
    let described: Vec<_> = described.iter().map(String::as_str).collect();
    let expects = |rule| rules.contains(&rule);
    let expects_form = described.contains(&"a statement") || described.contains(&"an expression");
    let wanted = match scene.before.map_or("", |token| token.text) {
        "let" | "let*" if expects(Rule::IN) => vec!["a name"],
        "letrec" if expects(Rule::IN) => vec!["a procedure's name"],
        _ if language.has_statements() && expects(Rule::identifier) && expects_form => {
            vec!["a statement"]
        }
        // More bindings may always follow, but the keyword is what is missing.
        _ if expects(Rule::IN) => vec!["`in`"],
        _ if expects(Rule::no_commas) || (expects(Rule::comma) && expects(Rule::close)) => {
            vec!["`,`", "`)`"]
        }
        ":" | "->" | "*" if described.contains(&"a type") => vec!["a type"],
        "interface" if language.has_modules() && expects(Rule::open_list) => {
            vec!["an interface, such as `[x : int]`"]
        }
        "body" if language.has_modules() && expects(Rule::open_list) => {
            vec!["a module's body, such as `[x = 1]`"]
        }
        // The `f` of `letrec f = ...` could be a type, and then a name would follow it.
        _ if expects(Rule::identifier)
            && described.contains(&"`(`")
            && !expects_form
            && !language.is_typed() =>
        {
            vec!["`(`"]
        }
        _ if rules == [Rule::binding] => vec!["a name"],
        _ => described,
    };
    // In `let in = 1` the parser gets past the keyword, and in `proc (in)` it does not.
    let keyword = match (scene.before, scene.found) {
        (Some(word), Some(found)) if word.text == "in" && found.text == "=" => Some(word.text),
        (_, Some(word))
            if rules
                .iter()
                .any(|rule| matches!(rule, Rule::identifier | Rule::binding)) =>
        {
            let rest = source.text[word.span.end as usize..].trim_start();
            let is_declared = rest.starts_with(['=', ')', ',']);
            Some(word.text).filter(|word| is_declared && language.reserved_words().contains(word))
        }
        _ => None,
    };
    let hint = keyword
        .map(|word| format!("`{word}` is a keyword of `{language}`, so it cannot be a name"));
    let habit = scene
        .found
        .and_then(|found| habit(found.text, rules, language));
    scene
        .expected(source, &wanted, language)
        .hint(hint.or(habit.map(String::from)))
}

/// For a mark that other languages would have at this place in a module or a class.
fn habit(found: &str, expected: &[Rule], language: Language) -> Option<&'static str> {
    let expects = |rule| expected.contains(&rule);
    match found {
        "." if language.has_modules() => {
            Some("write `from m take x` for the `x` of the module `m`")
        }
        "," | ";" if language.has_modules() && expects(Rule::close_list) => {
            Some("nothing but space stands between the items: `[a = 1 b = 2]`")
        }
        "=" if expects(Rule::colon) && language.has_modules() => {
            Some("an interface gives types, and not values: `[a : int]`")
        }
        ":" if language.has_subtypes() && expects(Rule::FIELD) => {
            Some("the type of a field comes first: `field int x`")
        }
        "," if expects(Rule::IMPLEMENTS) => {
            Some("repeat the word for each interface: `implements a implements b`")
        }
        _ => None,
    }
}

/// For a parse that stopped at `offset`, after a word that starts a form which `language` lacks.
pub fn foreign_form(
    source: &Rc<Source>,
    language: Language,
    bound: &BoundWords,
    offset: usize,
) -> Option<Diagnostic> {
    Neighbours::at(source, offset, language).found?;
    if language.has_classes()
        && !language.is_typed()
        && let Some(error) = typed_class(source)
    {
        return Some(error);
    }
    // A form of chapter 3 or 4 is reported more exactly by parsing with its keywords.
    let found_otherwise = Language::MutablePairs.reserved_words();
    let is_java = source.text.contains('{') && source.text.contains("class");
    let mut words =
        significant(&source.text, language).take_while(|token| token.span.start as usize <= offset);
    words.find_map(|word| {
        if word.kind != TokenKind::Word
            || bound.contains(word.text)
            || found_otherwise.contains(&word.text)
            || word.text == "to"
            || is_java
        {
            return None;
        }
        let foreign = || Some(belongs(word.text, owner(word.text, language)?, language));
        Some(
            refusal(word.text)
                .or_else(foreign)?
                .at(Place::new(source, word.span)),
        )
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
    let message = "a type belongs to the language `typed-oo`, and this is `classes`";
    let error = Diagnostic::program(message).at(Place::new(source, typed.span));
    Some(error.hint(Some(
        "switch with `:lang typed-oo` or `--lang typed-oo`, or leave the types out",
    )))
}

/// For a parse that stopped at `offset` because it took another language's keyword for a name.
pub fn foreign_keyword(source: &Rc<Source>, language: Language, offset: usize) -> Option<String> {
    let scene = Neighbours::at(source, offset, language);
    scene.found.filter(|found| found.kind == TokenKind::Word)?;
    elsewhere(scene.before?.text, language)
}
