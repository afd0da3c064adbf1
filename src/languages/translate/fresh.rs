//! The variables that the translation into continuation-passing style makes up.
//!
//! They are named last. From left to right, each declaration takes the next of `k1`, `k2`… or of
//! `v1`, `v2`… that is no word of the source, so no two share a name, even in copies of one `K`.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::support::choice::choice;
use crate::support::limit::{PRINTED_BYTES, TRANSLATION, deeper, room_for};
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
    copied_expressions: usize,
    /// The bytes of the names and the numbers that have been copied.
    copied_bytes: usize,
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
            .map(|name| {
                finished
                    .renamed
                    .get(name)
                    .map_or(*name, |&[first, _]| first)
            })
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
        let mut variables: Vec<_> = code[vars]
            .names
            .iter()
            .copied()
            .zip(code[vars].spans.clone())
            .collect();
        for (name, _) in &mut variables {
            self.copied_bytes += name.text().len();
            let Some(&stem) = self.stems.get(name) else {
                continue;
            };
            let new = loop {
                self.numbers[stem as usize] += 1;
                let text = format!("{stem}{}", self.numbers[stem as usize]);
                if !self.taken.contains(&text) {
                    break Name::new(&text);
                }
            };
            let [_first, latest] = self.renamed.entry(*name).or_insert([new; 2]);
            *latest = new;
            *name = new;
        }
        code.declare(variables)
    }

    /// A copy of `exp` in which nothing is shared, with the final names.
    pub fn copy(&mut self, code: &mut Code, exp: ExprId) -> Result<ExprId> {
        /// A tree smaller than this needs no check of the memory that is free.
        const SMALL: usize = 1_000;
        const BYTES_PER_EXPRESSION: usize = 400;
        /// A byte of a number takes under three digits to write.
        const DIGITS_PER_BYTE: usize = 3;
        let mut expr = code[exp].clone();
        self.copied_expressions += 1;
        if self.copied_expressions > TRANSLATION {
            return Err(Limit::Translation.into());
        }
        if self.copied_bytes > PRINTED_BYTES {
            return Err(Limit::Printed.into());
        }
        if self.copied_expressions > SMALL && self.copied_expressions.is_power_of_two() {
            // The tree is about to double, and its text is still to be made.
            room_for(BYTES_PER_EXPRESSION * self.copied_expressions)?;
        }
        let parts: Vec<&mut ExprId> = match &mut expr {
            Expr::Var(name) => {
                if let Some(&[_, latest]) = self.renamed.get(name) {
                    *name = latest;
                }
                self.copied_bytes += name.text().len();
                Vec::new()
            }
            Expr::Call { parts, .. }
            | Expr::Operator {
                operands: parts, ..
            }
            | Expr::Special { parts, .. } => parts.iter_mut().collect(),
            Expr::If {
                test,
                then,
                otherwise,
                ..
            } => vec![test, then, otherwise],
            Expr::Proc { vars, body } => {
                *vars = self.declare(code, *vars)?;
                vec![body]
            }
            Expr::Let {
                vars, inits, body, ..
            }
            | Expr::Letrec { vars, inits, body } => {
                *vars = self.declare(code, *vars)?;
                inits.iter_mut().chain([body]).collect()
            }
            Expr::Const(Constant::Number(number)) => {
                self.copied_bytes += DIGITS_PER_BYTE * number.bytes();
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
