//! A sequence of forms among which there may be definitions: a file, an input, or a body.
//!
//! Definitions are found first, with macros expanded only as far as that takes. Then every
//! expression is expanded in the scope of them all.

use std::rc::Rc;

use super::expander::{Expander, Item};
use super::keyword::{Keyword, is_missing_form};
use super::library;
use super::namespace::{LIBRARY, MAIN, Meaning};
use crate::syntax::datum::DatumId;
use crate::syntax::tree::Expr;
use crate::text::choice::Choice;
use crate::text::{Name, NameKind, Result, Source};

/// The definitions and expressions that have been found in a unit.
#[derive(Default)]
pub struct UnitContents {
    /// Each form with its file, and for a definition the variable's name at run time.
    pub forms: Vec<(DatumId, Rc<Source>, Option<Name>)>,
    /// The names that it gives a meaning.
    pub defined: Vec<Name>,
    pub provides: Vec<DatumId>,
    /// The forms of `(module+ test ...)` and the like, which come last.
    pub submodules: Vec<DatumId>,
}

impl Expander<'_> {
    pub fn unit(&mut self, data: &[DatumId]) -> Result<()> {
        let mut found = UnitContents::default();
        self.scan(data, &mut found)?;
        let submodules = std::mem::take(&mut found.submodules);
        self.scan(&submodules, &mut found)?;
        self.provide(&found)?;
        for (datum, source, name) in found.forms {
            let exp = self.elsewhere(&source, self.scope, |this| {
                let Some(name) = name else { return this.expression(datum) };
                this.inside(datum, |this| {
                    let value = this.definition(datum, name)?;
                    if this.is_main() && Keyword::named(name.text()).is_some() {
                        this.bind(name, Meaning::Variable(name));
                    }
                    Ok(this.add(Expr::Define { name, value }, datum))
                })
            })?;
            match self.scope.module {
                MAIN => self.program.items.push(Item::Form(exp)),
                LIBRARY => self.program.library.push(exp),
                _ => self.program.items.push(Item::Required(exp)),
            }
        }
        Ok(())
    }

    /// Forms that are typed while a run is paused. A definition lasts only as long as they do.
    pub fn aside(&mut self, data: &[DatumId]) -> Result<()> {
        for &datum in data {
            let exp = match self.head(datum) {
                Some(Keyword::Define) => {
                    let name = self.defined_name(datum)?;
                    let value = self.definition(datum, name)?;
                    self.bind(name, Meaning::Variable(name));
                    self.add(Expr::Define { name, value }, datum)
                }
                _ => self.expression(datum)?,
            };
            self.program.items.push(Item::Form(exp));
        }
        Ok(())
    }

    /// Finds the definitions among `data`, and gives their names a meaning in the current scope.
    pub fn scan(&mut self, data: &[DatumId], found: &mut UnitContents) -> Result<()> {
        use Keyword::*;
        let mut pending: Vec<_> = data.iter().rev().copied().collect();
        while let Some(written) = pending.pop() {
            let form = self.expanded(written)?;
            let (items, is_top) =
                (self.code.items(form).unwrap_or_default(), self.scope.rib.is_none());
            match (self.head(form), &items[..]) {
                (Some(Begin), [_, parts @ ..]) if self.defines(form)? => {
                    pending.extend(parts.iter().rev())
                }
                (Some(Define), _) => {
                    let name = self.defined_name(form)?;
                    found.defined.push(name);
                    let own =
                        if is_top { self.bind_global(name, form) } else { self.bind_local(name) };
                    found.forms.push((form, Rc::clone(&self.source), Some(own)));
                }
                (Some(DefineSyntax), &[_, name, rules]) => {
                    let (name, meaning) = (self.name(name)?, self.syntax_rules(rules)?);
                    found.defined.push(name);
                    self.bind(name, meaning);
                }
                (Some(DefineDatatype), _) => pending.push(self.define_datatype(form, found)?),
                (Some(keyword @ (Struct | DefineStruct | DefineRecord)), _) => {
                    pending.push(self.define_struct(keyword, form)?)
                }
                (Some(MakeDefineDatatypes), _) => pending
                    .extend(self.define_datatypes(MakeDefineDatatypes, form)?.into_iter().rev()),
                (Some(Module), &[_, name, language, ref body @ ..]) if is_top => {
                    let is_submodule = self
                        .symbol(name)
                        .is_some_and(|name| matches!(name.text(), "test" | "main"))
                        && data.len() > 1;
                    match is_submodule {
                        true => found.submodules.extend(body.iter().filter(|_| self.is_main())),
                        false => {
                            self.module_language(language, found)?;
                            pending.extend(body.iter().rev());
                        }
                    }
                }
                (Some(ModulePlus), [_, _, body @ ..]) if is_top => {
                    found.submodules.extend(body.iter().filter(|_| self.is_main()))
                }
                (Some(Require), [_, specs @ ..]) if is_top => {
                    specs.iter().try_for_each(|&spec| self.require(spec, found))?
                }
                (Some(Provide), [_, specs @ ..]) if is_top => found.provides.extend(specs),
                (Some(Load | LoadRelative), &[_, file]) if is_top => self.include(file, found)?,
                _ => found.forms.push((written, Rc::clone(&self.source), None)),
            }
        }
        Ok(())
    }

    /// Whether the `begin` form `begin` holds a definition, and so stands for its parts.
    fn defines(&mut self, begin: DatumId) -> Result<bool> {
        use Keyword::*;
        for &part in &self.code.items(begin).unwrap_or_default()[1..] {
            let form = self.expanded(part)?;
            match self.head(form) {
                Some(
                    Define | DefineSyntax | DefineDatatype | Struct | DefineStruct | DefineRecord,
                ) => return Ok(true),
                Some(
                    MakeDefineDatatypes | Require | Provide | Load | LoadRelative | ModulePlus,
                ) => return Ok(true),
                Some(Begin) if self.inside(form, |this| this.defines(form))? => return Ok(true),
                _ => {}
            }
        }
        Ok(false)
    }

    /// Declares the variable that `form` defines, and gives its name at run time.
    fn bind_global(&mut self, name: Name, form: DatumId) -> Name {
        let own = match (self.scope.module, self.meaning(name)) {
            (LIBRARY, _) => name.in_library(),
            // The main module's table needs only the names that would otherwise mean something else.
            (MAIN, Meaning::Keyword(keyword))
                if keyword.is_core() && name.kind() == NameKind::Plain =>
            {
                return name;
            }
            (MAIN, Meaning::Free(_, MAIN))
                if name.kind() == NameKind::Plain
                    && !library::defines(name)
                    && !is_missing_form(name.text()) =>
            {
                self.note_quoted(name, form);
                return name;
            }
            (MAIN, _) => name,
            (module, Meaning::Variable(own))
                if self.namespace.owners.get(&own) == Some(&module) =>
            {
                own
            }
            (module, _) => {
                let own = name.fresh(NameKind::Fresh);
                self.namespace.owners.insert(own, module);
                own
            }
        };
        self.note_quoted(own, form);
        self.bind(name, Meaning::Variable(own));
        own
    }

    fn note_quoted(&mut self, variable: Name, form: DatumId) {
        match self.code.items(form).as_deref() {
            Some(&[_, _, value]) if let Some(datum) = self.quotation(value) => {
                self.namespace.quoted.insert(variable, (datum, Rc::clone(&self.source)))
            }
            _ => self.namespace.quoted.remove(&variable),
        };
    }

    /// The list that `form` quotes.
    pub fn quotation(&self, form: DatumId) -> Option<DatumId> {
        let is_quoted = matches!(self.head(form), Some(Keyword::Quote | Keyword::Quasiquote));
        let datum = *self.code.items(form)?.get(1)?;
        (is_quoted && self.code.items(datum).is_some()).then_some(datum)
    }
}
