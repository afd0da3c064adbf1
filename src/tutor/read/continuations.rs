//! Reads a continuation of chapter 5 as the pending operation that it stands for. So
//! `(value-of/k <<x>> ρ (diff1-cont <<1>> ρ (end-cont)))` reads as `(- (value-of <<x>> ρ) (value-of <<1>> ρ))`.

use super::constructors::operator;
use crate::show::term::{
    Age, Binding, ClauseTerm, Contents, Environment, Evaluation, Form, Formals, FrameTerm, Quote,
    Slot, Term, Verb,
};

/// The fields of one continuation, without the continuation around it.
pub struct WrittenContinuation<'a> {
    /// Its name without `-cont`.
    pub name: &'a str,
    pub formals: Option<Formals>,
    /// The values that it has.
    pub values: Vec<Term>,
    /// The source that it has yet to evaluate, and the environment for that.
    pub later: Vec<Quote>,
    pub env: Environment,
}

impl WrittenContinuation<'_> {
    /// The operation with `hole` as the part that it waits for.
    pub fn around(mut self, hole: Term) -> Option<Term> {
        // Only the continuations of binding forms, such as `let-exp-cont`, have `-exp` in their names.
        let is_binder = self.name.ends_with("-exp");
        let body = if is_binder { self.later.pop() } else { None };
        let evaluation = |quote| Evaluation::new(Verb::ValueOf, quote, self.env.clone()).into();
        let mut parts = self.values;
        parts.push(if self.name == "if-test" {
            hole.standing(Slot::Test)
        } else {
            hole
        });
        parts.extend(self.later.into_iter().map(evaluation));
        Some(match self.name {
            "rator" | "rand" => Term::Apply(parts),
            "if-test" => Term::Aligned("if".into(), parts),
            "cond-test" => {
                let clause = |pair: &[Term]| ClauseTerm {
                    test: Some(pair[0].clone()),
                    has_arrow: false,
                    then: Some(pair[1].clone()),
                };
                let clauses = parts
                    .chunks_exact(2)
                    .map(|pair| clause(pair).into())
                    .collect();
                Form::new("cond", Vec::new(), clauses).into()
            }
            name if is_binder => {
                let contents = if name.contains("unpack") && self.formals.is_some() {
                    Contents::Unpack(self.formals, parts.pop()?)
                } else {
                    let mut names = self.formals.into_iter().flat_map(|formals| formals.names);
                    let bindings = parts.into_iter().map(|value| Binding {
                        name: names.next(),
                        value,
                    });
                    Contents::Bindings(bindings.collect())
                };
                self.env.frames.insert(
                    0,
                    FrameTerm {
                        contents,
                        age: Age::Old,
                    },
                );
                Evaluation::new(Verb::ValueOf, body?, self.env).into()
            }
            // `diff1` is a continuation of `diff-exp`, and `zero1` of `zero?-exp`.
            name => {
                let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
                let found = operator(&format!("{stem}-exp"))
                    .or_else(|| operator(&format!("{stem}?-exp")))?;
                Term::Primitive(found.primitive(), parts)
            }
        })
    }
}
