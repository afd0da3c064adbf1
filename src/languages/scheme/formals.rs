//! Optional and keyword parameters. A keyword argument is passed as a keyword and then its value,
//! among the others, and the procedure takes them apart.

use super::expander::Expander;
use crate::support::Result;
use crate::syntax::scheme::datum::{Brackets, DatumId};
use crate::syntax::tree::Expr;

impl Expander<'_> {
    pub fn is_keyword(&self, datum: DatumId) -> bool {
        self.symbol(datum)
            .is_some_and(|name| name.text().starts_with("#:"))
    }

    /// `(lambda (a [b default] . rest) body)`
    pub fn optional_lambda(
        &mut self,
        (required, optional): (&[DatumId], &[DatumId]),
        rest: Option<DatumId>,
        body: &[DatumId],
        form: DatumId,
    ) -> Result<Expr> {
        let more = self.temporary(form);
        let rest = self.made_list(rest.as_slice(), form);
        let parts = [
            more,
            self.made_list(optional, form),
            rest,
            self.made_list(body, form),
        ];
        let formals = self.made(
            self.joined(required.to_vec(), Some(more), Brackets::Round),
            form,
        );
        let body = self.build("((%optional $0 $1 $2 . $3))", &parts, form);
        self.lambda(formals, 0, body, 0)
    }

    /// `(lambda (a #:by [by default] . rest) body)`. Each default sees the parameters before it.
    pub fn keyword_lambda(
        &mut self,
        formals: &[DatumId],
        rest: Option<DatumId>,
        body: &[DatumId],
        form: DatumId,
    ) -> Result<Expr> {
        let all = self.temporary(form);
        let given = self.temporary(form);
        let mut bindings = Vec::new();
        let mut keywords = Vec::new();
        let mut formals = formals.iter().copied();
        while let Some(first) = formals.next() {
            let keyword = Some(first).filter(|&first| self.is_keyword(first));
            let formal = if keyword.is_some() {
                formals.next()
            } else {
                Some(first)
            };
            let formal =
                formal.ok_or_else(|| self.error(first, "this keyword needs a name after it"))?;
            let key = keyword.unwrap_or_else(|| self.build("#f", &[], form));
            bindings.push(match self.code.items(formal).as_deref() {
                Some(&[name, default]) => self.build(
                    "($0 (%argument $1 $2 (lambda () $3)))",
                    &[name, given, key, default],
                    form,
                ),
                _ => self.build("($0 (%argument $1 $2 #f))", &[formal, given, key], form),
            });
            match keyword {
                Some(keyword) => keywords.push(keyword),
                None => bindings.push(self.build("($0 (%later-arguments $0))", &[given], form)),
            }
        }
        bindings.push(match rest {
            Some(rest) => self.build("($0 (car $1))", &[rest, given], form),
            None => self.build("($0 (%no-more-arguments $1))", &[all, given], form),
        });
        let parts = [
            all,
            given,
            self.made_list(keywords, form),
            self.made_list(bindings, form),
            self.made_list(body, form),
        ];
        let body = self.build(
            "((let (($1 (%sort-arguments $0 (quote $2)))) (let* $3 . $4)))",
            &parts,
            form,
        );
        self.lambda(all, 0, body, 0)
    }
}
