//! The scoping rules, stated once for the translator, the contours and the front ends.

use std::collections::HashMap;

use super::tree::{BinderId, Code, Consequent, Expr, ExprId};
use crate::support::Name;
use crate::support::limit::deeper;

/// The subexpressions of one form, by whether they can see the variables that it declares.
#[derive(Default)]
pub struct Parts {
    pub outside: Vec<ExprId>,
    pub binder: Option<BinderId>,
    pub inside: Vec<ExprId>,
}

pub fn parts(code: &Code, exp: ExprId) -> Parts {
    let open = |outside| Parts {
        outside,
        ..Parts::default()
    };
    let binding = |outside, vars: &BinderId, inside| Parts {
        outside,
        binder: Some(*vars),
        inside,
    };
    match &code[exp] {
        Expr::Const(_) | Expr::Var(_) | Expr::NamelessVar(_) | Expr::Prompt => Parts::default(),
        Expr::Operator {
            operands: parts, ..
        }
        | Expr::Call { parts, .. }
        | Expr::Sequence { parts, .. } => open(parts.to_vec()),
        Expr::If {
            test,
            then,
            otherwise,
            ..
        } => open(vec![*test, *then, *otherwise]),
        Expr::Assign { target, value } => open(vec![*target, *value]),
        Expr::Define { value, .. } => open(vec![*value]),
        Expr::Cond(clauses) => open(
            clauses
                .iter()
                .flat_map(|clause| [clause.test, clause.then.expr()])
                .flatten()
                .collect(),
        ),
        Expr::Case { key, clauses } => open(
            [*key]
                .into_iter()
                .chain(clauses.iter().map(|clause| clause.body))
                .collect(),
        ),
        Expr::Cases { key, clauses, .. } => open(
            [*key]
                .into_iter()
                .chain(clauses.iter().map(|clause| clause.receiver))
                .collect(),
        ),
        Expr::Let {
            vars, inits, body, ..
        } => binding(inits.to_vec(), vars, vec![*body]),
        Expr::Special {
            vars: None, parts, ..
        } => open(parts.to_vec()),
        Expr::Special {
            vars: Some(vars),
            parts,
            ..
        } => {
            let (outside, inside) = parts.split_at(parts.len() - 1);
            binding(outside.to_vec(), vars, inside.to_vec())
        }
        Expr::Proc { vars, body } => binding(Vec::new(), vars, vec![*body]),
        Expr::Letrec { vars, inits, body } => {
            binding(Vec::new(), vars, [inits, &[*body][..]].concat())
        }
    }
}

/// Whether evaluating `outer` can come to `inner` with nothing left pending and no call made.
pub fn reaches_in_tail(code: &Code, outer: ExprId, inner: ExprId) -> bool {
    let mut tails = vec![outer];
    while let Some(exp) = tails.pop() {
        if exp == inner {
            return true;
        }
        match &code[exp] {
            Expr::If {
                then, otherwise, ..
            } => tails.extend([then, otherwise]),
            Expr::Let { body, .. } | Expr::Letrec { body, .. } => tails.push(*body),
            Expr::Sequence { parts, .. } => tails.extend(parts.last()),
            Expr::Special { form, parts, .. } => {
                tails.extend(parts.iter().rev().take(form.description().tails));
            }
            Expr::Cases { clauses, .. } => {
                for clause in clauses {
                    if let Some((_, body)) = code.procedure(clause.receiver) {
                        tails.push(body);
                    }
                }
            }
            Expr::Case { clauses, .. } => tails.extend(clauses.iter().map(|clause| clause.body)),
            Expr::Cond(clauses) => {
                for clause in clauses {
                    if let Consequent::Body(body) = clause.then {
                        tails.push(body);
                    }
                }
            }
            _ => {}
        }
    }
    false
}

/// A binder, and the position of one name in it.
pub type Declaration = (BinderId, usize);

/// A use of a variable, and the declaration it refers to.
pub struct Use {
    pub exp: ExprId,
    pub name: Name,
    /// `None` if the program does not declare the name.
    pub declaration: Option<Declaration>,
    /// `None` if the surrounding environment does not have it either.
    pub address: Option<u32>,
}

/// The static environment, Senv: the names in scope. `apply-senv` is the position of a name
/// counted from the newest; an index by name keeps that from being a search.
#[derive(Default)]
struct Senv {
    size: u32,
    declared: HashMap<Name, Vec<(u32, Option<Declaration>)>>,
}

impl Senv {
    /// The first of `names` gets address 0.
    fn extend(&mut self, names: &[Name], binder: Option<BinderId>) {
        for (position, &name) in names.iter().enumerate().rev() {
            let declaration = binder.map(|binder| (binder, position));
            self.declared
                .entry(name)
                .or_default()
                .push((self.size, declaration));
            self.size += 1;
        }
    }

    fn retract(&mut self, names: &[Name]) {
        for name in names {
            self.declared.get_mut(name).and_then(Vec::pop);
            self.size -= 1;
        }
    }

    fn apply(&self, exp: ExprId, name: Name) -> Use {
        let newest = self
            .declared
            .get(&name)
            .and_then(|declarations| declarations.last());
        match newest {
            Some(&(older, declaration)) => Use {
                exp,
                name,
                declaration,
                address: Some(self.size - 1 - older),
            },
            None => Use {
                exp,
                name,
                declaration: None,
                address: None,
            },
        }
    }
}

/// Every use of a variable in `root`, which stands in an environment of `outer`, newest first.
pub fn uses(code: &Code, root: ExprId, outer: &[Name]) -> Vec<Use> {
    fn walk(code: &Code, exp: ExprId, senv: &mut Senv, found: &mut Vec<Use>) {
        if let Expr::Var(name) = code[exp] {
            return found.push(senv.apply(exp, name));
        }
        let Parts {
            outside,
            binder,
            inside,
        } = parts(code, exp);
        for part in outside.into_iter() {
            deeper(|| walk(code, part, senv, found));
        }
        if let Some(vars) = binder {
            senv.extend(&code[vars].names, binder);
            for part in inside.into_iter() {
                deeper(|| walk(code, part, senv, found));
            }
            senv.retract(&code[vars].names);
        }
    }
    let mut senv = Senv::default();
    let mut found = Vec::new();
    senv.extend(outer, None);
    walk(code, root, &mut senv, &mut found);
    found
}

/// `root` and every expression in it, outer ones first.
pub fn descendants(code: &Code, root: ExprId) -> Vec<ExprId> {
    let mut all = Vec::new();
    let mut pending = vec![root];
    while let Some(exp) = pending.pop() {
        all.push(exp);
        let Parts {
            outside, inside, ..
        } = parts(code, exp);
        pending.extend(outside.into_iter().chain(inside).rev());
    }
    all
}
