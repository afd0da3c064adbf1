//! Trees back to the syntax of the book's languages.

use super::writer::{Syntax, Writer};
use super::{Gap, Grouping, Role};
use crate::syntax::tree::{Binder, Code, Constant, Expr, ExprId, LetStyle};
use crate::syntax::{Language, Operator};
use crate::text::choice::Choice;
use crate::text::limit::deeper;

impl Writer<'_> {
    /// `<<exp>>`
    pub fn quotation(&mut self, exp: ExprId) {
        self.quoted(|w| w.expression(exp));
    }

    pub fn expression(&mut self, exp: ExprId) {
        let Syntax::Code(code) = self.syntax else { return };
        match &code[exp] {
            _ if self.is_cut() => {}
            Expr::Var(name) => self.text(name.text()),
            Expr::Const(Constant::Int(int)) => {
                self.doc.put(Role::Number, itoa::Buffer::new().format(*int))
            }
            _ if self.world.semantics.language == Language::Scheme => {
                deeper(|| self.scheme(code, exp))
            }
            _ => deeper(|| self.book(code, exp)),
        }
    }

    pub(super) fn keyword(&mut self, word: &str) {
        self.doc.put(Role::Keyword, word);
    }

    fn after(&mut self, keyword: &str, exp: ExprId) {
        self.keyword(keyword);
        self.text(" ");
        self.expression(exp);
    }

    /// `left mark exp`, with `exp` on the next line if it must be.
    fn joined(&mut self, left: impl FnOnce(&mut Self), mark: &str, exp: ExprId) {
        self.group(2, |w| {
            left(w);
            w.text(mark);
            w.doc.gap(Gap::Fill);
            w.expression(exp);
        });
    }

    fn book(&mut self, code: &Code, exp: ExprId) {
        match &code[exp] {
            Expr::Const(Constant::Number(number)) if self.budget == usize::MAX => {
                self.doc.put(Role::Number, &number.to_string())
            }
            Expr::Const(Constant::Number(number)) => self.doc.put(Role::Number, &number.abridged()),
            Expr::Const(_) => self.keyword("emptylist"),
            Expr::NamelessVar(address) => {
                self.keyword("%lexref ");
                self.doc.put(Role::Number, &address.to_string());
            }
            Expr::Operator {
                operator: operator @ (Operator::Setleft | Operator::Setright),
                operands,
            } => {
                self.joined(|w| w.after(operator.name(), operands[0]), " =", operands[1]);
            }
            Expr::Operator { operator, operands } => self.operator(code, *operator, operands),
            Expr::If { test, then, otherwise, .. } => self.group(0, |w| {
                w.each(
                    [("if", test), ("then", then), ("else", otherwise)],
                    Self::gap,
                    |w, (word, exp)| w.after(word, *exp),
                );
            }),
            Expr::Let { style, vars, inits, body } => {
                self.let_form(code, *style, &code[*vars], inits, *body)
            }
            Expr::Proc { vars, body } => self.joined(|w| w.proc_head(&code[*vars]), "", *body),
            Expr::Call { parts, .. } => self.group(2, |w| {
                w.between("(", ")", |w| {
                    w.each(parts, |w| w.doc.gap(Gap::Fill), |w, part| w.expression(*part))
                });
            }),
            Expr::Letrec { vars, inits, body } => {
                let keyword = if code[*vars].nameless { "%letrec" } else { "letrec" };
                self.declarations(
                    keyword,
                    code[*vars].names.iter().zip(inits),
                    *body,
                    |w, (name, init)| match code.procedure(*init).filter(|(vars, _)| !vars.nameless)
                    {
                        Some((vars, body)) => {
                            w.joined(|w| w.signature(name.text(), vars), " =", body)
                        }
                        None => w.expression(*init),
                    },
                );
            }
            Expr::Sequence { parts, .. } => self.block("begin", |w| {
                let semicolon = |w: &mut Self| {
                    w.text(";");
                    w.gap();
                };
                w.each(parts, semicolon, |w, part| w.expression(*part));
            }),
            Expr::Assign { target, value } => {
                self.joined(|w| w.after("set", *target), " =", *value)
            }
            Expr::Cond(clauses) => self.block("cond", |w| {
                let clauses =
                    clauses.iter().filter_map(|clause| clause.test.zip(clause.then.expr()));
                w.each(clauses, Self::gap, |w, (test, then)| {
                    w.joined(|w| w.expression(test), " ==>", then)
                });
            }),
            Expr::Var(_) | Expr::Case { .. } | Expr::Define { .. } | Expr::Prompt => {
                self.text("...")
            }
        }
    }

    fn operator(&mut self, code: &Code, operator: Operator, operands: &[ExprId]) {
        let spaced = operands.iter().any(|&operand| matches!(code[operand], Expr::NamelessVar(_)));
        let comma = |w: &mut Self| {
            w.text(",");
            if spaced { w.doc.gap(Gap::Fill) } else { w.doc.seam(Gap::Fill) }
        };
        self.group(operator.name().len() + 1, |w| {
            w.keyword(operator.name());
            w.between("(", ")", |w| {
                w.doc.seam(Gap::Hug);
                w.each(operands, comma, |w, operand| w.expression(*operand));
            });
        });
    }

    /// `keyword ... end`
    fn block(&mut self, keyword: &str, inside: impl FnOnce(&mut Self)) {
        self.group(0, |w| {
            w.group(2, |w| {
                w.keyword(keyword);
                w.gap();
                inside(w);
            });
            w.gap();
            w.keyword("end");
        });
    }

    /// `keyword declaration ... in body`, where a nested form steps right as on the slides.
    fn declarations<T>(
        &mut self,
        keyword: &str,
        items: impl IntoIterator<Item = T>,
        body: ExprId,
        write: impl FnMut(&mut Self, T),
    ) {
        let is_body = self.doc.text.ends_with(" in ");
        self.doc.open_as(if is_body { Grouping::Tied } else { Grouping::Free }, 0);
        self.keyword(keyword);
        self.text(" ");
        self.group(0, |w| w.each(items, Self::gap, write));
        self.gap();
        self.after("in", body);
        self.doc.close();
    }

    fn let_form(
        &mut self,
        code: &Code,
        style: LetStyle,
        vars: &Binder,
        inits: &[ExprId],
        mut body: ExprId,
    ) {
        if vars.nameless {
            let keyword =
                if style == LetStyle::Unpack { counted("%unpack", vars) } else { "%let".into() };
            return self.declarations(&keyword, inits, body, |w, init| w.expression(*init));
        } else if style == LetStyle::Unpack {
            let names =
                |w: &mut Self| w.each(&vars.names, |w| w.text(" "), |w, name| w.text(name.text()));
            return self
                .declarations("unpack", inits, body, |w, init| w.joined(names, " =", *init));
        }
        let mut bindings: Vec<_> = vars.names.iter().zip(inits).take(self.budget).collect();
        while let Expr::Let { style: LetStyle::StarRest, vars, inits, body: rest } = &code[body] {
            bindings.push((&code[*vars].names[0], &inits[0]));
            body = *rest;
        }
        let keyword = if style == LetStyle::Parallel { "let" } else { "let*" };
        self.declarations(keyword, bindings, body, |w, (name, init)| {
            w.joined(|w| w.text(name.text()), " =", *init)
        });
    }

    fn proc_head(&mut self, vars: &Binder) {
        if vars.nameless {
            return self.keyword(&counted("%lexproc", vars));
        }
        self.keyword("proc");
        self.signature(" ", vars);
    }

    fn signature(&mut self, name: &str, vars: &Binder) {
        self.text(name);
        self.between("(", ")", |w| {
            w.each(&vars.names, |w| w.text(", "), |w, name| w.text(name.text()))
        });
    }
}

fn counted(keyword: &str, vars: &Binder) -> String {
    match vars.names.len() {
        1 => keyword.to_owned(),
        count => format!("{keyword}{{{count}}}"),
    }
}
