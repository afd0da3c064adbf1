//! Converts a student's term to machine state, so that checking can start a chain from it, or
//! continue after a wrong step.

use std::collections::HashMap;

use super::live::{Live, Operation};
use super::names::{Namings, key};
use super::quotes::{self, Agreement, QuotePattern};
use super::reach::{bare, clause_parts, text};
use super::search::Known;
use crate::languages::translate::translate;
use crate::runtime::{Env, Primitive, Scope, Value};
use crate::show::term::{
    Base, Binding, Contents, Evaluation, Expval, Formals, FrameTerm, Procedure, Quote, Recursive,
    Term,
};
use crate::support::choice::Choice;
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::support::words::clipped;
use crate::support::{Name, Span};
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::scope::descendants;
use crate::syntax::tree::{BinderId, Clause, Consequent, Expr, ExprId, IfStyle, LetStyle};
use crate::syntax::{Language, Operator};

/// The error says what could not be read.
pub type Adopted<T> = Result<T, String>;

pub struct Adopter<'a> {
    known: &'a mut Known,
    namings: &'a Namings,
    /// Whether this is the first term of its text.
    is_first: bool,
    /// Whether something that was left out had to be guessed.
    pub is_vague: bool,
    /// The definitions that have been built, and with `None` those that are being built.
    built: HashMap<usize, Option<Env>>,
}

impl<'a> Adopter<'a> {
    pub fn new(known: &'a mut Known, namings: &'a Namings, is_first: bool) -> Adopter<'a> {
        Adopter { known, namings, is_first, is_vague: false, built: HashMap::new() }
    }

    /// What stands for a part that is left out. It is stuck as soon as it is needed.
    fn unknown(&mut self) -> Value {
        self.is_vague = true;
        Value::Unassigned
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        self.known.rules.code.add(expr, Span::default())
    }

    /// Source for the parts of an operation that no program spells out.
    fn blanks(&mut self, count: usize) -> Box<[ExprId]> {
        (0..count).map(|_| self.add(Expr::Var(Name::new("...")))).collect()
    }

    fn declare(&mut self, names: &[Name]) -> Adopted<BinderId> {
        let rules = &mut self.known.rules;
        let variables = names.iter().map(|&name| (name, Span::default())).collect();
        let vars = rules.code.declare(variables).map_err(|error| error.message)?;
        rules.code[vars].nameless = rules.world().semantics.language.uses_addresses();
        Ok(vars)
    }

    pub fn term(&mut self, term: &Term) -> Adopted<Live> {
        deeper(|| match bare(term) {
            Term::Value(expval) => Ok(Live::Value(self.value(expval)?)),
            Term::Evaluation(call) => self.evaluation(call),
            Term::Primitive(primitive, parts) => {
                let operator = operator(*primitive, parts.len())
                    .ok_or_else(|| format!("`{primitive}` cannot take these operands"))?;
                let operands = self.blanks(parts.len());
                self.operation(Expr::Operator { operator, operands }, parts, None)
            }
            Term::Quote(quote) => match self.known.source_of(quote) {
                Some(exp) => Ok(Live::ValueOf(exp, self.known.scope)),
                None => Err(format!(
                    "`{}` is not an expression of this language",
                    clipped(text(quote), 40)
                )),
            },
            Term::Apply(parts) if let [parts @ .., Term::Environment(caller)] = &parts[..] => {
                let (env, blanks) =
                    (self.env(&caller.frames, caller.base, None)?, self.blanks(parts.len()));
                self.operation(Expr::Call { named_let: false, parts: blanks }, parts, Some(env))
            }
            Term::Apply(parts) => {
                let blanks = self.blanks(parts.len());
                self.operation(Expr::Call { named_let: false, parts: blanks }, parts, None)
            }
            Term::Aligned(_, parts) => {
                let blanks = self.blanks(3);
                let (test, then, otherwise) = (blanks[0], blanks[1], blanks[2]);
                self.operation(Expr::If { style: IfStyle::If, test, then, otherwise }, parts, None)
            }
            Term::Form(cond) if cond.parts.iter().all(|part| matches!(part, Term::Clause(_))) => {
                let parts: Vec<_> = cond.parts.iter().flat_map(clause_parts).collect();
                let clause = |pair: &[ExprId]| Clause {
                    test: Some(pair[0]),
                    then: Consequent::Body(pair[1]),
                };
                let clauses = self.blanks(parts.len()).chunks_exact(2).map(clause).collect();
                self.operation(Expr::Cond(clauses), parts, None)
            }
            _ => Ok(Live::Value(self.unknown())),
        })
    }

    fn operation<'t>(
        &mut self,
        expr: Expr,
        parts: impl IntoIterator<Item = &'t Term>,
        env: Option<Env>,
    ) -> Adopted<Live> {
        // Under dynamic scope a call needs its caller's environment, which its term does not show.
        self.is_vague |= env.is_none()
            && matches!(expr, Expr::Call { .. })
            && self.known.rules.world().semantics.scope == Scope::Dynamic;
        let form = self.add(expr);
        let rules = &self.known.rules;
        let frame = rules.state.new_frame(form, env.unwrap_or(rules.world().initial));
        let mut operation = Operation::new(&rules.code, frame);
        let branches = operation.branches.iter_mut().map(|branch| &mut branch.1);
        for (live, part) in operation.operands.iter_mut().chain(branches).zip(parts) {
            *live = self.term(part)?;
        }
        Ok(operation.into())
    }

    fn evaluation(&mut self, call: &Evaluation) -> Adopted<Live> {
        let Term::Environment(written) = &call.within else {
            return Err("`eval-action` belongs to the language `stack`".into());
        };
        let is_pending = |term: &Term| !matches!(term, Term::Value(_) | Term::Elided);
        let (style, names, parts): (_, Vec<_>, Vec<_>) =
            match written.frames.first().map(|frame| &frame.contents) {
                Some(Contents::Unpack(Some(formals), list)) => {
                    (LetStyle::Unpack, formals.names.to_vec(), vec![list])
                }
                Some(Contents::Bindings(all))
                    if all.iter().any(|binding| is_pending(&binding.value)) =>
                {
                    let names = all.iter().map(|binding| binding.name.unwrap_or(Name::ANONYMOUS));
                    (
                        LetStyle::Parallel,
                        names.collect(),
                        all.iter().map(|binding| &binding.value).collect(),
                    )
                }
                _ => {
                    let env = self.env(&written.frames, written.base, None)?;
                    return Ok(Live::ValueOf(self.quote(&call.quote, &[], env)?, env));
                }
            };
        let env = self.env(&written.frames[1..], written.base, None)?;
        let (body, vars, inits) = (
            self.quote(&call.quote, &names, env)?,
            self.declare(&names)?,
            self.blanks(parts.len()),
        );
        self.operation(Expr::Let { style, vars, body, inits }, parts, Some(env))
    }

    /// The source of `quote`, which stands in `env` with `bound` on top.
    fn quote(&mut self, quote: &Quote, bound: &[Name], env: Env) -> Adopted<ExprId> {
        let (Known { rules, quotes, .. }, text) = (&mut *self.known, text(quote));
        let exp = match *quotes.pattern(rules, text).1 {
            QuotePattern::Elided(_) => return Ok(self.recall(text, env)),
            QuotePattern::Exp(exp) if !rules.world().semantics.language.uses_addresses() => exp,
            _ => quotes::parse(rules, text).or_else(|error| {
                let source = clipped(text.trim(), 40);
                quotes::mend(rules, text).ok_or_else(|| format!("in `{source}`, {}", error.message))
            })?,
        };
        if rules.world().semantics.language.uses_addresses() {
            let senv: Vec<_> = bound.iter().copied().chain(rules.world().names(env)).collect();
            translate(&mut rules.code, exp, &senv).map_err(|error| error.message)?;
        }
        self.known.programs.push(exp);
        Ok(exp)
    }

    /// The part of the programs so far that a quote with `...` stands for.
    fn recall(&mut self, text: &str, env: Env) -> ExprId {
        let Known { rules, quotes, programs, .. } = &mut *self.known;
        let mut found: Vec<(ExprId, String)> = Vec::new();
        let all: Vec<_> = programs
            .iter()
            .rev()
            .take(8)
            .flat_map(|&root| descendants(&rules.code, root))
            .collect();
        for exp in all.into_iter().take(5_000) {
            if found.len() < 2
                && matches!(quotes.agreement(rules, text, exp, env, &[]), Ok(Agreement::Exactly))
                && let Ok(tokens) = quotes::tokens(rules, exp, 10_000)
                && found.iter().all(|other| other.1 != tokens)
            {
                found.push((exp, tokens));
            }
        }
        self.is_vague |= found.len() != 1;
        found.first().map_or_else(|| self.blanks(1)[0], |found| found.0)
    }

    fn value(&mut self, expval: &Expval) -> Adopted<Value> {
        Ok(match expval {
            Expval::Number(number) => self.known.rules.state.world.heap.integer(number.clone()),
            &Expval::Bool(truth) => truth.into(),
            Expval::Procedure(procedure) => {
                let env = self.env(&procedure.env.frames, procedure.env.base, None)?;
                let exp = self.proc_exp(procedure.formals.as_ref(), &procedure.body, env)?;
                self.known.rules.state.world.procedure(exp, env)
            }
            Expval::Datum(text) => self.list(text).unwrap_or_else(|| self.unknown()),
            _ => self.unknown(),
        })
    }

    /// `(1 (2 #t))`
    fn list(&mut self, text: &str) -> Option<Value> {
        let (heap, mut open) = (&mut self.known.rules.state.world.heap, vec![Vec::new()]);
        for token in significant(text, Language::Scheme) {
            let value = match token.text {
                "(" => {
                    open.push(Vec::new());
                    continue;
                }
                ")" => heap.list(&open.pop()?, Value::Nil),
                "#t" | "#f" => Value::from(token.text == "#t"),
                _ if token.kind == TokenKind::Number => {
                    heap.integer(Number::parse(token.text).ok()?)
                }
                _ => return None,
            };
            open.last_mut()?.push(value);
        }
        open.pop()?.pop()
    }

    fn proc_exp(&mut self, formals: Option<&Formals>, body: &Quote, env: Env) -> Adopted<ExprId> {
        let names = formals.map_or(vec![Name::ANONYMOUS], |formals| formals.names.to_vec());
        let (body, vars) = (self.quote(body, &names, env)?, self.declare(&names)?);
        Ok(self.add(Expr::Proc { vars, body }))
    }

    /// `defining` is the definition that these frames are the whole of.
    pub fn env(
        &mut self,
        frames: &[FrameTerm],
        base: Base,
        defining: Option<usize>,
    ) -> Adopted<Env> {
        let world = &mut self.known.rules.state.world;
        let mut env = match base {
            Base::Named(name, offset) => self.named(name, offset, defining)?,
            Base::Empty
                if !matches!(frames.last().map(|last| &last.contents), Some(Contents::Elided)) =>
            {
                world.semantics.env_repr.empty(&mut world.heap)
            }
            _ => {
                self.is_vague |= !self.is_first;
                world.initial
            }
        };
        for frame in frames.iter().rev() {
            let bindings: Vec<_> = match &frame.contents {
                Contents::Bindings(all) => {
                    let binding = |binding: &Binding| {
                        let name = binding.name.unwrap_or(Name::ANONYMOUS);
                        Ok((name, self.bound(name, &binding.value, env, defining)?))
                    };
                    all.iter().map(binding).collect::<Adopted<_>>()?
                }
                Contents::Recursive(all) => all
                    .iter()
                    .flatten()
                    .map(|each| self.recursive(each, env))
                    .collect::<Adopted<_>>()?,
                Contents::Unpack(..) | Contents::Elided => vec![(Name::ANONYMOUS, self.unknown())],
            };
            let (names, values): (Vec<_>, Vec<_>) = bindings.into_iter().unzip();
            env = self.known.rules.state.world.extend(&names, &values, env);
        }
        Ok(env)
    }

    fn bound(
        &mut self,
        name: Name,
        term: &Term,
        env: Env,
        defining: Option<usize>,
    ) -> Adopted<Value> {
        match term {
            Term::Elided => Ok(self.remembered(name).unwrap_or_else(|| self.unknown())),
            // `ρ1 = [f=(procedure x <<body>> ρ1)]ρ`
            Term::Value(Expval::Procedure(procedure))
                if defining.is_some() && self.saved(procedure) == defining =>
            {
                Ok(Value::Unclosed(self.proc_exp(
                    procedure.formals.as_ref(),
                    &procedure.body,
                    env,
                )?))
            }
            _ => {
                let live = self.term(term)?;
                Ok(self
                    .known
                    .rules
                    .aside(10_000, |rules| rules.finish(live))
                    .unwrap_or_else(|_| self.unknown()))
            }
        }
    }

    /// The definition that is just what `procedure` saves.
    fn saved(&self, procedure: &Procedure) -> Option<usize> {
        let (Base::Named(name, offset), []) = (procedure.env.base, &procedure.env.frames[..])
        else {
            return None;
        };
        self.namings.find(name, offset, None)
    }

    /// The newest value that `name` has had, as a guess at one that is left out.
    fn remembered(&mut self, name: Name) -> Option<Value> {
        let value = self.known.rules.made.get(&name)?.0;
        self.is_vague |= !matches!(value, Value::Unclosed(_));
        Some(value)
    }

    fn recursive(&mut self, written: &Recursive, env: Env) -> Adopted<(Name, Value)> {
        let name = written.signature.as_ref().map_or(Name::ANONYMOUS, |own| own.0);
        let has_no_formals = written.signature.as_ref().is_some_and(|own| own.1.names.is_empty());
        if (text(&written.body).contains("...") || has_no_formals)
            && let Some(value) = self.remembered(name)
        {
            return Ok((name, value));
        }
        let exp =
            self.proc_exp(written.signature.as_ref().map(|own| &own.1), &written.body, env)?;
        Ok((name, Value::Unclosed(exp)))
    }

    fn named(&mut self, name: Name, offset: u32, extended: Option<usize>) -> Adopted<Env> {
        let (names, initial) = (&mut self.known.names, self.known.rules.state.world.initial);
        let Some(index) = self.namings.find(name, offset, extended) else {
            if let Some(&env) = names.guessed.get(&key(name)) {
                return Ok(env);
            }
            let is_later = name.text().ends_with(|c| matches!(c, '1'..='9' | '\''));
            if is_later && !self.is_first {
                self.is_vague = true;
            } else {
                names.guess(name, initial);
            }
            return Ok(initial);
        };
        match (names.meant.get(&index), self.built.get(&index)) {
            (Some(&env), _) | (_, Some(&Some(env))) => return Ok(env),
            (_, Some(None)) => return Err(format!("`{name}` is defined in terms of itself")),
            _ => self.built.insert(index, None),
        };
        let (written, was_vague) = (self.namings.env(index), std::mem::take(&mut self.is_vague));
        let env = deeper(|| self.env(&written.frames, written.base, Some(index)))?;
        self.built.insert(index, Some(env));
        if !self.is_vague {
            self.known.names.define(index, name, env);
        }
        self.is_vague |= was_vague;
        Ok(env)
    }
}

/// The book's form that applies `primitive` to so many operands.
fn operator(primitive: Primitive, operands: usize) -> Option<Operator> {
    let fits = |operator: &Operator| {
        operator.primitive() == primitive && operator.arity().admits(operands)
    };
    Operator::ALL.iter().copied().find(fits)
}
