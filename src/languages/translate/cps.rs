//! Section 6.3: `cps-of-exp`, as rewrites of the tree. `[e]K` is short for `(cps-of-exp <<e>> K)`.
//!
//! Each expression of the source is rewritten in its place, once. The two branches of an `if` share
//! their `K`, and it is copied only when `fresh.rs` gives the names.

use std::collections::HashSet;
use std::mem::replace;
use std::rc::Rc;

use super::fresh::{FreshNames, Stem};
use crate::support::{Name, Result};
use crate::syntax::scope::{descendants, parts, uses};
use crate::syntax::special::{EffectForm, Special};
use crate::syntax::tail::is_simple_form;
use crate::syntax::translating::TranslatorCall;
use crate::syntax::tree::{Binder, Code, Constant, Expr, ExprId, LetStyle};
use crate::syntax::{Operator, equations};

equations! {
    pub enum CpsRule {
        Program = "cps-of-program": "(cps-of-program <<e>>)"
            => "(cps-of-exp <<e>> proc (v) v), or e itself if it is simple";
        Simple = "cps-of-simple-exp": "(cps-of-exp <<simple>> K)"
            => "(K simple), where each proc (x) e becomes proc (x k) (cps-of-exp <<e>> k)";
        Let = "cps-of-let-exp": "(cps-of-exp <<let x = a in b>> K)" => "(cps-of-exp <<(proc (x) b a)>> K)";
        Letrec = "cps-of-letrec-exp": "(cps-of-exp <<letrec f(x) = a in b>> K)"
            => "letrec f(x k) = (cps-of-exp <<a>> k) in (cps-of-exp <<b>> K)";
        NameContinuation = "name-continuation": "(cps-of-exp <<letrec f(x) = a in b>> K)"
            => "let k = K in (cps-of-exp <<letrec f(x) = a in b>> k), if K uses another f";
        Operand = "cps-of-exps": "(cps-of-exp <<(f a)>> K)"
            => "(cps-of-exp <<a>> proc (v) (cps-of-exp <<(f v)>> K)), for the first part that is not simple";
        Call = "cps-of-call-exp": "(cps-of-exp <<(f a)>> K)" => "(f a K)";
        If = "cps-of-if-exp": "(cps-of-exp <<if a then b else c>> K)"
            => "if a then (cps-of-exp <<b>> K) else (cps-of-exp <<c>> K)";
        Print = "cps-of-print-exp": "(cps-of-exp <<print(a)>> K)" => "printk(a); (K 38)";
        Setref = "cps-of-setref-exp": "(cps-of-exp <<setref(a,b)>> K)" => "setrefk(a,b); (K 23)";
        Newref = "cps-of-newref-exp": "(cps-of-exp <<newref(a)>> K)" => "newrefk(a,K)";
        Deref = "cps-of-deref-exp": "(cps-of-exp <<deref(a)>> K)" => "derefk(a,K)";
        Rename = "rename-copies": "if a then (K b) else (K c)"
            => "the same, with other names for the variables of the second K";
    }
}

/// A call of the translator that is still to be made.
#[derive(Clone, Copy)]
pub struct CpsCall {
    pub exp: ExprId,
    /// `None` for the whole program.
    k: Option<ExprId>,
    /// The expression of the source that it stands for.
    pub source: ExprId,
    /// How many of its first parts are known to be simple.
    simple_parts: usize,
}

#[derive(Clone)]
pub struct CpsSteps {
    pub root: ExprId,
    /// The next one is last.
    pub pending: Vec<CpsCall>,
    not_simple: Rc<HashSet<ExprId>>,
    /// The names that are declared twice, or are both declared and free. Only they can be captured.
    ambiguous: Rc<HashSet<Name>>,
    pub names: FreshNames,
}

/// The translation of `root`, which is no longer a program afterwards.
pub fn translate(code: &mut Code, root: ExprId) -> Result<ExprId> {
    CpsSteps::new(code, root).finish(code)
}

/// The operator, the operands or the test of a form.
fn operands(expr: &mut Expr) -> &mut [ExprId] {
    match expr {
        Expr::Call { parts, .. }
        | Expr::Operator {
            operands: parts, ..
        } => parts,
        Expr::If { test, .. } => std::slice::from_mut(test),
        _ => &mut [],
    }
}

fn call(parts: impl Into<Box<[ExprId]>>) -> Expr {
    Expr::Call {
        named_let: false,
        parts: parts.into(),
    }
}

impl CpsSteps {
    pub fn new(code: &mut Code, root: ExprId) -> CpsSteps {
        let mut not_simple = HashSet::new();
        let mut declared = HashSet::new();
        let mut ambiguous = HashSet::new();
        declared.extend(
            uses(code, root, &[])
                .iter()
                .filter(|used| used.declaration.is_none())
                .map(|used| used.name),
        );
        for exp in descendants(code, root).into_iter().rev() {
            let own = parts(code, exp);
            if !is_simple_form(code, exp)
                || own.outside.iter().any(|part| not_simple.contains(part))
            {
                not_simple.insert(exp);
            }
            let names = own.binder.iter().flat_map(|&vars| &code[vars].names);
            ambiguous.extend(names.filter(|&&name| !declared.insert(name)));
        }
        let names = FreshNames::new(&code.place(root).source.text);
        let mut steps = CpsSteps {
            root,
            pending: Vec::new(),
            not_simple: not_simple.into(),
            ambiguous: ambiguous.into(),
            names,
        };
        steps.defer(
            code,
            CpsCall {
                exp: root,
                k: None,
                source: root,
                simple_parts: 0,
            },
        );
        steps
    }

    /// Takes all the steps that are left, and gives each copy of a variable a name of its own.
    pub fn finish(&mut self, code: &mut Code) -> Result<ExprId> {
        while !self.pending.is_empty() {
            self.step(code)?;
        }
        self.names.copy(code, self.root)
    }

    fn defer(&mut self, code: &mut Code, call: CpsCall) {
        if let Some(translating) = &mut code.translating {
            translating.calls.insert(
                call.exp,
                call.k
                    .map_or(TranslatorCall::CpsOfProgram, TranslatorCall::CpsOfExp),
            );
        }
        self.pending.push(call);
    }

    /// Makes `exp` stand for `[exp]k`.
    fn cps_of(&mut self, code: &mut Code, exp: ExprId, k: ExprId) {
        self.defer(
            code,
            CpsCall {
                exp,
                k: Some(k),
                source: exp,
                simple_parts: 0,
            },
        );
    }

    /// The position of the leftmost operator, operand or test that is not simple.
    pub fn first_not_simple(&self, code: &Code, call: CpsCall) -> Option<(usize, ExprId)> {
        let parts = match &code[call.exp] {
            Expr::Call { parts, .. }
            | Expr::Operator {
                operands: parts, ..
            } => parts,
            Expr::If { test, .. } => std::slice::from_ref(test),
            _ => &[],
        };
        let mut unsettled = parts.iter().copied().enumerate().skip(call.simple_parts);
        unsettled.find(|(_, part)| self.not_simple.contains(part))
    }

    pub fn rule(&self, code: &Code) -> Option<CpsRule> {
        let &call = self.pending.last()?;
        let Some(k) = call.k else {
            return Some(CpsRule::Program);
        };
        Some(match &code[call.exp] {
            Expr::Let { .. } => CpsRule::Let,
            Expr::Letrec { vars, .. } if self.would_capture(code, &code[*vars], k) => {
                CpsRule::NameContinuation
            }
            Expr::Letrec { .. } => CpsRule::Letrec,
            _ if self.first_not_simple(code, call).is_some() => CpsRule::Operand,
            Expr::Call { .. } => CpsRule::Call,
            Expr::If { .. } => CpsRule::If,
            Expr::Operator {
                operator: Operator::Print,
                ..
            } => CpsRule::Print,
            Expr::Operator {
                operator: Operator::Setref,
                ..
            } => CpsRule::Setref,
            Expr::Operator {
                operator: Operator::Newref,
                ..
            } => CpsRule::Newref,
            Expr::Operator {
                operator: Operator::Deref,
                ..
            } => CpsRule::Deref,
            _ => CpsRule::Simple,
        })
    }

    /// Whether one of `vars` is free in `k`, or in the continuations that wait inside it.
    fn would_capture(&self, code: &Code, vars: &Binder, mut k: ExprId) -> bool {
        let names: HashSet<_> = vars
            .names
            .iter()
            .filter(|name| self.ambiguous.contains(name))
            .collect();
        if names.is_empty() {
            return false;
        }
        // The calls inside `k` are still pending, so each still has the names of the source.
        let mut calls = self.pending.iter().rev();
        while let Some((_, body)) = code.procedure(k) {
            let mut free = uses(code, body, &[])
                .into_iter()
                .filter(|used| used.declaration.is_none());
            if free.any(|used| names.contains(&used.name)) {
                return true;
            }
            let Some(next) = calls.find(|call| call.exp == body).and_then(|call| call.k) else {
                break;
            };
            k = next;
        }
        false
    }

    pub fn step(&mut self, code: &mut Code) -> Result<()> {
        let (Some(rule), Some(next)) = (self.rule(code), self.pending.pop()) else {
            return Ok(());
        };
        if let Some(translating) = &mut code.translating {
            translating.calls.remove(&next.exp);
        }
        let first = self.pending.len();
        match next.k {
            Some(k) => self.rewrite(code, rule, next, k)?,
            None if self.not_simple.contains(&next.exp) => {
                let (name, v) = self.variable(code, Stem::V, next.exp);
                let identity = Self::procedure(code, name, v)?;
                self.cps_of(code, next.exp, identity);
            }
            None => self.cps_of_simple_exp(code, next.exp),
        }
        self.pending[first..].reverse();
        Ok(())
    }

    /// Puts the right side of `rule` in the place of `next`, and defers its calls from left to right.
    fn rewrite(&mut self, code: &mut Code, rule: CpsRule, next: CpsCall, k: ExprId) -> Result<()> {
        /// The values of `print` and of `setref`, which the book chooses arbitrarily.
        const PRINT_RESULT: i32 = 38;
        const SETREF_RESULT: i32 = 23;
        let exp = next.exp;
        let span = code.span(next.source);
        let not_simple = self.first_not_simple(code, next);
        let mut expr = replace(&mut code[exp], Expr::Prompt);
        code[exp] = match (rule, not_simple, &mut expr) {
            // [e]K = [a](proc (v) [e with v for a]K)
            (CpsRule::Operand, Some((position, a)), _) => {
                let (name, v) = self.variable(code, Stem::V, a);
                operands(&mut expr)[position] = v;
                let rest = code.add(expr, span);
                let continuation = Self::procedure(code, name, rest)?;
                self.defer(
                    code,
                    CpsCall {
                        exp,
                        k: Some(continuation),
                        source: a,
                        simple_parts: 0,
                    },
                );
                self.defer(
                    code,
                    CpsCall {
                        exp: rest,
                        simple_parts: position + 1,
                        ..next
                    },
                );
                replace(&mut code[a], Expr::Prompt)
            }
            // [let x = a in b]K = [(proc (x) b a)]K
            (
                _,
                _,
                &mut Expr::Let {
                    vars,
                    ref inits,
                    body,
                    ..
                },
            ) => {
                self.defer(code, next);
                call([code.add(Expr::Proc { vars, body }, span), inits[0]])
            }
            // [e]K = let k = K in [e]k
            (CpsRule::NameContinuation, ..) => {
                let (name, own) = self.variable(code, Stem::K, next.source);
                let body = code.add(expr, span);
                self.defer(
                    code,
                    CpsCall {
                        exp: body,
                        k: Some(own),
                        ..next
                    },
                );
                Expr::Let {
                    style: LetStyle::Parallel,
                    vars: code.declare(vec![(name, span)])?,
                    inits: [k].into(),
                    body,
                }
            }
            // [letrec f(x) = a in b]K = letrec f(x k) = [a]k in [b]K
            (_, _, Expr::Letrec { inits, body, .. }) => {
                for &procedure in inits.iter() {
                    self.cps_of_simple_exp(code, procedure);
                }
                self.cps_of(code, *body, k);
                expr
            }
            // [if a then b else c]K = if a then [b]K else [c]K
            (
                _,
                _,
                &mut Expr::If {
                    test,
                    then,
                    otherwise,
                    ..
                },
            ) => {
                self.cps_of_simple_exp(code, test);
                self.cps_of(code, then, k);
                self.cps_of(code, otherwise, k);
                expr
            }
            // [simple]K = (K simple)
            (CpsRule::Simple, ..) => {
                let simple = code.add(expr, span);
                self.cps_of_simple_exp(code, simple);
                call([k, simple])
            }
            // [(f a)]K = (f a K), and likewise for each effect
            _ => {
                let parts = operands(&mut expr).to_vec();
                for &part in &parts {
                    self.cps_of_simple_exp(code, part);
                }
                let mut returning = |result| {
                    let result = code.add(Expr::Const(Constant::Int(result)), span);
                    code.add(call([k, result]), span)
                };
                let (form, last) = match rule {
                    CpsRule::Print => (Some(EffectForm::Printk), returning(PRINT_RESULT)),
                    CpsRule::Setref => (Some(EffectForm::Setrefk), returning(SETREF_RESULT)),
                    CpsRule::Newref => (Some(EffectForm::Newrefk), k),
                    CpsRule::Deref => (Some(EffectForm::Derefk), k),
                    _ => (None, k),
                };
                let parts = [parts, vec![last]].concat().into();
                match form.map(Special::Effect) {
                    Some(form) => Expr::Special {
                        form,
                        label: Name::ANONYMOUS,
                        vars: None,
                        parts,
                    },
                    None => call(parts),
                }
            }
        };
        Ok(())
    }

    /// A simple expression stays as it is, but `proc (x) e` becomes `proc (x k) [e]k`.
    fn cps_of_simple_exp(&mut self, code: &mut Code, simple: ExprId) {
        let mut inside = vec![simple];
        while let Some(exp) = inside.pop() {
            if let Expr::Proc { vars, body } = code[exp] {
                let (name, k) = self.variable(code, Stem::K, exp);
                let span = code.span(exp);
                code[vars].names.push(name);
                code[vars].spans.push(span);
                self.cps_of(code, body, k);
            }
            inside.extend(operands(&mut code[exp]).iter().rev());
        }
    }

    /// A fresh name, and a use of it that stands where `at` does.
    fn variable(&mut self, code: &mut Code, stem: Stem, at: ExprId) -> (Name, ExprId) {
        let name = self.names.fresh(stem);
        (name, code.add(Expr::Var(name), code.span(at)))
    }

    fn procedure(code: &mut Code, parameter: Name, body: ExprId) -> Result<ExprId> {
        let span = code.span(body);
        let vars = code.declare(vec![(parameter, span)])?;
        Ok(code.add(Expr::Proc { vars, body }, span))
    }
}
