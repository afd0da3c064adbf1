//! The front end for Scheme: a reader from text to data, and an expander from data to the tree
//! that the book's languages use.

mod binding;
mod datatypes;
mod expand;
mod expander;
mod keyword;
mod library;
mod macros;
mod modules;
mod namespace;
mod parsers;
mod patterns;
mod primitives;
mod quasiquote;
mod read;
mod sllgen;
mod template;
mod unit;

use std::path::Path;
use std::rc::Rc;

use expander::Expander;
pub use expander::{Expansion, Item};
pub use keyword::{Keyword, lacks};
pub use library::{built_in_names, names as library_names};
use namespace::Meaning;
pub use namespace::{MAIN, ModuleId, Namespace};

use crate::host::Host;
use crate::syntax::scope::{descendants, uses};
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::text::{Name, NameKind, Result, Source};

/// What an input is expanded in: its module, its local variables, and the host of its files.
pub struct Surroundings<'a> {
    pub module: ModuleId,
    /// The variables of a paused run, newest first.
    pub locals: &'a [Name],
    pub host: &'a dyn Host,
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
    let language = source.text.lines().find_map(|line| line.strip_prefix("#lang "));
    expander.program.is_racket =
        language.map(|language| language.trim_start().starts_with("racket"));
    if context.locals.is_empty() && context.module == MAIN {
        expander.unit(&data)?;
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
    let program =
        expand(code, &mut namespace, source, Surroundings { module: MAIN, locals: &[], host })?;
    let own = |item: &Item| if let Item::Form(exp) = item { Some(*exp) } else { None };
    Ok(program.items.iter().filter_map(own).collect())
}

/// Marks the variables that need a cell: those that some `set!` assigns.
fn find_assigned(code: &mut Code, root: ExprId) {
    let target = |exp| match code[exp] {
        Expr::Assign { target, .. } => Some(target),
        _ => None,
    };
    let targets: std::collections::HashSet<_> =
        descendants(code, root).into_iter().filter_map(target).collect();
    for variable in
        uses(code, root, &[]).into_iter().filter(|variable| targets.contains(&variable.exp))
    {
        code.assigned_names.insert(variable.name);
        if let Some((vars, position)) = variable.declaration
            && let Err(place) = code[vars].assigned.binary_search(&position)
        {
            code[vars].assigned.insert(place, position);
        }
    }
}
