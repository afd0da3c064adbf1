//! What the names of each module mean. It lasts from one input to the next.
//!
//! The prompt and the main file share one module, whose variables have the names that they are
//! written with. Those of any other module get fresh names, so that one table holds all values.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;

use crate::runtime::InRacket;
use crate::support::{Name, Source};
use crate::syntax::scheme::datum::DatumId;
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::ExprId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(pub(super) usize);

pub const MAIN: ModuleId = ModuleId(0);
pub const LIBRARY: ModuleId = ModuleId(1);

/// A place in a program, as far as its names are concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NameScope {
    pub module: ModuleId,
    /// The innermost of the expander's ribs.
    pub rib: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    /// A variable, with the name that it has at run time.
    Variable(Name),
    Keyword(Keyword),
    Macro(Rc<Macro>),
    /// A macro that is a procedure, which this variable holds while macros run.
    Transformer(Name),
    Datatype(Rc<Datatype>),
    Structure(Rc<Structure>),
    /// A name that this module does not define. It is looked up in the library, and may be unbound.
    Free(Name, ModuleId),
}

#[derive(Debug)]
pub struct Macro {
    pub literals: Vec<Name>,
    pub ellipsis: Name,
    /// Each pattern, with its template.
    pub rules: Vec<(DatumId, DatumId)>,
    pub scope: NameScope,
}

#[derive(Debug)]
pub struct Datatype {
    pub family: Name,
    /// The tag of each, and how many fields it has.
    pub variants: Vec<(Name, usize)>,
}

#[derive(Debug)]
pub struct Structure {
    pub tag: Name,
    /// The tags of those that it extends, outermost first.
    pub ancestors: Vec<Name>,
    /// How many fields it inherits, and its own.
    pub inherited: usize,
    pub fields: Vec<Name>,
    pub is_opaque: bool,
    pub has_guard: bool,
    /// All that its definition binds.
    pub names: Vec<Name>,
}

pub type Meanings = HashMap<Name, Meaning>;

#[derive(Clone, Default)]
pub struct Module {
    pub source: Option<Rc<Source>>,
    pub names: Meanings,
    pub exports: Meanings,
    /// Racket's libraries that it provides whole.
    pub libraries: Vec<String>,
    pub submodules: HashMap<Name, ModuleId>,
    /// Its forms, and whether they are still to be put in the queue. A submodule's wait for a `require`.
    pub forms: Vec<(ExprId, InRacket)>,
    pub is_waiting: bool,
}

#[derive(Clone)]
pub struct Namespace {
    pub(super) modules: Vec<Module>,
    pub(super) files: HashMap<PathBuf, ModuleId>,
    /// Each name that a macro has made, with the one in its template and the scope of that.
    pub(super) aliases: HashMap<Name, (Name, NameScope)>,
    /// The names that the user's templates mention, which no later binding may capture.
    pub(super) mentioned: HashSet<Name>,
    /// The library's variables that the main module has been given under their own names.
    pub(super) linked: HashSet<Name>,
    /// The variables that are defined as quoted data, for SLLGEN.
    pub(super) quoted: HashMap<Name, (DatumId, Rc<Source>)>,
    /// The module that defines each variable of a required one.
    pub(super) owners: HashMap<Name, ModuleId>,
    /// The newest structure of each name, for a pattern whose scope does not have it.
    pub(super) structures: HashMap<Name, Rc<Structure>>,
    /// The names that any module of the program defines.
    pub(super) globals: HashSet<Name>,
    /// The definitions that the procedures of macros need, in order.
    pub(super) for_syntax: Vec<ExprId>,
    /// Each name in a `syntax` template, with the one that is written there and its scope.
    pub(super) introduced: HashMap<Name, (Name, NameScope)>,
}

impl Default for Namespace {
    fn default() -> Namespace {
        let (files, aliases, mentioned, linked, quoted, owners, structures) = Default::default();
        let modules = vec![Module::default(); 2];
        let (globals, for_syntax, introduced) = Default::default();
        Namespace {
            modules,
            files,
            aliases,
            mentioned,
            linked,
            quoted,
            owners,
            structures,
            globals,
            for_syntax,
            introduced,
        }
    }
}

impl Namespace {
    /// The module that `source` is the text of.
    pub fn module_of(&self, source: &Rc<Source>) -> ModuleId {
        let is_it = |module: &Module| {
            module
                .source
                .as_ref()
                .is_some_and(|own| Rc::ptr_eq(own, source))
        };
        self.modules.iter().position(is_it).map_or(MAIN, ModuleId)
    }

    /// Makes the next `require` of a file read it again, unless its module is to be kept.
    pub fn forget_files(&mut self, is_kept: impl Fn(ModuleId) -> bool) {
        self.files.retain(|_, module| is_kept(*module));
    }
}
