//! Scheme expressions, as the user wrote them.

use super::printer::TermPrinter;
use crate::runtime::scheme::literals::{character, quoted, symbol};
use crate::show::term::Formals;
use crate::show::view::doc::{Gap, Role};
use crate::support::choice::Choice;
use crate::support::limit::deeper;
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId, Spelling};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::{Author, Code, Expr, ExprId};

pub fn expression(printer: &mut TermPrinter, code: &Code, exp: ExprId) {
    if code.author(exp) == Author::Library {
        printer.text("...");
    } else if !printer.leaf(code, exp) {
        deeper(|| form(printer, code, exp));
    }
}

/// A quote is cut after this many parameters, or characters of a string.
const MOST_PARAMETERS: usize = 100;
const MOST_CHARS: usize = 2_000;

/// A `cases` of more bytes than this is shown without its clauses.
const LONG_CASES: usize = 160;

/// Operands stand under the first only after a head that is this short.
const SHORT_HEAD: usize = 10;

/// This many items decide whether a list holds lists.
const ITEMS_SEARCHED: usize = 64;

fn form(printer: &mut TermPrinter, code: &Code, exp: ExprId) {
    match (code.written(exp), &code[exp]) {
        (Some(Spelling::Datum(datum)), _) => written(printer, code, datum),
        (Some(Spelling::Body { form, from }), _) => {
            printer.group(0, |printer| {
                let items = code.items(form).unwrap_or_default();
                each_item(printer, code, &items[from as usize..], Gap::Always);
            });
        }
        (Some(Spelling::LetStar { form, from }), _) => {
            let items = code.items(form).unwrap_or_default();
            let bindings = code.items(items[1]).unwrap_or_default();
            spelt(printer, "let*", |printer| {
                printer.group(1, |printer| {
                    printer.between("(", ")", |printer| {
                        each_item(printer, code, &bindings[from as usize..], Gap::Always);
                    });
                });
                printer.gap();
                each_item(printer, code, &items[2..], Gap::Always);
            });
        }
        // The rest is what `define`, named `let` and a one-armed `if` stand for.
        (None, Expr::Proc { vars, body }) => spelt(printer, "lambda", |printer| {
            let names = code[*vars]
                .names
                .iter()
                .take(printer.options.most(MOST_PARAMETERS))
                .copied()
                .collect();
            printer.formals(&Formals {
                names,
                rest: code[*vars].rest,
            });
            printer.gap();
            expression(printer, code, *body);
        }),
        (None, Expr::Letrec { vars, inits, body }) => spelt(printer, "letrec", |printer| {
            printer.between(&format!("(({} ", code[*vars].names[0]), "))", |printer| {
                expression(printer, code, inits[0]);
            });
            printer.gap();
            expression(printer, code, *body);
        }),
        (None, _) => printer.text("(void)"),
    }
}

fn spelt(printer: &mut TermPrinter, keyword: &str, parts: impl FnOnce(&mut TermPrinter)) {
    printer.group(2, |printer| {
        printer.between("(", ")", |printer| {
            printer.keyword(keyword);
            printer.text(" ");
            parts(printer);
        });
    });
}

fn each_item(printer: &mut TermPrinter, code: &Code, items: &[DatumId], gap: Gap) {
    printer.each(
        items,
        |printer| printer.doc.gap(gap),
        |printer, item| written(printer, code, *item),
    );
}

fn written(printer: &mut TermPrinter, code: &Code, datum: DatumId) {
    match &code[datum] {
        Datum::Number(number) => printer.doc.put(Role::Number, &number.abridged()),
        Datum::Bool(truth) => printer
            .doc
            .put(Role::Number, if *truth { "#t" } else { "#f" }),
        Datum::String(text) => {
            let most = printer.options.most(MOST_CHARS);
            let cut = if text.chars().nth(most).is_some() {
                "..."
            } else {
                ""
            };
            printer.doc.put(
                Role::String,
                &quoted(text.chars().take(most).chain(cut.chars())),
            );
        }
        Datum::Symbol(name) if Keyword::named(name.text()).is_some() => {
            printer.keyword(name.text());
        }
        Datum::Symbol(name) | Datum::Tag(name) => printer.text(&symbol(*name)),
        Datum::Real(real) => printer.doc.put(Role::Number, &real.to_string()),
        Datum::Char(c) => printer.doc.put(Role::String, &character(*c)),
        Datum::Parser(_) => printer.text("..."),
        Datum::Table(comparison, entries) => {
            printer.text(comparison.name());
            deeper(|| list(printer, code, entries, None, Brackets::Round));
        }
        Datum::Vector(items) => {
            printer.text("#");
            deeper(|| list(printer, code, items, None, Brackets::Round));
        }
        Datum::List {
            items,
            brackets: Brackets::Prefix(prefix),
            ..
        } => {
            printer.text(prefix.name());
            deeper(|| each_item(printer, code, &items[1..], Gap::Fill));
        }
        // An interpreter is one long `cases`, so its clauses are left out. The next step shows the
        // right one.
        Datum::List { items, .. } if is_long_cases(printer, code, datum) => {
            spelt(printer, "cases", |printer| {
                deeper(|| each_item(printer, code, &items[1..3], Gap::Fill));
                printer.text(" ...");
            });
        }
        Datum::List {
            items,
            tail,
            brackets,
        } => {
            deeper(|| list(printer, code, items, *tail, *brackets));
        }
    }
}

fn is_long_cases(printer: &TermPrinter, code: &Code, datum: DatumId) -> bool {
    let (Datum::List { items, .. }, span) = &code.data[datum.0 as usize] else {
        return false;
    };
    let [head, _type, _key, _clause, _another, ..] = items[..] else {
        return false;
    };
    span.range().len() > printer.options.most(LONG_CASES)
        && matches!(code[head], Datum::Symbol(name) if name.text() == Keyword::Cases.name())
}

/// A body is indented by two, and operands stand under the first, as Scheme editors have it.
fn list(
    printer: &mut TermPrinter,
    code: &Code,
    items: &[DatumId],
    tail: Option<DatumId>,
    brackets: Brackets,
) {
    use Keyword::*;
    let head = items.first().and_then(|&first| {
        if let Datum::Symbol(name) = code[first] {
            Some(name.text())
        } else {
            None
        }
    });
    let has_lists = items
        .iter()
        .take(ITEMS_SEARCHED)
        .any(|&item| matches!(code[item], Datum::List { .. }));
    let gap = if has_lists { Gap::Always } else { Gap::Fill };
    let (offset, on_first_line) = match head.map(|head| (head, Keyword::named(head))) {
        Some((_, Some(Let)))
            if items
                .get(1)
                .is_some_and(|&name| matches!(code[name], Datum::Symbol(_))) =>
        {
            (2, 3)
        }
        Some((_, Some(Lambda | GreekLambda | Define | When | Unless | Case))) => (2, 2),
        Some((_, Some(Let | LetStar | Letrec | LetrecStar))) => (2, 2),
        Some((_, Some(Cases))) => (2, 3),
        Some((_, Some(Match))) => (2, 2),
        Some((head, _)) if head.len() <= SHORT_HEAD => ("(".len() + head.len() + " ".len(), 2),
        Some(_) => (2, 1),
        None => (1, 1),
    };
    let (open, close) = if brackets == Brackets::Square {
        ("[", "]")
    } else {
        ("(", ")")
    };
    let (first, rest) = items.split_at(on_first_line.min(items.len()));
    printer.group(offset, |printer| {
        printer.between(open, close, |printer| {
            each_item(printer, code, first, Gap::Hug);
            if !rest.is_empty() {
                printer.doc.gap(gap);
                each_item(printer, code, rest, gap);
            }
            if let Some(tail) = tail {
                printer.text(" . ");
                written(printer, code, tail);
            }
        });
    });
}
