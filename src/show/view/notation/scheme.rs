//! Scheme expressions, as the user wrote them.

use super::printer::TermPrinter;
use crate::runtime::print::{character, quoted, symbol};
use crate::show::term::Formals;
use crate::show::view::doc::{Gap, Role};
use crate::support::choice::Choice;
use crate::support::limit::deeper;
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId, Spelling};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::{Author, Code, Expr, ExprId};

pub fn expression(w: &mut TermPrinter, code: &Code, exp: ExprId) {
    if code.author(exp) == Author::Library {
        w.text("...");
    } else if !w.leaf(code, exp) {
        deeper(|| form(w, code, exp));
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

fn form(w: &mut TermPrinter, code: &Code, exp: ExprId) {
    match (code.written(exp), &code[exp]) {
        (Some(Spelling::Datum(datum)), _) => written(w, code, datum),
        (Some(Spelling::Body { form, from }), _) => {
            w.group(0, |w| {
                let items = code.items(form).unwrap_or_default();
                each_item(w, code, &items[from as usize..], Gap::Always);
            });
        }
        (Some(Spelling::LetStar { form, from }), _) => {
            let items = code.items(form).unwrap_or_default();
            let bindings = code.items(items[1]).unwrap_or_default();
            spelt(w, "let*", |w| {
                w.group(1, |w| {
                    w.between("(", ")", |w| {
                        each_item(w, code, &bindings[from as usize..], Gap::Always)
                    });
                });
                w.gap();
                each_item(w, code, &items[2..], Gap::Always);
            });
        }
        // The rest is what `define`, named `let` and a one-armed `if` stand for.
        (None, Expr::Proc { vars, body }) => spelt(w, "lambda", |w| {
            let names =
                code[*vars].names.iter().take(w.options.most(MOST_PARAMETERS)).copied().collect();
            w.formals(&Formals { names, rest: code[*vars].rest });
            w.gap();
            expression(w, code, *body);
        }),
        (None, Expr::Letrec { vars, inits, body }) => spelt(w, "letrec", |w| {
            w.between(&format!("(({} ", code[*vars].names[0]), "))", |w| {
                expression(w, code, inits[0]);
            });
            w.gap();
            expression(w, code, *body);
        }),
        (None, _) => w.text("(void)"),
    }
}

fn spelt(w: &mut TermPrinter, keyword: &str, parts: impl FnOnce(&mut TermPrinter)) {
    w.group(2, |w| {
        w.between("(", ")", |w| {
            w.keyword(keyword);
            w.text(" ");
            parts(w);
        });
    });
}

fn each_item(w: &mut TermPrinter, code: &Code, items: &[DatumId], gap: Gap) {
    w.each(items, |w| w.doc.gap(gap), |w, item| written(w, code, *item));
}

fn written(w: &mut TermPrinter, code: &Code, datum: DatumId) {
    match &code[datum] {
        Datum::Number(number) => w.doc.put(Role::Number, &number.abridged()),
        Datum::Bool(truth) => w.doc.put(Role::Number, if *truth { "#t" } else { "#f" }),
        Datum::String(text) => {
            let most = w.options.most(MOST_CHARS);
            let cut = if text.chars().nth(most).is_some() { "..." } else { "" };
            w.doc.put(Role::String, &quoted(text.chars().take(most).chain(cut.chars())));
        }
        Datum::Symbol(name) if Keyword::named(name.text()).is_some() => w.keyword(name.text()),
        Datum::Symbol(name) | Datum::Tag(name) => w.text(&symbol(*name)),
        Datum::Real(real) => w.doc.put(Role::Number, &real.to_string()),
        Datum::Char(c) => w.doc.put(Role::String, &character(*c)),
        Datum::Parser(_) => w.text("..."),
        Datum::Table(comparison, entries) => {
            w.text(comparison.name());
            deeper(|| list(w, code, entries, None, Brackets::Round));
        }
        Datum::Vector(items) => {
            w.text("#");
            deeper(|| list(w, code, items, None, Brackets::Round));
        }
        Datum::List { items, brackets: Brackets::Prefix(prefix), .. } => {
            w.text(prefix.name());
            deeper(|| each_item(w, code, &items[1..], Gap::Fill));
        }
        // An interpreter is one long `cases`, so its clauses are left out. The next step shows the
        // right one.
        Datum::List { items, .. } if is_long_cases(w, code, datum) => spelt(w, "cases", |w| {
            deeper(|| each_item(w, code, &items[1..3], Gap::Fill));
            w.text(" ...");
        }),
        Datum::List { items, tail, brackets } => deeper(|| list(w, code, items, *tail, *brackets)),
    }
}

fn is_long_cases(w: &TermPrinter, code: &Code, datum: DatumId) -> bool {
    let (Datum::List { items, .. }, span) = &code.data[datum.0 as usize] else { return false };
    let [head, _type, _key, _clause, _another, ..] = items[..] else { return false };
    span.range().len() > w.options.most(LONG_CASES)
        && matches!(code[head], Datum::Symbol(name) if name.text() == Keyword::Cases.name())
}

/// A body is indented by two, and operands stand under the first, as Scheme editors have it.
fn list(
    w: &mut TermPrinter,
    code: &Code,
    items: &[DatumId],
    tail: Option<DatumId>,
    brackets: Brackets,
) {
    use Keyword::*;
    let head = items.first().and_then(|&first| {
        if let Datum::Symbol(name) = code[first] { Some(name.text()) } else { None }
    });
    let has_lists =
        items.iter().take(ITEMS_SEARCHED).any(|&item| matches!(code[item], Datum::List { .. }));
    let gap = if has_lists { Gap::Always } else { Gap::Fill };
    let (offset, on_first_line) = match head.map(|head| (head, Keyword::named(head))) {
        Some((_, Some(Let)))
            if items.get(1).is_some_and(|&name| matches!(code[name], Datum::Symbol(_))) =>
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
    let (open, close) = if brackets == Brackets::Square { ("[", "]") } else { ("(", ")") };
    let (first, rest) = items.split_at(on_first_line.min(items.len()));
    w.group(offset, |w| {
        w.between(open, close, |w| {
            each_item(w, code, first, Gap::Hug);
            if !rest.is_empty() {
                w.doc.gap(gap);
                each_item(w, code, rest, gap);
            }
            if let Some(tail) = tail {
                w.text(" . ");
                written(w, code, tail);
            }
        });
    });
}
