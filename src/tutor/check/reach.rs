//! Whether a written term can be reached from a live one, by any rules at any operands.
//!
//! Where the heads agree, the parts are matched, each stepped only as far as it must be. Otherwise
//! the live term takes its own next rule, and is tried again. So the match that is found is the
//! earliest, and whatever a later one could still become, it can too.

use std::rc::Rc;

use super::envs::Fit;
use super::live::{LiveTerm, Operation};
use super::quotes::{self, Agreement};
use super::rules::{LetParts, OrHalt};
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

/// Whether an environment came from a `let` is noted only in this many rules. No student writes
/// out more, and a longer run would be slowed.
const RULES_WITH_ORIGINS: usize = 10_000;

/// Source that may have been miscopied is printed with this many bytes to spare, in case the
/// student has left a part out.
const ROOM_FOR_OMISSION: usize = 100;

/// A copy of the same length may differ in a stretch of this many tokens, as `-(y,x)` does from `-(x,y)`.
const SWAPPED_TOKENS: usize = 3;

/// Where a search for a written term has ended.
#[derive(Clone)]
pub enum Reached {
    /// The live term has become the written one.
    Found(LiveTerm),
    /// The live term came to this value without ever being the written one.
    Missed(Value),
}

impl Reached {
    pub fn found(self) -> Option<LiveTerm> {
        if let Reached::Found(live) = self {
            Some(live)
        } else {
            None
        }
    }

    /// The live term as the search has left it, and whether that is the written one.
    fn ending(self) -> (LiveTerm, bool) {
        match self {
            Reached::Found(live) => (live, true),
            Reached::Missed(value) => (LiveTerm::Value(value), false),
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

/// `term` without the wrappers that do not change its meaning.
pub fn bare(term: &Term) -> &Term {
    match term {
        Term::In(_, inside) | Term::Omitted(0, Some(inside)) => bare(inside),
        _ => term,
    }
}

pub fn text(quote: &Quote) -> &str {
    if let Quote::Written(place) = quote {
        place.text()
    } else {
        "..."
    }
}

/// The test of `(if test #t #f)`, which is how the book's interpreter spells `zero?`.
fn mere_test(term: &Term) -> Option<&Term> {
    let Term::Aligned(_, parts) = term else {
        return None;
    };
    match &parts[..] {
        [
            test,
            Term::Value(Expval::Bool(true)),
            Term::Value(Expval::Bool(false)),
        ] => Some(bare(test)),
        _ => None,
    }
}

impl Search<'_> {
    /// Steps `live` until it is the `written` term, or has a value.
    pub fn reach(&mut self, live: LiveTerm, written: &Term) -> OrHalt<Reached> {
        match bare(written) {
            Term::Elided => Ok(Reached::Found(live)),
            Term::Value(expval) => {
                let value = self.context.rules.finish(live)?;
                let is_same = self.trying(|search| search.is_value(expval, value))?;
                Ok(if is_same {
                    Reached::Found(LiveTerm::Value(value))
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

    /// Reaches a written term that is still to be evaluated.
    fn reach_pending(&mut self, mut live: LiveTerm, written: &Term) -> OrHalt<Reached> {
        // Whether the last step bound the variables of a `let` whose right side was written wrongly.
        // The binding is then no better than the right side was, so that term is not compared.
        let mut follows_wrong_let = false;
        loop {
            live = match self.context.rules.perhaps_swapped(live) {
                LiveTerm::Value(value) => return Ok(Reached::Missed(value)),
                live @ LiveTerm::ValueOf(exp, env) => {
                    if !follows_wrong_let
                        && let Term::Evaluation(call) = written
                        && self.trying(|search| search.is_evaluation(call, exp, env))?
                    {
                        return Ok(Reached::Found(live));
                    }
                    follows_wrong_let = false;
                    self.context.rules.step(&live)?
                }
                LiveTerm::Pending(before) => {
                    let mark = self.mark();
                    let mut operation = Operation::clone(&before);
                    let comparison = self.compare_operation(written, &mut operation)?;
                    if comparison == Comparison::Same {
                        return Ok(Reached::Found(operation.into()));
                    }
                    self.undo(mark);
                    // A branch may itself come to what was written, so it must not have gone past.
                    operation.branches.clone_from(&before.branches);
                    follows_wrong_let = comparison == Comparison::OtherOperands
                        && self.overlooks.is_none()
                        && self.context.rules.binder(&before).is_some();
                    let after = self.context.rules.complete(operation)?;
                    self.note_origin(before, &after);
                    after
                }
            };
        }
    }

    /// Notes that `operation`, a `let` or a call, made the environment of `after`.
    fn note_origin(&mut self, operation: Rc<Operation>, after: &LiveTerm) {
        if let LiveTerm::ValueOf(_, env) = after
            && operation.branches.is_empty()
            && self.context.rules.taken.len() < RULES_WITH_ORIGINS
        {
            self.context.origins.insert(*env, operation);
        }
    }

    /// Reaches source that is written with no `value-of` around it.
    fn reach_source(&mut self, mut live: LiveTerm, quote: &Quote) -> OrHalt<Reached> {
        let Some(exp) = self.context.source_of(quote) else {
            return Ok(Reached::Missed(self.context.rules.finish(live)?));
        };
        let shape = self.context.shape(exp);
        loop {
            if let LiveTerm::ValueOf(own, env) = live
                && !matches!(shape, SourceShape::Constant(_))
                && self.context.is_substituted(exp, own, env)?
            {
                return Ok(Reached::Found(live));
            }
            live = match (&shape, live) {
                (SourceShape::Constant(term) | SourceShape::Operation(term), live) => {
                    return self.reach(live, term);
                }
                (&SourceShape::Value(written), live) => {
                    let value = self.context.rules.finish(live)?;
                    let is_same = self.context.is_same_value(written, value)?;
                    return Ok(if is_same {
                        Reached::Found(LiveTerm::Value(value))
                    } else {
                        Reached::Missed(value)
                    });
                }
                (SourceShape::Other, LiveTerm::Value(value)) => return Ok(Reached::Missed(value)),
                (SourceShape::Other, LiveTerm::Pending(operation)) => self
                    .context
                    .rules
                    .complete(Rc::unwrap_or_clone(operation))?,
                (SourceShape::Other, live) => self.context.rules.step(&live)?,
            };
        }
    }

    /// Reaches `...3 more pending... inside`, where `depth` operations are left out around `inside`.
    fn reach_within(&mut self, mut live: LiveTerm, depth: usize, inside: &Term) -> OrHalt<Reached> {
        if depth == 0 {
            return self.reach(live, inside);
        }
        loop {
            live = match live {
                LiveTerm::Value(value) => return Ok(Reached::Missed(value)),
                LiveTerm::ValueOf(..) => self.context.rules.step(&live)?,
                LiveTerm::Pending(operation) => {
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
                    self.context.rules.complete(operation)?
                }
            };
        }
    }

    /// Compares the heads, and then steps the parts of `operation` towards those of `written`.
    fn compare_operation(
        &mut self,
        written: &Term,
        operation: &mut Operation,
    ) -> OrHalt<Comparison> {
        let Some(parts) = self.written_parts(written, operation)? else {
            return Ok(Comparison::OtherHead);
        };
        let is_same = self.reach_parts(&parts, operation)?;
        Ok(if is_same {
            Comparison::Same
        } else {
            Comparison::OtherOperands
        })
    }

    /// The parts of `written`, if it has the same head as `operation`.
    fn written_parts<'t>(
        &mut self,
        written: &'t Term,
        operation: &Operation,
    ) -> OrHalt<Option<Vec<&'t Term>>> {
        Ok(
            match (&self.context.rules.code[operation.frame.form], written) {
                (Expr::Operator { operator, .. }, _) => {
                    written_operands(written, operator.primitive())
                }
                // Under dynamic scope, a call is written with its caller's environment last.
                (Expr::Call { .. }, Term::Apply(parts))
                    if let [parts @ .., Term::Environment(caller)] = &parts[..] =>
                {
                    let fit = self.fit(&caller.frames, caller.base, operation.frame.env)?;
                    (fit == Fit::Same).then(|| parts.iter().collect())
                }
                (Expr::Call { .. }, Term::Apply(parts))
                | (Expr::If { .. }, Term::Aligned(_, parts)) => Some(parts.iter().collect()),
                (Expr::Cond(_), Term::Form(form)) => {
                    Some(form.parts.iter().flat_map(clause_parts).collect())
                }
                (Expr::Let { .. }, Term::Evaluation(call)) => self.right_sides(call, operation)?,
                _ => None,
            },
        )
    }

    /// The right sides in `(value-of <<body>> [x=right]ρ)`, if the rest is this `let`'s.
    fn right_sides<'t>(
        &mut self,
        call: &'t Evaluation,
        operation: &Operation,
    ) -> OrHalt<Option<Vec<&'t Term>>> {
        let Term::Environment(env) = &call.within else {
            return Ok(None);
        };
        let Some(binder) = self.context.rules.binder(operation) else {
            return Ok(None);
        };
        let is_nameless = self
            .context
            .rules
            .world()
            .semantics
            .language
            .uses_addresses();
        let first_frame = env.frames.first();
        let Some(parts) = first_frame.and_then(|frame| right_sides_in(frame, &binder, is_nameless))
        else {
            return Ok(None);
        };
        let names = binder.names.to_vec();
        let body = binder.body;
        let outer = operation.frame.env;
        // A frame of values is a binding that has been made, which is a later term.
        let is_made = !binder.is_unpack && parts.iter().all(|part| matches!(part, Term::Value(_)));
        let has_dots = parts.iter().any(|part| matches!(part, Term::Elided));
        let is_same = !is_made
            && (parts.len() == operation.operands.len() || has_dots)
            && self.is_quote(&call.quote, body, outer, &names)?
            && self.is_env(call, &env.frames[1..], env.base, outer, || {
                operation.clone().into()
            })?;
        self.binding = names.first().copied();
        Ok(is_same.then_some(parts))
    }

    /// Steps the parts of `operation` to the `written` ones. A `...` at either end may stand for
    /// several parts, so each way of lining the two up is tried.
    fn reach_parts(&mut self, written: &[&Term], operation: &mut Operation) -> OrHalt<bool> {
        let count = operation.operands.len() + operation.branches.len();
        let Some(spare) = count.checked_sub(written.len()) else {
            return Ok(false);
        };
        let is_elided = |part: Option<&&Term>| matches!(part, Some(Term::Elided));
        let offsets = match (is_elided(written.first()), is_elided(written.last())) {
            (false, false) if spare > 0 => return Ok(false),
            (false, _) => 0..=0,
            (true, false) => spare..=spare,
            (true, true) => 0..=spare,
        };
        for offset in offsets.clone() {
            let mut advanced = operation.clone();
            let is_same =
                self.trying(|search| search.reach_parts_from(offset, written, &mut advanced))?;
            if is_same || offsets.start() == offsets.end() {
                *operation = advanced;
                return Ok(is_same);
            }
        }
        Ok(false)
    }

    /// Steps the parts of `operation` from `offset` on to the `written` ones.
    fn reach_parts_from(
        &mut self,
        offset: usize,
        written: &[&Term],
        operation: &mut Operation,
    ) -> OrHalt<bool> {
        let operand_count = operation.operands.len();
        for (position, written) in (offset..).zip(written) {
            let is_same = if let Some(operand) = operation.operands.get_mut(position) {
                let (after, is_found) = self.reach(operand.clone(), written)?.ending();
                *operand = after;
                is_found
            } else {
                let (_, branch) = &mut operation.branches[position - operand_count];
                self.reach_branch(branch, written)?
            };
            if !is_same {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Steps a branch to the `written` term. A student may evaluate one before its test is known.
    fn reach_branch(&mut self, branch: &mut LiveTerm, written: &Term) -> OrHalt<bool> {
        if let LiveTerm::ValueOf(exp, env) = *branch
            && let Term::Evaluation(call) = written
            && self.trying(|search| search.is_quote(&call.quote, exp, env, &[]))?
        {
            return self.is_evaluation(call, exp, env);
        }
        let Some(reached) = self.briefly(|search| search.reach(branch.clone(), written)) else {
            return Ok(false);
        };
        *branch = reached;
        Ok(true)
    }

    /// Runs a side search, which may get stuck or run out of its few rules without ending the whole.
    pub fn briefly(
        &mut self,
        search: impl FnOnce(&mut Self) -> OrHalt<Reached>,
    ) -> Option<LiveTerm> {
        let reserve = self.context.rules.limit_fuel(BRANCH_RULES);
        let outcome = search(self);
        self.context.rules.fuel += reserve;
        outcome.ok()?.found()
    }

    /// Whether `call` is `(value-of exp env)`.
    pub fn is_evaluation(&mut self, call: &Evaluation, exp: ExprId, env: Env) -> OrHalt<bool> {
        let Term::Environment(written) = &call.within else {
            return Ok(false);
        };
        Ok(self.is_quote(&call.quote, exp, env, &[])?
            && self.is_env(call, &written.frames, written.base, env, || {
                LiveTerm::ValueOf(exp, env)
            })?)
    }

    /// Whether `frames` and `base`, which are part of `call`, describe `env`.
    fn is_env(
        &mut self,
        call: &Evaluation,
        frames: &[FrameTerm],
        base: Base,
        env: Env,
        actual: impl FnOnce() -> LiveTerm,
    ) -> OrHalt<bool> {
        let (kind, name) = match self.fit(frames, base, env)? {
            Fit::Same => return Ok(true),
            Fit::Missing(name) => (DifferenceKind::Missing, Some(name)),
            Fit::Extra(name) => (DifferenceKind::Extra, Some(name)),
            Fit::Other => (DifferenceKind::Value, None),
        };
        Ok(self.overlook(kind, || Difference {
            name,
            ..Difference::new(call.clone(), actual())
        }))
    }

    /// Whether `quote` stands for `exp`, which is evaluated in `env` with the names `bound` on top.
    pub fn is_quote(
        &mut self,
        quote: &Quote,
        exp: ExprId,
        env: Env,
        bound: &[Name],
    ) -> OrHalt<bool> {
        let rules = &mut self.context.rules;
        let written = text(quote);
        match self
            .context
            .quotes
            .agreement(rules, written, exp, env, bound)?
        {
            Agreement::Exactly => {}
            Agreement::ButForBrackets => self.notes.push(Note::Bracket),
            Agreement::ButForValues => self.notes.push(Note::ValueInQuote),
            Agreement::Not if self.overlooks == Some(DifferenceKind::Source) => {
                let budget = quotes::ROOM_FOR_SPACES * written.len() + ROOM_FOR_OMISSION;
                let ours = quotes::tokens(rules, exp, budget)?;
                let theirs = quotes::spaced(written, rules.world().semantics.language);
                let is_near = could_be_copy(&theirs, &ours);
                let difference =
                    || Difference::new(Term::Quote(quote.clone()), LiveTerm::ValueOf(exp, env));
                return Ok(is_near && self.overlook(DifferenceKind::Source, difference));
            }
            Agreement::Not => return Ok(false),
        }
        Ok(true)
    }
}

/// The operands of `written`, if it applies `primitive`. `zero?` may also be written `(= e 0)`.
fn written_operands(written: &Term, primitive: Primitive) -> Option<Vec<&Term>> {
    let Term::Primitive(applied, operands) = mere_test(written).unwrap_or(written) else {
        return None;
    };
    if *applied == primitive {
        return Some(operands.iter().collect());
    }
    if *applied != Primitive::Equal || primitive != Primitive::IsZero {
        return None;
    }
    let is_zero =
        |part: &Term| matches!(part, Term::Value(Expval::Number(n)) if n.to_i32() == Some(0));
    match &operands[..] {
        [zero, other] | [other, zero] if is_zero(zero) => Some(vec![other]),
        _ => None,
    }
}

/// The right sides of a written frame, if it binds the names that `binder` will.
fn right_sides_in<'t>(
    frame: &'t FrameTerm,
    binder: &LetParts,
    is_nameless: bool,
) -> Option<Vec<&'t Term>> {
    let bindings = match &frame.contents {
        Contents::Unpack(Some(formals), list)
            if binder.is_unpack && formals.names[..] == *binder.names =>
        {
            return Some(vec![list]);
        }
        Contents::Bindings(bindings) => bindings,
        _ => return None,
    };
    let fits = if binder.is_unpack {
        // A nameless `unpack` is written as a frame with just the list in it.
        let is_list =
            |term: &Term| !matches!(term, Term::Value(Expval::Number(_) | Expval::Bool(_)));
        is_nameless && bindings.len() == 1 && is_list(&bindings[0].value)
    } else if is_nameless {
        true
    } else {
        let mut names = bindings.iter().filter_map(|binding| binding.name);
        let has_dots = bindings.iter().any(|binding| binding.name.is_none());
        if has_dots {
            names.all(|name| binder.names.contains(&name))
        } else {
            names.eq(binder.names.iter().copied())
        }
    };
    fits.then(|| bindings.iter().map(|binding| &binding.value).collect())
}

/// The test and the consequent of a clause of `cond`.
pub fn clause_parts(clause: &Term) -> Vec<&Term> {
    match clause {
        Term::Clause(clause) => clause.test.iter().chain(&clause.then).collect(),
        elided => vec![elided],
    }
}

/// Whether two runs of tokens differ only in one short stretch, as a careless copy would.
fn could_be_copy(written: &str, ours: &str) -> bool {
    let written: Vec<_> = written.split(' ').collect();
    let ours: Vec<_> = ours.split(' ').collect();
    let same_at_start = written
        .iter()
        .zip(&ours)
        .take_while(|(a, b)| a == b)
        .count();
    let from_end = written[same_at_start..]
        .iter()
        .rev()
        .zip(ours[same_at_start..].iter().rev());
    let same_at_end = from_end.take_while(|(a, b)| a == b).count();
    // Each run begins and ends with a space, which gives two empty tokens.
    let same = same_at_start + same_at_end - 2;
    let different = written.len().max(ours.len()) - same_at_start - same_at_end;
    let is_swap = written.len() == ours.len() && different <= SWAPPED_TOKENS && same > 0;
    different == 1 || is_swap || different <= same / 2
}
