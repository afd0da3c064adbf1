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
        Probe {
            exp: self.exp.with_slot(position, filler),
            bindings: self.bindings.clone(),
        }
    }

    /// A copy with `value` in a slot, or in the variable that the slot names.
    pub fn with_value(&self, position: usize, value: &Phrase) -> Probe {
        let PhraseKind::Name(name) = self.exp.slots()[position].kind else {
            return self.with_slot(position, value.clone());
        };
        let mut probe = self.clone();
        for (bound, old) in &mut probe.bindings {
            if *bound == name {
                *old = value.clone();
            }
        }
        probe
    }
}

/// Chooses the operands of one trial. It counts how many of each kind it has given out.
#[derive(Default)]
struct Trial {
    number: usize,
    numbers_given: usize,
    truths_given: usize,
    samples_given: usize,
}

impl Trial {
    fn next_number(&mut self) -> i32 {
        let row = NUMBERS[self.number % TRIALS];
        let number = row[self.numbers_given % row.len()];
        self.numbers_given += 1;
        number
    }

    /// In the first half of the trials, the first few tests are false and the rest true. In the
    /// second half it is the other way round.
    fn next_truth(&mut self) -> bool {
        let is_later_test = self.truths_given >= self.number % (TRIALS / 2);
        let is_first_half = self.number % TRIALS < TRIALS / 2;
        self.truths_given += 1;
        is_later_test == is_first_half
    }

    /// The newest samples have had the most done to them, and the oldest the least, so the trials
    /// take from each end in turn. In their second half, two operands get different samples.
    fn next_sample(&mut self, samples: &[Phrase]) -> Phrase {
        let stride = self.number / (TRIALS / 2);
        let from_end = (self.number / 2 + self.samples_given * stride) % samples.len();
        self.samples_given += 1;
        let position = if self.number % 2 == 1 {
            from_end
        } else {
            samples.len() - 1 - from_end
        };
        samples[position].clone()
    }
}

impl Prober<'_> {
    /// The use of `template` in the trial of this `number`.
    pub fn probe(&self, template: &Phrase, slots: &[Filler], number: usize) -> Probe {
        let mut trial = Trial {
            number,
            ..Trial::default()
        };
        let mut names_given = 0;
        let mut bindings = Vec::new();
        let mut fillers = Vec::new();
        for (&slot, blank) in slots.iter().zip(template.slots()) {
            let value = self.value_for(slot, blank, &mut trial);
            if !matches!(slot, Filler::Binder | Filler::Variable(_)) {
                fillers.push(value);
                continue;
            }
            let name = self.model.basics.tokens.name(names_given);
            names_given += 1;
            fillers.push(PhraseKind::Name(name).alone());
            if slot != Filler::Binder {
                bindings.push((name, value));
            }
        }
        Probe {
            bindings,
            exp: template.filled(fillers),
        }
    }

    /// What goes in the place of `blank`, or into the variable that does.
    fn value_for(&self, slot: Filler, blank: &Phrase, trial: &mut Trial) -> Phrase {
        let basics = &self.model.basics;
        match (slot.sort(), blank.kind) {
            (Some(Sort::Number), _) => basics.number(trial.next_number()),
            (Some(Sort::Bool), _) => self
                .model
                .truth(trial.next_truth())
                .unwrap_or(blank)
                .clone(),
            (Some(Sort::Made(origin)), _) => trial.next_sample(&self.model.origins[origin].samples),
            (None, PhraseKind::Literal(class, _)) if basics.tokens.is_number(class) => {
                basics.tokens.number(class, trial.next_number())
            }
            (None, PhraseKind::Literal(class, _)) => {
                let texts = basics.tokens.literals(class);
                let text = texts.get(trial.number % texts.len().max(1));
                basics.tokens.token(class, text.unwrap_or(&""))
            }
            (None, _) => blank.clone(),
        }
    }

    /// The expression of `probe`, inside a `let` for each of its variables.
    pub fn closed(&self, probe: &Probe) -> Phrase {
        let mut exp = probe.exp.clone();
        for (name, value) in probe.bindings.iter().rev() {
            exp = self.model.basics.bind(name, value, &exp);
        }
        exp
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
