//! Converts a student's term to machine state, so that checking can start a chain from it, or
//! continue after a wrong step.

use std::collections::HashMap;

use super::live::{LiveTerm, Operation};
use super::names::{EnvDefinitions, key};
use super::quotes::{self, Agreement, QuotePattern};
use super::reach::{bare, clause_parts, text};
use super::search::CheckContext;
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

/// A message quotes this many characters of source, so that it fits a line.
const QUOTED_LENGTH: usize = 40;

/// A quote with `...` is looked for in this many of the latest programs, and in this many of their
/// parts. Students shorten what they have just written, so a longer search would only be slower.
const RECENT_PROGRAMS: usize = 8;
const MOST_PARTS: usize = 5_000;

/// Two candidates for such a quote are the same if this many bytes of their source are.
const COMPARED_BYTES: usize = 10_000;

pub struct Adopter<'a> {
    context: &'a mut CheckContext,
    definitions: &'a EnvDefinitions,
    /// Whether this is the first term of its text.
    is_first: bool,
    /// Whether something that was left out had to be guessed.
    pub has_guess: bool,
    /// The definitions that have been built, by their index. One that is being built has `None`.
    built: HashMap<usize, Option<Env>>,
}

impl<'a> Adopter<'a> {
    pub fn new(
        context: &'a mut CheckContext,
        definitions: &'a EnvDefinitions,
        is_first: bool,
    ) -> Adopter<'a> {
        Adopter {
            context,
            definitions,
            is_first,
            has_guess: false,
            built: HashMap::new(),
        }
    }

    /// A value to stand for a part that is left out. A run gets stuck as soon as it needs it.
    fn unknown(&mut self) -> Value {
        self.has_guess = true;
        Value::Unassigned
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        self.context.rules.code.add(expr, Span::default())
    }

    /// Placeholders for the source of an operation's parts, which the student has not written.
    fn blanks(&mut self, count: usize) -> Box<[ExprId]> {
        (0..count)
            .map(|_| self.add(Expr::Var(Name::new("..."))))
            .collect()
    }

    fn declare(&mut self, names: &[Name]) -> Adopted<BinderId> {
        let rules = &mut self.context.rules;
        let variables = names.iter().map(|&name| (name, Span::default())).collect();
        let vars = rules
            .code
            .declare(variables)
            .map_err(|error| error.message)?;
        rules.code[vars].nameless = rules.world().semantics.language.uses_addresses();
        Ok(vars)
    }

    pub fn term(&mut self, term: &Term) -> Adopted<LiveTerm> {
        deeper(|| match bare(term) {
            Term::Value(expval) => Ok(LiveTerm::Value(self.value(expval)?)),
            Term::Evaluation(call) => self.evaluation(call),
            Term::Primitive(primitive, parts) => self.primitive(*primitive, parts),
            Term::Quote(quote) => self.bare_source(quote),
            Term::Apply(parts) => self.application(parts),
            Term::Aligned(_, parts) => self.conditional(parts),
            Term::Form(cond)
                if cond
                    .parts
                    .iter()
                    .all(|part| matches!(part, Term::Clause(_))) =>
            {
                self.cond(&cond.parts)
            }
            _ => Ok(LiveTerm::Value(self.unknown())),
        })
    }

    /// `(- 10 (value-of <<x>> ρ))`
    fn primitive(&mut self, primitive: Primitive, parts: &[Term]) -> Adopted<LiveTerm> {
        let Some(operator) = operator(primitive, parts.len()) else {
            return Err(format!("`{primitive}` cannot take these operands"));
        };
        let operands = self.blanks(parts.len());
        self.operation(Expr::Operator { operator, operands }, parts, None)
    }

    /// `-(x,1)`, with no `value-of` around it.
    fn bare_source(&mut self, quote: &Quote) -> Adopted<LiveTerm> {
        let Some(exp) = self.context.source_of(quote) else {
            let source = clipped(text(quote), QUOTED_LENGTH);
            return Err(format!("`{source}` is not an expression of this language"));
        };
        Ok(LiveTerm::ValueOf(exp, self.context.scope))
    }

    /// `(apply-procedure rator rand)`. Under dynamic scope, the caller's environment may come last.
    fn application(&mut self, mut parts: &[Term]) -> Adopted<LiveTerm> {
        let mut env = None;
        if let [before @ .., Term::Environment(caller)] = parts {
            env = Some(self.env(&caller.frames, caller.base, None)?);
            parts = before;
        } else if self.context.rules.world().semantics.scope == Scope::Dynamic {
            self.has_guess = true;
        }
        let blanks = self.blanks(parts.len());
        self.operation(
            Expr::Call {
                named_let: false,
                parts: blanks,
            },
            parts,
            env,
        )
    }

    /// `(if test then else)`
    fn conditional(&mut self, parts: &[Term]) -> Adopted<LiveTerm> {
        let blanks = self.blanks(3);
        let expr = Expr::If {
            style: IfStyle::If,
            test: blanks[0],
            then: blanks[1],
            otherwise: blanks[2],
        };
        self.operation(expr, parts, None)
    }

    /// `(cond (test then) ...)`
    fn cond(&mut self, clauses: &[Term]) -> Adopted<LiveTerm> {
        let parts: Vec<_> = clauses.iter().flat_map(clause_parts).collect();
        let clause = |pair: &[ExprId]| Clause {
            test: Some(pair[0]),
            then: Consequent::Body(pair[1]),
        };
        let clauses = self
            .blanks(parts.len())
            .chunks_exact(2)
            .map(clause)
            .collect();
        self.operation(Expr::Cond(clauses), parts, None)
    }

    /// A pending operation of the form `expr`, whose operands and branches are the written `parts`.
    fn operation<'t>(
        &mut self,
        expr: Expr,
        parts: impl IntoIterator<Item = &'t Term>,
        env: Option<Env>,
    ) -> Adopted<LiveTerm> {
        let form = self.add(expr);
        let rules = &self.context.rules;
        let frame = rules
            .state
            .new_frame(form, env.unwrap_or(rules.world().initial));
        let mut operation = Operation::new(&rules.code, frame);
        let branches = operation.branches.iter_mut().map(|(_, branch)| branch);
        for (live, part) in operation.operands.iter_mut().chain(branches).zip(parts) {
            *live = self.term(part)?;
        }
        Ok(operation.into())
    }

    /// `(value-of <<body>> env)`. If the first frame of `env` is still being computed, it is a `let`.
    fn evaluation(&mut self, call: &Evaluation) -> Adopted<LiveTerm> {
        let Term::Environment(written) = &call.within else {
            return Err("`eval-action` belongs to the language `stack`".into());
        };
        let Some(pending) = written.frames.first().and_then(PendingLet::of) else {
            let env = self.env(&written.frames, written.base, None)?;
            return Ok(LiveTerm::ValueOf(self.quote(&call.quote, &[], env)?, env));
        };
        let env = self.env(&written.frames[1..], written.base, None)?;
        let body = self.quote(&call.quote, &pending.names, env)?;
        let vars = self.declare(&pending.names)?;
        let inits = self.blanks(pending.right_sides.len());
        let expr = Expr::Let {
            style: pending.style,
            vars,
            body,
            inits,
        };
        self.operation(expr, pending.right_sides, Some(env))
    }

    /// The source of `quote`, which stands in `env` with `bound` on top.
    fn quote(&mut self, quote: &Quote, bound: &[Name], env: Env) -> Adopted<ExprId> {
        let text = text(quote);
        let CheckContext { rules, quotes, .. } = &mut *self.context;
        let uses_addresses = rules.world().semantics.language.uses_addresses();
        let exp = match *quotes.pattern(rules, text) {
            QuotePattern::Elided(_) => return Ok(self.recall(text, env)),
            // The translator changes a tree in place, so it needs a fresh one.
            QuotePattern::Exp(exp) if !uses_addresses => exp,
            _ => quotes::parse(rules, text).or_else(|error| {
                let source = clipped(text.trim(), QUOTED_LENGTH);
                quotes::mend(rules, text).ok_or_else(|| format!("in `{source}`, {}", error.message))
            })?,
        };
        if uses_addresses {
            let senv: Vec<_> = bound
                .iter()
                .copied()
                .chain(rules.world().names(env))
                .collect();
            translate(&mut rules.code, exp, &senv).map_err(|error| error.message)?;
        }
        self.context.programs.push(exp);
        Ok(exp)
    }

    /// Finds the part of an earlier program that a shortened quote, such as `<<let y = ...>>`,
    /// stands for. The result is a guess unless exactly one part fits.
    fn recall(&mut self, text: &str, env: Env) -> ExprId {
        let CheckContext {
            rules,
            quotes,
            programs,
            ..
        } = &mut *self.context;
        let recent = programs.iter().rev().take(RECENT_PROGRAMS);
        let candidates: Vec<_> = recent
            .flat_map(|&root| descendants(&rules.code, root))
            .collect();
        let mut found: Option<(ExprId, String)> = None;
        for exp in candidates.into_iter().take(MOST_PARTS) {
            if !matches!(
                quotes.agreement(rules, text, exp, env, &[]),
                Ok(Agreement::Exactly)
            ) {
                continue;
            }
            let Ok(tokens) = quotes::tokens(rules, exp, COMPARED_BYTES) else {
                continue;
            };
            match &found {
                None => found = Some((exp, tokens)),
                Some((_, first_tokens)) if *first_tokens == tokens => {}
                Some(_) => {
                    self.has_guess = true;
                    break;
                }
            }
        }
        if let Some((exp, _)) = found {
            return exp;
        }
        self.has_guess = true;
        self.blanks(1)[0]
    }

    fn value(&mut self, expval: &Expval) -> Adopted<Value> {
        Ok(match expval {
            Expval::Number(number) => self.context.rules.world_mut().heap.integer(number.clone()),
            &Expval::Bool(truth) => truth.into(),
            Expval::Procedure(procedure) => {
                let env = self.env(&procedure.env.frames, procedure.env.base, None)?;
                let exp = self.proc_exp(procedure.formals.as_ref(), &procedure.body, env)?;
                self.context.rules.world_mut().procedure(exp, env)
            }
            Expval::Datum(text) => self.list(text).unwrap_or_else(|| self.unknown()),
            _ => self.unknown(),
        })
    }

    /// Reads a list such as `(1 (2 #t))`.
    fn list(&mut self, text: &str) -> Option<Value> {
        let heap = &mut self.context.rules.world_mut().heap;
        // The items of each list that is open, with the innermost last.
        let mut open = vec![Vec::new()];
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
        let body = self.quote(body, &names, env)?;
        let vars = self.declare(&names)?;
        Ok(self.add(Expr::Proc { vars, body }))
    }

    /// Builds a written environment. If it is the whole of a definition, `defining` is that one's index.
    pub fn env(
        &mut self,
        frames: &[FrameTerm],
        base: Base,
        defining: Option<usize>,
    ) -> Adopted<Env> {
        let ends_in_dots = frames
            .last()
            .is_some_and(|last| matches!(last.contents, Contents::Elided));
        let mut env = match base {
            Base::Named(name, offset) => self.named(name, offset, defining)?,
            Base::Empty if !ends_in_dots => self.context.rules.world_mut().empty_env(),
            _ => {
                // What the first term leaves out can only be the initial environment.
                self.has_guess |= !self.is_first;
                self.context.rules.world().initial
            }
        };
        for frame in frames.iter().rev() {
            let bindings = self.frame(frame, env, defining)?;
            let (names, values): (Vec<_>, Vec<_>) = bindings.into_iter().unzip();
            env = self.context.rules.world_mut().extend(&names, &values, env);
        }
        Ok(env)
    }

    /// The bindings of a written frame that extends `env`.
    fn frame(
        &mut self,
        frame: &FrameTerm,
        env: Env,
        defining: Option<usize>,
    ) -> Adopted<Vec<(Name, Value)>> {
        let mut bindings = Vec::new();
        match &frame.contents {
            Contents::Bindings(all) => {
                for binding in all {
                    let name = binding.name.unwrap_or(Name::ANONYMOUS);
                    bindings.push((name, self.bound_value(name, &binding.value, env, defining)?));
                }
            }
            Contents::Recursive(all) => {
                for procedure in all.iter().flatten() {
                    bindings.push(self.recursive(procedure, env)?);
                }
            }
            Contents::Unpack(..) | Contents::Elided => {
                bindings.push((Name::ANONYMOUS, self.unknown()));
            }
        }
        Ok(bindings)
    }

    /// The value of the `term` that a frame binds `name` to.
    fn bound_value(
        &mut self,
        name: Name,
        term: &Term,
        env: Env,
        defining: Option<usize>,
    ) -> Adopted<Value> {
        match term {
            Term::Elided => Ok(self.remembered(name).unwrap_or_else(|| self.unknown())),
            // A procedure that saves its own definition is recursive: `ρ1 = [f=(procedure x <<body>> ρ1)]ρ`.
            Term::Value(Expval::Procedure(procedure))
                if defining.is_some() && self.saved_definition(procedure) == defining =>
            {
                let exp = self.proc_exp(procedure.formals.as_ref(), &procedure.body, env)?;
                Ok(Value::Unclosed(exp))
            }
            _ => {
                let live = self.term(term)?;
                let value = self.context.rules.value_aside(live);
                Ok(value.unwrap_or_else(|| self.unknown()))
            }
        }
    }

    /// The index of the definition that `procedure` saves, if its environment is just a name.
    fn saved_definition(&self, procedure: &Procedure) -> Option<usize> {
        match procedure.env.base {
            Base::Named(name, offset) if procedure.env.frames.is_empty() => {
                self.definitions.find(name, offset, None)
            }
            _ => None,
        }
    }

    /// The newest value that `name` has had, as a guess at one that is left out.
    fn remembered(&mut self, name: Name) -> Option<Value> {
        let &(value, _) = self.context.rules.newest_bindings.get(&name)?;
        self.has_guess |= !matches!(value, Value::Unclosed(_));
        Some(value)
    }

    /// One procedure of an `extend-env-rec`. A shortened one is taken from the `letrec` that made it.
    fn recursive(&mut self, written: &Recursive, env: Env) -> Adopted<(Name, Value)> {
        let name = written
            .signature
            .as_ref()
            .map_or(Name::ANONYMOUS, |(name, _)| *name);
        let formals = written.signature.as_ref().map(|(_, formals)| formals);
        let has_no_formals = formals.is_some_and(|formals| formals.names.is_empty());
        let is_shortened = has_no_formals || text(&written.body).contains("...");
        if is_shortened && let Some(value) = self.remembered(name) {
            return Ok((name, value));
        }
        let exp = self.proc_exp(formals, &written.body, env)?;
        Ok((name, Value::Unclosed(exp)))
    }

    /// The environment that `name` stands for, where it is used at `offset`.
    fn named(&mut self, name: Name, offset: u32, extended: Option<usize>) -> Adopted<Env> {
        let Some(index) = self.definitions.find(name, offset, extended) else {
            return Ok(self.never_defined(name));
        };
        if let Some(&env) = self.context.names.meant.get(&index) {
            return Ok(env);
        }
        match self.built.get(&index) {
            Some(&Some(env)) => return Ok(env),
            Some(None) => return Err(format!("`{name}` is defined in terms of itself")),
            None => self.built.insert(index, None),
        };
        let written = self.definitions.env(index);
        let had_guess = std::mem::take(&mut self.has_guess);
        let env = deeper(|| self.env(&written.frames, written.base, Some(index)))?;
        self.built.insert(index, Some(env));
        if !self.has_guess {
            self.context.names.define(index, name, env);
        }
        self.has_guess |= had_guess;
        Ok(env)
    }

    /// A name with no definition is taken for the initial environment. That is only a guess if it
    /// looks like the name of a later one, as `ρ2` and `ρ'` do.
    fn never_defined(&mut self, name: Name) -> Env {
        if let Some(&env) = self.context.names.guessed.get(&key(name)) {
            return env;
        }
        let initial = self.context.rules.world().initial;
        let looks_later = name.text().ends_with(|c| matches!(c, '1'..='9' | '\''));
        if looks_later && !self.is_first {
            self.has_guess = true;
        } else {
            self.context.names.guess(name, initial);
        }
        initial
    }
}

/// A frame whose values are still being computed, as in `[x=(value-of <<200>> ρ)]`.
struct PendingLet<'t> {
    style: LetStyle,
    names: Vec<Name>,
    right_sides: Vec<&'t Term>,
}

impl PendingLet<'_> {
    fn of(frame: &FrameTerm) -> Option<PendingLet<'_>> {
        let is_pending =
            |binding: &Binding| !matches!(binding.value, Term::Value(_) | Term::Elided);
        match &frame.contents {
            Contents::Unpack(Some(formals), list) => Some(PendingLet {
                style: LetStyle::Unpack,
                names: formals.names.to_vec(),
                right_sides: vec![list],
            }),
            Contents::Bindings(all) if all.iter().any(is_pending) => Some(PendingLet {
                style: LetStyle::Parallel,
                names: all
                    .iter()
                    .map(|binding| binding.name.unwrap_or(Name::ANONYMOUS))
                    .collect(),
                right_sides: all.iter().map(|binding| &binding.value).collect(),
            }),
            _ => None,
        }
    }
}

/// The book's form that applies `primitive` to that number of operands.
fn operator(primitive: Primitive, operands: usize) -> Option<Operator> {
    let fits = |operator: &Operator| {
        operator.primitive() == primitive && operator.arity().admits(operands)
    };
    Operator::ALL.iter().copied().find(fits)
}
