//! Writes a live term as a document, with the student's own names for environments.

use super::live::{LiveTerm, Operation};
use super::search::CheckContext;
use crate::runtime::{Env, Value};
use crate::show::term::{
    Age, Base, Binding, ClauseTerm, Contents, Environment, Evaluation, Expval, Form, FrameTerm,
    Procedure, Quote, Slot, Term, TermBuilder, Verb,
};
use crate::show::view::{Doc, notation};
use crate::support::Name;
use crate::syntax::tree::{Expr, ExprId, LetStyle};

/// After this many frames, or this many levels of a term, the rest become `...`.
const MOST_SHOWN: usize = 24;

impl CheckContext {
    pub fn show(&self, live: &LiveTerm) -> Doc {
        self.document(&self.term(live, 0))
    }

    pub fn document(&self, term: &Term) -> Doc {
        notation::document(self.rules.scene(), term)
    }

    /// A short description of `live`, to stand in a sentence.
    pub fn brief(&self, live: &LiveTerm) -> String {
        live.value().map_or_else(
            || self.show(live).text,
            |value| self.rules.scene().brief(value),
        )
    }

    fn term(&self, live: &LiveTerm, depth: usize) -> Term {
        match live {
            &LiveTerm::Value(value) => self.value(value, false),
            _ if depth > MOST_SHOWN => Term::Elided,
            &LiveTerm::ValueOf(exp, env) => evaluation(exp, self.env(env, false)),
            LiveTerm::Pending(operation) => self.operation(operation, depth),
        }
    }

    fn operation(&self, operation: &Operation, depth: usize) -> Term {
        let branches = operation.branches.iter().map(|(_, branch)| branch);
        let mut parts = operation
            .operands
            .iter()
            .chain(branches)
            .map(|part| self.term(part, depth + 1));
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
                        ClauseTerm {
                            test: Some(test),
                            has_arrow: false,
                            then: parts.next(),
                        }
                        .into(),
                    );
                }
                Form::new("cond", Vec::new(), clauses).into()
            }
            Expr::Let {
                style, vars, body, ..
            } => {
                let vars = &self.rules.code[vars];
                let contents = match style {
                    LetStyle::Unpack => Contents::Unpack(
                        TermBuilder::new(self.rules.scene()).formals(vars),
                        parts.next().unwrap_or(Term::Elided),
                    ),
                    _ => self.bindings(vars.names.iter().copied().zip(parts)),
                };
                let mut env = self.env(operation.frame.env, false);
                env.frames.insert(
                    0,
                    FrameTerm {
                        contents,
                        age: Age::Pending,
                    },
                );
                evaluation(body, env)
            }
            _ => Term::Apply(parts.collect()),
        }
    }

    fn bindings(&self, all: impl Iterator<Item = (Name, Term)>) -> Contents {
        let is_named = !self.rules.world().semantics.language.uses_addresses();
        Contents::Bindings(
            all.map(|(name, value)| Binding {
                name: is_named.then_some(name),
                value,
            })
            .collect(),
        )
    }

    /// `is_saved` says that the value is inside the environment of a procedure. Another procedure is
    /// written `...` there, as on the slides.
    fn value(&self, value: Value, is_saved: bool) -> Term {
        if matches!(value, Value::Unassigned | Value::Unclosed(_)) {
            return Term::Elided;
        }
        let mut builder = TermBuilder::new(self.rules.scene());
        let Some(closure) = self.rules.world().closure(value) else {
            return builder.value(value);
        };
        let Some((vars, body)) = self.rules.code.procedure(closure.exp) else {
            return builder.value(value);
        };
        if is_saved {
            return Term::Elided;
        }
        let procedure = Procedure {
            formals: builder.formals(vars),
            body: Quote::Exp(body),
            env: self.env(closure.env, true),
        };
        Expval::Procedure(Box::new(procedure)).into()
    }

    fn env(&self, mut env: Env, is_saved: bool) -> Environment {
        let world = self.rules.world();
        let mut frames = Vec::new();
        let base = loop {
            if let Some(&name) = self.names.called.get(&env) {
                break Base::Named(name, 0);
            }
            if env == world.initial {
                break Base::Initial;
            }
            if frames.len() == MOST_SHOWN {
                break Base::Elided;
            }
            let Some(frame) = world.frame(env) else {
                break Base::Empty;
            };
            if frame.is_recursive() {
                frames.push(TermBuilder::new(self.rules.scene()).frame(env, &frame));
            } else {
                let values = frame
                    .bindings
                    .iter()
                    .map(|&(name, value)| (name, self.value(value, is_saved)));
                frames.push(FrameTerm {
                    contents: self.bindings(values),
                    age: Age::Old,
                });
            }
            env = frame.parent;
        };
        if base == Base::Empty && frames.is_empty() {
            frames.push(FrameTerm {
                contents: Contents::Bindings(Vec::new()),
                age: Age::Old,
            });
        }
        Environment { frames, base }
    }
}

fn evaluation(exp: ExprId, env: Environment) -> Term {
    Evaluation::new(Verb::ValueOf, Quote::Exp(exp), env).into()
}
