//! A program in tail form, written so that fresh names and administrative redexes make no difference.
//!
//! Each variable is named by the number of declarations around its own. A variable, a number or a
//! continuation is put in the place of the name that is bound to it, and a continuation that is
//! called is replaced by its body. The program's own procedures are never unfolded: with their
//! continuation they have two parameters or more, and a continuation has one.

use std::rc::Rc;

use crate::support::Name;
use crate::support::limit::deeper;
use crate::syntax::scope::parts;
use crate::syntax::tree::{Code, Constant, Expr, ExprId};

/// The work on a form, and on each binding around it, is counted as this many bytes of text.
const COST_OF_FORM: usize = 100;

const COST_OF_BINDING: usize = 50;

/// An answer may unfold for ever, so the writing stops at this depth and this much text.
const DEPTH: usize = 400;
const TEXT: usize = 20_000_000;

#[derive(Clone)]
enum Simple {
    Written(String),
    Procedure(ExprId, Replacements),
}

type Replacements = Rc<Vec<(Name, Simple)>>;

struct Normalizer<'a> {
    code: &'a Code,
    depth: usize,
    text_left: usize,
}

pub fn normal_form(code: &Code, root: ExprId) -> Option<String> {
    Normalizer {
        code,
        depth: 0,
        text_left: TEXT,
    }
    .tail(root, &Replacements::default(), 0)
}

impl Normalizer<'_> {
    /// `level` counts the declarations that have been written around `exp`.
    fn tail(&mut self, exp: ExprId, subst: &Replacements, level: usize) -> Option<String> {
        self.depth += 1;
        if self.depth >= DEPTH {
            return None;
        }
        let text = deeper(|| self.cases(exp, subst, level))?;
        self.depth -= 1;
        let cost = COST_OF_FORM + text.len() + COST_OF_BINDING * subst.len();
        self.text_left = self.text_left.checked_sub(cost)?;
        Some(text)
    }

    fn cases(&mut self, exp: ExprId, subst: &Replacements, level: usize) -> Option<String> {
        let code = self.code;
        let (head, parts) = match &code[exp] {
            Expr::Const(Constant::Int(number)) => return Some(number.to_string()),
            Expr::Const(_) => return Some(code.place(exp).text().into()),
            Expr::Var(_) | Expr::Proc { .. } => {
                let simple = self.simple(exp, subst, level)?;
                return self.write(&simple, level);
            }
            Expr::Let {
                vars, inits, body, ..
            } => {
                let values = self.simples(inits, subst, level)?;
                return self.bind((&code[*vars].names, values), *body, subst, level);
            }
            Expr::Letrec { vars, inits, body } => {
                let (inner, level) = declare(&code[*vars].names, subst, level);
                let all = inits
                    .iter()
                    .chain([body])
                    .map(|&part| self.tail(part, &inner, level));
                return Some(format!(
                    "letrec({})",
                    all.collect::<Option<Vec<_>>>()?.join(" ")
                ));
            }
            Expr::Call { parts, .. } => {
                if let Simple::Procedure(procedure, saved) = self.simple(parts[0], subst, level)?
                    && let Some((vars, body)) = code.procedure(procedure)
                    && vars.names.len() == parts.len() - 1
                {
                    let values = self.simples(&parts[1..], subst, level)?;
                    return self.bind((&vars.names, values), body, &saved, level);
                }
                ("", parts.to_vec())
            }
            _ => (code.variant(exp).name(), parts(code, exp).outside.clone()),
        };
        let all = parts.iter().map(|&part| self.tail(part, subst, level));
        Some(format!(
            "{head}({})",
            all.collect::<Option<Vec<_>>>()?.join(" ")
        ))
    }

    /// `body`, where each name stands for its value. One of the program's own procedures keeps a name.
    fn bind(
        &mut self,
        (names, values): (&[Name], Vec<Simple>),
        body: ExprId,
        subst: &Replacements,
        mut level: usize,
    ) -> Option<String> {
        let mut inner = Rc::clone(subst);
        let mut text = String::new();
        for (&name, value) in names.iter().zip(values) {
            // In CPS, the program's own procedures take a continuation besides their parameters.
            let mut is_the_programs = false;
            if let Simple::Procedure(exp, _) = value {
                let (vars, _) = self.code.procedure(exp)?;
                is_the_programs = vars.names.len() > 1;
            }
            if is_the_programs {
                text += &format!("let {} in ", self.write(&value, level)?);
                (inner, level) = declare(&[name], &inner, level);
            } else {
                Rc::make_mut(&mut inner).push((name, value));
            }
        }
        Some(text + &self.tail(body, &inner, level)?)
    }

    fn simples(
        &mut self,
        exps: &[ExprId],
        subst: &Replacements,
        level: usize,
    ) -> Option<Vec<Simple>> {
        exps.iter()
            .map(|&exp| self.simple(exp, subst, level))
            .collect()
    }

    fn simple(&mut self, exp: ExprId, subst: &Replacements, level: usize) -> Option<Simple> {
        Some(match self.code[exp] {
            Expr::Var(name) => match subst.iter().rfind(|(own, _)| *own == name) {
                Some((_, value)) => value.clone(),
                None => Simple::Written(name.to_string()),
            },
            Expr::Proc { .. } => Simple::Procedure(exp, Rc::clone(subst)),
            _ => Simple::Written(self.tail(exp, subst, level)?),
        })
    }

    fn write(&mut self, simple: &Simple, level: usize) -> Option<String> {
        let (exp, saved) = match simple {
            Simple::Written(text) => return Some(text.clone()),
            Simple::Procedure(exp, saved) => (*exp, saved),
        };
        let (vars, body) = self.code.procedure(exp)?;
        let (inner, inner_level) = declare(&vars.names, saved, level);
        let body = self.tail(body, &inner, inner_level)?;
        let own = format!("#{level}");
        // proc (v) (k v) = k
        let callee = body
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(&format!(" {own})")));
        Some(match callee {
            Some(k) if vars.names.len() == 1 && !k.contains(' ') && k != own => k.into(),
            _ => format!("proc{}({body})", vars.names.len()),
        })
    }
}

/// Gives `names` the next levels, and says which level comes after them.
fn declare(names: &[Name], subst: &Replacements, level: usize) -> (Replacements, usize) {
    let own = names
        .iter()
        .zip(level..)
        .map(|(&name, level)| (name, Simple::Written(format!("#{level}"))));
    (
        Rc::new(subst.iter().cloned().chain(own).collect()),
        level + names.len(),
    )
}
