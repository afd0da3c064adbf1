//! The variables that the translation into continuation-passing style makes up.
//!
//! They are named last. From left to right, each declaration takes the next of `k1`, `k2`… or of
//! `v1`, `v2`… that is no word of the source, so no two share a name, even in copies of one `K`.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::support::choice::choice;
use crate::support::limit::room_for;
use crate::support::limit::{PRINTED_BYTES, TRANSLATION, deeper};
use crate::support::{Limit, Name, NameKind, Result};
use crate::syntax::Language;
use crate::syntax::lexer::significant;
use crate::syntax::tree::{BinderId, Code, Constant, Expr, ExprId};

choice! {
    /// A continuation, or a value.
    pub enum Stem { K = "k", V = "v" }
}

#[derive(Clone, Default)]
pub struct FreshNames {
    taken: Rc<HashSet<String>>,
    /// The variables so far, in the order in which they were made.
    made: Vec<Name>,
    stems: HashMap<Name, Stem>,
    /// The names for those to come, if an earlier translation of the same program has settled them.
    settled: Rc<[Name]>,
    /// While copying: the last number of each stem, and each variable's first and latest name.
    numbers: [usize; 2],
    renamed: HashMap<Name, [Name; 2]>,
    /// The expressions and the bytes of names and numbers that have been copied.
    size: (usize, usize),
}

impl FreshNames {
    pub fn new(source: &str) -> FreshNames {
        let words =
            significant(source, Language::CpsIn).filter(|token| token.text.starts_with(['k', 'v']));
        FreshNames {
            taken: Rc::new(words.map(|token| token.text.to_owned()).collect()),
            ..FreshNames::default()
        }
    }

    /// Gives each variable the name of its first copy in `finished`, so that a derivation keeps it.
    pub fn settle_as(&mut self, finished: &FreshNames) {
        self.settled = finished
            .made
            .iter()
            .map(|name| finished.renamed.get(name).map_or(*name, |it| it[0]))
            .collect();
    }

    /// Whether some variable has been copied.
    pub fn has_copies(&self) -> bool {
        self.renamed.values().any(|[first, latest]| first != latest)
    }

    pub fn fresh(&mut self, stem: Stem) -> Name {
        let settled = self.settled.get(self.made.len()).copied();
        let name = settled.unwrap_or_else(|| Name::new(&stem.to_string()).fresh(NameKind::Fresh));
        self.made.push(name);
        self.stems.insert(name, stem);
        name
    }

    fn declare(&mut self, code: &mut Code, vars: BinderId) -> Result<BinderId> {
        let mut variables: Vec<_> =
            code[vars].names.iter().copied().zip(code[vars].spans.clone()).collect();
        for (name, _) in &mut variables {
            self.size.1 += name.text().len();
            let Some(&stem) = self.stems.get(name) else { continue };
            let new = loop {
                self.numbers[stem as usize] += 1;
                let text = format!("{stem}{}", self.numbers[stem as usize]);
                if !self.taken.contains(&text) {
                    break Name::new(&text);
                }
            };
            self.renamed.entry(*name).or_insert([new; 2])[1] = new;
            *name = new;
        }
        code.declare(variables)
    }

    /// A copy of `exp` in which nothing is shared, with the final names.
    pub fn copy(&mut self, code: &mut Code, exp: ExprId) -> Result<ExprId> {
        let mut expr = code[exp].clone();
        self.size.0 += 1;
        if self.size.0 > TRANSLATION {
            return Err(Limit::Translation.into());
        } else if self.size.1 > PRINTED_BYTES {
            return Err(Limit::Printed.into());
        } else if self.size.0 > 1_000 && self.size.0.is_power_of_two() {
            // The tree is about to double, and its text is still to be made.
            room_for(400 * self.size.0)?;
        }
        let parts: Vec<&mut ExprId> = match &mut expr {
            Expr::Var(name) => {
                *name = self.renamed.get(name).map_or(*name, |names| names[1]);
                self.size.1 += name.text().len();
                Vec::new()
            }
            Expr::Call { parts, .. }
            | Expr::Operator { operands: parts, .. }
            | Expr::Special { parts, .. } => parts.iter_mut().collect(),
            Expr::If { test, then, otherwise, .. } => vec![test, then, otherwise],
            Expr::Proc { vars, body } => {
                *vars = self.declare(code, *vars)?;
                vec![body]
            }
            Expr::Let { vars, inits, body, .. } | Expr::Letrec { vars, inits, body } => {
                *vars = self.declare(code, *vars)?;
                inits.iter_mut().chain([body]).collect()
            }
            Expr::Const(Constant::Number(number)) => {
                self.size.1 += 3 * number.bytes();
                Vec::new()
            }
            _ => Vec::new(),
        };
        for part in parts {
            *part = deeper(|| self.copy(code, *part))?;
        }
        Ok(code.add(expr, code.span(exp)))
    }
}
