//! `lazy-require`, by which two modules can need each other's procedures.
//!
//! Each name becomes a procedure that calls the real one. The file is read last of all, when no other
//! is half read, and runs before the main file does.

use std::rc::Rc;

use super::expander::{Expander, Item, LazyImport};
use super::namespace::Meaning;
use super::unit::UnitContents;
use crate::runtime::InRacket;
use crate::support::{NameKind, Result};
use crate::syntax::scheme::datum::{Datum, DatumId};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::Expr;

impl Expander<'_> {
    /// `("file" (name (theirs own) ...))`
    pub fn lazy_require(&mut self, spec: DatumId, found: &mut UnitContents) -> Result<()> {
        let malformed = self.malformed(Keyword::LazyRequire, spec);
        let Some(&[module, wanted]) = self.code.items(spec).as_deref() else {
            return Err(malformed);
        };
        let mut names = Vec::new();
        for &item in self.code.items(wanted).ok_or(malformed)?.iter() {
            let (theirs, own) = match self.code.items(item).as_deref() {
                Some(&[theirs, own]) => (theirs, self.name(own)?),
                _ => (item, self.name(item)?),
            };
            let variable = own.fresh(NameKind::Fresh);
            self.bind(own, Meaning::Variable(variable));
            found.defined.push(own);
            names.push((theirs, variable));
        }
        self.lazy_imports.push(LazyImport {
            module,
            source: Rc::clone(&self.source),
            scope: self.scope,
            names,
        });
        Ok(())
    }

    pub fn import_lazily(&mut self) -> Result<()> {
        let first_own = self
            .program
            .items
            .iter()
            .position(|item| matches!(item, Item::Form(..)));
        let own = self
            .program
            .items
            .split_off(first_own.unwrap_or(self.program.items.len()));
        self.reading.clear();
        while let Some(import) = self.lazy_imports.pop() {
            self.elsewhere(&import.source, import.scope, |this| this.forward(&import))?;
        }
        self.program.items.extend(own);
        Ok(())
    }

    fn forward(&mut self, import: &LazyImport) -> Result<()> {
        let mut exports = self.imports(import.module)?.names;
        let is_library = self.library_in(import.module).is_some();
        for &(theirs, name) in &import.names {
            let wanted = self.name(theirs)?.plain();
            let real = wanted.fresh(NameKind::Temporary);
            let meaning = exports
                .remove(&wanted)
                .or(is_library.then_some(Meaning::Free(wanted, super::namespace::LIBRARY)));
            let meaning = meaning.ok_or_else(|| {
                self.error(theirs, format!("that module does not provide `{wanted}`"))
            })?;
            self.bind(real, meaning);
            let parts = [
                self.temporary(theirs),
                self.made(Datum::Symbol(real), theirs),
            ];
            let procedure = self.build("(lambda $0 (apply $1 $0))", &parts, theirs);
            let value = self.expression(procedure)?;
            let definition = self.add(Expr::Define { name, value }, theirs);
            self.program
                .items
                .insert(0, Item::Required(definition, InRacket::Silent));
        }
        Ok(())
    }
}
