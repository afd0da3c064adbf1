//! Turns pest's pairs into terms. Brackets and conversions such as `expval->num` leave no trace.

use std::rc::Rc;

use super::constructors;
use super::continuations::WrittenContinuation;
use super::grammar::{Rule, TermPair};
use crate::runtime::Primitive;
use crate::show::term::{
    Age, Base, Binding, ClauseTerm, Contents, Environment, Evaluation, Expval, Form, Formals,
    FrameTerm, Procedure, Quote, Recursive, Slot, Term, Verb,
};
use crate::support::choice::Choice;
use crate::support::limit::{NESTING, deeper};
use crate::support::number::Number;
use crate::support::{Limit, Name, Place, Source, Span};
use crate::syntax::Operator;

/// Each method gives `None` for what only looks like a term, or is past a limit.
pub struct WrittenTermBuilder<'a> {
    source: &'a Rc<Source>,
    /// The offset of the source in all that has been read.
    offset: u32,
    /// The offset in the source from which the current pairs were parsed.
    start: usize,
    depth: usize,
    /// The limit that the current term has passed, if any.
    limit: Option<Limit>,
}

fn parts(node: TermPair) -> Vec<TermPair> {
    node.into_inner().collect()
}

fn frame(contents: Contents) -> FrameTerm {
    FrameTerm {
        contents,
        age: Age::Old,
    }
}

fn formals(node: &TermPair) -> Formals {
    let names = node
        .clone()
        .into_inner()
        .map(|name| Name::new(name.as_str()));
    Formals {
        names: names.collect(),
        rest: false,
    }
}

/// The name of an environment, where `ρ_{1}` and `ρ 1` are both `ρ1`.
fn env_name(node: &TermPair) -> Name {
    Name::new(&node.as_str().replace(['_', '{', '}', ' '], ""))
}

/// The number in `...1,200 more pending...`.
fn pending_count(count: &TermPair) -> usize {
    count
        .as_str()
        .replace(',', "")
        .parse()
        .unwrap_or(usize::MAX)
        .min(NESTING + 1)
}

/// The primitive that a term or a program calls `word`.
fn primitive(word: &str) -> Option<Primitive> {
    Operator::named(word)
        .map(Operator::primitive)
        .or_else(|| Primitive::named(word))
}

impl<'a> WrittenTermBuilder<'a> {
    pub fn new(source: &'a Rc<Source>, offset: u32) -> WrittenTermBuilder<'a> {
        WrittenTermBuilder {
            source,
            offset,
            start: 0,
            depth: 0,
            limit: None,
        }
    }

    pub fn offset(&self, at: usize) -> u32 {
        self.offset.saturating_add(at as u32)
    }

    /// Builds what was parsed from `start`.
    pub fn whole<T>(
        &mut self,
        start: usize,
        build: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Result<Option<T>, Limit> {
        self.start = start;
        self.depth = 0;
        let built = build(self);
        match self.limit.take() {
            Some(limit) => Err(limit),
            None => Ok(built),
        }
    }

    /// Gives `None`, and notes the limit, if `depth` is too deep.
    fn check_depth(&mut self, depth: usize) -> Option<()> {
        if depth > NESTING {
            self.limit = Some(Limit::Nesting);
            return None;
        }
        Some(())
    }

    fn nested<T>(
        &mut self,
        levels: usize,
        build: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.depth += levels;
        self.check_depth(self.depth)?;
        let built = deeper(|| build(self));
        self.depth -= levels;
        built
    }

    fn number(&mut self, text: &str) -> Option<Term> {
        match Number::parse(text) {
            Ok(number) => Some(Expval::Number(number).into()),
            Err(limit) => {
                self.limit = Some(limit);
                None
            }
        }
    }

    /// `(value-of <<source>> env)`
    fn value_of(&self, source: &TermPair, env: Environment) -> Term {
        Evaluation::new(Verb::ValueOf, self.quote(source), env).into()
    }

    pub fn quote(&self, node: &TermPair) -> Quote {
        if node.as_rule() == Rule::constructor
            && let Some(text) = constructors::source(node)
        {
            let span = Span::new(0, text.len());
            return Quote::Written(Place::new(&Rc::new(Source::new(None, text)), span));
        }
        let span = match node.clone().into_inner().next() {
            Some(inside) if node.as_rule() != Rule::constructor => inside.as_span(),
            _ => node.as_span(),
        };
        let span = Span::new(self.start + span.start(), self.start + span.end());
        Quote::Written(Place::new(self.source, span))
    }

    fn terms(&mut self, nodes: &[TermPair]) -> Option<Vec<Term>> {
        self.nested(1, |build| {
            nodes.iter().map(|node| build.term(node.clone())).collect()
        })
    }

    pub fn term(&mut self, node: TermPair) -> Option<Term> {
        let rule = node.as_rule();
        let text = node.as_str();
        let all = parts(node.clone());
        Some(match (rule, &all[..]) {
            (Rule::term | Rule::primary | Rule::group, [only]) | (Rule::conversion, [_, only]) => {
                deeper(|| self.term(only.clone()))?
            }
            (Rule::term, [first, rest @ ..]) => {
                self.nested(rest.len() / 2, |build| build.infix(first, rest))?
            }
            (Rule::number, _) => self.number(text)?,
            (Rule::negative, _) => self.negative(&text[2..])?,
            (Rule::boolean, _) => Expval::Bool(text.contains(['t', 'T'])).into(),
            (Rule::datum, _) => Expval::Datum(text[1..].to_owned()).into(),
            (Rule::dots, _) => Term::Elided,
            (Rule::leaf | Rule::bare_source, _) => Term::Quote(self.quote(&node)),
            (Rule::failure, _) => Term::Stuck,
            (Rule::omitted, [_, count, _, inside]) => {
                let count = pending_count(count);
                let inside = self.nested(count, |build| build.term(inside.clone()))?;
                Term::Omitted(count, Some(Box::new(inside)))
            }
            (Rule::environment, _) => self.environment(node)?.into(),
            (Rule::evaluation_k | Rule::call_k | Rule::return_k, all) => self.state(rule, all)?,
            (Rule::quote, _) => self.value_of(&node, Base::LeftOut.into()),
            (Rule::program, [source]) => self.value_of(source, Base::Initial.into()),
            (Rule::evaluation, [_, source, env @ ..]) => {
                let env = self.optional_environment(env)?;
                self.value_of(source, env)
            }
            (Rule::lookup, [env, name]) => {
                let env = self.environment(env.clone())?;
                self.value_of(name, env)
            }
            (Rule::procedure, all) => self.procedure(all)?,
            (Rule::call, [_, parts @ ..]) => Term::Apply(self.terms(parts)?),
            (Rule::branching, [_, parts @ ..]) => {
                let mut parts = self.terms(parts)?;
                parts[0] = std::mem::replace(&mut parts[0], Term::Elided).standing(Slot::Test);
                Term::Aligned("if".into(), parts)
            }
            (Rule::cond, [_, parts @ ..]) => self.cond(parts)?,
            (Rule::operation, [word, only])
                if word.as_rule() == Rule::binary
                    && self.source.text[..self.start + node.as_span().start()].ends_with('(')
                    && let Some((first, digits)) = before_negative(only) =>
            {
                let mut operands = self.terms(&[first])?;
                operands.push(self.negative(digits)?);
                Term::Primitive(primitive(word.as_str())?, operands)
            }
            (Rule::operation | Rule::comparison, [word, operands @ ..]) => {
                let operands = operands_with_commas(operands).unwrap_or_else(|| operands.to_vec());
                Term::Primitive(primitive(word.as_str())?, self.terms(&operands)?)
            }
            (Rule::running, [action, stack]) => Evaluation::new(
                Verb::EvalAction,
                self.quote(action),
                self.term(stack.clone())?,
            )
            .into(),
            (Rule::top, stack) => Term::Primitive(Primitive::Car, self.terms(stack)?),
            (Rule::stack, items) => Term::Stack(self.terms(items)?),
            _ => return None,
        })
    }

    fn negative(&mut self, digits: &str) -> Option<Term> {
        self.number(&format!("-{digits}"))
    }

    /// A state of the continuation-passing interpreter, as the term that it stands for.
    fn state(&mut self, rule: Rule, all: &[TermPair]) -> Option<Term> {
        let (mut term, continuation) = match (rule, all) {
            (Rule::evaluation_k, [source, env, continuation]) => {
                let env = self.environment(env.clone())?;
                (self.value_of(source, env), continuation)
            }
            (Rule::return_k, [continuation, value]) => (self.term(value.clone())?, continuation),
            (_, [parts @ .., continuation]) => (Term::Apply(self.terms(parts)?), continuation),
            _ => return None,
        };
        let mut continuation = continuation.clone();
        for level in 0.. {
            self.check_depth(self.depth + level)?;
            let fields = parts(continuation.clone());
            match (continuation.as_rule(), &fields[..]) {
                (Rule::omitted_cont, [_, count, _]) => {
                    return Some(Term::Omitted(pending_count(count), Some(Box::new(term))));
                }
                (Rule::continuation, [name, own @ .., outer]) => {
                    term = self.continuation(name.as_str(), own)?.around(term)?;
                    continuation = outer.clone();
                }
                _ => break,
            }
        }
        Some(term)
    }

    fn continuation<'n>(
        &mut self,
        name: &'n str,
        fields: &[TermPair],
    ) -> Option<WrittenContinuation<'n>> {
        let mut own = WrittenContinuation {
            name: name.trim_end_matches("-cont"),
            formals: None,
            values: Vec::new(),
            later: Vec::new(),
            env: Base::LeftOut.into(),
        };
        for field in fields {
            match field.as_rule() {
                Rule::formals => own.formals = Some(formals(field)),
                Rule::quote => own.later.push(self.quote(field)),
                Rule::environment => own.env = self.environment(field.clone())?,
                _ => own
                    .values
                    .push(self.nested(1, |build| build.term(field.clone()))?),
            }
        }
        Some(own)
    }

    /// `10 - 3 - 1`
    fn infix(&mut self, first: &TermPair, rest: &[TermPair]) -> Option<Term> {
        let mut left = self.term(first.clone())?;
        for pair in rest.chunks_exact(2) {
            let right = self.term(pair[1].clone())?;
            left = Term::Primitive(primitive(pair[0].as_str().trim())?, vec![left, right]);
        }
        Some(left)
    }

    /// `(procedure x <<body>> ρ)`. A nameless procedure has no parameters.
    fn procedure(&mut self, all: &[TermPair]) -> Option<Term> {
        let (formals, rest) = match all {
            [names, rest @ ..] if names.as_rule() == Rule::formals => (Some(formals(names)), rest),
            _ => (None, all),
        };
        let (body, env) = rest.split_first()?;
        let procedure = Procedure {
            formals,
            body: self.quote(body),
            env: self.optional_environment(env)?,
        };
        Some(Expval::Procedure(Box::new(procedure)).into())
    }

    /// `(cond (test then) ...)`, whose tests and consequents come in turn.
    fn cond(&mut self, parts: &[TermPair]) -> Option<Term> {
        let mut terms = self.terms(parts)?.into_iter().zip(parts);
        let mut clauses = Vec::new();
        while let Some((test, node)) = terms.next() {
            if node.as_rule() == Rule::dots {
                clauses.push(Term::Elided);
            } else {
                let (then, _) = terms.next()?;
                clauses.push(
                    ClauseTerm {
                        test: Some(test),
                        has_arrow: false,
                        then: Some(then),
                    }
                    .into(),
                );
            }
        }
        Some(Form::new("cond", Vec::new(), clauses).into())
    }

    /// `ρ1 = [x=[1]]ρ`
    pub fn definition(&mut self, node: TermPair) -> Option<(Name, Environment)> {
        let all = parts(node);
        Some((
            env_name(all.first()?),
            self.environment(all.last()?.clone())?,
        ))
    }

    fn optional_environment(&mut self, env: &[TermPair]) -> Option<Environment> {
        match env.first() {
            Some(env) => self.environment(env.clone()),
            None => Some(Base::LeftOut.into()),
        }
    }

    /// Gathers the frames of an environment, newest first. A long one would be too deep to recur on.
    fn environment(&mut self, node: TermPair) -> Option<Environment> {
        let mut env = Environment::from(Base::Empty);
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            match node.as_rule() {
                Rule::dots => env.frames.push(frame(Contents::Elided)),
                Rule::frame => {
                    env.frames
                        .push(frame(self.nested(1, |build| build.bindings(node))?));
                }
                // In `ρ[k=9][k=5]` the newest frame is the last, and these frames come before `ρ`.
                Rule::later_frames => pending.extend(node.into_inner()),
                Rule::environment => {
                    let mut all = parts(node);
                    let length = all.len();
                    if all.last()?.as_rule() == Rule::later_frames {
                        all.swap(length - 2, length - 1);
                    }
                    pending.extend(all.into_iter().rev());
                }
                Rule::env_name if node.as_str().starts_with("empty") => {}
                Rule::env_name => {
                    let offset = self.offset(self.start + node.as_span().start());
                    env.base = Base::Named(env_name(&node), offset);
                }
                Rule::extension => {
                    let is_named_rec = node.as_str()[1..]
                        .trim_start()
                        .starts_with("extend-env-rec");
                    let mut all = parts(node);
                    // Some write `extend-env-rec` with a whole procedure, as they would `extend-env`.
                    let is_recursive =
                        is_named_rec && all.iter().all(|part| part.as_rule() != Rule::term);
                    pending.extend(all.pop());
                    let contents = if is_recursive {
                        self.recursive(&all)
                    } else {
                        self.extension(&all)?
                    };
                    env.frames.push(frame(contents));
                }
                _ => pending.extend(node.into_inner().rev()),
            }
        }
        Some(env)
    }

    /// `[x=[1],y=[2]]`
    fn bindings(&mut self, frame: TermPair) -> Option<Contents> {
        let mut bindings = Vec::new();
        for binding in frame.into_inner() {
            let all = parts(binding);
            let (value, left) = all.split_last()?;
            let value = self.term(value.clone())?;
            let name = left.first().map(|name| Name::new(name.as_str().trim()));
            match (left, value) {
                ([names], value) if names.as_rule() == Rule::formals => {
                    return Some(Contents::Unpack(Some(formals(names)), value));
                }
                // `[f(x) = <<body>>]`
                ([_, names], Term::Evaluation(body)) => {
                    let signature = Some((name?, formals(names)));
                    return Some(Contents::Recursive(vec![Some(Recursive {
                        signature,
                        body: body.quote,
                    })]));
                }
                (_, value) => bindings.push(Binding { name, value }),
            }
        }
        Some(Contents::Bindings(bindings))
    }

    /// The name and the value of `(extend-env x [1] ρ)`.
    fn extension(&mut self, all: &[TermPair]) -> Option<Contents> {
        let (value, name) = all.split_last()?;
        let name = name.first().map(|name| Name::new(name.as_str()));
        let value = self.nested(1, |build| build.term(value.clone()))?;
        Some(Contents::Bindings(vec![Binding { name, value }]))
    }

    /// The procedures of `(extend-env-rec f x <<body>> ρ)`.
    fn recursive(&self, mut all: &[TermPair]) -> Contents {
        let mut procedures = Vec::new();
        loop {
            let (procedure, rest) = match all {
                [] => return Contents::Recursive(procedures),
                [name, names, body, rest @ ..] if name.as_rule() == Rule::name => {
                    let signature = Some((Name::new(name.as_str()), formals(names)));
                    (
                        Some(Recursive {
                            signature,
                            body: self.quote(body),
                        }),
                        rest,
                    )
                }
                // The parameter is left out.
                [name, body, rest @ ..] if name.as_rule() == Rule::name => {
                    let signature = Some((
                        Name::new(name.as_str()),
                        Formals {
                            names: Default::default(),
                            rest: false,
                        },
                    ));
                    (
                        Some(Recursive {
                            signature,
                            body: self.quote(body),
                        }),
                        rest,
                    )
                }
                [dots, rest @ ..] if dots.as_rule() == Rule::dots => (None, rest),
                [body, rest @ ..] => (
                    Some(Recursive {
                        signature: None,
                        body: self.quote(body),
                    }),
                    rest,
                ),
            };
            procedures.push(procedure);
            all = rest;
        }
    }
}

/// The operands of `-(10, 3)`, which is written as the program would have it.
fn operands_with_commas<'a>(operands: &[TermPair<'a>]) -> Option<Vec<TermPair<'a>>> {
    let [term] = operands else { return None };
    let group = term.clone().into_inner().next()?.into_inner().next()?;
    let operands = parts(group.clone());
    (group.as_rule() == Rule::group && operands.len() > 1).then_some(operands)
}

/// An equation editor sets `(- 8 -3)` as `(- 8 - 3)`, whose two operands look like one difference.
/// This gives the first, and the digits of the second.
fn before_negative<'a>(operand: &TermPair<'a>) -> Option<(TermPair<'a>, &'a str)> {
    let [first, sign, last] = parts(operand.clone()).try_into().ok()?;
    let digits = last.as_str().trim();
    let is_negative =
        sign.as_str().trim() == "-" && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_negative.then_some((first, digits))
}
