//! `define-datatype` and `cases`.

use std::rc::Rc;

use super::expander::Expander;
use super::namespace::{Datatype, Meaning};
use super::unit::UnitContents;
use crate::support::words::{count, did_you_mean, listed};
use crate::support::{Name, NameKind, Result};
use crate::syntax::scheme::datum::{Datum, DatumId};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::{CasesClause, Expr};

impl Expander<'_> {
    /// Declares the datatype, and gives the definitions of its predicate and its constructors.
    pub fn define_datatype(&mut self, form: DatumId, found: &mut UnitContents) -> Result<DatumId> {
        let malformed = |this: &Self, at| this.malformed(Keyword::DefineDatatype, at);
        let items = self.code.items(form).unwrap_or_default();
        let &[_, name, predicate, ref written @ ..] = &items[..] else {
            return Err(malformed(self, form));
        };
        let name = self.name(name)?;
        let _ = self
            .name(predicate)
            .map_err(|_| malformed(self, predicate))?;
        let mut datatype = Datatype {
            family: name.fresh(NameKind::Fresh),
            variants: Vec::new(),
        };
        let mut variants = Vec::new();
        for &variant in written {
            let parts = self.code.items(variant).filter(|parts| !parts.is_empty());
            let parts = parts.ok_or_else(|| malformed(self, variant))?;
            let tag = self.name(parts[0])?.fresh(NameKind::Fresh);
            if datatype
                .variants
                .iter()
                .any(|other| other.0.plain() == tag.plain())
            {
                return Err(self.error(parts[0], format!("the variant `{tag}` is declared twice")));
            }
            datatype.variants.push((tag, parts.len() - 1));
            let mut row = vec![parts[0], self.made(Datum::Tag(tag), form)];
            for &field in &parts[1..] {
                let Some(&[field, test]) = self.code.items(field).as_deref() else {
                    return Err(malformed(self, field));
                };
                let value = self.temporary(form);
                row.push(self.made_list([field, value, test], form));
            }
            variants.push(self.made_list(row, form));
        }
        let family = self.made(Datum::Tag(datatype.family), form);
        let parts = [predicate, family, self.made_list(variants, form)];
        found.defined.push(name);
        found.may_repeat.insert(name);
        self.bind(name, Meaning::Datatype(Rc::new(datatype)));
        Ok(self.build("(%define-datatype $0 $1 . $2)", &parts, form))
    }

    pub fn cases(&mut self, form: DatumId, parts: &[DatumId]) -> Result<Expr> {
        let &[name, key, ref written @ ..] = parts else {
            return Err(self.malformed(Keyword::Cases, form));
        };
        let found = self.find(self.name(name)?, self.scope, |meaning| {
            matches!(meaning, Meaning::Datatype(_))
        });
        let Meaning::Datatype(datatype) = found else {
            return Err(self
                .error(name, format!("`{}` is not a datatype", self.name(name)?))
                .hint(Some(Keyword::Cases.advice())));
        };
        let key = self.expression(key)?;
        let mut clauses = Vec::<CasesClause>::new();
        for &clause in written {
            if clauses.last().is_some_and(|last| last.tag.is_none()) {
                return Err(self.error(clause, "the `else` clause must be the last"));
            }
            let next = self.inside(clause, |this| this.cases_clause(&datatype, clause))?;
            if let Some(tag) = next.tag
                && clauses.iter().any(|other| other.tag == Some(tag))
            {
                return Err(self.error(
                    clause,
                    format!("this `cases` has a second clause for `{tag}`"),
                ));
            }
            clauses.push(next);
        }
        let is_missing = |tag: Name| {
            clauses
                .iter()
                .all(|clause| clause.tag.is_some_and(|own| own != tag))
        };
        let missing = datatype
            .variants
            .iter()
            .filter(|&&(tag, _)| is_missing(tag));
        let missing: Vec<_> = missing.map(|(tag, _)| format!("`{tag}`")).collect();
        if !missing.is_empty() {
            let error = self.error(
                name,
                format!("this `cases` has no clause for {}", listed(&missing, "or")),
            );
            return Err(error.hint(Some("add one for each variant, or an `else`")));
        }
        Ok(Expr::Cases {
            key,
            family: datatype.family,
            clauses: clauses.into(),
        })
    }

    fn cases_clause(&mut self, datatype: &Datatype, clause: DatumId) -> Result<CasesClause> {
        let (tag, fields, from) = match self.spelt(clause) {
            Some(("else", _)) => (None, self.made_list([], clause), 1),
            Some((variant, rest))
                if let Some(fields) = rest.first().and_then(|&fields| self.code.items(fields)) =>
            {
                let Some(&(tag, wanted)) = datatype
                    .variants
                    .iter()
                    .find(|(tag, _)| tag.text() == variant)
                else {
                    let hint =
                        did_you_mean(variant, datatype.variants.iter().map(|(tag, _)| tag.text()));
                    let message = format!("`{variant}` is not a variant of `{}`", datatype.family);
                    return Err(self.error(clause, message).hint(hint));
                };
                if fields.len() != wanted {
                    let has = count(wanted, "field");
                    let named = fields.len();
                    let message = format!("`{variant}` has {has}, but this clause names {named}");
                    return Err(self.error(rest[0], message));
                }
                (Some(tag), rest[0], 2)
            }
            _ => return Err(self.malformed(Keyword::Cases, clause)),
        };
        let receiver = self.lambda(fields, 0, clause, from)?;
        Ok(CasesClause {
            tag,
            receiver: self.node(receiver, self.span(clause)),
        })
    }
}
