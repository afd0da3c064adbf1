//! Learns what each operand of a form accepts, by trying each sort of value in it.

use super::intentions::Intentions;
use super::model::{Filler, ProcedureShape, Provenance, Signature, Sort};
use super::phrase::{Phrase, PhraseKind};
use super::probe::{Probe, Prober};
use crate::tutor::audit::reply::{Reply, ReplyKind};

const NUMBER: Filler = Filler::Operand(Sort::Number);
const BOOL: Filler = Filler::Operand(Sort::Bool);

/// A language is taken to have at most this many sorts of value, so that learning stays quick.
const MOST_SORTS: usize = 16;

/// A sort keeps this many samples from its maker, and this many in all.
const FIRST_SAMPLES: usize = 2;
const MOST_SAMPLES: usize = 12;

/// A sample has fewer nodes than this, since every program that uses it must be read by a student.
const LARGEST_SAMPLE: usize = 120;

/// With at most this many operands, every way of mixing sorts is tried.
const FEW_OPERANDS: usize = 3;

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
        slots[position] = if is_variable {
            Filler::Variable(sort)
        } else {
            Filler::Operand(sort)
        };
    }
    slots
}

/// The ways to choose some of `places`: all for a few, and the likely ones for more.
fn choices(places: &[usize]) -> Vec<Vec<usize>> {
    let count = places.len();
    if count > FEW_OPERANDS {
        // The first, the last, all of them, all but the first, and all but the last.
        let ranges = [0..1, count - 1..count, 0..count, 1..count, 0..count - 1];
        return ranges.map(|range| places[range].to_vec()).into();
    }
    let mut subsets = vec![Vec::new()];
    for &place in places {
        let with_place: Vec<_> = subsets
            .iter()
            .map(|subset| [&subset[..], &[place]].concat())
            .collect();
        subsets.extend(with_place);
    }
    subsets.split_off(1)
}

impl Prober<'_> {
    pub fn knows(&self, template: &Phrase) -> bool {
        self.model
            .signatures
            .iter()
            .any(|known| known.template == *template)
    }

    /// How many of the trials run.
    fn score(&self, template: &Phrase, slots: &[Filler]) -> usize {
        self.successes(template, slots).count()
    }

    fn runs(&self, template: &Phrase, slots: &[Filler]) -> bool {
        self.successes(template, slots).next().is_some()
    }

    /// The slots to start trying from. Its names are declarations if that works, and otherwise variables.
    fn starting_slots(&self, template: &Phrase) -> Vec<Vec<Filler>> {
        let declaring = plain(template, Filler::Binder);
        let using = plain(template, Filler::Variable(Sort::Number));
        let declares = |known: &Signature| {
            known.template == *template && known.slots.contains(&Filler::Binder)
        };
        if declaring == using || self.model.signatures.iter().any(declares) {
            vec![declaring]
        } else {
            vec![declaring, using]
        }
    }

    /// Tries `template` on numbers alone.
    pub fn try_numbers(&mut self, template: &Phrase, intentions: &Intentions) {
        if let Some(slots) = self
            .starting_slots(template)
            .into_iter()
            .find(|slots| self.runs(template, slots))
        {
            self.record(template, slots, intentions);
        }
    }

    /// Tries `template` on each other sort that it is meant for, or for which `is_wanted` holds.
    pub fn try_sorts(
        &mut self,
        template: &Phrase,
        intentions: &Intentions,
        is_wanted: &dyn Fn(Sort) -> bool,
    ) {
        // The first try may show that the names are declarations, and then there is no second.
        for attempt in 0..2 {
            let Some(start) = self.starting_slots(template).get(attempt).cloned() else {
                return;
            };
            let places: Vec<_> = (0..start.len())
                .filter(|&at| start[at].sort().is_some())
                .collect();
            let sorts = self.sorts_to_try(template, places.len(), intentions, is_wanted);
            for &sort in &sorts {
                for positions in choices(&places) {
                    self.try_slots(template, with(&start, &positions, sort), &start, intentions);
                }
            }
            // Two sorts at once, as in `map(f, list)`, are tried only if nothing else has worked.
            if self.knows(template) || !(2..=FEW_OPERANDS).contains(&places.len()) {
                continue;
            }
            for &first_sort in &sorts {
                let with_first = with(&start, &places[..1], first_sort);
                for &second_sort in &sorts {
                    for second in [places[1], places[places.len() - 1]] {
                        self.try_slots(
                            template,
                            with(&with_first, &[second], second_sort),
                            &start,
                            intentions,
                        );
                    }
                }
            }
        }
    }

    fn sorts_to_try(
        &self,
        template: &Phrase,
        operands: usize,
        intentions: &Intentions,
        is_wanted: &dyn Fn(Sort) -> bool,
    ) -> Vec<Sort> {
        let mut sorts = Vec::new();
        if self.model.truth(true).is_some() {
            sorts.push(Sort::Bool);
        }
        for (position, origin) in self.model.origins.iter().enumerate() {
            // A solution may overlook a wrong number of operands, and a student need not.
            let is_wrong_call = template.is_variadic()
                && origin
                    .procedure
                    .is_some_and(|shape| operands != shape.parameters + 1);
            let sort = Sort::Made(position);
            if !is_wrong_call
                && (is_wanted(sort)
                    || intentions.is_meant_for(template, position, &self.model.origins))
            {
                sorts.push(sort);
            }
        }
        sorts
    }

    /// Records `slots` as a signature, if it runs and adds to what is known. It was made from `start`.
    fn try_slots(
        &mut self,
        template: &Phrase,
        mut slots: Vec<Filler>,
        start: &[Filler],
        intentions: &Intentions,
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
        let is_known = self
            .model
            .signatures
            .iter()
            .any(|known| known.template == *template && known.slots == slots);
        let mut changed = (0..slots.len()).filter(|&at| slots[at] != start[at]);
        if !is_known
            && changed.all(|at| self.is_worth_having(template, &slots, at, start, intentions))
        {
            self.record(template, slots, intentions);
        }
    }

    /// Whether the sort at `position` says anything about the form. An operand that may be anything
    /// is otherwise given numbers, which every interpreter can hold.
    fn is_worth_having(
        &self,
        template: &Phrase,
        slots: &[Filler],
        position: usize,
        start: &[Filler],
        intentions: &Intentions,
    ) -> bool {
        let numeric = with(slots, &[position], Sort::Number);
        if self.score(template, &numeric) < self.score(template, slots)
            || !self.takes_anything(template, &numeric, position)
        {
            return true;
        }
        let Some((probe, reply)) = self.successes(template, slots).next() else {
            return false;
        };
        let operands: Vec<_> = (0..slots.len())
            .filter(|&at| slots[at].sort().is_some())
            .collect();
        let origins = &self.model.origins;
        let on_numbers = self
            .successes(template, start)
            .next()
            .map(|(_, reply)| reply);
        let is_predicate = operands.len() == 1
            && reply.kind == ReplyKind::Bool
            && on_numbers
                .as_ref()
                .is_some_and(|reply| reply.kind == ReplyKind::Bool);
        let is_maker = on_numbers.is_some_and(|reply| {
            self.model.is_value(&reply) && !self.model.basics.is_comparable(&reply)
        });
        let declares = slots.contains(&Filler::Binder);
        let own = slots[position].origin();
        if is_predicate {
            // A predicate, such as `null?`, takes any sort unless it is named after one.
            let is_named = |&origin: &usize| intentions.mentions(template, &origins[origin].noun);
            let named: Vec<_> = (0..origins.len()).filter(is_named).collect();
            named.is_empty() || own.is_some_and(|own| named.contains(&own))
        } else if let Some(own) = own {
            // After its first operand, `cons` takes its own values, and the empty list.
            let is_own_sort =
                origins[own].tag == reply.tag || origins[own].template.slots().is_empty();
            let takes_any_item = operands
                .iter()
                .all(|&at| self.takes_anything(template, start, at));
            is_maker
                && is_own_sort
                && takes_any_item
                && position != operands[0]
                && !template.is_variadic()
                && !declares
        } else if is_maker {
            // The body of a procedure may be a test.
            declares && operands.len() == 1
        } else {
            self.decides_result(&probe, position)
        }
    }

    /// Whether the two booleans at `position` give different numbers, as they do as the test of an
    /// `if` that takes any value.
    fn decides_result(&self, probe: &Probe, position: usize) -> bool {
        let truths = self.model.truths.iter().flatten();
        let replies: Vec<_> = truths
            .map(|truth| self.run(&probe.with_value(position, truth)))
            .collect();
        let [if_false, if_true] = &replies[..] else {
            return false;
        };
        if_false.kind == ReplyKind::Number
            && if_true.kind == ReplyKind::Number
            && if_false.text != if_true.text
    }

    /// Adds a signature that runs, and keeps its results as samples.
    fn record(&mut self, template: &Phrase, slots: Vec<Filler>, intentions: &Intentions) {
        let successes: Vec<_> = self.successes(template, &slots).collect();
        let takes_made_value = slots.iter().any(|slot| slot.origin().is_some());
        let mut result = None;
        for (probe, reply) in successes {
            let exp = self.closed(&probe);
            let sort = self.sort_or_new(template, &slots, &reply, intentions);
            match sort {
                Some(Sort::Bool) => {
                    self.model.truths[usize::from(reply.text == "#t")].get_or_insert(exp);
                }
                Some(Sort::Made(origin)) => {
                    self.add_sample(origin, exp, takes_made_value && result.is_none());
                }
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
        let has_room = samples.len()
            < if is_built {
                MOST_SAMPLES
            } else {
                FIRST_SAMPLES
            };
        if samples.is_empty() || (is_new && has_room && exp.all().len() < LARGEST_SAMPLE) {
            self.model.origins[origin].samples.push(exp);
        }
    }

    /// A value has the sort of an operand of the same variant. Otherwise this form is its maker.
    pub fn sort_or_new(
        &mut self,
        template: &Phrase,
        slots: &[Filler],
        reply: &Reply,
        intentions: &Intentions,
    ) -> Option<Sort> {
        let parameters = slots.iter().filter(|&&slot| slot == Filler::Binder).count();
        let procedure = self
            .delayed_body(template, slots)
            .map(|body| ProcedureShape { parameters, body });
        let noun = intentions.noun(template);
        let model = &mut self.model;
        let is_same = |&sort: &Sort| {
            let Sort::Made(origin) = sort else {
                return false;
            };
            model.origins[origin].noun == noun && model.origins[origin].procedure == procedure
        };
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
        if known.is_some() || !model.is_value(reply) || model.origins.len() == MOST_SORTS {
            return known;
        }
        model.origins.push(Provenance {
            template: template.clone(),
            tag: reply.tag,
            noun,
            procedure,
            samples: Vec::new(),
            is_mutable: false,
        });
        Some(Sort::Made(model.origins.len() - 1))
    }

    /// The sort of a form's last operand, if that is not evaluated yet, as the body of a `proc` is not.
    fn delayed_body(&self, template: &Phrase, slots: &[Filler]) -> Option<Sort> {
        let position = slots
            .iter()
            .rposition(|slot| matches!(slot, Filler::Operand(_)))?;
        let unbound = self.model.basics.variable(self.spare_name());
        let mut probes = self
            .successes(template, slots)
            .map(|(probe, _)| probe.with_slot(position, unbound.clone()));
        probes
            .all(|probe| !self.run(&probe).has_failed())
            .then_some(slots[position].sort()?)
    }
}
