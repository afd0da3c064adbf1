//! The forms that declare variables: `lambda`, the `let`s, and `define`.

use super::expander::Expander;
use super::unit::{UnitContents, UnitForm};
use crate::support::{Limit, Name, Result, Span, limit};
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId, Spelling};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::special::{ControlForm, Special};
use crate::syntax::tree::{BinderId, Constant, Expr, ExprId, LetStyle, Sequence};

type Variable = (Name, Span);

impl Expander<'_> {
    fn declared(&self, datum: DatumId) -> Result<Variable> {
        match self.name(datum)? {
            name if name.text().starts_with("#:") => {
                Err(self.error(datum, "a keyword cannot be the name of a variable"))
            }
            name => Ok((name, self.span(datum))),
        }
    }

    /// Expands `inside` in the scope of `variables`.
    fn within<T>(
        &mut self,
        variables: Vec<Variable>,
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(BinderId, T)> {
        // The names are declared as they were written, so that a duplicate is detected.
        let vars = self.code.declare(variables)?;
        self.open_rib();
        self.code[vars].names = self.code[vars]
            .names
            .clone()
            .into_iter()
            .map(|name| self.bind_local(name))
            .collect();
        let inside = limit::deeper(|| inside(self))?;
        self.close_rib();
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
        if required.iter().any(|&formal| self.is_keyword(formal)) {
            let formals = required.to_vec();
            let items = self.code.items(form).unwrap_or_default();
            return self.keyword_lambda(&formals, rest, &items[from as usize..], form);
        } else if let Some(first) = required.iter().position(|&formal| {
            self.code
                .items(formal)
                .is_some_and(|parts| parts.len() == 2)
        }) {
            let required = required.to_vec();
            let items = self.code.items(form).unwrap_or_default();
            let body = &items[from as usize..];
            return self.optional_lambda(required.split_at(first), rest, body, form);
        }
        let variables = required
            .iter()
            .chain(&rest)
            .map(|&name| self.declared(name))
            .collect::<Result<_>>()?;
        let (vars, body) = self.within(variables, |this| this.body(form, from))?;
        self.code[vars].rest = rest.is_some();
        Ok(Expr::Proc { vars, body })
    }

    /// One of the forms of the book's section 5.4, with which the library is written.
    pub fn special(
        &mut self,
        form: ControlForm,
        name: Option<DatumId>,
        parts: &[DatumId],
    ) -> Result<Expr> {
        // If it binds a name, the last part is the scope of that name.
        let scoped = if name.is_some() { 1 } else { 0 };
        let (outside, inside) = parts.split_at(parts.len() - scoped);
        let mut parts = self.expressions(outside)?.into_vec();
        let mut vars = None;
        if let Some(name) = name {
            let (binder, body) = self.within(vec![self.declared(name)?], |this| {
                this.expression(inside[0])
            })?;
            vars = Some(binder);
            parts.push(body);
        }
        let form = Special::Control(form);
        Ok(Expr::Special {
            form,
            label: Name::ANONYMOUS,
            vars,
            parts: parts.into(),
        })
    }

    pub fn let_syntax(
        &mut self,
        keyword: Keyword,
        form: DatumId,
        bindings: DatumId,
    ) -> Result<Expr> {
        let (names, rules) = self.bindings(keyword, bindings)?;
        let is_recursive = keyword == Keyword::LetrecSyntax;
        if is_recursive {
            self.open_rib();
        }
        let macros = rules
            .into_iter()
            .map(|rules| self.syntax_rules(rules))
            .collect::<Result<Vec<_>>>()?;
        if !is_recursive {
            self.open_rib();
        }
        for ((name, _), meaning) in names.into_iter().zip(macros) {
            self.bind(name, meaning);
        }
        let body = self.body(form, 2)?;
        self.close_rib();
        Ok(Expr::Sequence {
            kind: Sequence::Begin,
            parts: [body].into(),
        })
    }

    fn bindings(
        &self,
        keyword: Keyword,
        bindings: DatumId,
    ) -> Result<(Vec<Variable>, Vec<DatumId>)> {
        let binding = |&binding: &DatumId| match self.code.items(binding).as_deref() {
            Some(&[name, init]) => Ok((self.declared(name)?, init)),
            _ => Err(self.malformed(keyword, binding)),
        };
        let all = self
            .code
            .items(bindings)
            .ok_or_else(|| self.malformed(keyword, bindings))?;
        all.iter().map(binding).collect()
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
        self.name_procedures(vars, &inits);
        Ok(Expr::Let {
            style: LetStyle::Parallel,
            vars,
            inits,
            body,
        })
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
            let Some((_, next_span)) = variables.get(at + 1) else {
                return this.body(form, 2);
            };
            let rest = this.let_star_from(form, variables, inits, at + 1)?;
            // All that a macro makes has the span of the macro's use, so there is no bracket to
            // trim.
            let inner = Span {
                start: next_span.start.saturating_sub(1),
                end: this.span(form).end - 1,
            };
            let span = if this.source.text.get(inner.range()).is_some() {
                inner
            } else {
                this.span(form)
            };
            Ok(this.add_as(
                rest,
                span,
                Spelling::LetStar {
                    form,
                    from: at as u32 + 1,
                },
            ))
        })?;
        self.name_procedures(vars, &[init]);
        let style = if at == 0 {
            LetStyle::Star
        } else {
            LetStyle::StarRest
        };
        Ok(Expr::Let {
            style,
            vars,
            inits: [init].into(),
            body,
        })
    }

    pub fn letrec(&mut self, keyword: Keyword, form: DatumId, bindings: DatumId) -> Result<Expr> {
        let (variables, inits) = self.bindings(keyword, bindings)?;
        let (vars, (inits, body)) = self.within(variables, |this| {
            Ok((this.expressions(&inits)?, this.body(form, 2)?))
        })?;
        self.name_procedures(vars, &inits);
        Ok(Expr::Letrec { vars, inits, body })
    }

    // (let name ((x a) ...) body) = ((letrec ((name (lambda (x ...) body))) name) a ...)
    pub fn named_let(&mut self, form: DatumId, name: DatumId, bindings: DatumId) -> Result<Expr> {
        let (variables, inits) = self.bindings(Keyword::Let, bindings)?;
        let inits = self.expressions(&inits)?;
        let variable = self.declared(name)?;
        let (vars, (parameters, body)) = self.within(vec![variable], |this| {
            this.within(variables, |this| this.body(form, 3))
        })?;
        let span = self.code.span(body);
        let procedure = self.node(
            Expr::Proc {
                vars: parameters,
                body,
            },
            span,
        );
        let call = self.node(
            Expr::Var(self.code[vars].names[0]),
            Span {
                end: span.start,
                ..span
            },
        );
        self.name_procedures(vars, &[procedure]);
        let operator = self.node(
            Expr::Letrec {
                vars,
                inits: [procedure].into(),
                body: call,
            },
            span,
        );
        Ok(Expr::Call {
            named_let: true,
            parts: [&[operator], &inits[..]].concat().into(),
        })
    }

    fn name_procedures(&mut self, vars: BinderId, inits: &[ExprId]) {
        for (position, &init) in inits.iter().enumerate() {
            if self.code.procedure(init).is_some() {
                self.code
                    .procedure_names
                    .insert(init, self.code[vars].names[position]);
            }
        }
    }

    /// The part of the definition `form` that has the name being defined.
    fn target(&self, form: DatumId) -> Option<DatumId> {
        let mut target = *self.code.items(form)?.get(1)?;
        while let Datum::List { items, .. } = &self.code[target] {
            target = *items.first()?;
        }
        Some(target)
    }

    pub fn defined_name(&self, form: DatumId) -> Result<Name> {
        self.target(form)
            .and_then(|target| self.symbol(target))
            .ok_or_else(|| self.malformed(Keyword::Define, form))
    }

    /// The value that `form` defines the variable `name` as.
    pub fn definition(&mut self, form: DatumId, name: Name) -> Result<ExprId> {
        let items = self.code.items(form).unwrap_or_default();
        let value = match (&self.code[items[1]].clone(), &items[2..]) {
            // (define ((f a) b) body) = (define (f a) (lambda (b) body))
            (
                Datum::List {
                    items: formals,
                    tail,
                    ..
                },
                [_, ..],
            ) if self.symbol(formals[0]).is_none() => {
                let own = self.made(
                    self.joined(formals[1..].to_vec(), *tail, Brackets::Round),
                    form,
                );
                let parts = [formals[0], own, self.made_list(&items[2..], form)];
                let simpler = self.build("(define $0 (lambda $1 . $2))", &parts, form);
                self.derived
                    .remove(&self.code.items(simpler).unwrap_or_default()[2]);
                return self.inside(form, |this| this.definition(simpler, name));
            }
            (Datum::List { .. }, [_, ..]) => {
                let procedure = self.lambda(items[1], 1, form, 2)?;
                self.node(procedure, self.span(form))
            }
            (Datum::Symbol(_), &[value]) => self.expression(value)?,
            (Datum::Symbol(_), []) => self.node(Expr::Const(Constant::Void), self.span(form)),
            _ => return Err(self.malformed(Keyword::Define, form)),
        };
        if self.code.procedure(value).is_some() {
            self.code.procedure_names.insert(value, name);
        }
        Ok(value)
    }

    /// The items of `form` from the one at `from`, as one expression. Definitions make it a
    /// `letrec`, in which an expression among them binds no name.
    pub fn body(&mut self, form: DatumId, from: u32) -> Result<ExprId> {
        let items = self.code.items(form).unwrap_or_default();
        let mut found = UnitContents::default();
        self.open_rib();
        self.scan(&items[from as usize..], &mut found)?;
        let defining = found.forms.iter().rposition(|form| form.variable.is_some());
        let (definitions, expressions) = found.forms.split_at(defining.map_or(0, |last| last + 1));
        let Some(&UnitForm { datum: last, .. }) = expressions.last() else {
            return Err(self.error(form, "this body needs an expression at its end"));
        };
        let mut variables = Vec::new();
        let mut inits = Vec::new();
        for &UnitForm {
            datum,
            variable: own,
            ..
        } in definitions
        {
            let target = own
                .and(self.target(datum))
                .map(|target| self.declared(target))
                .transpose()?;
            variables.push(target.unwrap_or((Name::ANONYMOUS, Span::default())));
            inits.push(match own {
                Some(own) => self.inside(datum, |this| this.definition(datum, own))?,
                None => self.expression(datum)?,
            });
        }
        let mut body = if let [only] = expressions {
            self.expression(only.datum)?
        } else {
            let parts = expressions.iter().map(|part| self.expression(part.datum));
            let parts = parts.collect::<Result<_>>()?;
            let from = items
                .len()
                .saturating_sub(expressions.len())
                .max(from as usize) as u32;
            let span = self.span(expressions[0].datum).to(self.span(last));
            let sequence = Expr::Sequence {
                kind: Sequence::Begin,
                parts,
            };
            self.add_as(sequence, span, Spelling::Body { form, from })
        };
        self.close_rib();
        if let Some(first) = definitions.first() {
            let vars = self.code.declare(variables)?;
            self.code[vars].names = definitions
                .iter()
                .map(|form| form.variable.unwrap_or(Name::ANONYMOUS))
                .collect();
            let span = self.span(first.datum).to(self.span(last));
            let letrec = Expr::Letrec {
                vars,
                inits: inits.into(),
                body,
            };
            body = self.add_as(letrec, span, Spelling::Body { form, from });
        }
        Ok(body)
    }
}
