//! Tries one form on chosen operands.

use std::rc::Rc;

use super::model::{Filler, LanguageModel, Sort};
use super::oracle::Oracle;
use super::phrase::{Phrase, PhraseKind};
use crate::tutor::audit::reply::Reply;

/// The numbers of each trial, in the order of the slots. The first row suits a size, the next few
/// suit an index into a value of that size, and the last two look for what the first two put in.
const NUMBERS: [[i32; 4]; TRIALS] = [
    [3, 7, 5, 9],
    [1, 8, 2, 6],
    [0, 2, 1, 4],
    [2, 1, 4, 0],
    [1, 1, 3, 3],
    [0, 0, 0, 2],
    [7, 3, 0, 1],
    [8, 1, 1, 5],
];
pub const TRIALS: usize = 8;

/// A use of a form, with the variables that it needs.
#[derive(Clone)]
pub struct Probe {
    pub bindings: Vec<(&'static str, Phrase)>,
    pub exp: Phrase,
}

pub struct Prober<'a> {
    pub model: LanguageModel,
    pub oracle: &'a Oracle,
}

impl Probe {
    pub fn with_slot(&self, position: usize, filler: Phrase) -> Probe {
        Probe { exp: self.exp.with_slot(position, filler), bindings: self.bindings.clone() }
    }

    /// The same with `value` in a slot, or in the variable that the slot names.
    pub fn with_value(&self, position: usize, value: &Phrase) -> Probe {
        let PhraseKind::Name(name) = self.exp.slots()[position].kind else {
            return self.with_slot(position, value.clone());
        };
        let mut probe = self.clone();
        probe.bindings.iter_mut().filter(|it| it.0 == name).for_each(|it| it.1 = value.clone());
        probe
    }
}

impl Prober<'_> {
    pub fn probe(&self, template: &Phrase, slots: &[Filler], trial: usize) -> Probe {
        let (basics, mut bindings) = (&self.model.basics, Vec::new());
        let (mut numbers, mut truths, mut made, mut names) = (0.., 0.., 0.., 0..);
        let mut number = || NUMBERS[trial % NUMBERS.len()][numbers.next().unwrap_or(0) % 4];
        let mut fillers = Vec::new();
        for (slot, blank) in slots.iter().zip(template.slots()) {
            let value = match (slot.sort(), blank.kind) {
                (Some(Sort::Number), _) => basics.number(number()),
                // A few tests are false and the rest true, or the other way round.
                (Some(Sort::Bool), _) => {
                    let truth = (truths.next().unwrap_or(0) >= trial % 4) == (trial % 8 < 4);
                    self.model.truth(truth).unwrap_or(blank).clone()
                }
                // The newest samples have had the most done to them, and the oldest the least.
                (Some(Sort::Made(origin)), _) => {
                    let samples = &self.model.origins[origin].samples;
                    let turn = (trial / 2 + made.next().unwrap_or(0) * (trial / 4)) % samples.len();
                    samples[if trial % 2 == 1 { turn } else { samples.len() - 1 - turn }].clone()
                }
                (None, PhraseKind::Literal(class, _)) if basics.tokens.is_number(class) => {
                    basics.tokens.number(class, number())
                }
                (None, PhraseKind::Literal(class, _)) => {
                    let texts = basics.tokens.literals(class);
                    basics.tokens.token(class, texts.get(trial % texts.len().max(1)).unwrap_or(&""))
                }
                (None, _) => blank.clone(),
            };
            if let Filler::Binder | Filler::Variable(_) = slot {
                let name = basics.tokens.name(names.next().unwrap_or(0));
                fillers.push(PhraseKind::Name(name).alone());
                bindings.extend((*slot != Filler::Binder).then_some((name, value)));
            } else {
                fillers.push(value);
            }
        }
        Probe { bindings, exp: template.filled(fillers) }
    }

    pub fn closed(&self, probe: &Probe) -> Phrase {
        let basics = &self.model.basics;
        probe
            .bindings
            .iter()
            .rfold(probe.exp.clone(), |body, (name, value)| basics.bind(name, value, &body))
    }

    pub fn reply(&self, exp: &Phrase) -> Rc<Reply> {
        self.model.basics.run(exp, self.oracle)
    }

    pub fn run(&self, probe: &Probe) -> Rc<Reply> {
        self.reply(&self.closed(probe))
    }

    /// The trials that do not fail, each with its reply.
    pub fn successes<'a>(
        &'a self,
        template: &'a Phrase,
        slots: &'a [Filler],
    ) -> impl Iterator<Item = (Probe, Rc<Reply>)> + 'a {
        (0..TRIALS).filter_map(|trial| {
            let probe = self.probe(template, slots, trial);
            let reply = self.run(&probe);
            (!reply.has_failed()).then_some((probe, reply))
        })
    }

    /// Whether an operand for which a number will do may be any other value too.
    pub fn takes_anything(&self, template: &Phrase, slots: &[Filler], position: usize) -> bool {
        let mut other = slots.to_vec();
        other[position] = Filler::Operand(Sort::Bool);
        self.model.truth(true).is_some() && self.successes(template, &other).next().is_some()
    }

    /// A name that no probe binds.
    pub fn spare_name(&self) -> &'static str {
        self.model.basics.tokens.names.last().unwrap_or(&"zz")
    }
}
