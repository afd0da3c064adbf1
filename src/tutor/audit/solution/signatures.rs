//! Learns what each operand of a form accepts, by trying each sort of value in it.

use super::kinship::Kinship;
use super::model::{Filler, Provenance, Signature, Sort};
use super::phrase::{Phrase, PhraseKind};
use super::probe::Prober;
use crate::tutor::audit::reply::{Reply, ReplyKind};

const NUMBER: Filler = Filler::Operand(Sort::Number);
const BOOL: Filler = Filler::Operand(Sort::Bool);
/// The most sorts of value, and the most samples of one that come from the forms which give it.
const SORTS: usize = 16;
const SAMPLES: usize = 4;

/// The slots of `template` with numbers for its operands, and `name` for its names.
pub fn plain(template: &Phrase, name: Filler) -> Vec<Filler> {
    let slot = |blank: &Phrase| match blank.kind {
        PhraseKind::Name(_) => name,
        PhraseKind::Literal(..) => Filler::Literal,
        _ => NUMBER,
    };
    template.slots().into_iter().map(slot).collect()
}

/// `slots` with `sort` at each of `positions`.
fn with(slots: &[Filler], positions: &[usize], sort: Sort) -> Vec<Filler> {
    let mut slots = slots.to_vec();
    for &position in positions {
        let is_variable = matches!(slots[position], Filler::Variable(_));
        slots[position] = if is_variable { Filler::Variable(sort) } else { Filler::Operand(sort) };
    }
    slots
}

/// The ways to choose some of `places`: all for a few, and the likely ones for more.
fn choices(places: &[usize]) -> Vec<Vec<usize>> {
    let count = places.len();
    if count > 3 {
        return [0..1, count - 1..count, 0..count, 1..count, 0..count - 1]
            .map(|it| places[it].to_vec())
            .into();
    }
    let chosen =
        |bits: u32| (0..count).filter(|at| bits >> at & 1 == 1).map(|at| places[at]).collect();
    (1..1 << count).map(chosen).collect()
}

impl Prober<'_> {
    pub fn knows(&self, template: &Phrase) -> bool {
        self.model.signatures.iter().any(|known| known.template == *template)
    }

    fn score(&self, template: &Phrase, slots: &[Filler]) -> usize {
        self.successes(template, slots).count()
    }

    fn runs(&self, template: &Phrase, slots: &[Filler]) -> bool {
        self.successes(template, slots).next().is_some()
    }

    /// Its names are declarations if that works, and otherwise variables.
    fn starting_slots(&self, template: &Phrase) -> Vec<Vec<Filler>> {
        let [declaring, using] =
            [Filler::Binder, Filler::Variable(Sort::Number)].map(|it| plain(template, it));
        let declares = |known: &Signature| {
            known.template == *template && known.slots.contains(&Filler::Binder)
        };
        match declaring == using || self.model.signatures.iter().any(declares) {
            true => vec![declaring],
            false => vec![declaring, using],
        }
    }

    /// Tries `template` on numbers alone.
    pub fn try_numbers(&mut self, template: &Phrase, kinship: &Kinship) {
        if let Some(slots) =
            self.starting_slots(template).into_iter().find(|it| self.runs(template, it))
        {
            self.record(template, slots, kinship);
        }
    }

    /// Tries `template` on every other sort. Unless `is_lenient`, only on those that it is meant for.
    pub fn try_sorts(
        &mut self,
        template: &Phrase,
        kinship: &Kinship,
        is_lenient: &dyn Fn(Sort) -> bool,
    ) {
        for mode in 0..2 {
            let Some(start) = self.starting_slots(template).get(mode).cloned() else { return };
            let places: Vec<_> =
                (0..start.len()).filter(|&at| start[at].sort().is_some()).collect();
            let mut sorts = Vec::from_iter(self.model.truth(true).map(|_| Sort::Bool));
            for (position, origin) in self.model.origins.iter().enumerate() {
                // A solution may overlook a wrong number of operands, and a student need not.
                let is_a_wrong_call = origin.procedure.is_some_and(|(parameters, _)| {
                    let is_variadic = template
                        .parts
                        .iter()
                        .any(|it| matches!(it.kind, PhraseKind::Repetition(_)));
                    is_variadic && places.len() != parameters + 1
                });
                let sort = Sort::Made(position);
                if !is_a_wrong_call
                    && (is_lenient(sort)
                        || kinship.is_meant_for(template, position, &self.model.origins))
                {
                    sorts.push(sort);
                }
            }
            for &sort in &sorts {
                for positions in choices(&places) {
                    self.try_slots(template, with(&start, &positions, sort), &start, kinship);
                }
            }
            // Two sorts at once, as in `map(f, list)`, are tried only if nothing else has worked.
            if let ([first, .., last], false, ..=3) =
                (&places[..], self.knows(template), places.len())
            {
                for (&a, &b) in sorts.iter().flat_map(|a| sorts.iter().map(move |b| (a, b))) {
                    for second in [places[1], *last] {
                        self.try_slots(
                            template,
                            with(&with(&start, &[*first], a), &[second], b),
                            &start,
                            kinship,
                        );
                    }
                }
            }
        }
    }

    fn try_slots(
        &mut self,
        template: &Phrase,
        mut slots: Vec<Filler>,
        start: &[Filler],
        kinship: &Kinship,
    ) {
        if !self.runs(template, &slots) {
            return;
        }
        // A test that is not always reached, as after `elif`, fails less often as a boolean.
        for position in 0..slots.len() {
            let other = with(&slots, &[position], Sort::Bool);
            if slots[position] == NUMBER
                && slots.contains(&BOOL)
                && self.score(template, &other) > self.score(template, &slots)
            {
                slots = other;
            }
        }
        let is_known =
            self.model.signatures.iter().any(|it| it.template == *template && it.slots == slots);
        let mut changed = (0..slots.len()).filter(|&at| slots[at] != start[at]);
        if !is_known && changed.all(|at| self.is_worth_having(template, &slots, at, start, kinship))
        {
            self.record(template, slots, kinship);
        }
    }

    /// An operand that may be anything is given numbers, which every interpreter can hold.
    fn is_worth_having(
        &self,
        template: &Phrase,
        slots: &[Filler],
        position: usize,
        start: &[Filler],
        kinship: &Kinship,
    ) -> bool {
        let numeric = with(slots, &[position], Sort::Number);
        if self.score(template, &numeric) < self.score(template, slots)
            || !self.takes_anything(template, &numeric, position)
        {
            return true;
        }
        let Some((probe, reply)) = self.successes(template, slots).next() else { return false };
        let operands: Vec<_> = (0..slots.len()).filter(|&at| slots[at].sort().is_some()).collect();
        let origins = &self.model.origins;
        let on_numbers = self.successes(template, start).next().map(|found| found.1);
        let makes = on_numbers
            .as_ref()
            .is_some_and(|it| self.model.is_value(it) && !self.model.basics.is_comparable(it));
        match (slots[position].origin(), on_numbers.map(|it| it.kind)) {
            // A predicate, such as `null?`, takes any sort unless it is named after one.
            (own, Some(ReplyKind::Bool))
                if operands.len() == 1 && reply.kind == ReplyKind::Bool =>
            {
                let mut named = (0..origins.len())
                    .filter(|&it| kinship.mentions(template, &origins[it].noun))
                    .peekable();
                named.peek().is_none() || named.any(|it| Some(it) == own)
            }
            // The body of a procedure may be a test.
            (None, _) if makes => slots.contains(&Filler::Binder) && operands.len() == 1,
            // A test that may be any value still decides something.
            (None, _) => {
                let replies = self
                    .model
                    .truths
                    .iter()
                    .flatten()
                    .map(|it| self.run(&probe.with_value(position, it)));
                let replies: Vec<_> = replies.collect();
                matches!(&replies[..], [a, b] if a.kind == ReplyKind::Number && b.kind == a.kind && a.text != b.text)
            }
            // After its first operand, `cons` takes its own values, and the empty list.
            (Some(own), _) => {
                let is_fixed =
                    !template.parts.iter().any(|it| matches!(it.kind, PhraseKind::Repetition(_)));
                let is_kin =
                    origins[own].tag == reply.tag || origins[own].template.slots().is_empty();
                let is_generic =
                    operands.iter().all(|&at| self.takes_anything(template, start, at));
                makes
                    && is_fixed
                    && is_kin
                    && is_generic
                    && position != operands[0]
                    && !slots.contains(&Filler::Binder)
            }
        }
    }

    /// Adds a signature that runs, and keeps its results as samples.
    fn record(&mut self, template: &Phrase, slots: Vec<Filler>, kinship: &Kinship) {
        let (found, mut result): (Vec<_>, _) = (self.successes(template, &slots).collect(), None);
        for (probe, reply) in found {
            let exp = self.closed(&probe);
            let sort = self.sort_or_new(template, &slots, &reply, kinship);
            match sort {
                Some(Sort::Bool) => {
                    self.model.truths[usize::from(reply.text == "#t")].get_or_insert(exp);
                }
                Some(Sort::Made(origin)) => self.add_sample(
                    origin,
                    exp,
                    result.is_none() && slots.iter().any(|it| it.origin().is_some()),
                ),
                _ => {}
            }
            result = result.or(sort);
        }
        self.model.signatures.push(Signature {
            template: template.clone(),
            slots,
            result,
            scopes: Vec::new(),
        });
    }

    /// A sort keeps its first few samples, and one more from each form that builds on them.
    pub fn add_sample(&mut self, origin: usize, exp: Phrase, is_built: bool) {
        let samples = &self.model.origins[origin].samples;
        let text = &self.reply(&exp).text;
        let is_new = samples.iter().all(|known| self.reply(known).text != *text);
        let has_room = samples.len() < if is_built { 3 * SAMPLES } else { SAMPLES / 2 };
        if samples.is_empty() || is_new && has_room && exp.all().len() < 120 {
            self.model.origins[origin].samples.push(exp);
        }
    }

    /// A value has the sort of an operand of the same variant. Otherwise this form is its maker.
    pub fn sort_or_new(
        &mut self,
        template: &Phrase,
        slots: &[Filler],
        reply: &Reply,
        kinship: &Kinship,
    ) -> Option<Sort> {
        let parameters = slots.iter().filter(|&&slot| slot == Filler::Binder).count();
        let procedure = self.delayed_body(template, slots).map(|body| (parameters, body));
        let (noun, model) = (kinship.noun(template), &mut self.model);
        let is_same = |&sort: &Sort| matches!(sort, Sort::Made(it) if model.origins[it].noun == noun && model.origins[it].procedure == procedure);
        let mut likely: Vec<_> = slots
            .iter()
            .filter_map(|slot| slot.sort())
            .chain(model.made_sorts().filter(is_same))
            .collect();
        // A form that takes a value apart, as `cdr` does, makes nothing new.
        if slots.iter().any(|slot| slot.origin().is_some()) {
            likely.extend(model.made_sorts());
        }
        let known = model.sort_of(reply, likely);
        if known.is_some() || !model.is_value(reply) || model.origins.len() == SORTS {
            return known;
        }
        let (template, samples) = (template.clone(), Vec::new());
        model.origins.push(Provenance {
            template,
            tag: reply.tag,
            noun,
            procedure,
            samples,
            is_mutable: false,
        });
        Some(Sort::Made(model.origins.len() - 1))
    }

    /// The sort of a form's last operand, if that is not evaluated yet, as the body of a `proc` is not.
    fn delayed_body(&self, template: &Phrase, slots: &[Filler]) -> Option<Sort> {
        let position = slots.iter().rposition(|slot| matches!(slot, Filler::Operand(_)))?;
        let unbound = self.model.basics.variable(self.spare_name());
        let mut probes = self
            .successes(template, slots)
            .map(|found| found.0.with_slot(position, unbound.clone()));
        probes.all(|probe| !self.run(&probe).has_failed()).then_some(slots[position].sort()?)
    }
}
