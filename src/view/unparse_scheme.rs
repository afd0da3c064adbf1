//! Scheme expressions, as the user wrote them.

use super::writer::Writer;
use super::{Gap, Role};
use crate::runtime::print::quoted;
use crate::syntax::datum::{Brackets, Datum, DatumId, Written};
use crate::syntax::scheme::Keyword;
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::text::choice::Choice;
use crate::text::limit::deeper;

impl Writer<'_> {
    pub(super) fn scheme(&mut self, code: &Code, exp: ExprId) {
        match (code.written(exp), &code[exp]) {
            (Some(Written::Datum(datum)), _) => self.written(code, datum),
            (Some(Written::Body { form, from }), _) => {
                self.group(0, |w| {
                    w.items(
                        code,
                        &code.items(form).unwrap_or_default()[from as usize..],
                        Gap::Always,
                    )
                });
            }
            (Some(Written::LetStar { form, from }), _) => {
                let items = code.items(form).unwrap_or_default();
                let bindings = code.items(items[1]).unwrap_or_default();
                self.spelt("let*", |w| {
                    w.group(1, |w| {
                        w.between("(", ")", |w| {
                            w.items(code, &bindings[from as usize..], Gap::Always)
                        })
                    });
                    w.gap();
                    w.items(code, &items[2..], Gap::Always);
                });
            }
            // The rest is what `define`, named `let` and a one-armed `if` stand for.
            (None, Expr::Proc { vars, body }) => self.spelt("lambda", |w| {
                w.formals(&code[*vars]);
                w.gap();
                w.expression(*body);
            }),
            (None, Expr::Letrec { vars, inits, body }) => self.spelt("letrec", |w| {
                w.between(&format!("(({} ", code[*vars].names[0]), "))", |w| {
                    w.expression(inits[0])
                });
                w.gap();
                w.expression(*body);
            }),
            (None, _) => self.text("(void)"),
        }
    }

    fn spelt(&mut self, keyword: &str, parts: impl FnOnce(&mut Self)) {
        self.group(2, |w| {
            w.between("(", ")", |w| {
                w.keyword(keyword);
                w.text(" ");
                parts(w);
            });
        });
    }

    fn items(&mut self, code: &Code, items: &[DatumId], gap: Gap) {
        self.each(items, |w| w.doc.gap(gap), |w, item| w.written(code, *item));
    }

    fn written(&mut self, code: &Code, datum: DatumId) {
        match &code[datum] {
            Datum::Number(number) => self.doc.put(Role::Number, &number.abridged()),
            Datum::Bool(truth) => self.doc.put(Role::Number, if *truth { "#t" } else { "#f" }),
            Datum::String(text) => {
                let most = self.look.most(2_000);
                let cut = text.chars().nth(most).map_or("", |_| "...");
                self.doc.put(Role::String, &quoted(text.chars().take(most).chain(cut.chars())));
            }
            Datum::Symbol(name) if Keyword::named(name.text()).is_some() => {
                self.keyword(name.text())
            }
            Datum::Symbol(name) => self.text(name.text()),
            Datum::List { items, brackets: Brackets::Prefix(prefix), .. } => {
                self.text(prefix.name());
                deeper(|| self.items(code, &items[1..], Gap::Fill));
            }
            Datum::List { items, tail, brackets } => {
                deeper(|| self.list(code, items, *tail, *brackets))
            }
        }
    }

    /// A body is indented by two, and operands stand under the first, as Scheme editors have it.
    fn list(&mut self, code: &Code, items: &[DatumId], tail: Option<DatumId>, brackets: Brackets) {
        use Keyword::*;
        let head = items.first().and_then(|&first| {
            if let Datum::Symbol(name) = code[first] { Some(name.text()) } else { None }
        });
        let has_lists = items.iter().take(64).any(|&item| matches!(code[item], Datum::List { .. }));
        let gap = if has_lists { Gap::Always } else { Gap::Fill };
        let (offset, on_first_line) = match head.map(|head| (head, Keyword::named(head))) {
            Some((_, Some(Let)))
                if items.get(1).is_some_and(|&name| matches!(code[name], Datum::Symbol(_))) =>
            {
                (2, 3)
            }
            Some((
                _,
                Some(
                    Lambda | GreekLambda | Define | Let | LetStar | Letrec | LetrecStar | When
                    | Unless | Case,
                ),
            )) => (2, 2),
            Some((head, _)) if head.len() <= 10 => (head.len() + 2, 2),
            Some(_) => (2, 1),
            None => (1, 1),
        };
        let (open, close) = if brackets == Brackets::Square { ("[", "]") } else { ("(", ")") };
        let (first, rest) = items.split_at(on_first_line.min(items.len()));
        self.group(offset, |w| {
            w.between(open, close, |w| {
                w.items(code, first, Gap::Hug);
                if !rest.is_empty() {
                    w.doc.gap(gap);
                    w.items(code, rest, gap);
                }
                if let Some(tail) = tail {
                    w.text(" . ");
                    w.written(code, tail);
                }
            });
        });
    }
}
