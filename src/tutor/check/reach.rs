//! Whether a written term can be reached from a live one, by any rules at any operands.
//!
//! Where the heads agree, the parts are matched, each stepped only as far as it must be. Otherwise
//! the live term takes its own next rule, and is tried again. So the match that is found is the
//! earliest, and whatever a later one could still become, it can too.

use std::rc::Rc;

use super::envs::Fit;
use super::live::{Live, Operation};
use super::quotes::{self, Agreement};
use super::rules::Stepped;
use super::search::{Difference, DifferenceKind, Search};
use super::source::SourceShape;
use super::step::Note;
use crate::runtime::{Env, Primitive, Value};
use crate::show::term::{Base, Contents, Evaluation, Expval, FrameTerm, Quote, Term};
use crate::support::Name;
use crate::support::limit::deeper;
use crate::syntax::tree::{Expr, ExprId};

/// The rules that a part may take whose value may never be needed, and may never come.
const BRANCH_RULES: u64 = 2_000;

/// Where a search for a written term has ended.
#[derive(Clone)]
pub enum Reached {
    /// The live term has become the written one.
    Found(Live),
    /// The live term came to this value without ever being the written one.
    Missed(Value),
}

impl Reached {
    pub fn found(self) -> Option<Live> {
        if let Reached::Found(live) = self { Some(live) } else { None }
    }

    /// The live term as the search has left it, and whether that is the written one.
    fn ending(self) -> (Live, bool) {
        match self {
            Reached::Found(live) => (live, true),
            Reached::Missed(value) => (Live::Value(value), false),
        }
    }
}

/// How a written term compares with a pending operation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Comparison {
    Same,
    OtherHead,
    OtherOperands,
}

pub fn bare(term: &Term) -> &Term {
    match term {
        Term::In(_, inside) | Term::Omitted(0, Some(inside)) => bare(inside),
        _ => term,
    }
}

pub fn text(quote: &Quote) -> &str {
    if let Quote::Written(place) = quote { place.text() } else { "..." }
}

/// The test of `(if test #t #f)`, which is how the book's interpreter spells `zero?`.
fn mere_test(term: &Term) -> Option<&Term> {
    let Term::Aligned(_, parts) = term else { return None };
    match &parts[..] {
        [test, Term::Value(Expval::Bool(true)), Term::Value(Expval::Bool(false))] => {
            Some(bare(test))
        }
        _ => None,
    }
}

impl Search<'_> {
    pub fn reach(&mut self, live: Live, written: &Term) -> Stepped<Reached> {
        match bare(written) {
            Term::Elided => Ok(Reached::Found(live)),
            Term::Value(expval) => {
                let value = self.known.rules.finish(live)?;
                let is_same = self.trying(|search| search.is_value(expval, value))?;
                Ok(if is_same {
                    Reached::Found(Live::Value(value))
                } else {
                    Reached::Missed(value)
                })
            }
            &Term::Omitted(depth, Some(ref inside)) => {
                deeper(|| self.reach_within(live, depth, inside))
            }
            Term::Quote(quote) => deeper(|| self.reach_source(live, quote)),
            written => deeper(|| self.reach_pending(live, written)),
        }
    }

    fn reach_pending(&mut self, mut live: Live, written: &Term) -> Stepped<Reached> {
        let mut last = Comparison::OtherHead;
        loop {
            live = match self.known.rules.perhaps_swapped(live) {
                Live::Value(value) => return Ok(Reached::Missed(value)),
                live @ Live::ValueOf(exp, env) => {
                    // A `let` whose right-hand side differs is no better for having bound it.
                    if std::mem::replace(&mut last, Comparison::OtherHead) == Comparison::OtherHead
                        && let Term::Evaluation(call) = written
                        && self.trying(|search| search.is_evaluation(call, exp, env))?
                    {
                        return Ok(Reached::Found(live));
                    }
                    self.known.rules.step(&live)?
                }
                Live::Pending(before) => {
                    let (mark, mut operation) = (self.mark(), Operation::clone(&before));
                    last = self.parts(written, &mut operation)?;
                    if last == Comparison::Same {
                        return Ok(Reached::Found(operation.into()));
                    }
                    self.undo(mark);
                    // A branch may itself come to what was written, so it must not have gone past.
                    operation.branches.clone_from(&before.branches);
                    if self.overlooks.is_some() || self.known.rules.binder(&before).is_none() {
                        last = Comparison::OtherHead;
                    }
                    let after = self.known.rules.complete(operation)?;
                    self.note_origin(before, &after);
                    after
                }
            };
        }
    }

    fn note_origin(&mut self, operation: Rc<Operation>, after: &Live) {
        let rules = &self.known.rules;
        if let (Live::ValueOf(_, env), true) =
            (after, operation.branches.is_empty() && rules.taken.len() < 10_000)
        {
            self.known.origins.insert(*env, operation);
        }
    }

    /// Reaches source that is written with no `value-of` around it.
    fn reach_source(&mut self, mut live: Live, quote: &Quote) -> Stepped<Reached> {
        let Some(exp) = self.known.source_of(quote) else {
            return Ok(Reached::Missed(self.known.rules.finish(live)?));
        };
        let shape = self.known.shape(exp);
        loop {
            if let Live::ValueOf(own, env) = live
                && !matches!(shape, SourceShape::Constant(_))
                && self.known.is_substituted(exp, own, env)?
            {
                return Ok(Reached::Found(live));
            }
            live = match (&shape, live) {
                (SourceShape::Constant(term) | SourceShape::Operation(term), live) => {
                    return self.reach(live, term);
                }
                (&SourceShape::Value(written), live) => {
                    let value = self.known.rules.finish(live)?;
                    let is_same = self.known.is_same_value(written, value)?;
                    return Ok(if is_same {
                        Reached::Found(Live::Value(value))
                    } else {
                        Reached::Missed(value)
                    });
                }
                (SourceShape::Other, Live::Value(value)) => return Ok(Reached::Missed(value)),
                (SourceShape::Other, Live::Pending(operation)) => {
                    self.known.rules.complete(Rc::unwrap_or_clone(operation))?
                }
                (SourceShape::Other, live) => self.known.rules.step(&live)?,
            };
        }
    }

    /// `...3 more pending... inside`
    fn reach_within(&mut self, mut live: Live, depth: usize, inside: &Term) -> Stepped<Reached> {
        if depth == 0 {
            return self.reach(live, inside);
        }
        loop {
            live = match live {
                Live::Value(value) => return Ok(Reached::Missed(value)),
                Live::ValueOf(..) => self.known.rules.step(&live)?,
                Live::Pending(operation) => {
                    let mut operation = Rc::unwrap_or_clone(operation);
                    for position in operation.values().len()..operation.operands.len() {
                        let operand = operation.operands[position].clone();
                        let (after, is_found) =
                            deeper(|| self.reach_within(operand, depth - 1, inside))?.ending();
                        operation.operands[position] = after;
                        if is_found {
                            return Ok(Reached::Found(operation.into()));
                        }
                    }
                    self.known.rules.complete(operation)?
                }
            };
        }
    }

    /// Steps the parts of `operation` towards those of `written`.
    fn parts(&mut self, written: &Term, operation: &mut Operation) -> Stepped<Comparison> {
        let parts: Vec<&Term> = match (&self.known.rules.code[operation.frame.form], written) {
            (Expr::Operator { operator, .. }, _) => match mere_test(written).unwrap_or(written) {
                Term::Primitive(primitive, parts) if *primitive == operator.primitive() => {
                    parts.iter().collect()
                }
                Term::Primitive(Primitive::Equal, parts)
                    if operator.primitive() == Primitive::IsZero =>
                {
                    let is_zero = |part: &Term| matches!(part, Term::Value(Expval::Number(n)) if n.to_i32() == Some(0));
                    match &parts[..] {
                        [zero, other] if is_zero(zero) => vec![other],
                        [other, zero] if is_zero(zero) => vec![other],
                        _ => return Ok(Comparison::OtherHead),
                    }
                }
                _ => return Ok(Comparison::OtherHead),
            },
            (Expr::Call { .. }, Term::Apply(parts))
                if let [parts @ .., Term::Environment(caller)] = &parts[..] =>
            {
                if self.fit(&caller.frames, caller.base, operation.frame.env)? != Fit::Same {
                    return Ok(Comparison::OtherHead);
                }
                parts.iter().collect()
            }
            (Expr::Call { .. }, Term::Apply(parts))
            | (Expr::If { .. }, Term::Aligned(_, parts)) => parts.iter().collect(),
            (Expr::Cond(_), Term::Form(form)) => form.parts.iter().flat_map(clause_parts).collect(),
            (Expr::Let { .. }, Term::Evaluation(call)) => {
                match self.bindings_to_be(call, operation)? {
                    Some(parts) => parts,
                    None => return Ok(Comparison::OtherHead),
                }
            }
            _ => return Ok(Comparison::OtherHead),
        };
        Ok(if self.row(&parts, operation)? { Comparison::Same } else { Comparison::OtherOperands })
    }

    /// The right-hand sides in `(value-of <<body>> [x=right]ρ)`, if the rest is this `let`'s.
    fn bindings_to_be<'t>(
        &mut self,
        call: &'t Evaluation,
        operation: &Operation,
    ) -> Stepped<Option<Vec<&'t Term>>> {
        let (Term::Environment(env), Some(binds)) =
            (&call.within, self.known.rules.binder(operation))
        else {
            return Ok(None);
        };
        let (names, body) = (binds.names.to_vec(), binds.body);
        let is_nameless = self.known.rules.world().semantics.language.uses_addresses();
        let parts: Vec<_> = match (env.frames.first().map(|frame| &frame.contents), binds.is_unpack)
        {
            (Some(Contents::Unpack(Some(formals), list)), true)
                if formals.names[..] == names[..] =>
            {
                vec![list]
            }
            (Some(Contents::Bindings(all)), is_unpack) => {
                let written = all.iter().filter_map(|binding| binding.name);
                let is_cut = all.iter().any(|binding| binding.name.is_none());
                let is_same = match is_cut {
                    true => written.into_iter().all(|name| names.contains(&name)),
                    false => written.eq(names.iter().copied()),
                };
                let is_value =
                    |term: &Term| matches!(term, Term::Value(Expval::Number(_) | Expval::Bool(_)));
                let is_list = is_nameless && all.len() == 1 && !is_value(&all[0].value);
                if is_unpack && !is_list || !is_nameless && !is_same {
                    return Ok(None);
                }
                all.iter().map(|binding| &binding.value).collect()
            }
            _ => return Ok(None),
        };
        let outer = operation.frame.env;
        let is_made =
            parts.iter().all(|part| matches!(part, Term::Value(_))) && !self.is_unpack(operation);
        let is_same = !is_made
            && (parts.len() == operation.operands.len()
                || parts.iter().any(|part| matches!(part, Term::Elided)))
            && self.is_quote(&call.quote, body, outer, &names)?
            && self.is_env(call, &env.frames[1..], env.base, outer, || operation.clone().into())?;
        self.binding = names.first().copied();
        Ok(is_same.then_some(parts))
    }

    fn is_unpack(&self, operation: &Operation) -> bool {
        self.known.rules.binder(operation).is_some_and(|binds| binds.is_unpack)
    }

    /// A `...` at either end of a row may stand for several parts.
    fn row(&mut self, written: &[&Term], operation: &mut Operation) -> Stepped<bool> {
        let count = operation.operands.len() + operation.branches.len();
        let Some(spare) = count.checked_sub(written.len()) else { return Ok(false) };
        let is_elided = |part: Option<&&Term>| matches!(part, Some(Term::Elided));
        let offsets = match (is_elided(written.first()), is_elided(written.last())) {
            (false, false) if spare > 0 => return Ok(false),
            (false, _) => 0..=0,
            (true, false) => spare..=spare,
            (true, true) => 0..=spare,
        };
        for offset in offsets.clone() {
            let mut advanced = operation.clone();
            let is_same = self.trying(|search| search.row_from(offset, written, &mut advanced))?;
            if is_same || offsets.start() == offsets.end() {
                *operation = advanced;
                return Ok(is_same);
            }
        }
        Ok(false)
    }

    fn row_from(
        &mut self,
        offset: usize,
        written: &[&Term],
        operation: &mut Operation,
    ) -> Stepped<bool> {
        let needed = operation.operands.len();
        for (position, written) in (offset..).zip(written) {
            let is_same = match operation.operands.get_mut(position) {
                Some(operand) => {
                    let (after, is_found) = self.reach(operand.clone(), written)?.ending();
                    *operand = after;
                    is_found
                }
                None => self.branch(&mut operation.branches[position - needed].1, written)?,
            };
            if !is_same {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn branch(&mut self, branch: &mut Live, written: &Term) -> Stepped<bool> {
        if let (&mut Live::ValueOf(exp, env), Term::Evaluation(call)) = (&mut *branch, written)
            && self.trying(|search| search.is_quote(&call.quote, exp, env, &[]))?
        {
            return self.is_evaluation(call, exp, env);
        }
        let reached = self.briefly(|search| search.reach(branch.clone(), written));
        Ok(reached.map(|reached| *branch = reached).is_some())
    }

    /// A search that is given up early, and that may get stuck, without ending the whole.
    pub fn briefly(&mut self, search: impl FnOnce(&mut Self) -> Stepped<Reached>) -> Option<Live> {
        let kept = self.known.rules.fuel.saturating_sub(BRANCH_RULES);
        self.known.rules.fuel -= kept;
        let outcome = search(self);
        self.known.rules.fuel += kept;
        outcome.ok()?.found()
    }

    pub fn is_evaluation(&mut self, call: &Evaluation, exp: ExprId, env: Env) -> Stepped<bool> {
        let Term::Environment(written) = &call.within else { return Ok(false) };
        Ok(self.is_quote(&call.quote, exp, env, &[])?
            && self.is_env(call, &written.frames, written.base, env, || Live::ValueOf(exp, env))?)
    }

    /// Whether `frames` and `base`, which are part of `call`, describe `env`.
    fn is_env(
        &mut self,
        call: &Evaluation,
        frames: &[FrameTerm],
        base: Base,
        env: Env,
        actual: impl FnOnce() -> Live,
    ) -> Stepped<bool> {
        let (kind, name) = match self.fit(frames, base, env)? {
            Fit::Same => return Ok(true),
            Fit::Missing(name) => (DifferenceKind::Missing, Some(name)),
            Fit::Extra(name) => (DifferenceKind::Extra, Some(name)),
            Fit::Other => (DifferenceKind::Value, None),
        };
        Ok(self.overlook(kind, || Difference { name, ..Difference::new(call.clone(), actual()) }))
    }

    pub fn is_quote(
        &mut self,
        quote: &Quote,
        exp: ExprId,
        env: Env,
        bound: &[Name],
    ) -> Stepped<bool> {
        let (rules, written) = (&mut self.known.rules, text(quote));
        match self.known.quotes.agreement(rules, written, exp, env, bound)? {
            Agreement::Exactly => {}
            Agreement::ButForBrackets => self.notes.push(Note::Bracket),
            Agreement::ButForValues => self.notes.push(Note::ValueInQuote),
            Agreement::Not if self.overlooks == Some(DifferenceKind::Source) => {
                let ours = quotes::tokens(rules, exp, 4 * written.len() + 100)?;
                let is_near =
                    is_near(&quotes::spaced(written, rules.world().semantics.language), &ours);
                let difference =
                    || Difference::new(Term::Quote(quote.clone()), Live::ValueOf(exp, env));
                return Ok(is_near && self.overlook(DifferenceKind::Source, difference));
            }
            Agreement::Not => return Ok(false),
        }
        Ok(true)
    }
}

pub fn clause_parts(clause: &Term) -> Vec<&Term> {
    match clause {
        Term::Clause(clause) => clause.test.iter().chain(&clause.then).collect(),
        elided => vec![elided],
    }
}

/// Whether two runs of tokens differ in only a few, as a copy would.
fn is_near(written: &str, ours: &str) -> bool {
    let (a, b): (Vec<_>, Vec<_>) = (written.split(' ').collect(), ours.split(' ').collect());
    let before = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let after =
        a[before..].iter().rev().zip(b[before..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (same, most) = (before + after - 2, a.len().max(b.len()) - before - after);
    most == 1 || a.len() == b.len() && most <= 3 && same > 0 || most <= same / 2
}
