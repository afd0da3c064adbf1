//! What to say about Java that MicroJava lacks, and about text that is not Java.

use std::collections::HashSet;
use std::rc::Rc;

use super::grammar::Rule;
use crate::support::words::did_you_mean;
use crate::support::{Diagnostic, Failure, Place, Result, Source};
use crate::syntax::Language;
use crate::syntax::expected::Neighbours;
use crate::syntax::lexer::{TokenKind, significant};

/// Java's other reserved words and operators.
const MISSING: &str = "\
    abstract assert break byte case catch char const continue default do double enum final \
    finally float for goto implements import instanceof interface long native package private \
    protected short strictfp super switch synchronized throw throws transient try volatile ++ -- \
    += -= *= /= %= << >> -> ? | ^ ~ @ ::";

pub fn missing(what: &str, place: Place) -> Diagnostic {
    Diagnostic::program(format!("{what} not part of MicroJava")).at(place)
}

pub fn beyond_the_subset(source: &Rc<Source>) -> Result<()> {
    let lacking: HashSet<_> = MISSING.split(' ').collect();
    for token in significant(&source.text, Language::MicroJava) {
        let place = || Place::new(source, token.span);
        let hint = match token.text {
            "for" | "do" => Some("write the loop with `while`"),
            "++" | "--" | "+=" | "-=" | "*=" | "/=" | "%=" => {
                Some("write it out, as in `i = i + 1`")
            }
            _ => None,
        };
        return Err(match token.kind {
            TokenKind::Unclosed if token.text.starts_with('/') => {
                Diagnostic::new(Failure::Unfinished, "this comment is never closed").at(place())
            }
            TokenKind::String | TokenKind::Unclosed => missing("strings are", place()),
            TokenKind::Number if token.text.contains('.') => {
                missing("floating-point numbers are", place())
            }
            TokenKind::Mark if token.text == "'" => missing("characters are", place()),
            _ if lacking.contains(token.text) => {
                missing(&format!("`{}` is", token.text), place()).hint(hint)
            }
            _ => continue,
        });
    }
    Ok(())
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::identifier | Rule::name | Rule::declarator => "a name",
        Rule::typ | Rule::parameter | Rule::scalar => "a type",
        Rule::strings => "`String[] args`",
        Rule::open | Rule::arguments => "`(`",
        Rule::close => "`)`",
        Rule::open_brace | Rule::block => "`{`",
        Rule::close_brace => "`}`",
        Rule::close_bracket => "`]`",
        Rule::semicolon => "`;`",
        Rule::comma => "`,`",
        Rule::CLASS => "`class`",
        Rule::expression => "an expression",
        _ => return None,
    })
}

pub fn explain(source: &Rc<Source>, offset: usize, rules: &[Rule]) -> Diagnostic {
    let scene = Neighbours::at(source, offset, Language::MicroJava);
    let words = scene.recent;
    let in_class = rules.contains(&Rule::declarator) || rules.contains(&Rule::brackets);
    let what = scene
        .found
        .and_then(|found| match (&words[..], found.text) {
            ([.., "static"] | [.., "static", _], _) | (_, "static") => {
                Some("`static`, except on `main`, is")
            }
            ([.., "{" | "}" | ";" | "public", _], "(") if in_class => Some("constructors are"),
            ([.., "(", "int" | "boolean"] | [.., "("], ")" | "int" | "boolean")
                if rules.contains(&Rule::integer) && found.kind == TokenKind::Word =>
            {
                Some("casts are")
            }
            ([.., "(", name, ")"], _)
                if found.kind == TokenKind::Word && name.starts_with(char::is_uppercase) =>
            {
                Some("casts are")
            }
            ([.., "="], "{") | ([.., "new", _, "["], "]") => Some("array initializers are"),
            (_, "class") => Some("nested classes are"),
            ([.., "]" | "int" | "boolean", _], "[") => Some("brackets after a variable's name are"),
            _ => None,
        });
    if let (Some(what), Some(found)) = (what, scene.found) {
        return missing(what, Place::new(source, found.span));
    }
    let wanted: Vec<_> = match () {
        () if rules.contains(&Rule::semicolon) && !rules.contains(&Rule::integer) => vec!["`;`"],
        () if rules.contains(&Rule::close_brace) && rules.contains(&Rule::PUBLIC) => {
            vec!["a field", "a method", "`}`"]
        }
        () if rules.contains(&Rule::close_brace) => vec!["a statement", "`}`"],
        () if rules.contains(&Rule::EOI) => vec!["a class", "a statement"],
        () if rules.contains(&Rule::empty) => vec!["a statement"],
        () if rules.contains(&Rule::integer) => vec!["an expression"],
        () if rules.contains(&Rule::close) && rules.contains(&Rule::binary) => vec!["`)`"],
        () => rules.iter().filter_map(|&rule| describe(rule)).collect(),
    };
    let nearby = scene
        .found
        .iter()
        .map(|token| token.text)
        .chain(words.into_iter().rev());
    let hint = nearby
        .filter(|word| word.len() > 2 && !Language::MicroJava.reserved_words().contains(word))
        .find_map(|word| did_you_mean(word, Language::MicroJava.reserved_words()));
    scene
        .expected(source, &wanted, Language::MicroJava)
        .hint(hint)
}
