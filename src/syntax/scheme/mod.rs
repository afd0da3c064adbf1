//! The front end for Scheme: a reader from text to data, and an expander from data to the tree
//! that the book's languages use.

mod binding;
mod expand;
mod keyword;
mod quasiquote;
mod read;

use std::rc::Rc;

pub use keyword::{Keyword, lacks};

use super::scope::{descendants, uses};
use super::tree::{Code, Expr, ExprId};
use crate::text::{Name, Result, Source};

/// Adds the top-level forms of `source` to `code`. `defined` knows the names already in use.
pub fn parse(
    code: &mut Code,
    source: &Rc<Source>,
    defined: &dyn Fn(Name) -> bool,
) -> Result<Vec<ExprId>> {
    code.open(source);
    let data = read::read(code, source)?;
    let forms = expand::Expander::new(code, source, defined).program(&data)?;
    if source.text.contains("set!") {
        forms.iter().for_each(|&form| find_assigned(code, form));
    }
    Ok(forms)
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
