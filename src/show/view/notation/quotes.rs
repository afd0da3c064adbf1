//! Source between `<<` and `>>`, in each family of languages.

use super::printer::TermPrinter;
use super::source::expression;
use crate::show::term::{Quote, Statements};
use crate::show::view::doc::{Emphasis, Gap, Role};
use crate::syntax::lexer::{Token, TokenKind, significant};

pub fn quote(printer: &mut TermPrinter, quote: &Quote) {
    printer.quoted(|printer| match quote {
        Quote::Exp(exp) => expression(printer, *exp),
        Quote::Instructions(all) => instructions(printer, all),
        Quote::Tokens(place, statements) => tokens(printer, place.text(), *statements),
        Quote::Written(place) => {
            const MOST_WORDS: usize = 400;
            let words: Vec<_> = place
                .text()
                .split_whitespace()
                .take(printer.options.most(MOST_WORDS))
                .collect();
            printer.doc.words(Role::Plain, &words.join(" "));
        }
        Quote::Elided => printer.text("..."),
    });
}

/// Only the first instruction is about to run, so the rest are dimmed.
fn instructions(printer: &mut TermPrinter, instructions: &[String]) {
    let semicolon = |printer: &mut TermPrinter| {
        printer.text(";");
        printer.doc.emphasis = Emphasis::Context;
        printer.doc.gap(Gap::Fill);
    };
    printer.budget = printer.doc.text.len() + printer.options.most(Quote::INSTRUCTION_BYTES);
    printer.emphasized(printer.doc.emphasis, |printer| {
        printer.group(0, |printer| {
            printer.each(instructions, semicolon, |printer, each| printer.text(each));
        });
    });
}

/// `text` without its comments.
fn tokens(printer: &mut TermPrinter, text: &str, statements: Statements) {
    let text = match text {
        _ if statements == Statements::Block => "{ ... }",
        "" => "this",
        _ => text,
    };
    let mut end = 0;
    let language = printer.language;
    let keywords = language.reserved_words();
    let token = |printer: &mut TermPrinter, token: Token| {
        if std::mem::replace(&mut end, token.span.end) < token.span.start {
            printer.doc.gap(Gap::Fill);
        }
        let role = match token.kind {
            TokenKind::Number => Role::Number,
            _ if keywords.contains(&token.text) => Role::Keyword,
            _ => Role::Plain,
        };
        printer.doc.put(role, token.text);
    };
    printer.group(0, |printer| {
        printer.each(significant(text, language), |_| {}, token);
    });
    match statements {
        Statements::Branches => printer.text(" ... else ..."),
        Statements::Body => printer.text(" ..."),
        Statements::Block | Statements::None => {}
    }
}
