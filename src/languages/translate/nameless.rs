//! `translation-of`: names to lexical addresses.

use std::collections::HashMap;
use std::rc::Rc;

use crate::support::{Name, Result};
use crate::syntax::Language;
use crate::syntax::scope::{Parts, descendants, parts, uses};
use crate::syntax::translating::TranslatorCall;
use crate::syntax::tree::{Code, Expr, ExprId, LetStyle};
use crate::syntax::unbound::{recursion_hint, unbound};

/// Rewrites `root` in place, given the names of its environment, newest first.
///
/// ```text
/// (translation-of (var-exp var) senv)       = (nameless-var-exp (apply-senv senv var))
/// (translation-of (proc-exp var body) senv) = (nameless-proc-exp (translation-of body [var]senv))
/// ```
pub fn translate(code: &mut Code, root: ExprId, senv: &[Name]) -> Result<()> {
    let uses = uses(code, root, senv);
    let binders: Vec<_> = descendants(code, root)
        .into_iter()
        .filter_map(|exp| parts(code, exp).binder)
        .collect();
    for variable in uses {
        let Some(address) = variable.address else {
            let declared = binders.iter().flat_map(|&vars| &code[vars].names);
            let known = declared.chain(senv).map(|name| name.text());
            let unbound = unbound(variable.name, Language::Nameless, known);
            return Err(unbound
                .at(code.place(variable.exp))
                .hint(recursion_hint(code, variable.exp, Language::Nameless))
                .note("found by the translator, before running"));
        };
        code[variable.exp] = Expr::NamelessVar(address);
    }
    for vars in binders.into_iter() {
        code[vars].nameless = true;
    }
    Ok(())
}

/// The frames of a static environment that a derivation writes out.
const FRAMES: usize = 12;

/// The same translation, one form at a time.
#[derive(Clone)]
pub struct NamelessSteps {
    addresses: Rc<HashMap<ExprId, u32>>,
    /// The expressions that are still to be translated, the next one last.
    pub pending: Vec<ExprId>,
}

impl NamelessSteps {
    pub fn new(code: &mut Code, root: ExprId, senv: &[Name]) -> Result<NamelessSteps> {
        translate(&mut code.clone(), root, senv)?;
        let addresses = uses(code, root, senv)
            .into_iter()
            .filter_map(|used| Some((used.exp, used.address?)));
        let addresses = Rc::new(addresses.collect());
        let translating = code.translating.get_or_insert_default();
        translating.senv = Some(senv.to_vec());
        translating
            .calls
            .insert(root, TranslatorCall::Nameless(Vec::new(), false));
        Ok(NamelessSteps {
            addresses,
            pending: vec![root],
        })
    }

    pub fn address(&self, variable: ExprId) -> Option<u32> {
        self.addresses.get(&variable).copied()
    }

    pub fn step(&mut self, code: &mut Code) {
        let Some(exp) = self.pending.pop() else {
            return;
        };
        let calls = &mut code.translating.get_or_insert_default().calls;
        let Some(TranslatorCall::Nameless(frames, has_more)) = calls.remove(&exp) else {
            return;
        };
        let first = self.pending.len();
        self.translate_form(code, exp, &frames, has_more);
        self.pending[first..].reverse();
    }

    fn translate_form(
        &mut self,
        code: &mut Code,
        exp: ExprId,
        frames: &[Vec<Name>],
        has_more: bool,
    ) {
        if let Some(address) = self.address(exp) {
            code[exp] = Expr::NamelessVar(address);
        }
        let Parts {
            outside,
            binder,
            inside,
        } = parts(code, exp);
        let mut extended = frames.to_vec();
        if let Some(vars) = binder {
            code[vars].nameless = true;
            extended.insert(0, code[vars].names.iter().copied().take(FRAMES).collect());
        }
        let is_cut = has_more || extended.len() > FRAMES;
        extended.truncate(FRAMES);
        // The procedures of a `letrec` are no expressions of their own, so they go with it.
        let declared = match &code[exp] {
            Expr::Letrec { inits, .. }
            | Expr::Let {
                style: LetStyle::Procedure,
                inits,
                ..
            } => inits.len(),
            _ => 0,
        };
        let outside = outside.into_iter().map(|part| (part, frames, has_more));
        let inside = inside.into_iter().map(|part| (part, &extended[..], is_cut));
        for (position, (part, frames, has_more)) in outside.chain(inside).enumerate() {
            if position < declared {
                self.translate_form(code, part, frames, has_more);
                continue;
            }
            code.translating
                .get_or_insert_default()
                .calls
                .insert(part, TranslatorCall::Nameless(frames.to_vec(), has_more));
            self.pending.push(part);
        }
    }
}
