//! Data to expressions: the dispatch on a form's keyword, and the forms that bind nothing.

use std::rc::Rc;

use super::keyword::{Keyword, MISSING_FORMS};
use crate::syntax::datum::{Datum, DatumId, Written};
use crate::syntax::tree::{
    CaseClause, Clause, Code, Consequent, Constant, Expr, ExprId, IfStyle, Sequence,
};
use crate::text::choice::Choice;
use crate::text::limit::deeper;
use crate::text::{Diagnostic, Name, Place, Result, Source, Span};

pub struct Expander<'a> {
    pub code: &'a mut Code,
    source: &'a Rc<Source>,
    defined: &'a dyn Fn(Name) -> bool,
    /// The keywords and missing forms that a variable in scope has taken the name of.
    pub shadowed: Vec<Name>,
}

/// How each form is written, for when it was not.
fn shape(keyword: Keyword) -> String {
    let rest = match keyword {
        Keyword::Quote | Keyword::Quasiquote => "datum",
        Keyword::Unquote | Keyword::UnquoteSplicing => {
            return "a comma belongs inside a backquote: `(a ,x)".into();
        }
        Keyword::Else | Keyword::Arrow => {
            return format!("`{keyword}` belongs in a clause of `cond`");
        }
        Keyword::Lambda | Keyword::GreekLambda => "(name ...) body",
        Keyword::Define => "name value), or (define (name parameter ...) body",
        Keyword::Set => "name value",
        Keyword::Let | Keyword::LetStar | Keyword::Letrec | Keyword::LetrecStar => {
            "((name value) ...) body"
        }
        Keyword::If => "test then else",
        Keyword::When | Keyword::Unless => "test body",
        Keyword::Cond => "(test body) ... (else body)",
        Keyword::Case => "key ((datum ...) body) ... (else body)",
        Keyword::Begin | Keyword::And | Keyword::Or => "expression ...",
    };
    format!("write ({keyword} {rest})")
}

impl<'a> Expander<'a> {
    pub fn new(
        code: &'a mut Code,
        source: &'a Rc<Source>,
        defined: &'a dyn Fn(Name) -> bool,
    ) -> Self {
        Expander { code, source, defined, shadowed: Vec::new() }
    }

    pub fn program(&mut self, data: &[DatumId]) -> Result<Vec<ExprId>> {
        let data = self.splice_begins(data);
        let names: Vec<_> = data.iter().filter_map(|&datum| self.defined_name(datum)).collect();
        self.shadow(names.into_iter().filter(|name| Keyword::named(name.text()).is_none()));
        let form = |&datum: &DatumId| match self.head(datum) {
            Some(Keyword::Define) => {
                let ((name, _), value) = self.definition(datum)?;
                self.shadow([name]);
                Ok(self.add(Expr::Define { name, value }, datum))
            }
            _ => self.expression(datum),
        };
        data.iter().map(form).collect()
    }

    pub fn span(&self, datum: DatumId) -> Span {
        self.code.data[datum.0 as usize].1
    }

    pub fn error(&self, datum: DatumId, message: impl Into<String>) -> Diagnostic {
        Diagnostic::program(message).at(Place::new(self.source, self.span(datum)))
    }

    pub fn malformed(&self, keyword: Keyword, datum: DatumId) -> Diagnostic {
        self.error(datum, format!("this is not how `{keyword}` is used")).hint(Some(shape(keyword)))
    }

    pub fn add(&mut self, expr: Expr, datum: DatumId) -> ExprId {
        self.add_as(expr, self.span(datum), Written::Datum(datum))
    }

    pub fn add_as(&mut self, expr: Expr, span: Span, written: Written) -> ExprId {
        let exp = self.code.add(expr, span);
        self.code.set_written(exp, written);
        exp
    }

    pub fn shadow(&mut self, names: impl IntoIterator<Item = Name>) {
        let special = |name: &Name| {
            Keyword::named(name.text()).is_some() || MISSING_FORMS.contains(&name.text())
        };
        self.shadowed.extend(names.into_iter().filter(special));
    }

    fn is_variable(&self, name: Name) -> bool {
        self.shadowed.contains(&name) || (self.defined)(name)
    }

    pub fn keyword(&self, datum: DatumId) -> Option<Keyword> {
        let Datum::Symbol(name) = self.code[datum] else { return None };
        Keyword::named(name.text()).filter(|_| !self.is_variable(name))
    }

    /// The keyword that the list `datum` starts with.
    pub fn head(&self, datum: DatumId) -> Option<Keyword> {
        self.keyword(*self.code.items(datum)?.first()?)
    }

    pub fn expressions(&mut self, data: &[DatumId]) -> Result<Box<[ExprId]>> {
        data.iter().map(|&datum| self.expression(datum)).collect()
    }

    pub fn expression(&mut self, datum: DatumId) -> Result<ExprId> {
        let expr = match self.code[datum].clone() {
            Datum::Number(number) => Expr::Const(number.into()),
            Datum::Bool(truth) => Expr::Const(Constant::Bool(truth)),
            Datum::String(_) => Expr::Const(Constant::Quoted(datum)),
            Datum::Symbol(name) => match self.keyword(datum) {
                Some(keyword) => return Err(self.malformed(keyword, datum)),
                None if MISSING_FORMS.contains(&name.text()) && !self.is_variable(name) => {
                    return Err(self.error(datum, format!("`{name}` is not part of this Scheme")));
                }
                None => Expr::Var(name),
            },
            Datum::List { tail: Some(_), .. } => {
                return Err(self.error(datum, "a dotted list is not an expression"));
            }
            Datum::List { items, .. } => match items.first().map(|&first| self.keyword(first)) {
                None => {
                    return Err(self
                        .error(datum, "`()` is not an expression")
                        .hint(Some("the empty list is `'()`")));
                }
                Some(None) => {
                    Expr::Call { named_let: false, parts: deeper(|| self.expressions(&items))? }
                }
                Some(Some(keyword)) => deeper(|| self.special_form(keyword, datum, &items[1..]))?,
            },
        };
        Ok(self.add(expr, datum))
    }

    fn special_form(&mut self, keyword: Keyword, form: DatumId, parts: &[DatumId]) -> Result<Expr> {
        use Keyword::*;
        let is_symbol = |datum: &DatumId| matches!(self.code[*datum], Datum::Symbol(_));
        Ok(match (keyword, parts) {
            (Quote, &[datum]) => Expr::Const(Constant::Quoted(datum)),
            (Quasiquote, &[template]) => self.quasiquote(template, 0)?,
            (Lambda | GreekLambda, &[formals, _, ..]) => self.lambda(formals, 0, form, 2)?,
            (Let, [name, bindings, _, ..]) if is_symbol(name) => {
                self.named_let(form, *name, *bindings)?
            }
            (Let, &[bindings, _, ..]) => self.parallel_let(Let, form, bindings)?,
            (LetStar, &[bindings, _, ..]) => self.let_star(form, bindings)?,
            (Letrec | LetrecStar, &[bindings, _, ..]) => self.letrec(keyword, form, bindings)?,
            (Set, [target, value]) if is_symbol(target) => {
                Expr::Assign { target: self.expression(*target)?, value: self.expression(*value)? }
            }
            (If, [_, _] | [_, _, _]) => {
                let parts = self.expressions(parts)?;
                let otherwise = parts.get(2).copied().unwrap_or_else(|| self.void(form));
                Expr::If { style: IfStyle::If, test: parts[0], then: parts[1], otherwise }
            }
            (When | Unless, &[test, _, ..]) => {
                let (test, body, void) =
                    (self.expression(test)?, self.body(form, 2)?, self.void(form));
                match keyword {
                    When => Expr::If { style: IfStyle::When, test, then: body, otherwise: void },
                    _ => Expr::If { style: IfStyle::Unless, test, then: void, otherwise: body },
                }
            }
            (Begin, _) => Expr::Sequence { kind: Sequence::Begin, parts: self.expressions(parts)? },
            (And, _) => Expr::Sequence { kind: Sequence::And, parts: self.expressions(parts)? },
            (Or, _) => Expr::Sequence { kind: Sequence::Or, parts: self.expressions(parts)? },
            (Cond, _) => Expr::Cond(self.clauses(Cond, parts, Self::cond_clause)?),
            (Case, [key, clauses @ ..]) => Expr::Case {
                key: self.expression(*key)?,
                clauses: self.clauses(Case, clauses, Self::case_clause)?,
            },
            (Define, [_, _, ..]) => {
                return Err(self.error(form, "`define` belongs at top level or in a body"));
            }
            _ => return Err(self.malformed(keyword, form)),
        })
    }

    /// The branch that a one-armed conditional lacks.
    fn void(&mut self, form: DatumId) -> ExprId {
        let span = self.span(form);
        self.code.add(Expr::Const(Constant::Void), Span { start: span.end, ..span })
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
        let test = if is_else { None } else { Some(self.expression(items[0])?) };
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
            _ => Some(self.add(Expr::Const(Constant::Quoted(items[0])), items[0])),
        };
        Ok(CaseClause { data, body: self.body(clause, 1)? })
    }
}
