//! Whether a written environment describes the true one.
//!
//! It must have every visible binding, and no binding that the true one lacks. So for each name,
//! the written values are some of the true ones, in order, starting with the newest.

use super::names::key;
use super::rules::OrHalt;
use super::search::{DifferenceKind, NameUse, Search};
use super::step::Note;
use crate::runtime::{Closure, Env, Value};
use crate::show::term::{Base, Contents, Expval, FrameTerm, Recursive, Term};
use crate::support::Name;

/// Comparing this many bindings costs as much fuel as one rule.
const BINDINGS_PER_RULE: usize = 32;

/// A trace shows this many values of a nameless frame. In a longer one, `...` stands for the rest.
const LONGEST_NAMELESS_FRAME: usize = 16;

/// A name that is never defined may hide this many frames more than are written before it.
const SPARE_FRAMES: usize = 3;

/// A binding that is one too many is looked for among this many of the same name.
const MOST_OF_ONE_NAME: usize = 8;

/// How a written environment compares with the true one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Same,
    /// It is right but for a binding of this name that it lacks.
    Missing(Name),
    /// It is right but for a binding of this name that it should not have.
    Extra(Name),
    Other,
}

/// A binding of the true environment.
#[derive(Clone, Copy)]
struct ActualBinding {
    name: Name,
    value: Value,
    /// The environment whose first frame holds it.
    home: Env,
}

/// What a student has written for the value of a binding.
#[derive(Clone, Copy)]
enum WrittenValue<'t> {
    Term(&'t Term),
    Recursive(&'t Recursive),
    /// The binding comes from a name, such as `ρ`, that is known to stand for a true environment.
    Actual(ActualBinding),
}

#[derive(Clone, Copy)]
struct WrittenBinding<'t> {
    name: Name,
    value: WrittenValue<'t>,
    /// A `...` comes before it, which may hide newer bindings.
    is_after_gap: bool,
}

/// A written environment as one list of bindings, with its definitions written out.
#[derive(Default)]
struct WrittenEnv<'t> {
    bindings: Vec<WrittenBinding<'t>>,
    /// Whether it has a `...`.
    has_gap: bool,
    /// The name that it ends in, if that has no meaning yet.
    unknown_base: Option<Name>,
}

impl<'t> WrittenEnv<'t> {
    fn push(&mut self, name: Option<Name>, value: WrittenValue<'t>) {
        let name = name.unwrap_or(Name::ANONYMOUS);
        self.bindings.push(WrittenBinding {
            name,
            value,
            is_after_gap: self.has_gap,
        });
    }

    fn push_actual(&mut self, bindings: Vec<ActualBinding>) {
        for binding in bindings {
            self.push(Some(binding.name), WrittenValue::Actual(binding));
        }
    }

    fn push_frame(&mut self, frame: &'t FrameTerm, is_nameless: bool) {
        match &frame.contents {
            Contents::Bindings(bindings) => {
                // In a short nameless frame, `...` is one value that is left out.
                let dots_are_gap = !is_nameless || bindings.len() > LONGEST_NAMELESS_FRAME;
                for binding in bindings {
                    let is_dots = binding.name.is_none() && matches!(binding.value, Term::Elided);
                    if is_dots && dots_are_gap {
                        self.has_gap = true;
                    } else {
                        self.push(binding.name, WrittenValue::Term(&binding.value));
                    }
                }
            }
            Contents::Recursive(procedures) => {
                for procedure in procedures {
                    if let Some(procedure) = procedure {
                        let name = procedure.signature.as_ref().map(|(name, _)| *name);
                        self.push(name, WrittenValue::Recursive(procedure));
                    } else {
                        self.has_gap = true;
                    }
                }
            }
            Contents::Unpack(_, list) => self.push(None, WrittenValue::Term(list)),
            Contents::Elided => self.has_gap = true,
        }
    }
}

impl<'a> Search<'a> {
    fn is_nameless(&self) -> bool {
        self.context
            .rules
            .world()
            .semantics
            .language
            .uses_addresses()
    }

    fn actual_bindings(&self, env: Env) -> Vec<ActualBinding> {
        let mut all = Vec::new();
        for (home, frame) in self.context.rules.world().frames(env) {
            for (name, value) in frame.bindings {
                all.push(ActualBinding { name, value, home });
            }
        }
        all
    }

    /// The environment that a name which is never defined stands for, if that is settled.
    fn guessed(&self, name: Name) -> Option<Env> {
        let wanted = key(name);
        let is_guess_at_it =
            |used: &&NameUse| used.definition.is_none() && key(used.name) == wanted;
        if let Some(used) = self.name_uses.iter().find(is_guess_at_it) {
            Some(used.env)
        } else if let Some(&env) = self.context.names.guessed.get(&wanted) {
            Some(env)
        } else if wanted.text().starts_with("init") {
            // The book calls it `init-env`.
            Some(self.context.rules.world().initial)
        } else {
            None
        }
    }

    /// Compares the written `frames` and `base` with `env`.
    pub fn fit(&mut self, frames: &[FrameTerm], base: Base, env: Env) -> OrHalt<Fit> {
        // An environment that is only a name may have been compared before.
        let mut name_use = None;
        if frames.is_empty()
            && let Base::Named(name, offset) = base
        {
            let definition = self.definitions.find(name, offset, None);
            let is_settled = match definition {
                Some(index) => self.context.names.fits.contains(&(index, env)),
                None => self.guessed(name) == Some(env),
            };
            if is_settled {
                return Ok(Fit::Same);
            }
            if definition.is_some() {
                name_use = Some(NameUse {
                    definition,
                    name,
                    env,
                });
            }
        }
        if self.overlooks.is_none() && self.first_number_differs(frames, env) {
            return Ok(Fit::Other);
        }
        let Some(written) = self.write_out(frames, base) else {
            return Ok(Fit::Other);
        };
        let actual = self.actual_bindings(env);
        self.context
            .rules
            .spend((actual.len() + written.bindings.len()) / BINDINGS_PER_RULE)?;
        let fit = match written.unknown_base {
            Some(name) => self.fit_guessing(&written, name, env, &actual)?,
            None => self.fit_bindings(written, actual)?,
        };
        if fit == Fit::Same {
            self.name_uses.extend(name_use);
        }
        Ok(fit)
    }

    /// A quick test that rules out most environments. A recursion meets the same source in
    /// `[n=[3]]ρ`, `[n=[2]]ρ` and so on, and these differ in their first number.
    fn first_number_differs(&self, frames: &[FrameTerm], env: Env) -> bool {
        let world = self.context.rules.world();
        if let Some(frame) = frames.first()
            && let Contents::Bindings(bindings) = &frame.contents
            && let Some(first) = bindings.first()
            && let Some(name) = first.name
            && let Term::Value(Expval::Number(number)) = &first.value
            && let Some(value) = world.frame(env).and_then(|frame| frame.get(name))
        {
            return world.heap.number(value).as_ref() != Some(number);
        }
        false
    }

    /// Replaces each name by its definition. The result is `None` if they go round in a circle.
    fn write_out<'t>(
        &mut self,
        mut frames: &'t [FrameTerm],
        mut base: Base,
    ) -> Option<WrittenEnv<'t>>
    where
        'a: 't,
    {
        let is_nameless = self.is_nameless();
        let mut written = WrittenEnv::default();
        let mut definition = None;
        for _ in 0..=self.definitions.count() {
            for frame in frames {
                written.push_frame(frame, is_nameless);
            }
            let Base::Named(name, offset) = base else {
                written.has_gap |= base != Base::Empty;
                if base == Base::LeftOut {
                    self.notes.push(Note::NoEnvironment);
                }
                return Some(written);
            };
            definition = self.definitions.find(name, offset, definition);
            let Some(index) = definition else {
                if let Some(env) = self.guessed(name) {
                    written.push_actual(self.actual_bindings(env));
                } else if !written.has_gap {
                    written.unknown_base = Some(name);
                }
                return Some(written);
            };
            let defined = self.definitions.env(index);
            frames = &defined.frames;
            base = defined.base;
        }
        None
    }

    /// Gives `name` the longest tail of `env` with which the bindings before it fit. If `[y=[2]]ρ7`
    /// is written for `[y=[2]][x=[1]]ρ`, then `ρ7` comes to mean `[x=[1]]ρ`.
    fn fit_guessing(
        &mut self,
        written: &WrittenEnv,
        name: Name,
        env: Env,
        actual: &[ActualBinding],
    ) -> OrHalt<Fit> {
        let parents = self
            .context
            .rules
            .world()
            .frames(env)
            .map(|(_, frame)| frame.parent);
        let most_tails = written.bindings.len() + SPARE_FRAMES;
        let tails: Vec<_> = [env].into_iter().chain(parents).take(most_tails).collect();
        for tail in tails {
            self.context.rules.spend(actual.len() / BINDINGS_PER_RULE)?;
            let mark = self.mark();
            self.name_uses.push(NameUse {
                definition: None,
                name,
                env: tail,
            });
            self.compared.clear();
            let mut whole = WrittenEnv {
                bindings: written.bindings.clone(),
                ..WrittenEnv::default()
            };
            whole.push_actual(self.actual_bindings(tail));
            if self.fit_bindings(whole, actual.to_vec())? == Fit::Same {
                return Ok(Fit::Same);
            }
            self.undo(mark);
        }
        Ok(Fit::Other)
    }

    /// Compares the two lists one name at a time, since bindings of different names may be written
    /// in any order.
    fn fit_bindings(&mut self, written: WrittenEnv, mut actual: Vec<ActualBinding>) -> OrHalt<Fit> {
        let WrittenEnv {
            bindings: mut written,
            has_gap,
            ..
        } = written;
        if self.is_nameless() {
            return self.fit_positions(&written, has_gap, &actual);
        }
        written.sort_by_key(|binding| binding.name.index());
        actual.sort_by_key(|binding| binding.name.index());
        let mut written = &written[..];
        let mut actual = &actual[..];
        let mut fit = Fit::Same;
        while let Some(name) = first_name(written, actual) {
            let (written_now, written_later) =
                written.split_at(written.partition_point(|binding| binding.name == name));
            let (actual_now, actual_later) =
                actual.split_at(actual.partition_point(|binding| binding.name == name));
            fit = match (fit, self.fit_name(name, written_now, has_gap, actual_now)?) {
                (_, Fit::Same) => fit,
                (Fit::Same, found) if self.overlooks.is_some() => found,
                // Several differences of one kind count as the first of them.
                (Fit::Missing(_), Fit::Missing(_)) | (Fit::Extra(_), Fit::Extra(_)) => fit,
                _ => return Ok(Fit::Other),
            };
            written = written_later;
            actual = actual_later;
        }
        Ok(fit)
    }

    /// Compares the written bindings of one name with the true ones.
    fn fit_name(
        &mut self,
        name: Name,
        written: &[WrittenBinding],
        has_gap: bool,
        actual: &[ActualBinding],
    ) -> OrHalt<Fit> {
        if written.is_empty() {
            return Ok(if has_gap {
                Fit::Same
            } else {
                Fit::Missing(name)
            });
        }
        if self.trying(|search| search.starts_alike(written, actual))? {
            return Ok(Fit::Same);
        }
        // Only a search for a mistake needs to know how they differ.
        if self.overlooks.is_none() {
            return Ok(Fit::Other);
        }
        if self.is_among(written, actual)? {
            return Ok(Fit::Missing(name));
        }
        if written.len() == actual.len() {
            // One of them has the wrong value, and none is too many.
            return Ok(Fit::Other);
        }
        if actual.is_empty() {
            return Ok(Fit::Extra(name));
        }
        for extra in 0..written.len().min(MOST_OF_ONE_NAME) {
            let others = [&written[..extra], &written[extra + 1..]].concat();
            if self.trying(|search| search.starts_alike(&others, actual))? {
                return Ok(Fit::Extra(name));
            }
        }
        Ok(Fit::Other)
    }

    /// Whether the first written binding is the newest true one, and the others are older ones.
    fn starts_alike(
        &mut self,
        written: &[WrittenBinding],
        actual: &[ActualBinding],
    ) -> OrHalt<bool> {
        match (written, actual) {
            ([first, ..], _) if first.is_after_gap => self.is_among(written, actual),
            ([first, others @ ..], [newest, older @ ..]) => {
                Ok(self.is_value_of(first.value, *newest)? && self.is_among(others, older)?)
            }
            _ => Ok(false),
        }
    }

    /// Whether the `written` bindings are some of the `actual` ones, in order.
    fn is_among(&mut self, written: &[WrittenBinding], actual: &[ActualBinding]) -> OrHalt<bool> {
        // If a wrong value were overlooked here, any two bindings would match.
        let overlooks = self.overlooks;
        self.overlooks = overlooks.filter(|&kind| kind != DifferenceKind::Value);
        let mut matched = 0;
        let mut halt = None;
        for &binding in actual {
            let Some(next) = written.get(matched) else {
                break;
            };
            match self.trying(|search| search.is_value_of(next.value, binding)) {
                Ok(true) => matched += 1,
                Ok(false) => {}
                Err(error) => halt = Some(error),
            }
        }
        self.overlooks = overlooks;
        match halt {
            Some(halt) => Err(halt),
            None => Ok(matched == written.len()),
        }
    }

    /// Without names, a binding is known by its position, so only a `...` may leave any out.
    fn fit_positions(
        &mut self,
        written: &[WrittenBinding],
        has_gap: bool,
        actual: &[ActualBinding],
    ) -> OrHalt<Fit> {
        let gap = written.partition_point(|binding| !binding.is_after_gap);
        let mut is_same =
            written.len() == actual.len() || (has_gap && written.len() < actual.len());
        for (written, &actual) in written[..gap].iter().zip(actual) {
            is_same = is_same && self.is_value_of(written.value, actual)?;
        }
        if is_same && self.is_among(&written[gap..], &actual[gap..])? {
            Ok(Fit::Same)
        } else if self.overlooks.is_some() && self.is_among(written, actual)? {
            Ok(Fit::Missing(Name::ANONYMOUS))
        } else {
            Ok(Fit::Other)
        }
    }

    fn closure(&self, binding: ActualBinding) -> Option<Closure> {
        match binding.value {
            Value::Unclosed(exp) => Some(Closure {
                exp,
                env: binding.home,
            }),
            value => self.context.rules.world().closure(value),
        }
    }

    /// Whether `written` is the value of the binding `actual`.
    fn is_value_of(&mut self, written: WrittenValue, actual: ActualBinding) -> OrHalt<bool> {
        self.binding = Some(actual.name);
        match (written, self.closure(actual)) {
            (WrittenValue::Term(Term::Elided), _) => Ok(true),
            (WrittenValue::Term(Term::Value(Expval::Procedure(procedure))), Some(closure)) => {
                self.is_procedure(procedure, closure)
            }
            (WrittenValue::Term(Term::Value(expval)), _) => self.is_value(expval, actual.value),
            (WrittenValue::Term(term), _) => Ok(self.came_from(term, actual)),
            (WrittenValue::Recursive(procedure), Some(closure)) if closure.env == actual.home => {
                let formals = procedure.signature.as_ref().map(|(_, formals)| formals);
                self.is_signature(formals, &procedure.body, closure)
            }
            (WrittenValue::Recursive(_), _) => Ok(false),
            (WrittenValue::Actual(other), _) => Ok(self.have_same_value(other, actual)),
        }
    }

    fn have_same_value(&self, first: ActualBinding, second: ActualBinding) -> bool {
        let heap = &self.context.rules.world().heap;
        match (self.closure(first), self.closure(second)) {
            (None, None) => {
                let number = heap.number(first.value);
                first.value == second.value
                    || (number.is_some() && number == heap.number(second.value))
            }
            (first, second) => first == second,
        }
    }

    /// `[x=(value-of <<e>> ρ)]` may be kept after the binding is made, if that is how it was made.
    fn came_from(&mut self, term: &Term, actual: ActualBinding) -> bool {
        let Some(operation) = self.context.origins.get(&actual.home) else {
            return false;
        };
        let Some(frame) = self.context.rules.world().frame(actual.home) else {
            return false;
        };
        // The operator of a call is an operand too, so the two lists are paired from their ends.
        let mut pairs = frame
            .bindings
            .iter()
            .rev()
            .zip(operation.operands.iter().rev());
        let Some((_, operand)) =
            pairs.find(|(binding, _)| **binding == (actual.name, actual.value))
        else {
            return false;
        };
        let operand = operand.clone();
        let rules_before = self.context.rules.taken.len();
        let reached = self.briefly(|search| search.reach(operand, term));
        self.context.rules.taken.truncate(rules_before);
        reached.is_some()
    }
}

/// The name that comes first in either of two sorted lists.
fn first_name(written: &[WrittenBinding], actual: &[ActualBinding]) -> Option<Name> {
    let written = written.first().map(|binding| binding.name);
    let actual = actual.first().map(|binding| binding.name);
    written
        .into_iter()
        .chain(actual)
        .min_by_key(|name| name.index())
}
