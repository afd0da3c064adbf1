//! The front end for Scheme: a reader from text to data, and an expander from data to the tree
//! that the book's languages use.

mod binding;
mod datatypes;
mod evaluator;
mod expand;
mod expander;
mod formals;
mod lazy;
mod libraries;
mod library;
mod literals;
pub mod macro_machine;
mod macros;
mod missing;
mod modules;
mod namespace;
mod parsers;
mod patterns;
mod primitives;
mod quasiquote;
mod read;
pub mod sllgen;
mod structures;
mod survey;
mod syntax_case;
mod template;
mod transformers;
mod unit;
mod warnings;

use std::path::Path;
use std::rc::Rc;

pub use evaluator::Evaluator;
use expander::Expander;
pub use expander::{Expansion, Item};
pub use library::{built_in_names, names as library_names};
pub use literals::{defines, literals};
pub use missing::lacks;
use namespace::Meaning;
pub use namespace::{InRacket, MAIN, ModuleId, Namespace};
use transformers::find_assigned;

use crate::support::host::Host;
use crate::support::{Name, NameKind, Result, Source};
use crate::syntax::tree::{Code, ExprId};

/// What an input is expanded in: its module, its local variables, and the host of its files.
pub struct Surroundings<'a> {
    pub module: ModuleId,
    /// The variables of a paused run, newest first.
    pub locals: &'a [Name],
    pub host: &'a dyn Host,
    pub is_file: bool,
    /// Without one, a macro that is a procedure cannot be used.
    pub evaluator: Option<&'a mut dyn Evaluator>,
}

/// Adds the forms of `source` to `code`, with all that they require.
pub fn expand(
    code: &mut Code,
    namespace: &mut Namespace,
    source: &Rc<Source>,
    context: Surroundings,
) -> Result<Expansion> {
    let data = read::read(code, source)?;
    let mut expander = Expander::new(code, namespace, source, context.module, context.host);
    if let Some(path) = &source.path
        && let Ok(key) = context.host.canonical(Path::new(path))
    {
        expander.reading.push((key, path.clone()));
    }
    (expander.is_file, expander.evaluator) = (context.is_file, context.evaluator.map(|it| it as _));
    if context.locals.is_empty() && context.module == MAIN {
        expander.file(&data)?;
        expander.import_lazily()?;
        expander.program.warnings = expander.warnings();
    } else {
        expander.open_rib();
        for &name in context.locals.iter().rev().filter(|name| name.kind() != NameKind::Temporary) {
            expander.bind(name.plain(), Meaning::Variable(name));
        }
        expander.aside(&data)?;
    }
    let (program, assigns) = (expander.program, expander.assigns);
    if assigns {
        let forms = program.forms().chain(program.library.iter().copied());
        forms.for_each(|form| find_assigned(code, form));
    }
    Ok(program)
}

/// The forms of `source` alone, to look at and not to run. `outer` are taken to be variables.
pub fn parse(
    code: &mut Code,
    source: &Rc<Source>,
    outer: &[Name],
    host: &dyn Host,
) -> Result<Vec<ExprId>> {
    let mut namespace = Namespace::default();
    namespace.modules[MAIN.0]
        .names
        .extend(outer.iter().map(|name| (name.plain(), Meaning::Variable(name.plain()))));
    let program = expand(
        code,
        &mut namespace,
        source,
        Surroundings { module: MAIN, locals: &[], host, is_file: false, evaluator: None },
    )?;
    let own = |item: &Item| if let Item::Form(exp, _) = item { Some(*exp) } else { None };
    Ok(program.items.iter().filter_map(own).collect())
}
