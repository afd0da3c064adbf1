//! What Racket would refuse to compile. valueof runs such a file all the same, but homework is marked
//! in Racket, so it says so.

use std::collections::{HashMap, HashSet};

use super::expander::Expander;
use super::libraries::supplier;
use super::library;
use super::namespace::{LIBRARY, Meaning, ModuleId};
use super::survey::{Suspicion, Visible};
use crate::support::choice::Choice;
use crate::support::{Name, NameKind, Place};
use crate::syntax::scheme::datum::DatumId;
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::scope::parts;
use crate::syntax::tree::{Expr, ExprId};

/// The most warnings for one input.
const MOST: usize = 12;

impl Expander<'_> {
    pub fn visible(&mut self) -> &mut Visible {
        self.survey.modules.entry(self.scope.module).or_default()
    }

    pub fn suspect(&mut self, module: ModuleId, name: Name, suspicion: Suspicion, place: Place) {
        let has_language = self
            .survey
            .modules
            .get(&module)
            .is_some_and(|module| module.language.is_some());
        if has_language
            && self.phase == 0
            && self.survey.seen.insert((module, name.plain(), suspicion))
        {
            self.survey
                .suspects
                .push((module, name.plain(), suspicion, place));
        }
    }

    /// Notes a name that a program uses, if nothing of the program's own has bound it so far.
    pub fn note_use(&mut self, name: Name, datum: DatumId) {
        if self.scope.module == LIBRARY
            || self.derived.contains(&datum)
            || name.text().starts_with("#:")
        {
            return;
        }
        let module = match self.meaning(name) {
            Meaning::Free(own, module) if own == name.plain() && module != LIBRARY => module,
            Meaning::Keyword(own)
                if name.kind() == NameKind::Plain && own.name() == name.text() =>
            {
                self.scope.module
            }
            _ => return,
        };
        self.suspect(module, name, Suspicion::Unbound, self.place(datum));
    }

    pub fn note_assignment(&mut self, name: Name, target: DatumId) {
        let module = self.scope.module;
        let is_foreign = match self.meaning(name) {
            Meaning::Variable(own) => self
                .namespace
                .owners
                .get(&own)
                .is_some_and(|&owner| owner != module),
            _ => true,
        };
        if is_foreign && name.kind() == NameKind::Plain {
            self.suspect(module, name, Suspicion::Assigned, self.place(target));
        }
    }

    /// Notes each of the `later` variables that `form` evaluates outside any procedure.
    pub fn note_early_uses(&mut self, form: ExprId, later: &HashSet<Name>) {
        let mut pending = vec![form];
        while let Some(exp) = pending.pop() {
            match self.code[exp] {
                Expr::Var(name) if later.contains(&name) => self.suspect(
                    self.scope.module,
                    name,
                    Suspicion::UsedEarly,
                    self.code.place(exp),
                ),
                Expr::Call { .. } | Expr::Define { .. } | Expr::Let { .. } => {
                    pending.extend(parts(self.code, exp).outside);
                }
                _ => {}
            }
        }
    }

    /// Whether `module` uses a name of Racket's that valueof lacks. That may be a form which binds
    /// other names.
    fn uses_unknown_form(&self, module: ModuleId) -> bool {
        let Some(visible) = self.survey.modules.get(&module) else {
            return false;
        };
        self.survey
            .suspects
            .iter()
            .any(|&(user, name, suspicion, _)| {
                (user, suspicion) == (module, Suspicion::Unbound)
                    && !library::has(name)
                    && Keyword::named(name.text()).is_none()
                    && !visible.defined.contains(&name)
                    && visible.has_from_library(name)
            })
    }

    /// The text of all the warnings.
    pub fn warnings(&self) -> String {
        let mut unsure = HashMap::new();
        let warning = |(module, name, suspicion, place): &(ModuleId, Name, Suspicion, Place)| {
            let (fault, advice) = fault(self.survey.modules.get(module)?, *name, *suspicion)?;
            if *suspicion == Suspicion::Unbound
                && *unsure
                    .entry(*module)
                    .or_insert_with(|| self.uses_unknown_form(*module))
            {
                return None;
            }
            let file = place
                .source
                .path
                .as_deref()
                .map(|path| format!(" of {path}"))
                .unwrap_or_default();
            let (line, _) = place.position();
            Some(format!(
                "warning: Racket would refuse line {line}{file}: {fault}\n  = hint: {advice}\n"
            ))
        };
        self.survey
            .suspects
            .iter()
            .filter_map(warning)
            .take(MOST)
            .collect()
    }
}

/// What is wrong and what to do about it, if the suspicion holds now that the module has been read.
fn fault(visible: &Visible, name: Name, suspicion: Suspicion) -> Option<(String, String)> {
    let language = visible.language.as_deref()?;
    let is_imported = || visible.imported.contains(&name) || visible.has_from_library(name);
    Some(match suspicion {
        Suspicion::Unbound | Suspicion::Assigned if visible.defined.contains(&name) => return None,
        Suspicion::Unbound if !visible.is_complete() || is_imported() => return None,
        Suspicion::Unbound => match supplier(name.text()) {
            _ if matches!(name.text(), "set-car!" | "set-cdr!") => (
                format!("`{name}` is not in `#lang {language}`, whose pairs cannot be changed"),
                "use `mcons`, `set-mcar!` and `set-mcdr!`; (require rnrs/mutable-pairs-6) gives the old names for them".into(),
            ),
            Some(library) => (format!("`{name}` is not in `#lang {language}`"), format!("add (require (only-in {library} {name}))")),
            None => (format!("`{name}` is not defined"), "define it, require it, or correct its spelling".into()),
        },
        Suspicion::Assigned if is_imported() => (
            format!("`{name}` is assigned, but comes from another module"),
            "define a variable here, or have that module provide a procedure that sets it".into(),
        ),
        Suspicion::UsedEarly if visible.has_from_library(name) => (
            format!("`{name}` is used above this file's own definition of it"),
            "move the definition up, or give it another name".into(),
        ),
        Suspicion::DefinedTwice => (format!("`{name}` is defined twice"), "remove or rename one of the two".into()),
        Suspicion::OneArmedIf if language.starts_with(['e', 's']) || language.starts_with("racket") => {
            ("this `if` has only one arm".into(), "use `when`, or add the other arm".into())
        }
        Suspicion::Assigned | Suspicion::UsedEarly | Suspicion::OneArmedIf => return None,
    })
}
