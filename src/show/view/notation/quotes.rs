//! Source between `<<` and `>>`, in each family of languages.

use super::printer::TermPrinter;
use super::source::expression;
use crate::show::term::{Quote, Statements};
use crate::show::view::doc::{Emphasis, Gap, Role};
use crate::syntax::lexer::{Token, TokenKind, significant};

pub fn quote(w: &mut TermPrinter, quote: &Quote) {
    w.quoted(|w| match quote {
        Quote::Exp(exp) => expression(w, *exp),
        Quote::Instructions(all) => instructions(w, all),
        Quote::Tokens(place, statements) => tokens(w, place.text(), *statements),
        Quote::Written(place) => {
            const MOST_WORDS: usize = 400;
            let words: Vec<_> =
                place.text().split_whitespace().take(w.options.most(MOST_WORDS)).collect();
            w.doc.words(Role::Plain, &words.join(" "));
        }
        Quote::Elided => w.text("..."),
    });
}

/// Only the first instruction is about to run, so the rest are dimmed.
fn instructions(w: &mut TermPrinter, instructions: &[String]) {
    let semicolon = |w: &mut TermPrinter| {
        w.text(";");
        w.doc.emphasis = Emphasis::Context;
        w.doc.gap(Gap::Fill);
    };
    w.budget = w.doc.text.len() + w.options.most(Quote::INSTRUCTION_BYTES);
    w.emphasized(w.doc.emphasis, |w| {
        w.group(0, |w| w.each(instructions, semicolon, |w, each| w.text(each)));
    });
}

/// `text` without its comments.
fn tokens(w: &mut TermPrinter, text: &str, statements: Statements) {
    let text = match text {
        _ if statements == Statements::Block => "{ ... }",
        "" => "this",
        _ => text,
    };
    let mut end = 0;
    let language = w.language;
    let keywords = language.reserved_words();
    let token = |w: &mut TermPrinter, token: Token| {
        if std::mem::replace(&mut end, token.span.end) < token.span.start {
            w.doc.gap(Gap::Fill);
        }
        let role = match token.kind {
            TokenKind::Number => Role::Number,
            _ if keywords.contains(&token.text) => Role::Keyword,
            _ => Role::Plain,
        };
        w.doc.put(role, token.text);
    };
    w.group(0, |w| w.each(significant(text, language), |_| {}, token));
    match statements {
        Statements::Branches => w.text(" ... else ..."),
        Statements::Body => w.text(" ..."),
        Statements::Block | Statements::None => {}
    }
}
