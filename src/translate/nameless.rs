//! `translation-of`: names to lexical addresses.

use crate::hints;
use crate::syntax::Language;
use crate::syntax::scope::{descendants, parts, uses};
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::text::{Name, Result};

/// Rewrites `root` in place, given the names of its environment, newest first.
///
/// ```text
/// (translation-of (var-exp var) senv)       = (nameless-var-exp (apply-senv senv var))
/// (translation-of (proc-exp var body) senv) = (nameless-proc-exp (translation-of body [var]senv))
/// ```
pub fn translate(code: &mut Code, root: ExprId, senv: &[Name]) -> Result<()> {
    let uses = uses(code, root, senv);
    let binders: Vec<_> =
        descendants(code, root).into_iter().filter_map(|exp| parts(code, exp).binder).collect();
    for variable in uses {
        let Some(address) = variable.address else {
            let declared = binders.iter().flat_map(|&vars| &code[vars].names);
            let known = declared.chain(senv).map(|name| name.text());
            let unbound = hints::unbound(variable.name, Language::Nameless, known);
            return Err(unbound
                .at(code.place(variable.exp))
                .hint(hints::recursion(code, variable.exp, Language::Nameless))
                .note("found by the translator, before running"));
        };
        code[variable.exp] = Expr::NamelessVar(address);
    }
    binders.into_iter().for_each(|vars| code[vars].nameless = true);
    Ok(())
}
