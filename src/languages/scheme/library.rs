//! The library that is written in Scheme. Each definition is read when a program first needs it.
//!
//! A definition starts at the margin and defines one name. A name that starts with `%` is for the
//! library alone.

// The library's text never changes, so no result depends on the thread's copy of it.
#![allow(clippy::disallowed_types)]

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

use super::expander::Expander;
use super::namespace::{LIBRARY, MAIN, Meaning, NameScope};
use super::read::read_part;
use crate::runtime::Primitive;
use crate::support::choice::Choice;
use crate::support::{Name, Result, Source, Span};
use crate::syntax::Language;
use crate::syntax::tree::{Author, Expr};

macro_rules! parts {
    ($($name:literal)+) => { concat!($(include_str!(concat!("library/", $name, ".scm"))),+) };
}

const TEXT: &str = parts!("syntax" "macros" "lists" "numbers" "strings" "regexps" "collections" "contracts" "control" "ports" "eopl" "rackunit");

static INDEX: LazyLock<HashMap<&str, Range<usize>>> = LazyLock::new(|| {
    let starts: Vec<_> = TEXT
        .match_indices("\n(")
        .map(|(at, _)| at)
        .chain([TEXT.len()])
        .collect();
    let definition = |ends: &[usize]| {
        let mut words = TEXT[ends[0]..]
            .split(['\n', ' ', '(', ')'])
            .filter(|word| !word.is_empty());
        Some((words.nth(1)?, ends[0]..ends[1]))
    };
    starts.windows(2).filter_map(definition).collect()
});

thread_local! {
    static SOURCE: Rc<Source> = Rc::new(Source::new(None, TEXT.to_owned()));
}

/// What it defines for programs, in order.
pub fn names() -> Vec<&'static str> {
    let mut names: Vec<_> = INDEX
        .keys()
        .copied()
        .filter(|name| !name.starts_with('%'))
        .collect();
    names.sort_unstable();
    names
}

pub fn defines(name: Name) -> bool {
    INDEX.contains_key(name.text())
}

/// Whether `name` is a primitive, or is defined by the library.
pub fn has(name: Name) -> bool {
    defines(name) || Primitive::is_in_scheme(name.text())
}

impl Expander<'_> {
    pub fn is_built_in(name: Name) -> bool {
        has(name)
    }

    /// What `name` means, with the library read as far as that takes.
    pub fn resolve(&mut self, name: Name) -> Result<Meaning> {
        let (name, module) = match self.meaning(name) {
            Meaning::Free(name, module) => (name, module),
            meaning => return Ok(meaning),
        };
        let is_visible = module == LIBRARY || !name.text().starts_with('%');
        let own = if !Primitive::is_in_scheme(name.text()) && is_visible {
            self.load(name)?
        } else {
            None
        };
        Ok(match own {
            // The prompt may define this name later, and earlier definitions must then see the new
            // one.
            Some(Meaning::Variable(own)) if module == MAIN => {
                self.link(name, own);
                Meaning::Variable(name)
            }
            Some(meaning) => meaning,
            None if module == MAIN || !is_visible => Meaning::Free(name, module),
            None => Meaning::Free(name.in_library(), module),
        })
    }

    fn load(&mut self, name: Name) -> Result<Option<Meaning>> {
        let known = |this: &Self| this.namespace.modules[LIBRARY.0].names.get(&name).cloned();
        if let (None, Some(range)) = (known(self), INDEX.get(name.text())) {
            let source = SOURCE.with(Rc::clone);
            let data = read_part(self.code, &source, range.clone())?;
            self.elsewhere(
                &source,
                NameScope {
                    module: LIBRARY,
                    rib: None,
                },
                |this| this.unit(&data, None),
            )?;
        }
        Ok(known(self))
    }

    fn link(&mut self, name: Name, own: Name) {
        if self.namespace.linked.insert(name) {
            let value = self.code.add(Expr::Var(own), Span::default());
            let definition = self.code.add(Expr::Define { name, value }, Span::default());
            self.code.set_author(definition, Author::Library);
            self.program.library.push(definition);
        }
    }
}

/// The primitives and the library's names, if `language` is Scheme.
pub fn built_in_names(language: Language) -> Vec<&'static str> {
    if !language.is_scheme() {
        return Vec::new();
    }
    Primitive::of_scheme()
        .map(Primitive::name)
        .chain(names())
        .collect()
}
