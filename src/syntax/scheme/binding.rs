//! The forms that declare variables: `lambda`, the `let`s, and `define`.

use super::Keyword;
use super::expand::Expander;
use crate::syntax::datum::{Datum, DatumId, Written};
use crate::syntax::tree::{BinderId, Expr, ExprId, LetStyle, Sequence};
use crate::text::{Limit, Name, Result, Span, limit};

type Variable = (Name, Span);

impl Expander<'_> {
    fn variable(&self, datum: DatumId) -> Result<Variable> {
        match self.code[datum] {
            Datum::Symbol(name) => Ok((name, self.span(datum))),
            _ => Err(self.error(datum, "expected a name here")),
        }
    }

    /// Expands `inside` in the scope of `variables`.
    fn within<T>(
        &mut self,
        variables: Vec<Variable>,
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(BinderId, T)> {
        let outer = self.shadowed.len();
        self.shadow(variables.iter().map(|variable| variable.0));
        let vars = self.code.declare(variables)?;
        let inside = limit::deeper(|| inside(self))?;
        self.shadowed.truncate(outer);
        Ok((vars, inside))
    }

    /// A procedure of `formals`, less their first `skip`, whose body is `form` from item `from` on.
    pub fn lambda(
        &mut self,
        formals: DatumId,
        skip: usize,
        form: DatumId,
        from: u32,
    ) -> Result<Expr> {
        let (required, rest) = match &self.code[formals] {
            Datum::List { items, tail, .. } => (&items[skip..], *tail),
            _ => (&[][..], Some(formals)),
        };
        let variables =
            required.iter().chain(&rest).map(|&name| self.variable(name)).collect::<Result<_>>()?;
        let (vars, body) = self.within(variables, |this| this.body(form, from))?;
        self.code[vars].rest = rest.is_some();
        Ok(Expr::Proc { vars, body })
    }

    fn bindings(
        &self,
        keyword: Keyword,
        bindings: DatumId,
    ) -> Result<(Vec<Variable>, Vec<DatumId>)> {
        let binding = |&binding: &DatumId| match self.code.items(binding).as_deref() {
            Some(&[name, init]) => Ok((self.variable(name)?, init)),
            _ => Err(self.malformed(keyword, binding)),
        };
        self.code
            .items(bindings)
            .ok_or_else(|| self.malformed(keyword, bindings))?
            .iter()
            .map(binding)
            .collect()
    }

    pub fn parallel_let(
        &mut self,
        keyword: Keyword,
        form: DatumId,
        bindings: DatumId,
    ) -> Result<Expr> {
        let (variables, inits) = self.bindings(keyword, bindings)?;
        let inits = self.expressions(&inits)?;
        let (vars, body) = self.within(variables, |this| this.body(form, 2))?;
        Ok(Expr::Let { style: LetStyle::Parallel, vars, inits, body })
    }

    pub fn let_star(&mut self, form: DatumId, bindings: DatumId) -> Result<Expr> {
        let (variables, inits) = self.bindings(Keyword::LetStar, bindings)?;
        match inits.len() {
            0 => self.parallel_let(Keyword::LetStar, form, bindings),
            count if count > limit::NESTING => Err(Limit::Nesting.into()),
            _ => self.let_star_from(form, &variables, &inits, 0),
        }
    }

    fn let_star_from(
        &mut self,
        form: DatumId,
        variables: &[Variable],
        inits: &[DatumId],
        at: usize,
    ) -> Result<Expr> {
        let init = self.expression(inits[at])?;
        let (vars, body) = self.within(vec![variables[at]], |this| {
            let Some(next) = variables.get(at + 1) else { return this.body(form, 2) };
            let rest = this.let_star_from(form, variables, inits, at + 1)?;
            let span = Span { start: next.1.start - 1, end: this.span(form).end - 1 };
            Ok(this.add_as(rest, span, Written::LetStar { form, from: at as u32 + 1 }))
        })?;
        let style = if at == 0 { LetStyle::Star } else { LetStyle::StarRest };
        Ok(Expr::Let { style, vars, inits: [init].into(), body })
    }

    pub fn letrec(&mut self, keyword: Keyword, form: DatumId, bindings: DatumId) -> Result<Expr> {
        let (variables, inits) = self.bindings(keyword, bindings)?;
        let (vars, (inits, body)) =
            self.within(variables, |this| Ok((this.expressions(&inits)?, this.body(form, 2)?)))?;
        Ok(Expr::Letrec { vars, inits, body })
    }

    // (let name ((x a) ...) body) = ((letrec ((name (lambda (x ...) body))) name) a ...)
    pub fn named_let(&mut self, form: DatumId, name: DatumId, bindings: DatumId) -> Result<Expr> {
        let (variables, inits) = self.bindings(Keyword::Let, bindings)?;
        let inits = self.expressions(&inits)?;
        let variable = self.variable(name)?;
        let (vars, (parameters, body)) =
            self.within(vec![variable], |this| this.within(variables, |this| this.body(form, 3)))?;
        let span = self.code.span(body);
        let procedure = self.code.add(Expr::Proc { vars: parameters, body }, span);
        let call = self.code.add(Expr::Var(variable.0), Span { end: span.start, ..span });
        let operator =
            self.code.add(Expr::Letrec { vars, inits: [procedure].into(), body: call }, span);
        Ok(Expr::Call { named_let: true, parts: [&[operator], &inits[..]].concat().into() })
    }

    /// The name that `datum` defines, if it is a definition.
    pub fn defined_name(&self, datum: DatumId) -> Option<Name> {
        self.defined_variable(datum).map(|variable| variable.0)
    }

    fn defined_variable(&self, datum: DatumId) -> Option<Variable> {
        let target = *self
            .code
            .items(datum)
            .filter(|_| self.head(datum) == Some(Keyword::Define))?
            .get(1)?;
        match &self.code[target] {
            Datum::List { items, .. } => self.variable(*items.first()?).ok(),
            _ => self.variable(target).ok(),
        }
    }

    pub fn definition(&mut self, form: DatumId) -> Result<(Variable, ExprId)> {
        let items = self.code.items(form).unwrap_or_default();
        match (self.defined_variable(form), &items[..]) {
            (Some(variable), &[_, formals, _, ..])
                if matches!(self.code[formals], Datum::List { .. }) =>
            {
                let procedure = self.lambda(formals, 1, form, 2)?;
                Ok((variable, self.code.add(procedure, self.span(form))))
            }
            (Some(variable), &[_, _, value]) => Ok((variable, self.expression(value)?)),
            _ => Err(self.malformed(Keyword::Define, form)),
        }
    }

    /// `data` with each `begin` that holds definitions replaced by its contents.
    pub fn splice_begins(&self, data: &[DatumId]) -> Vec<DatumId> {
        let mut pending: Vec<_> = data.iter().rev().copied().collect();
        let mut spliced = Vec::new();
        while let Some(datum) = pending.pop() {
            let defines = |items: &[DatumId]| {
                items.iter().any(|&item| self.head(item) == Some(Keyword::Define))
            };
            match self.code.items(datum) {
                Some(items) if self.head(datum) == Some(Keyword::Begin) && defines(&items) => {
                    pending.extend(items[1..].iter().rev());
                }
                _ => spliced.push(datum),
            }
        }
        spliced
    }

    /// The items of `form` from the one at `from`, as one expression. Definitions make it a
    /// `letrec`, in which an expression among them binds no name.
    pub fn body(&mut self, form: DatumId, from: u32) -> Result<ExprId> {
        let items = self.code.items(form).unwrap_or_default();
        let data = self.splice_begins(&items[from as usize..]);
        let defining = data.iter().rposition(|&datum| self.head(datum) == Some(Keyword::Define));
        let (definitions, expressions) = data.split_at(defining.map_or(0, |last| last + 1));
        let Some(&last) = expressions.last() else {
            return Err(self.error(form, "this body needs an expression at its end"));
        };
        let rest = |this: &mut Self| match *expressions {
            [only] => this.expression(only),
            _ => {
                let parts = this.expressions(expressions)?;
                let from = items.len().saturating_sub(expressions.len()).max(from as usize) as u32;
                let span = this.span(expressions[0]).to(this.span(last));
                Ok(this.add_as(
                    Expr::Sequence { kind: Sequence::Begin, parts },
                    span,
                    Written::Body { form, from },
                ))
            }
        };
        if definitions.is_empty() {
            return rest(self);
        }
        let variable = |&datum: &DatumId| {
            self.defined_variable(datum).unwrap_or((Name::ANONYMOUS, Span::default()))
        };
        let (vars, (inits, body)) =
            self.within(definitions.iter().map(variable).collect(), |this| {
                let init = |&datum: &DatumId| match this.head(datum) {
                    Some(Keyword::Define) => Ok(this.definition(datum)?.1),
                    _ => this.expression(datum),
                };
                Ok((definitions.iter().map(init).collect::<Result<_>>()?, rest(this)?))
            })?;
        let span = self.span(data[0]).to(self.span(last));
        Ok(self.add_as(Expr::Letrec { vars, inits, body }, span, Written::Body { form, from }))
    }
}
