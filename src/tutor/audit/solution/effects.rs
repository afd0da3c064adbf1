//! Learns which forms change a value, and whose result an assignment leaves open.

use std::collections::BTreeSet;

use super::model::{Filler, Signature, Sort};
use super::phrase::{FormKey, Phrase, PhraseKind};
use super::probe::{Probe, Prober, TRIALS};

/// Numbers that no probe has otherwise, so that they can be followed into a value and out again.
const MARKERS: [i32; 2] = [37, 41];

/// A sort keeps at most this many samples, counting those that a form has changed.
const CHANGED_SAMPLES: usize = 16;

/// A form is tried on the first sample of a sort, and on this many of the newest.
const NEWEST_SAMPLES: usize = 5;

/// A queue gives the marker only after the numbers that went in before it, which are fewer than this.
const TAKINGS: usize = 4;

impl Prober<'_> {
    /// `let s = subject in begin form(s, ...); s end`, where the subject is in the slot at `position`.
    fn afterwards(&self, probe: &Probe, position: usize) -> Phrase {
        let basics = &self.model.basics;
        let mut probe = probe.clone();
        let subject = probe.exp.slots()[position].clone();
        let name = if let PhraseKind::Name(name) = subject.kind {
            name
        } else {
            let name = basics.tokens.name(probe.exp.slots().len());
            probe.bindings.push((name, subject));
            probe.exp = probe.exp.with_slot(position, basics.variable(name));
            name
        };
        self.closed(&Probe {
            exp: basics.after(&probe.exp, &basics.variable(name)),
            ..probe
        })
    }

    /// The expression in the slot at `position`, or the one that the variable there is bound to.
    fn subject(probe: &Probe, position: usize) -> Phrase {
        let slot = probe.exp.slots()[position];
        let binding = probe
            .bindings
            .iter()
            .find(|(name, _)| PhraseKind::Name(name) == slot.kind);
        binding.map_or(slot, |(_, value)| value).clone()
    }

    /// The value of `sample` as it is printed, and all that the forms can tell about it.
    fn observations(&self, sample: &Phrase, sort: Sort) -> Vec<String> {
        let mut seen = vec![self.reply(sample).text.clone()];
        if sort == Sort::Number {
            return seen;
        }
        for observer in self
            .model
            .signatures
            .iter()
            .filter(|signature| signature.gives_plain_value())
        {
            let [position] = observer.slots_for(sort)[..] else {
                continue;
            };
            // With no other operand to vary, one trial shows all.
            let trials = if observer.slots.len() == 1 { 1 } else { TRIALS };
            for trial in 0..trials {
                let probe = self.probe(&observer.template, &observer.slots, trial);
                seen.push(self.run(&probe.with_value(position, sample)).text.clone());
            }
        }
        seen
    }

    /// The trials that run, with the first sample or one of the last few in the slot at `position`.
    fn probes_on_samples(&self, signature: &Signature, position: Option<usize>) -> Vec<Probe> {
        let trials = if signature.slots.len() == 1 && position.is_some() {
            1
        } else {
            TRIALS
        };
        let mut probes: Vec<_> = (0..trials)
            .map(|trial| self.probe(&signature.template, &signature.slots, trial))
            .collect();
        if let Some(position) = position
            && let Some(origin) = signature.slots[position].origin()
        {
            let samples = &self.model.origins[origin].samples;
            let newest = samples.iter().skip(1).rev().take(NEWEST_SAMPLES);
            let with_sample = |sample| {
                probes
                    .iter()
                    .map(move |probe| probe.with_value(position, sample))
            };
            probes = samples
                .iter()
                .take(1)
                .chain(newest)
                .flat_map(with_sample)
                .collect();
        }
        probes.retain(|probe| !self.run(probe).has_failed());
        probes
    }

    /// Finds the forms after which one of their operands looks different. `sampled` has the forms
    /// that have given a sample without being seen to change anything.
    pub fn find_mutators(&mut self, sampled: &mut BTreeSet<FormKey>) {
        // Without a `let`, nothing can look at a value a second time.
        if !self.model.basics.has_let() {
            return;
        }
        for signature in self.model.signatures.clone() {
            for (position, &slot) in signature.slots.iter().enumerate() {
                let (Filler::Variable(sort) | Filler::Operand(sort @ Sort::Made(_))) = slot else {
                    continue;
                };
                if self.model.is_procedure(sort)
                    || self.model.mutators.contains(&signature.operation())
                {
                    break;
                }
                self.try_as_mutator(&signature, position, sort, sampled);
            }
        }
    }

    /// Sees whether a form changes its operand at `position`, and keeps the changed value as a sample.
    fn try_as_mutator(
        &mut self,
        signature: &Signature,
        position: usize,
        sort: Sort,
        sampled: &mut BTreeSet<FormKey>,
    ) {
        let probes = self.probes_on_samples(signature, Some(position));
        let changes = |probe: &&Probe| {
            let after = self.observations(&self.afterwards(probe, position), sort);
            after != self.observations(&Self::subject(probe, position), sort)
        };
        let changing = probes.iter().find(changes);
        // A form may store a number that only a form which is not known yet can find.
        let may_store = signature.slots.contains(&Filler::Operand(Sort::Number))
            && probes
                .iter()
                .all(|probe| self.run(probe).text == self.run(&probes[0]).text);
        let is_first_guess =
            may_store && !probes.is_empty() && sampled.insert(signature.operation());
        let probe = if is_first_guess {
            changing.or(probes.first())
        } else {
            changing
        };
        let sample = probe.map(|probe| self.afterwards(probe, position));
        if changing.is_some() {
            self.model.mutators.insert(signature.operation());
        }

        let Sort::Made(origin) = sort else { return };
        let origin = &mut self.model.origins[origin];
        // `set x = ...` changes a variable, and not the value that was in it.
        origin.is_mutable |=
            changing.is_some() && matches!(signature.slots[position], Filler::Operand(_));
        if let Some(sample) = sample
            && origin.samples.len() < CHANGED_SAMPLES
            && !origin.samples.contains(&sample)
        {
            origin.samples.push(sample);
        }
    }

    /// A value that `signature` has put `marker` into, through the slot at `position`.
    fn holding(
        &self,
        signature: &Signature,
        position: usize,
        marker: i32,
    ) -> Option<(Phrase, Sort)> {
        let marker = self.model.basics.number(marker);
        let probes = self.probes_on_samples(signature, signature.subject());
        let mut marked = probes
            .iter()
            .map(|probe| probe.with_value(position, &marker));
        let probe = marked.find(|probe| !self.run(probe).has_failed())?;
        if !self.model.mutators.contains(&signature.operation()) {
            return Some((self.closed(&probe), signature.result?));
        }
        let subject = signature.subject()?;
        Some((
            self.afterwards(&probe, subject),
            signature.slots[subject].sort()?,
        ))
    }

    /// Tells the numbers that are sizes and indexes from those that a value holds.
    pub fn find_counts(&mut self) {
        for (index, signature) in self.model.signatures.clone().into_iter().enumerate() {
            for position in signature.slots_for(Sort::Number) {
                if self.is_count(&signature, position) {
                    self.model.signatures[index].slots[position] = Filler::Count;
                }
            }
        }
    }

    /// Whether a slot is like the `3` of `newarray(3, x)` or of `read-array(a, 3)`.
    fn is_count(&self, signature: &Signature, position: usize) -> bool {
        if signature.slots[position] != Filler::Operand(Sort::Number) {
            return false;
        }
        let may_be_count = if signature.takes_made_value() {
            !self.is_stored(signature, position)
        } else {
            signature
                .result
                .is_some_and(|sort| self.model.is_mutable(sort))
        };
        let takes_other_sort = |other: &Signature| {
            other.template == signature.template && other.slots[position].origin().is_some()
        };
        may_be_count
            && !self.takes_anything(&signature.template, &signature.slots, position)
            && !self.model.signatures.iter().any(takes_other_sort)
    }

    /// Whether the number at `position` can be seen in the value afterwards.
    fn is_stored(&self, signature: &Signature, position: usize) -> bool {
        let marker = MARKERS[0];
        let Some((sample, sort @ Sort::Made(_))) = self.holding(signature, position, marker) else {
            return false;
        };
        self.observations(&sample, sort)
            .iter()
            .any(|text| text.contains(&marker.to_string()))
    }

    /// Whether `taker` gives back a number that another form has put in, as `pop` does.
    fn gives_back(&self, taker: &Signature) -> bool {
        let [Filler::Operand(sort)] = taker.slots[..] else {
            return false;
        };
        for putter in &self.model.signatures {
            for (position, &slot) in putter.slots.iter().enumerate() {
                let comes_back = |marker: i32| {
                    let held = self.holding(putter, position, marker);
                    held.is_some_and(|(sample, own_sort)| {
                        own_sort == sort && self.takes_out(taker, &sample, marker)
                    })
                };
                if slot == Filler::Operand(Sort::Number) && MARKERS.into_iter().all(comes_back) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether using `taker` a few times on `sample` gives the `marker`.
    fn takes_out(&self, taker: &Signature, sample: &Phrase, marker: i32) -> bool {
        let mut probe = Probe {
            bindings: Vec::new(),
            exp: taker.template.filled([sample.clone()]),
        };
        for _ in 0..TAKINGS {
            if self.run(&probe).text == marker.to_string() {
                return true;
            }
            probe = probe.with_slot(0, self.afterwards(&probe, 0));
        }
        false
    }

    /// Whether the result of a form is one that a student could not know, or need not follow. `own`
    /// are the form's signatures, and `seeds` are the solution's tests.
    fn is_effect(&self, own: &[&Signature], seeds: &[Phrase]) -> bool {
        let first = own[0];
        let probes: Vec<_> = own
            .iter()
            .flat_map(|signature| self.probes_on_samples(signature, signature.subject()))
            .collect();
        let mut with_values = probes.clone();
        with_values.retain(|probe| self.model.is_value(&self.run(probe)));
        let Some(example) = with_values.first() else {
            return true;
        };
        let value = self.run(example);

        // It gives the same value for different operands, as `setref` gives 23.
        let gives_same_value = |probe: &Probe| {
            let other = self.run(probe);
            other.text == value.text && other.tag == value.tag
        };
        let is_constant = with_values.iter().all(gives_same_value)
            && with_values.iter().any(|probe| probe.exp != example.exp);
        if self.model.mutators.contains(&first.operation()) {
            let is_tested = seeds
                .iter()
                .any(|seed| self.uses_result(seed, first.operation(), false));
            return is_constant
                || (!is_tested && !own.iter().any(|signature| self.gives_back(signature)));
        }
        if is_constant && (self.model.basics.is_number(&value) || first.takes_made_value()) {
            return true;
        }
        let is_call = first
            .slots
            .iter()
            .filter_map(|slot| slot.sort())
            .any(|sort| self.model.is_procedure(sort));
        let is_maker = matches!(first.result, Some(Sort::Made(_))) && !first.takes_made_value();
        !is_call
            && (is_constant || !is_maker)
            && probes.iter().all(|probe| self.prints_itself(probe))
    }

    /// Whether the form of `probe` prints something, and its operands do not.
    fn prints_itself(&self, probe: &Probe) -> bool {
        let prints = |exp: &Phrase| {
            self.reply(exp)
                .printed
                .as_ref()
                .is_some_and(|text| !text.is_empty())
        };
        prints(&self.closed(probe))
            && !probe
                .exp
                .slots()
                .iter()
                .any(|slot| slot.is_expression() && prints(slot))
    }

    /// Whether `exp` hands the result of `operation` to another form, or has it for its own value.
    /// `is_dropped` says that the value of `exp` itself is not used.
    fn uses_result(&self, exp: &Phrase, operation: FormKey, is_dropped: bool) -> bool {
        let basics = &self.model.basics;
        if exp.is_expression() && exp.operation() == operation && !is_dropped {
            return true;
        }
        if let Some((name, value, body)) = basics.as_let(exp) {
            return self.uses_result(value, operation, !body.names().contains(&name))
                || self.uses_result(body, operation, is_dropped);
        }
        // The body of a procedure or a loop may be there for its effect, so only plain forms count.
        let is_plain = !exp.is_variadic()
            && !exp
                .parts
                .iter()
                .any(|part| matches!(part.kind, PhraseKind::Name(_)));
        let slots = exp.slots();
        slots.iter().enumerate().any(|(position, slot)| {
            let is_slot_dropped = if basics.is_sequence(exp) {
                is_dropped || position + 1 < slots.len()
            } else {
                !is_plain || (is_dropped && exp.operation() != operation)
            };
            self.uses_result(slot, operation, is_slot_dropped)
        })
    }

    /// Finds the forms whose result the assignment leaves open. `seeds` are the solution's tests.
    pub fn find_effects(&mut self, seeds: &[Phrase]) {
        let operations: BTreeSet<_> = self
            .model
            .signatures
            .iter()
            .map(Signature::operation)
            .collect();
        for operation in operations {
            let own: Vec<_> = self.model.signatures_of(operation).collect();
            if !self.is_effect(&own, seeds) {
                continue;
            }
            let other_result = match self.model.truth(true) {
                Some(truth) if own[0].result != Some(Sort::Bool) => truth.clone(),
                _ => self.model.basics.number(MARKERS[0]),
            };
            self.model.effects.insert(operation, other_result);
        }
        let effects = &self.model.effects;
        self.model.signatures.retain_mut(|signature| {
            if effects.contains_key(&signature.operation()) {
                signature.result = None;
                return true;
            }
            // Where a form that has values gives none, the solution has shown an error in its own way.
            signature.result.is_some()
        });
    }
}
