//! Data to expressions: the dispatch on a form's keyword, and the forms that bind nothing.

use super::expander::Expander;
use super::missing::is_missing_form;
use super::namespace::{LIBRARY, Meaning};
use super::survey::Suspicion;
use crate::support::{Name, NameKind, Result, Span};
use crate::syntax::scheme::datum::{Datum, DatumId, Spelling};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::special::ControlForm;
use crate::syntax::tree::{
    Author, CaseClause, Clause, Consequent, Constant, Expr, ExprId, IfStyle, Sequence,
};

impl Expander<'_> {
    pub fn expressions(&mut self, data: &[DatumId]) -> Result<Box<[ExprId]>> {
        data.iter().map(|&datum| self.expression(datum)).collect()
    }

    /// A use of a macro is shown as it is written.
    pub fn expression(&mut self, written: DatumId) -> Result<ExprId> {
        let mut form = self.expanded(written)?;
        while let Some(simpler) = self.rewritten(form)? {
            form = self.expanded(simpler)?;
        }
        let exp = self.inside(form, |this| {
            let expr = this.form(form)?;
            Ok(this.add(expr, form))
        })?;
        if form != written
            && self.span(form) == self.span(written)
            && !self.derived.contains(&written)
        {
            self.code.set_written(exp, Spelling::Datum(written));
            if self.code.author(exp) == Author::Expansion {
                self.code.set_author(exp, Author::Derived);
            }
        }
        Ok(exp)
    }

    /// What `form` stands for, if it is a derived form that takes more than `syntax-rules`.
    fn rewritten(&mut self, form: DatumId) -> Result<Option<DatumId>> {
        use Keyword::*;
        // A check is a macro only so that it can report its place. It may be passed as a procedure.
        if let Some(name) = self
            .symbol(form)
            .filter(|name| name.text().starts_with("check"))
            && let Meaning::Macro(_) = self.resolve(name)?
        {
            let operands = self.temporary(form);
            return Ok(Some(self.build(
                "(lambda $0 ($1 . $0))",
                &[operands, form],
                form,
            )));
        }
        let items = self.code.items(form).unwrap_or_default();
        // Racket's `member` and `assoc` may be given a comparison, which a primitive cannot call.
        if let [operator, item, list, is_same] = items[..]
            && let Some(name) = self
                .symbol(operator)
                .filter(|name| matches!(name.text(), "member" | "assoc"))
            && matches!(self.meaning(name), Meaning::Free(..))
            && !self.namespace.globals.contains(&name)
            && self.visible().language.is_some()
        {
            let finder = self.build(
                if name.text() == "member" {
                    "memf"
                } else {
                    "assf"
                },
                &[],
                form,
            );
            return Ok(Some(self.build(
                "(%find-same $0 $1 $2 $3)",
                &[finder, item, list, is_same],
                form,
            )));
        }
        Ok(Some(match self.head(form) {
            Some(Match) => self.match_form(form, &items[1..])?,
            Some(
                keyword @ (ListDefineDatatypes | MakeStringScanner | MakeStringParser
                | MakeStreamParser),
            ) => self.sllgen(keyword, form)?,
            Some(SyntaxCase) => self.syntax_case(form, &items[1..])?,
            Some(keyword @ (Syntax | Quasisyntax)) => self.syntax_template(keyword, form)?,
            Some(StructCopy) => self.struct_copy(form, &items[1..])?,
            Some(Load | LoadRelative) if items.len() == 2 => {
                let message = "this works only at top level, or in a procedure that only loads files and is called there";
                let message = self.made(Datum::String(message.into()), form);
                self.build("(error (quote load) $0)", &[message], form)
            }
            Some(Location) => {
                let place = self.place(form);
                let path = self.source.path.as_deref().unwrap_or("the input");
                let (line, column) = place.position();
                self.made(
                    Datum::String(format!("{path}:{line}:{column}").into()),
                    form,
                )
            }
            _ => return Ok(None),
        }))
    }

    fn form(&mut self, datum: DatumId) -> Result<Expr> {
        Ok(match self.code[datum].clone() {
            Datum::Symbol(name) if name.text().starts_with("#:") => {
                Expr::Const(Constant::Symbol(name))
            }
            Datum::Symbol(name) => Expr::Var(self.variable(name, datum)?),
            Datum::Number(number) => Expr::Const(number.into()),
            Datum::Bool(truth) => Expr::Const(Constant::Bool(truth)),
            Datum::Tag(tag) => Expr::Const(Constant::Symbol(tag)),
            Datum::List { tail: Some(_), .. } => {
                return Err(self.error(datum, "a dotted list is not an expression"));
            }
            Datum::List { items, .. } => match items.first().map(|&first| self.keyword(first)) {
                None => {
                    return Err(self
                        .error(datum, "`()` is not an expression")
                        .hint(Some("the empty list is `'()`")));
                }
                Some(None) => Expr::Call {
                    named_let: false,
                    parts: self.expressions(&items)?,
                },
                Some(Some(keyword)) => self.special_form(keyword, datum, &items[1..])?,
            },
            _ => self.quoted(datum)?,
        })
    }

    /// A macro can make a datum that shares its parts, and is huge once it is built.
    pub fn quoted(&mut self, datum: DatumId) -> Result<Expr> {
        if !self.expansions.is_empty() || !self.transformed.is_empty() {
            self.symbols(datum, datum)?;
        }
        Ok(Expr::Const(Constant::Quoted(datum)))
    }

    /// The name at run time of the variable `name`.
    fn variable(&mut self, name: Name, datum: DatumId) -> Result<Name> {
        self.note_use(name, datum);
        match self.resolve(name)? {
            Meaning::Free(..) if is_missing_form(name.text()) => Err(self
                .error(datum, format!("`{name}` is not part of this Scheme"))
                .unsupported()),
            Meaning::Variable(own) | Meaning::Free(own, _) => Ok(own),
            Meaning::Keyword(keyword) => Err(self.malformed(keyword, datum)),
            Meaning::Macro(_) | Meaning::Transformer(_) => Err(self
                .error(datum, format!("`{name}` is syntax, and has no value"))
                .hint(Some(format!("write it first in a list: ({name} ...)")))),
            Meaning::Datatype(_) | Meaning::Structure(_) => {
                Err(self.error(datum, format!("`{name}` is a datatype, and has no value")))
            }
        }
    }

    fn assignment(&mut self, target: DatumId, value: DatumId) -> Result<Expr> {
        let variable = self.expression(target)?;
        let value = self.expression(value)?;
        let name = self.code[variable].name();
        self.note_assignment(self.name(target)?, target);
        if name.kind() == NameKind::Library && self.scope.module != LIBRARY {
            let message =
                format!("`{name}` cannot be assigned, since this module does not define it");
            return Err(self.error(target, message));
        }
        self.assigns = true;
        Ok(Expr::Assign {
            target: variable,
            value,
        })
    }

    fn special_form(&mut self, keyword: Keyword, form: DatumId, parts: &[DatumId]) -> Result<Expr> {
        use Keyword::*;
        let is_symbol = |datum: &DatumId| matches!(self.code[*datum], Datum::Symbol(_));
        Ok(match (keyword, parts) {
            (Quote, &[datum]) if let Some(name) = self.symbol(datum) => {
                Expr::Const(Constant::Symbol(name.plain()))
            }
            (Quote, &[datum]) => self.quoted(datum)?,
            (Quasiquote, &[template]) => self.quasiquote(template, 0)?,
            (Lambda | GreekLambda, &[formals, _, ..]) => self.lambda(formals, 0, form, 2)?,
            (Let, [name, bindings, _, ..]) if is_symbol(name) => {
                self.named_let(form, *name, *bindings)?
            }
            (Let, &[bindings, _, ..]) => self.parallel_let(Let, form, bindings)?,
            (LetStar, &[bindings, _, ..]) => self.let_star(form, bindings)?,
            (Letrec | LetrecStar, &[bindings, _, ..]) => self.letrec(keyword, form, bindings)?,
            (Set, [target, value]) if is_symbol(target) => self.assignment(*target, *value)?,
            (If, [_, _] | [_, _, _]) => {
                if parts.len() == 2 && !self.derived.contains(&form) {
                    self.suspect(
                        self.scope.module,
                        Name::new("if"),
                        Suspicion::OneArmedIf,
                        self.place(form),
                    );
                }
                let parts = self.expressions(parts)?;
                let otherwise = parts.get(2).copied().unwrap_or_else(|| self.void(form));
                Expr::If {
                    style: IfStyle::If,
                    test: parts[0],
                    then: parts[1],
                    otherwise,
                }
            }
            (When | Unless, &[test, _, ..]) => {
                let test = self.expression(test)?;
                let body = self.body(form, 2)?;
                let void = self.void(form);
                match keyword {
                    When => Expr::If {
                        style: IfStyle::When,
                        test,
                        then: body,
                        otherwise: void,
                    },
                    _ => Expr::If {
                        style: IfStyle::Unless,
                        test,
                        then: void,
                        otherwise: body,
                    },
                }
            }
            (Begin, _) => Expr::Sequence {
                kind: Sequence::Begin,
                parts: self.expressions(parts)?,
            },
            (And, _) => Expr::Sequence {
                kind: Sequence::And,
                parts: self.expressions(parts)?,
            },
            (Or, _) => Expr::Sequence {
                kind: Sequence::Or,
                parts: self.expressions(parts)?,
            },
            (Cond, _) => Expr::Cond(self.clauses(Cond, parts, Self::cond_clause)?),
            (Case, [key, clauses @ ..]) => Expr::Case {
                key: self.expression(*key)?,
                clauses: self.clauses(Case, clauses, Self::case_clause)?,
            },
            (Cases, _) => self.cases(form, parts)?,
            (LetSyntax | LetrecSyntax, &[bindings, _, ..]) => {
                self.let_syntax(keyword, form, bindings)?
            }
            (Try, &[body, name, handler]) => {
                self.special(ControlForm::Try, Some(name), &[body, handler])?
            }
            (Raise, _) => self.special(ControlForm::Raise, None, parts)?,
            (Letcc, &[name, body]) => self.special(ControlForm::Letcc, Some(name), &[body])?,
            (Throw, _) => self.special(ControlForm::Throw, None, parts)?,
            (
                Define | DefineSyntax | MatchDefine | DefineDatatype | Struct | DefineStruct
                | DefineRecord,
                [_, _, ..],
            ) => {
                return Err(self.error(
                    form,
                    format!("`{keyword}` belongs at top level or in a body"),
                ));
            }
            _ => return Err(self.malformed(keyword, form)),
        })
    }

    /// The branch that a one-armed conditional lacks.
    fn void(&mut self, form: DatumId) -> ExprId {
        let span = self.span(form);
        self.node(
            Expr::Const(Constant::Void),
            Span {
                start: span.end,
                ..span
            },
        )
    }

    fn clauses<T>(
        &mut self,
        keyword: Keyword,
        clauses: &[DatumId],
        expand: fn(&mut Self, DatumId, &[DatumId]) -> Result<T>,
    ) -> Result<Box<[T]>> {
        let clause = |(index, &clause): (usize, &DatumId)| match self.code.items(clause) {
            _ if self.head(clause) == Some(Keyword::Else) && index + 1 < clauses.len() => {
                Err(self.error(clause, "the `else` clause must be the last"))
            }
            Some(items) if !items.is_empty() => expand(self, clause, &items),
            _ => Err(self.malformed(keyword, clause)),
        };
        clauses.iter().enumerate().map(clause).collect()
    }

    fn cond_clause(&mut self, clause: DatumId, items: &[DatumId]) -> Result<Clause> {
        let is_else = self.keyword(items[0]) == Some(Keyword::Else);
        let test = if is_else {
            None
        } else {
            Some(self.expression(items[0])?)
        };
        let then = match items[1..] {
            [] if !is_else => Consequent::TestValue,
            [arrow, receiver] if !is_else && self.keyword(arrow) == Some(Keyword::Arrow) => {
                Consequent::Receiver(self.expression(receiver)?)
            }
            _ => Consequent::Body(self.body(clause, 1)?),
        };
        Ok(Clause { test, then })
    }

    fn case_clause(&mut self, clause: DatumId, items: &[DatumId]) -> Result<CaseClause> {
        let data = match self.keyword(items[0]) {
            Some(Keyword::Else) => None,
            _ if self.code.items(items[0]).is_none() => {
                return Err(self.malformed(Keyword::Case, clause));
            }
            _ => {
                let data = self.quoted(items[0])?;
                Some(self.add(data, items[0]))
            }
        };
        Ok(CaseClause {
            data,
            body: self.body(clause, 1)?,
        })
    }
}
