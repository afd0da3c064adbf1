//! Learns which forms change a value, and whose result an assignment leaves open.

use std::collections::BTreeSet;

use super::model::{Filler, Signature, Sort};
use super::phrase::{FormKey, Phrase, PhraseKind};
use super::probe::{Probe, Prober, TRIALS};

/// Numbers that no probe has otherwise, so that they can be followed into a value and out again.
const MARKERS: [i32; 2] = [37, 41];
const CHANGED_SAMPLES: usize = 16;

impl Prober<'_> {
    /// `let s = subject in begin form(s, ...); s end`, where the subject is in the slot at `position`.
    fn afterwards(&self, probe: &Probe, position: usize) -> Phrase {
        let (basics, mut probe) = (&self.model.basics, probe.clone());
        let name = match probe.exp.slots()[position].kind {
            PhraseKind::Name(name) => name,
            _ => {
                let name = basics.tokens.name(probe.exp.slots().len());
                probe.bindings.push((name, probe.exp.slots()[position].clone()));
                probe.exp = probe.exp.with_slot(position, basics.variable(name));
                name
            }
        };
        self.closed(&Probe { exp: basics.after(&probe.exp, &basics.variable(name)), ..probe })
    }

    fn subject(&self, probe: &Probe, position: usize) -> Phrase {
        let slot = probe.exp.slots()[position];
        let bound = probe.bindings.iter().find(|it| PhraseKind::Name(it.0) == slot.kind);
        bound.map_or(slot, |binding| &binding.1).clone()
    }

    /// The value of `sample` as it is printed, and all that the forms can tell about it.
    fn observations(&self, sample: &Phrase, sort: Sort) -> Vec<String> {
        let mut seen = vec![self.reply(sample).text.clone()];
        let observes = |it: &&Signature| {
            matches!(it.result, Some(Sort::Number | Sort::Bool)) && sort != Sort::Number
        };
        for observer in self.model.signatures.iter().filter(observes) {
            let [position] = observer.slots_for(sort)[..] else { continue };
            for trial in if observer.slots.len() == 1 { 0..1 } else { 0..TRIALS } {
                let probe = self.probe(&observer.template, &observer.slots, trial);
                seen.push(self.run(&probe.with_value(position, sample)).text.clone());
            }
        }
        seen
    }

    /// The trials that run, with the first sample or one of the last few in the slot at `position`.
    fn probes_on_samples(&self, signature: &Signature, position: Option<usize>) -> Vec<Probe> {
        let trials = 0..if signature.slots.len() == 1 && position.is_some() { 1 } else { TRIALS };
        let mut probes: Vec<_> =
            trials.map(|trial| self.probe(&signature.template, &signature.slots, trial)).collect();
        if let Some((position, origin)) =
            position.and_then(|at| Some((at, signature.slots[at].origin()?)))
        {
            let samples = &self.model.origins[origin].samples;
            let chosen = samples.iter().take(1).chain(samples.iter().skip(1).rev().take(5));
            probes = chosen
                .flat_map(|sample| probes.iter().map(|it| it.with_value(position, sample)))
                .collect();
        }
        probes.retain(|probe| !self.run(probe).has_failed());
        probes
    }

    /// Finds the forms after which one of their operands looks different.
    pub fn find_mutators(&mut self, extended: &mut BTreeSet<FormKey>) {
        for signature in self.model.signatures.clone() {
            let (operation, has_let) = (signature.operation(), self.model.basics.has_let());
            for (position, slot) in signature.slots.iter().enumerate().filter(|_| has_let) {
                let (Filler::Variable(sort) | Filler::Operand(sort @ Sort::Made(_))) = *slot else {
                    continue;
                };
                let is_a_call =
                    slot.origin().is_some_and(|it| self.model.origins[it].procedure.is_some());
                if is_a_call || self.model.mutators.contains(&operation) {
                    break;
                }
                let probes = self.probes_on_samples(&signature, Some(position));
                let changes = |probe: &&Probe| {
                    self.observations(&self.afterwards(probe, position), sort)
                        != self.observations(&self.subject(probe, position), sort)
                };
                let changing = probes.iter().find(changes);
                // A form may store a number that only a form which is not known yet can find.
                let may_store = signature.slots.contains(&Filler::Operand(Sort::Number))
                    && probes.iter().all(|probe| self.run(probe).text == self.run(&probes[0]).text);
                let sample =
                    changing.or(probes.first().filter(|_| may_store && extended.insert(operation)));
                let sample = sample.map(|probe| self.afterwards(probe, position));
                if changing.is_some() {
                    self.model.mutators.insert(operation);
                }
                if let Some(origin) = slot.origin().map(|it| &mut self.model.origins[it]) {
                    origin.is_mutable |= changing.is_some() && matches!(slot, Filler::Operand(_));
                    let is_wanted = |it: &Phrase| {
                        origin.samples.len() < CHANGED_SAMPLES && !origin.samples.contains(it)
                    };
                    origin.samples.extend(sample.filter(is_wanted));
                }
            }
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
        let probes = self
            .probes_on_samples(signature, signature.subject())
            .into_iter()
            .map(|it| it.with_value(position, &marker));
        let probe = probes.into_iter().find(|probe| !self.run(probe).has_failed())?;
        if !self.model.mutators.contains(&signature.operation()) {
            return Some((self.closed(&probe), signature.result?));
        }
        let subject = signature.subject()?;
        Some((self.afterwards(&probe, subject), signature.slots[subject].sort()?))
    }

    /// Tells the numbers that are sizes and indexes from those that a value holds.
    pub fn find_counts(&mut self) {
        for (index, signature) in self.model.signatures.clone().into_iter().enumerate() {
            let makes_mutable = signature.result.is_some_and(|sort| self.model.is_mutable(sort));
            for position in signature.slots_for(Sort::Number) {
                let is_held = || {
                    let held = self
                        .holding(&signature, position, MARKERS[0])
                        .filter(|it| matches!(it.1, Sort::Made(_)));
                    let seen = held
                        .map(|(sample, sort)| self.observations(&sample, sort))
                        .unwrap_or_default();
                    seen.iter().any(|text| text.contains(&MARKERS[0].to_string()))
                };
                let takes_others = |other: &Signature| {
                    other.template == signature.template && other.slots[position].origin().is_some()
                };
                let is_count = signature.slots[position] == Filler::Operand(Sort::Number)
                    && if signature.takes_made_value() { !is_held() } else { makes_mutable }
                    && !self.takes_anything(&signature.template, &signature.slots, position)
                    && !self.model.signatures.iter().any(takes_others);
                if is_count {
                    self.model.signatures[index].slots[position] = Filler::Count;
                }
            }
        }
    }

    /// Whether `taker` gives back a number that another form has put in, as `pop` does.
    fn gives_back(&self, taker: &Signature) -> bool {
        let [Filler::Operand(sort)] = taker.slots[..] else { return false };
        for putter in &self.model.signatures {
            for position in (0..putter.slots.len())
                .filter(|&at| putter.slots[at] == Filler::Operand(Sort::Number))
            {
                let comes_back = |marker: i32| {
                    let held = self.holding(putter, position, marker).filter(|held| held.1 == sort);
                    held.is_some_and(|held| self.takes_out(taker, &held.0, marker))
                };
                if MARKERS.into_iter().all(comes_back) {
                    return true;
                }
            }
        }
        false
    }

    /// A queue gives the marker only after the few numbers that went in before it.
    fn takes_out(&self, taker: &Signature, sample: &Phrase, marker: i32) -> bool {
        let mut probe =
            Probe { bindings: Vec::new(), exp: taker.template.filled([sample.clone()]) };
        for _ in 0..4 {
            if self.run(&probe).text == marker.to_string() {
                return true;
            }
            probe = probe.with_slot(0, self.afterwards(&probe, 0));
        }
        false
    }

    /// Whether the result of a form is one that a student could not know, or need not follow.
    fn is_effect(&self, own: &[&Signature], seeds: &[Phrase]) -> bool {
        let (basics, operation) = (&self.model.basics, own[0].operation());
        let probes = own.iter().flat_map(|it| self.probes_on_samples(it, it.subject()));
        let found: Vec<_> = probes.map(|probe| (probe.clone(), self.run(&probe))).collect();
        let values: Vec<_> = found.iter().filter(|it| self.model.is_value(&it.1)).collect();
        let is_constant = values.len() > 1
            && values.iter().all(|it| it.1.text == values[0].1.text && it.1.tag == values[0].1.tag)
            && values.iter().any(|it| it.0.exp != values[0].0.exp);
        let words = |exp: &Phrase| {
            self.reply(exp).printed.as_ref().map_or(0, |it| it.split_whitespace().count())
        };
        let prints = |(probe, _): &(Probe, _)| {
            let slots = probe.exp.slots();
            words(&self.closed(probe)) > 0
                && slots.iter().all(|it| !it.is_expression() || words(it) == 0)
        };
        let calls = own[0]
            .slots
            .iter()
            .filter_map(|slot| slot.origin())
            .any(|it| self.model.origins[it].procedure.is_some());
        let makes = matches!(own[0].result, Some(Sort::Made(_))) && !own[0].takes_made_value();
        if values.is_empty() {
            true
        } else if self.model.mutators.contains(&operation) {
            let is_tested = seeds.iter().any(|seed| self.uses_result(seed, operation, false));
            is_constant || !is_tested && !own.iter().any(|it| self.gives_back(it))
        } else if is_constant && (basics.is_number(&values[0].1) || own[0].takes_made_value()) {
            true
        } else {
            !calls && (is_constant || !makes) && found.iter().all(prints) && !found.is_empty()
        }
    }

    /// Whether `exp` hands the result of `operation` to another form, or has it for its own value.
    fn uses_result(&self, exp: &Phrase, operation: FormKey, is_dropped: bool) -> bool {
        let (basics, slots) = (&self.model.basics, exp.slots());
        if exp.is_expression() && exp.operation() == operation && !is_dropped {
            return true;
        } else if let Some((name, value, body)) = basics.as_let(exp) {
            return self.uses_result(value, operation, !body.names().contains(&name))
                || self.uses_result(body, operation, is_dropped);
        }
        // The body of a procedure or a loop may be there for its effect, so only plain forms count.
        let is_plain = exp
            .parts
            .iter()
            .all(|part| !matches!(part.kind, PhraseKind::Name(_) | PhraseKind::Repetition(_)));
        slots.iter().enumerate().any(|(position, slot)| {
            let is_dropped = match basics.is_sequence(exp) {
                true => is_dropped || position + 1 < slots.len(),
                false => !is_plain || is_dropped && exp.operation() != operation,
            };
            self.uses_result(slot, operation, is_dropped)
        })
    }

    pub fn find_effects(&mut self, seeds: &[Phrase]) {
        let operations: BTreeSet<_> =
            self.model.signatures.iter().map(Signature::operation).collect();
        for operation in operations {
            let own: Vec<_> =
                self.model.signatures.iter().filter(|it| it.operation() == operation).collect();
            if self.is_effect(&own, seeds) {
                let truth = self.model.truth(true).filter(|_| own[0].result != Some(Sort::Bool));
                let other = truth.cloned().unwrap_or_else(|| self.model.basics.number(MARKERS[0]));
                self.model.effects.insert(operation, other);
            }
        }
        // Where a form that has values gives none, the solution has shown an error in its own way.
        let effects = &self.model.effects;
        self.model
            .signatures
            .retain(|it| it.result.is_some() || effects.contains_key(&it.operation()));
        for signature in
            self.model.signatures.iter_mut().filter(|it| effects.contains_key(&it.operation()))
        {
            signature.result = None;
        }
    }
}
