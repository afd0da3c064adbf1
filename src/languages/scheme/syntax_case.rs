//! `syntax-case` and its templates, as calls of the matcher and the filler in `library/macros.scm`.

use super::expander::Expander;
use super::namespace::{LIBRARY, Meaning, NameScope};
use crate::support::limit::deeper;
use crate::support::{Name, NameKind, Result};
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId};
use crate::syntax::scheme::keyword::Keyword;

/// What a template needs when it is filled in: a `(cons 'name value)` for each of its variables.
type Substitutions = Vec<DatumId>;

impl Expander<'_> {
    /// A copy of `datum` with each name changed by `rename`, and kept as it is when it is quoted.
    fn with_tags(
        &mut self,
        datum: DatumId,
        form: DatumId,
        rename: &mut dyn FnMut(&mut Self, DatumId) -> Option<Vec<Name>>,
    ) -> Vec<DatumId> {
        if let Some(names) = rename(self, datum) {
            return names
                .into_iter()
                .map(|name| self.made(Datum::Tag(name), form))
                .collect();
        }
        let mut each = |this: &mut Self, parts: &[DatumId]| -> Vec<DatumId> {
            parts
                .iter()
                .flat_map(|&part| deeper(|| this.with_tags(part, form, rename)))
                .collect()
        };
        let copy = match self.code[datum].clone() {
            Datum::List { items, tail, .. } => {
                let items = each(self, &items);
                let tail = each(self, tail.as_slice());
                self.joined(items, tail.first().copied(), Brackets::Round)
            }
            Datum::Vector(items) => Datum::Vector(each(self, &items).into()),
            _ => return vec![datum],
        };
        vec![self.made(copy, form)]
    }

    // (syntax-case e literals (pattern guard body) more ...)
    //   = (let ((found (%match-syntax e pattern literals variables)))
    //       (if (and found guard) body (syntax-case e literals more ...))), with the variables bound
    pub fn syntax_case(&mut self, form: DatumId, parts: &[DatumId]) -> Result<DatumId> {
        let [subject, literals, clauses @ ..] = parts else {
            return Err(self.malformed(Keyword::SyntaxCase, form));
        };
        let literal_names: Vec<_> = self
            .symbols(*literals, form)?
            .iter()
            .map(|name| name.plain())
            .collect();
        let value = self.temporary(form);
        let mut rest = self.build("(%no-syntax-matches $0)", &[value], form);
        for &clause in clauses.iter().rev() {
            let (pattern, guard, body) = match self.code.items(clause).as_deref() {
                Some(&[pattern, body]) => (pattern, self.build("#t", &[], form), body),
                Some(&[pattern, guard, body]) => (pattern, guard, body),
                _ => return Err(self.malformed(Keyword::SyntaxCase, clause)),
            };
            let mut names = self.symbols(pattern, form)?;
            names.retain(|name| {
                !matches!(name.text(), "_" | "...")
                    && !name.text().starts_with("#:")
                    && !literal_names.contains(&name.plain())
            });
            names.sort_by_key(|name| name.index());
            names.dedup();
            self.pattern_variables.extend(&names);
            let [formals, tags] = [Datum::Symbol, Datum::Tag].map(|kind| {
                let items: Vec<_> = names
                    .iter()
                    .map(|&name| self.made(kind(name), form))
                    .collect();
                self.made_list(items, form)
            });
            let pattern = self.with_tags(pattern, form, &mut |this, datum| {
                Some(vec![this.symbol(datum)?])
            })[0];
            let next = self.temporary(form);
            let parts = [value, pattern, tags, formals, guard, body, next, rest];
            let template = "(let (($6 (lambda () $7))) \
                            (%match-syntax $0 (quote $1) (quote $2) (lambda $3 (if $4 $5 ($6))) $6))";
            rest = self.build(template, &parts, form);
        }
        Ok(self.build("(let (($0 $1)) $2)", &[value, *subject, rest], form))
    }

    /// `#'template`, or `` #`template `` with `#,` and `#,@` inside it.
    pub fn syntax_template(&mut self, keyword: Keyword, form: DatumId) -> Result<DatumId> {
        let Some(&[_, template]) = self.code.items(form).as_deref() else {
            return Err(self.malformed(keyword, form));
        };
        let names = self.symbols(template, form)?;
        if self.scope.module != LIBRARY && self.phase > 0 {
            self.namespace.mentioned.extend(names);
        }
        let mut substitutions = Substitutions::new();
        let template = self.with_tags(
            template,
            form,
            &mut |this, datum| match this.symbol(datum) {
                Some(name) => Some(vec![this.template_name(name, datum, &mut substitutions)]),
                None if keyword == Keyword::Quasisyntax => this.unsyntax(datum, &mut substitutions),
                None => None,
            },
        );
        let parts = [
            self.made_list(template, form),
            self.made_list(substitutions, form),
        ];
        Ok(self.build("(%fill-syntax (quote $0) (list . $1))", &parts, form))
    }

    fn template_name(
        &mut self,
        name: Name,
        datum: DatumId,
        substitutions: &mut Substitutions,
    ) -> Name {
        if name.text() == "..." || name.text().starts_with("#:") {
            return name.plain();
        }
        let own = name.fresh(NameKind::Fresh);
        let scope = if self.phase > 0 {
            self.macro_scope
        } else {
            NameScope {
                rib: None,
                ..self.scope
            }
        };
        self.namespace.introduced.insert(own, (name, scope));
        if self.pattern_variables.contains(&name)
            && matches!(self.meaning(name), Meaning::Variable(_))
        {
            let tag = self.made(Datum::Tag(own), datum);
            substitutions.push(self.build("(cons (quote $0) $1)", &[tag, datum], datum));
        }
        own
    }

    /// `#,e` becomes a new variable, and `#,@e` one with an ellipsis after it.
    fn unsyntax(&mut self, datum: DatumId, substitutions: &mut Substitutions) -> Option<Vec<Name>> {
        let (keyword, &[_, expression]) = (self.head(datum)?, &*self.code.items(datum)?) else {
            return None;
        };
        let own = Name::new("escape").fresh(NameKind::Temporary);
        let (template, names) = match keyword {
            Keyword::Unsyntax => ("(cons (quote $0) (%matched 0 $1))", vec![own]),
            Keyword::UnsyntaxSplicing => (
                "(cons (quote $0) (%matched 1 (%syntax-items $1)))",
                vec![own, Name::new("...")],
            ),
            _ => return None,
        };
        let tag = self.made(Datum::Tag(own), datum);
        substitutions.push(self.build(template, &[tag, expression], datum));
        Some(names)
    }
}
