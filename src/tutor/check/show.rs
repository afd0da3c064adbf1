//! A live term as a document, with the person's own names for environments.

use super::live::{Live, Operation};
use super::search::Known;
use crate::runtime::{Env, Value};
use crate::show::term::{
    Age, Base, Binding, ClauseTerm, Contents, Environment, Evaluation, Expval, Form, FrameTerm,
    Procedure, Quote, Slot, Term, TermBuilder, Verb,
};
use crate::show::view::{Doc, notation};
use crate::support::Name;
use crate::syntax::tree::{Expr, ExprId, LetStyle};

/// The frames, and the levels of a term, before the rest become `...`.
const MOST: usize = 24;

impl Known {
    pub fn show(&self, live: &Live) -> Doc {
        self.document(&self.term(live, 0))
    }

    pub fn document(&self, term: &Term) -> Doc {
        notation::document(self.rules.scene(), term)
    }

    /// A value as a sentence calls it.
    pub fn brief(&self, live: &Live) -> String {
        live.value().map_or_else(|| self.show(live).text, |value| self.rules.scene().brief(value))
    }

    fn term(&self, live: &Live, depth: usize) -> Term {
        match live {
            &Live::Value(value) => self.value(value, false),
            _ if depth > MOST => Term::Elided,
            &Live::ValueOf(exp, env) => evaluation(exp, self.env(env, false)),
            Live::Pending(operation) => self.operation(operation, depth),
        }
    }

    fn operation(&self, operation: &Operation, depth: usize) -> Term {
        let all =
            operation.operands.iter().chain(operation.branches.iter().map(|branch| &branch.1));
        let mut parts = all.map(|part| self.term(part, depth + 1));
        match self.rules.code[operation.frame.form] {
            Expr::Operator { operator, .. } => {
                Term::Primitive(operator.primitive(), parts.collect())
            }
            Expr::If { .. } => {
                let test = parts.next().map(|test| test.standing(Slot::Test));
                Term::Aligned("if".into(), test.into_iter().chain(parts).collect())
            }
            Expr::Cond(_) => {
                let mut clauses = Vec::new();
                while let Some(test) = parts.next() {
                    clauses.push(
                        ClauseTerm { test: Some(test), has_arrow: false, then: parts.next() }
                            .into(),
                    );
                }
                Form::new("cond", Vec::new(), clauses).into()
            }
            Expr::Let { style, vars, body, .. } => {
                let vars = &self.rules.code[vars];
                let contents = match style {
                    LetStyle::Unpack => Contents::Unpack(
                        TermBuilder::new(self.rules.scene()).formals(vars),
                        parts.next().unwrap_or(Term::Elided),
                    ),
                    _ => self.bindings(vars.names.iter().copied().zip(parts)),
                };
                let mut env = self.env(operation.frame.env, false);
                env.frames.insert(0, FrameTerm { contents, age: Age::Pending });
                evaluation(body, env)
            }
            _ => Term::Apply(parts.collect()),
        }
    }

    fn bindings(&self, all: impl Iterator<Item = (Name, Term)>) -> Contents {
        let is_named = !self.rules.world().semantics.language.uses_addresses();
        Contents::Bindings(
            all.map(|(name, value)| Binding { name: is_named.then_some(name), value }).collect(),
        )
    }

    /// Inside the environment that a procedure `saved`, another is `...`, as on the slides.
    fn value(&self, value: Value, is_saved: bool) -> Term {
        let (mut b, world) = (TermBuilder::new(self.rules.scene()), self.rules.world());
        let parts = world
            .closure(value)
            .and_then(|closure| Some((self.rules.code.procedure(closure.exp)?, closure.env)));
        match parts {
            _ if matches!(value, Value::Unassigned | Value::Unclosed(_)) => Term::Elided,
            Some(_) if is_saved => Term::Elided,
            Some(((vars, body), env)) => {
                let procedure = Procedure {
                    formals: b.formals(vars),
                    body: Quote::Exp(body),
                    env: self.env(env, true),
                };
                Expval::Procedure(Box::new(procedure)).into()
            }
            None => b.value(value),
        }
    }

    fn env(&self, mut env: Env, is_saved: bool) -> Environment {
        let (world, mut frames) = (self.rules.world(), Vec::new());
        let base = loop {
            match (self.names.called.get(&env), world.frame(env)) {
                (Some(&name), _) => break Base::Named(name, 0),
                _ if env == world.initial => break Base::Initial,
                _ if frames.len() == MOST => break Base::Elided,
                (_, None) => break Base::Empty,
                (_, Some(frame)) => {
                    let values = frame
                        .bindings
                        .iter()
                        .map(|&(name, value)| (name, self.value(value, is_saved)));
                    frames.push(match frame.is_recursive() {
                        true => TermBuilder::new(self.rules.scene()).frame(env, &frame),
                        false => FrameTerm { contents: self.bindings(values), age: Age::Old },
                    });
                    env = frame.parent;
                }
            }
        };
        if base == Base::Empty && frames.is_empty() {
            frames.push(FrameTerm { contents: Contents::Bindings(Vec::new()), age: Age::Old });
        }
        Environment { frames, base }
    }
}

fn evaluation(exp: ExprId, env: Environment) -> Term {
    Evaluation::new(Verb::ValueOf, Quote::Exp(exp), env).into()
}
