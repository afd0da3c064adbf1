//! Whether a written environment describes the true one.
//!
//! It must have every visible binding, and no binding that the true one lacks. So for each name,
//! the written values are some of the true ones, in order, starting with the newest.

use super::live::Live;
use super::names::key;
use super::rules::Stepped;
use super::search::{DifferenceKind, Search};
use super::step::Note;
use crate::runtime::{Closure, Env, Value};
use crate::show::term::{Base, Contents, Expval, FrameTerm, Recursive, Term};
use crate::support::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Same,
    Missing(Name),
    Extra(Name),
    Other,
}

/// A binding of a live environment, with the environment whose front it is in.
#[derive(Clone, Copy)]
struct Bound {
    name: Name,
    value: Value,
    home: Env,
}

#[derive(Clone, Copy)]
enum Said<'t> {
    Term(&'t Term),
    Recursive(&'t Recursive),
    /// By way of a name that is known to stand for a live environment.
    Bound(Bound),
}

#[derive(Clone, Copy)]
struct Entry<'t> {
    name: Name,
    said: Said<'t>,
    /// A `...` comes before it, which may hide newer bindings.
    is_after_gap: bool,
}

/// A written environment, with its definitions written out.
#[derive(Default)]
struct Spelt<'t> {
    entries: Vec<Entry<'t>>,
    has_gap: bool,
    /// The name that it ends in, if that has no meaning yet.
    unknown: Option<Name>,
}

impl<'t> Spelt<'t> {
    fn push(&mut self, name: Option<Name>, said: Said<'t>) {
        self.entries.push(Entry {
            name: name.unwrap_or(Name::ANONYMOUS),
            said,
            is_after_gap: self.has_gap,
        });
    }

    fn push_frame(&mut self, frame: &'t FrameTerm, is_nameless: bool) {
        match &frame.contents {
            Contents::Bindings(bindings) => {
                for binding in bindings {
                    let is_gap = matches!(binding.value, Term::Elided)
                        && binding.name.is_none()
                        && (!is_nameless || bindings.len() > 16);
                    self.has_gap |= is_gap;
                    if !is_gap {
                        self.push(binding.name, Said::Term(&binding.value));
                    }
                }
            }
            Contents::Recursive(procedures) => {
                for procedure in procedures {
                    match procedure {
                        Some(found) => self.push(
                            found.signature.as_ref().map(|own| own.0),
                            Said::Recursive(found),
                        ),
                        None => self.has_gap = true,
                    }
                }
            }
            Contents::Unpack(_, list) => self.push(None, Said::Term(list)),
            Contents::Elided => self.has_gap = true,
        }
    }
}

impl<'a> Search<'a> {
    fn is_nameless(&self) -> bool {
        self.known.rules.world().semantics.language.uses_addresses()
    }

    fn bindings(&self, env: Env) -> Vec<Bound> {
        let mut all = Vec::new();
        for (home, frame) in self.known.rules.world().frames(env) {
            all.extend(frame.bindings.into_iter().map(|(name, value)| Bound { name, value, home }));
        }
        all
    }

    /// The environment that a name which is never defined stands for, if that is settled.
    fn guessed(&self, name: Name) -> Option<Env> {
        let wanted = key(name);
        let here =
            self.meanings.iter().find(|meaning| meaning.0.is_none() && key(meaning.1) == wanted);
        let initial = wanted.text().starts_with("init").then_some(self.known.rules.world().initial);
        here.map(|meaning| meaning.2).or(self.known.names.guessed.get(&wanted).copied()).or(initial)
    }

    pub fn fit(&mut self, frames: &[FrameTerm], base: Base, env: Env) -> Stepped<Fit> {
        let mut named = None;
        if let (Base::Named(name, offset), []) = (base, frames) {
            match self.namings.find(name, offset, None) {
                Some(index) if self.known.names.fits.contains(&(index, env)) => {
                    return Ok(Fit::Same);
                }
                Some(index) => named = Some((Some(index), name, env)),
                None if self.guessed(name) == Some(env) => return Ok(Fit::Same),
                None => {}
            }
        }
        if self.overlooks.is_none() && self.plainly_differs(frames, env) {
            return Ok(Fit::Other);
        }
        let Some(spelt) = self.spell(frames, base) else { return Ok(Fit::Other) };
        let actual = self.bindings(env);
        self.known.rules.spend((actual.len() + spelt.entries.len()) / 32)?;
        let fit = match spelt.unknown {
            Some(name) => self.fit_guessing(&spelt, name, env, &actual)?,
            None => self.fit_entries(spelt.entries, spelt.has_gap, actual)?,
        };
        self.meanings.extend(named.filter(|_| fit == Fit::Same));
        Ok(fit)
    }

    /// A long search meets the same source in many environments, most of which differ at once.
    fn plainly_differs(&self, frames: &[FrameTerm], env: Env) -> bool {
        let Some(Contents::Bindings(bindings)) = frames.first().map(|frame| &frame.contents) else {
            return false;
        };
        let Some((Some(name), Term::Value(Expval::Number(number)))) =
            bindings.first().map(|first| (first.name, &first.value))
        else {
            return false;
        };
        let world = self.known.rules.world();
        let found = world.frame(env).and_then(|frame| frame.get(name));
        found.is_some_and(|value| world.heap.number(value).as_ref() != Some(number))
    }

    /// `None` if its definitions go round in a circle.
    fn spell<'t>(&mut self, mut frames: &'t [FrameTerm], mut base: Base) -> Option<Spelt<'t>>
    where
        'a: 't,
    {
        let (mut spelt, mut extended, is_nameless) = (Spelt::default(), None, self.is_nameless());
        for _ in 0..=self.namings.count() {
            frames.iter().for_each(|frame| spelt.push_frame(frame, is_nameless));
            let Base::Named(name, offset) = base else {
                spelt.has_gap |= base != Base::Empty;
                self.notes.extend((base == Base::LeftOut).then_some(Note::NoEnvironment));
                return Some(spelt);
            };
            extended = self.namings.find(name, offset, extended);
            match (extended, extended.is_none().then(|| self.guessed(name)).flatten()) {
                (Some(index), _) => {
                    let env = self.namings.env(index);
                    (frames, base) = (&env.frames, env.base);
                    continue;
                }
                (_, Some(env)) => self
                    .bindings(env)
                    .into_iter()
                    .for_each(|bound| spelt.push(Some(bound.name), Said::Bound(bound))),
                _ => spelt.unknown = Some(name).filter(|_| !spelt.has_gap),
            }
            return Some(spelt);
        }
        None
    }

    /// Gives `name` the longest tail of `env` with which the entries before it fit.
    fn fit_guessing(
        &mut self,
        spelt: &Spelt,
        name: Name,
        env: Env,
        actual: &[Bound],
    ) -> Stepped<Fit> {
        let world = self.known.rules.world();
        let parents = world.frames(env).map(|(_, frame)| frame.parent);
        let tails: Vec<_> =
            [env].into_iter().chain(parents).take(spelt.entries.len() + 3).collect();
        for tail in tails {
            self.known.rules.spend(actual.len() / 32)?;
            let mark = self.mark();
            self.meanings.push((None, name, tail));
            self.compared.clear();
            let mut whole = Spelt { entries: spelt.entries.clone(), ..Spelt::default() };
            self.bindings(tail)
                .into_iter()
                .for_each(|bound| whole.push(Some(bound.name), Said::Bound(bound)));
            if self.fit_entries(whole.entries, false, actual.to_vec())? == Fit::Same {
                return Ok(Fit::Same);
            }
            self.undo(mark);
        }
        Ok(Fit::Other)
    }

    fn fit_entries(
        &mut self,
        mut entries: Vec<Entry>,
        has_gap: bool,
        mut actual: Vec<Bound>,
    ) -> Stepped<Fit> {
        if self.is_nameless() {
            return self.fit_positions(&entries, has_gap, &actual);
        }
        entries.sort_by_key(|entry| entry.name.index());
        actual.sort_by_key(|bound| bound.name.index());
        let (mut entries, mut actual, mut fit) = (&entries[..], &actual[..], Fit::Same);
        while let Some(name) = [entries.first().map(|e| e.name), actual.first().map(|b| b.name)]
            .into_iter()
            .flatten()
            .min_by_key(|name| name.index())
        {
            let (said, bound);
            (said, entries) = entries.split_at(entries.partition_point(|entry| entry.name == name));
            (bound, actual) = actual.split_at(actual.partition_point(|bound| bound.name == name));
            fit = match (fit, self.fit_name(name, said, has_gap, bound)?) {
                (_, Fit::Same) => fit,
                (Fit::Same, found) if self.overlooks.is_some() => found,
                (Fit::Missing(_), Fit::Missing(_)) | (Fit::Extra(_), Fit::Extra(_)) => fit,
                _ => return Ok(Fit::Other),
            };
        }
        Ok(fit)
    }

    fn fit_name(
        &mut self,
        name: Name,
        said: &[Entry],
        has_gap: bool,
        bound: &[Bound],
    ) -> Stepped<Fit> {
        if said.is_empty() {
            return Ok(if has_gap { Fit::Same } else { Fit::Missing(name) });
        } else if self.trying(|search| search.starts_alike(said, bound))? {
            return Ok(Fit::Same);
        } else if self.overlooks.is_none() {
            return Ok(Fit::Other);
        } else if self.is_among(said, bound)? {
            return Ok(Fit::Missing(name));
        } else if said.len() == bound.len() {
            // One of them has the wrong value, and none is too many.
            return Ok(Fit::Other);
        }
        for extra in 0..said.len().min(8) {
            let rest = [&said[..extra], &said[extra + 1..]].concat();
            if bound.is_empty()
                || !rest.is_empty() && self.trying(|search| search.starts_alike(&rest, bound))?
            {
                return Ok(Fit::Extra(name));
            }
        }
        Ok(Fit::Other)
    }

    fn starts_alike(&mut self, said: &[Entry], bound: &[Bound]) -> Stepped<bool> {
        match (said, bound) {
            ([first, ..], _) if first.is_after_gap => self.is_among(said, bound),
            ([first, said @ ..], [newest, bound @ ..]) => {
                Ok(self.is_bound(first.said, *newest)? && self.is_among(said, bound)?)
            }
            _ => Ok(false),
        }
    }

    /// Whether `said` are some of `bound`, in order. To overlook a value here would pair any two.
    fn is_among(&mut self, said: &[Entry], bound: &[Bound]) -> Stepped<bool> {
        let overlooks = self.overlooks;
        self.overlooks = overlooks.filter(|&kind| kind != DifferenceKind::Value);
        let mut said = said.iter().peekable();
        let mut outcome = Ok(());
        for &bound in bound {
            let Some(next) = said.peek() else { break };
            match self.trying(|search| search.is_bound(next.said, bound)) {
                Ok(true) => drop(said.next()),
                Ok(false) => {}
                Err(halt) => outcome = Err(halt),
            }
        }
        self.overlooks = overlooks;
        outcome.map(|()| said.next().is_none())
    }

    /// Without names, a binding is known by its position, so none may be left out.
    fn fit_positions(&mut self, said: &[Entry], has_gap: bool, bound: &[Bound]) -> Stepped<Fit> {
        let fixed = said.partition_point(|entry| !entry.is_after_gap);
        let mut is_same = said.len() == bound.len() || has_gap && said.len() < bound.len();
        for (entry, &bound) in said[..fixed].iter().zip(bound) {
            is_same = is_same && self.is_bound(entry.said, bound)?;
        }
        Ok(match is_same && self.is_among(&said[fixed..], &bound[fixed..])? {
            true => Fit::Same,
            false if self.overlooks.is_none() => Fit::Other,
            false if self.is_among(said, bound)? => Fit::Missing(Name::ANONYMOUS),
            false => Fit::Other,
        })
    }

    fn closure(&self, Bound { value, home, .. }: Bound) -> Option<Closure> {
        match value {
            Value::Unclosed(exp) => Some(Closure { exp, env: home }),
            _ => self.known.rules.world().closure(value),
        }
    }

    fn is_bound(&mut self, said: Said, bound: Bound) -> Stepped<bool> {
        self.binding = Some(bound.name);
        match (said, self.closure(bound)) {
            (Said::Term(Term::Elided), _) => Ok(true),
            (Said::Term(Term::Value(Expval::Procedure(written))), Some(closure)) => {
                self.is_procedure(written, closure)
            }
            (Said::Term(Term::Value(expval)), _) => self.is_value(expval, bound.value),
            (Said::Term(term), _) => Ok(self.came_from(term, bound)),
            (Said::Recursive(written), Some(closure)) if closure.env == bound.home => self
                .is_signature(written.signature.as_ref().map(|own| &own.1), &written.body, closure),
            (Said::Recursive(_), _) => Ok(false),
            (Said::Bound(other), closure) => {
                let (world, theirs) = (self.known.rules.world(), self.closure(other));
                let number = world.heap.number(other.value);
                let is_equal = other.value == bound.value
                    || number.is_some() && number == world.heap.number(bound.value);
                Ok(closure == theirs && (closure.is_some() || is_equal))
            }
        }
    }

    /// `[x=(value-of <<e>> ρ)]` may be kept after the binding is made, if that is how it was made.
    fn came_from(&mut self, term: &Term, bound: Bound) -> bool {
        let Some(operation) = self.known.origins.get(&bound.home).cloned() else { return false };
        let frame = self
            .known
            .rules
            .world()
            .frame(bound.home)
            .map(|frame| frame.bindings)
            .unwrap_or_default();
        let from_end = frame.iter().rev().position(|binding| *binding == (bound.name, bound.value));
        let operand: Option<&Live> =
            from_end.and_then(|position| operation.operands.iter().rev().nth(position));
        let taken = self.known.rules.taken.len();
        let reached =
            operand.and_then(|operand| self.briefly(|search| search.reach(operand.clone(), term)));
        self.known.rules.taken.truncate(taken);
        reached.is_some()
    }
}
