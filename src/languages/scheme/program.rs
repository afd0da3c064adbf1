//! Reads and expands a whole input.

use std::path::Path;
use std::rc::Rc;

use super::evaluator::Evaluator;
use super::expander::{Expander, Expansion, Item};
use super::namespace::{MAIN, Meaning, ModuleId, Namespace};
use super::read::read;
use super::transformers::find_assigned;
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
    surroundings: Surroundings,
) -> Result<Expansion> {
    let Surroundings {
        module,
        locals,
        host,
        is_file,
        evaluator,
    } = surroundings;
    let data = read(code, source)?;
    let mut expander = Expander::new(code, namespace, source, module, host);
    if let Some(path) = &source.path
        && let Ok(key) = host.canonical(Path::new(path))
    {
        expander.reading.push((key, path.clone()));
    }
    expander.is_file = is_file;
    if let Some(evaluator) = evaluator {
        expander.evaluator = Some(evaluator);
    }
    let is_at_top_level = locals.is_empty() && module == MAIN;
    if is_at_top_level {
        expander.file(&data)?;
        expander.import_lazily()?;
        expander.program.warnings = expander.warnings();
    } else {
        expander.open_rib();
        for &name in locals
            .iter()
            .rev()
            .filter(|name| name.kind() != NameKind::Temporary)
        {
            expander.bind(name.plain(), Meaning::Variable(name));
        }
        expander.aside(&data)?;
    }
    let Expander {
        program, assigns, ..
    } = expander;
    if assigns {
        for form in program.forms().chain(program.library.iter().copied()) {
            find_assigned(code, form);
        }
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
    for name in outer.iter().map(|name| name.plain()) {
        namespace.modules[MAIN.0]
            .names
            .insert(name, Meaning::Variable(name));
    }
    let surroundings = Surroundings {
        module: MAIN,
        locals: &[],
        host,
        is_file: false,
        evaluator: None,
    };
    let program = expand(code, &mut namespace, source, surroundings)?;
    let own_form = |item: &Item| match item {
        Item::Form(exp, _) => Some(*exp),
        Item::Required(..) | Item::End(_) => None,
    };
    Ok(program.items.iter().filter_map(own_form).collect())
}
