//! The expander's state, and how it finds what a name means.
//!
//! Macros are hygienic by renaming. Each name in a template becomes an alias, which means what it
//! meant where the macro was defined, unless the expansion itself binds it.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;

use super::evaluator::Evaluator;
use super::namespace::{LIBRARY, MAIN, Macro, Meaning, Meanings, ModuleId, NameScope, Namespace};
use super::survey::Survey;
use crate::runtime::{InRacket, Manner};
use crate::support::choice::Choice;
use crate::support::host::Host;
use crate::support::limit::{EXPANSION, NESTING, deeper, room_to_walk};
use crate::support::{Diagnostic, Limit, Name, NameKind, Place, Result, Source, Span};
use crate::syntax::scheme::datum::{Datum, DatumId, Spelling};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::{Author, Code, Expr, ExprId};

/// Each byte of a user's file allows this much more expansion.
const FUEL_PER_BYTE: usize = 8;

/// A macro turns one level of source into several, so an expansion may be deeper than a source.
const DEEPEST_EXPANSION: usize = 8 * NESTING;

/// After so many pieces of syntax, the system is asked whether it has memory left.
const PROBE_EVERY: usize = 1 << 15;

/// One thing to do in running an input.
#[derive(Clone, Copy, Debug)]
pub enum Item {
    Form(ExprId, InRacket),
    /// A form of a required module or a loaded file, which is neither traced nor printed.
    Required(ExprId, InRacket),
    /// That module has now run.
    End(ModuleId),
}

#[derive(Default)]
pub struct Expansion {
    /// The definitions of the library that have not been needed before.
    pub library: Vec<ExprId>,
    pub items: Vec<Item>,
    /// How `print` writes in the first of Racket's languages that it names.
    pub racket_manner: Option<Manner>,
    pub warnings: String,
}

/// A module that is required only once one of its names is used.
pub struct LazyImport {
    pub module: DatumId,
    pub source: Rc<Source>,
    pub scope: NameScope,
    /// Each name as that module has it, with the variable that stands for it.
    pub names: Vec<(DatumId, Name)>,
}

impl Expansion {
    pub fn forms(&self) -> impl Iterator<Item = ExprId> {
        self.items.iter().filter_map(|&item| match item {
            Item::Form(exp, _) | Item::Required(exp, _) => Some(exp),
            Item::End(_) => None,
        })
    }
}

struct Rib {
    names: Meanings,
    parent: Option<usize>,
}

pub struct Expander<'a> {
    pub code: &'a mut Code,
    pub namespace: &'a mut Namespace,
    pub program: Expansion,
    pub source: Rc<Source>,
    pub scope: NameScope,
    /// The files being read, outermost first.
    pub reading: Vec<(PathBuf, String)>,
    pub host: &'a dyn Host,
    pub assigns: bool,
    /// The data that derived forms have made.
    pub derived: HashSet<DatumId>,
    /// What each use of a macro has become.
    pub expansions: HashMap<DatumId, (Rc<Macro>, DatumId)>,
    pub survey: Survey,
    pub lazy_imports: Vec<LazyImport>,
    /// Whether the input is a whole file, and not a line at the prompt.
    pub is_file: bool,
    /// How many macros' procedures the current expression is inside.
    pub phase: usize,
    /// Where the outermost of those stands, which is the scope of the names in its templates.
    pub macro_scope: NameScope,
    pub evaluator: Option<&'a mut dyn Evaluator>,
    /// How many of the library's definitions the evaluator has run, and of those for syntax.
    pub evaluated_library: usize,
    pub evaluated_for_syntax: usize,
    /// What each use of a macro that is a procedure has become.
    pub transformed: HashMap<DatumId, DatumId>,
    /// The names that some `syntax-case` binds.
    pub pattern_variables: HashSet<Name>,
    ribs: Vec<Rib>,
    /// Every name of the ribs, which saves a search for the others.
    local: HashSet<Name>,
    author: Author,
    depth: usize,
    /// How many pieces of syntax macros may make, and how many they have made.
    fuel: usize,
    spent: usize,
}

impl<'a> Expander<'a> {
    pub fn new(
        code: &'a mut Code,
        namespace: &'a mut Namespace,
        source: &Rc<Source>,
        module: ModuleId,
        host: &'a dyn Host,
    ) -> Self {
        code.open(source);
        let (program, derived, expansions, ribs, local) = Default::default();
        Expander {
            code,
            namespace,
            program,
            source: Rc::clone(source),
            scope: NameScope { module, rib: None },
            reading: Vec::new(),
            host,
            assigns: false,
            derived,
            expansions,
            survey: Survey::default(),
            lazy_imports: Vec::new(),
            is_file: false,
            phase: 0,
            macro_scope: NameScope { module, rib: None },
            evaluator: None,
            evaluated_library: 0,
            evaluated_for_syntax: 0,
            transformed: HashMap::new(),
            pattern_variables: HashSet::new(),
            ribs,
            local,
            author: Author::User,
            depth: 0,
            fuel: EXPANSION + FUEL_PER_BYTE * source.text.len(),
            spent: 0,
        }
    }

    pub fn span(&self, datum: DatumId) -> Span {
        self.code.data[datum.0 as usize].1
    }

    pub fn place(&self, datum: DatumId) -> Place {
        Place::new(&self.source, self.span(datum))
    }

    pub fn error(&self, datum: DatumId, message: impl Into<String>) -> Diagnostic {
        Diagnostic::program(message).at(self.place(datum))
    }

    pub fn malformed(&self, keyword: Keyword, datum: DatumId) -> Diagnostic {
        self.error(datum, format!("this is not how `{keyword}` is used"))
            .hint(Some(keyword.advice()))
    }

    pub fn symbol(&self, datum: DatumId) -> Option<Name> {
        if let Datum::Symbol(name) = self.code[datum] {
            Some(name)
        } else {
            None
        }
    }

    pub fn name(&self, datum: DatumId) -> Result<Name> {
        self.symbol(datum)
            .ok_or_else(|| self.error(datum, "expected a name here"))
    }

    /// The spelling of the symbol at the head of the list `datum`, and the rest of the list.
    pub fn spelt(&self, datum: DatumId) -> Option<(&'static str, Vec<DatumId>)> {
        let items = self.code.items(datum)?;
        Some((self.symbol(*items.first()?)?.text(), items[1..].to_vec()))
    }

    pub fn spend(&mut self, pieces: usize, datum: DatumId) -> Result<()> {
        let has_grown = (self.spent + pieces) / PROBE_EVERY > self.spent / PROBE_EVERY;
        self.spent += pieces;
        if self.spent > self.fuel {
            return Err(Diagnostic::from(Limit::Expansion).at(self.place(datum)));
        } else if has_grown {
            room_to_walk()?;
        }
        Ok(())
    }

    /// Expands a part of a form, which `datum` is the text of.
    pub fn inside<T>(
        &mut self,
        datum: DatumId,
        expand: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let author = match self.scope.module {
            LIBRARY => Author::Library,
            _ if self.derived.contains(&datum) => Author::Expansion,
            _ => Author::User,
        };
        self.spend(1, datum)?;
        // A derived form may be several levels for each that is written.
        if self.depth > DEEPEST_EXPANSION {
            return Err(Diagnostic::from(Limit::Nesting)
                .at(self.place(datum))
                .hint(Limit::Expansion.advice()));
        }
        self.depth += 1;
        let outer = std::mem::replace(&mut self.author, author);
        let expanded = deeper(|| expand(self))?;
        self.author = outer;
        self.depth -= 1;
        Ok(expanded)
    }

    /// Expands something that stands in another file, or in another scope.
    pub fn elsewhere<T>(
        &mut self,
        source: &Rc<Source>,
        scope: NameScope,
        expand: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let is_other = !Rc::ptr_eq(source, &self.source);
        let outer_source = std::mem::replace(&mut self.source, Rc::clone(source));
        let outer_scope = std::mem::replace(&mut self.scope, scope);
        if is_other {
            if scope.module != LIBRARY {
                self.fuel += FUEL_PER_BYTE * source.text.len();
            }
            self.code.open(source);
        }
        let expanded = deeper(|| expand(self))?;
        self.source = outer_source;
        self.scope = outer_scope;
        if is_other {
            self.code.open(&self.source);
        }
        Ok(expanded)
    }

    /// An expression that stands in no source.
    pub fn node(&mut self, expr: Expr, span: Span) -> ExprId {
        let exp = self.code.add(expr, span);
        self.code.set_author(exp, self.author);
        exp
    }

    pub fn add(&mut self, expr: Expr, datum: DatumId) -> ExprId {
        self.add_as(expr, self.span(datum), Spelling::Datum(datum))
    }

    pub fn add_as(&mut self, expr: Expr, span: Span, written: Spelling) -> ExprId {
        let exp = self.node(expr, span);
        self.code.set_written(exp, written);
        exp
    }

    pub fn open_rib(&mut self) {
        let parent = self.scope.rib.replace(self.ribs.len());
        self.ribs.push(Rib {
            names: Meanings::new(),
            parent,
        });
    }

    pub fn close_rib(&mut self) {
        self.scope.rib = self.scope.rib.and_then(|rib| self.ribs[rib].parent);
    }

    /// Gives `name` a meaning in the innermost scope.
    pub fn bind(&mut self, name: Name, meaning: Meaning) {
        match self.scope.rib {
            Some(rib) => {
                self.local.insert(name);
                self.ribs[rib].names.insert(name, meaning)
            }
            None => self.namespace.modules[self.scope.module.0]
                .names
                .insert(name, meaning),
        };
    }

    /// Declares a local variable, and gives its name at run time.
    pub fn bind_local(&mut self, name: Name) -> Name {
        let own = match self.scope.module {
            LIBRARY => name.fresh(NameKind::Temporary),
            _ if self.namespace.mentioned.contains(&name) => name.fresh(NameKind::Fresh),
            _ => name,
        };
        if self.namespace.mentioned.contains(&name.plain()) && self.phase == 0 {
            self.tell_apart(name, own);
        }
        self.bind(name, Meaning::Variable(own));
        own
    }

    /// Marks each variable that a macro has introduced, where `name` makes two of one spelling visible.
    fn tell_apart(&mut self, name: Name, own: Name) {
        /// This runs for every variable, so it looks only at the nearest scopes.
        const RIBS_SEARCHED: usize = 64;
        let plain = name.plain();
        let ribs =
            std::iter::successors(self.scope.rib, |&rib| self.ribs[rib].parent).take(RIBS_SEARCHED);
        let mut alike = vec![(name, own)];
        for (&other, meaning) in ribs.flat_map(|rib| &self.ribs[rib].names) {
            if let Meaning::Variable(variable) = *meaning
                && other != name
                && other.plain() == plain
            {
                alike.push((other, variable));
            }
        }
        if alike.len() == 1 && !self.namespace.globals.contains(&plain) && !Self::is_built_in(plain)
        {
            return;
        }
        let mut marks = alike
            .iter()
            .filter(|(_, variable)| variable.text() != plain.text())
            .count();
        for &(written, variable) in alike.iter().rev() {
            if written.kind() == NameKind::Fresh && variable.text() == plain.text() {
                marks += 1;
                written.mark(marks);
                variable.mark(marks);
            }
        }
    }

    /// The innermost meaning of `name` in `scope` that is `wanted`.
    pub fn find(
        &self,
        mut name: Name,
        mut scope: NameScope,
        wanted: impl Fn(&Meaning) -> bool,
    ) -> Meaning {
        while name.kind() != NameKind::Library {
            let innermost = if self.local.contains(&name) {
                scope.rib
            } else {
                None
            };
            let ribs = std::iter::successors(innermost, |&rib| self.ribs.get(rib)?.parent)
                .filter_map(|rib| self.ribs.get(rib));
            let mut tables = ribs
                .map(|rib| &rib.names)
                .chain([&self.namespace.modules[scope.module.0].names]);
            if let Some(meaning) =
                tables.find_map(|names| names.get(&name).filter(|meaning| wanted(meaning)))
            {
                return meaning.clone();
            }
            let Some(&original) = self.namespace.aliases.get(&name) else {
                break;
            };
            (name, scope) = original;
        }
        let module = if name.kind() == NameKind::Library {
            LIBRARY
        } else {
            scope.module
        };
        match Keyword::named(name.text()) {
            Some(keyword) if module == LIBRARY || !keyword.name().starts_with('%') => {
                Meaning::Keyword(keyword)
            }
            _ => Meaning::Free(name.plain(), module),
        }
    }

    pub fn meaning(&self, name: Name) -> Meaning {
        self.find(name, self.scope, |_| true)
    }

    pub fn keyword(&self, datum: DatumId) -> Option<Keyword> {
        if let Meaning::Keyword(keyword) = self.meaning(self.symbol(datum)?) {
            Some(keyword)
        } else {
            None
        }
    }

    /// The keyword that the list `datum` starts with.
    pub fn head(&self, datum: DatumId) -> Option<Keyword> {
        self.keyword(*self.code.items(datum)?.first()?)
    }

    pub fn is_main(&self) -> bool {
        self.scope.module == MAIN
    }
}
