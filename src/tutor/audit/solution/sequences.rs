//! Programs that make a value, change it a few times, and observe it after each change.
//!
//! The solution runs each step as it is added, so a long program is as likely to run as a short one.

use super::model::{Filler, Signature, Sort};
use super::oracle::Oracle;
use super::phrase::Phrase;
use super::writer::{BINDER_NAMES, DEEPEST_OBSERVATION, ProgramWriter};
use crate::tutor::random::RandomChoices;

/// A program makes at most this many changes, and each is attempted this many times.
const MOST_CHANGES: usize = 9;
const ATTEMPTS: usize = 3;

/// The value is observed in this many ways after its last change.
const FINAL_OBSERVATIONS: usize = 3;

// How often each choice is made, in per cent. They were tuned to find planted faults.
const SECOND_VALUE: usize = 20;
const FILLING_CHANGE: usize = 60;
const EARLY_OBSERVATION: usize = 35;
const NEWEST_SUBJECT: usize = 70;
const COMPOUND_OPERAND: usize = 10;

enum ProgramStep {
    Bind(&'static str, Sort, Phrase),
    Do(Phrase),
}

impl ProgramWriter<'_> {
    /// `steps`, and then `last`. A value that cannot change and is used once needs no variable.
    fn assembled(&self, steps: &[ProgramStep], last: &Phrase) -> Phrase {
        let basics = &self.model.basics;
        let mut exp = last.clone();
        for step in steps.iter().rev() {
            exp = match step {
                ProgramStep::Do(effect) => basics.after(effect, &exp),
                ProgramStep::Bind(name, sort, value) => {
                    let uses = exp.names().iter().filter(|other| *other == name).count();
                    let inlined = exp.replaced(&basics.variable(name), value);
                    let is_needed =
                        self.model.is_mutable(*sort) || uses > 1 || inlined.names().contains(name);
                    if is_needed {
                        basics.bind(name, value, &exp)
                    } else {
                        inlined
                    }
                }
            };
        }
        exp
    }

    /// The next variable's name. The first few names are left to the forms that declare their own.
    fn next_name(&self) -> Option<&'static str> {
        let names = &self.model.basics.tokens.names;
        // The last name is kept for an observation's own use.
        let usable = names.get(BINDER_NAMES..names.len().checked_sub(1)?)?;
        usable.get(self.scope.len()).copied()
    }

    /// The programs of one sequence that starts with a value of `sort`.
    pub fn sequence(&mut self, sort: Sort, oracle: &Oracle) -> Vec<Phrase> {
        let mut steps = Vec::new();
        let mut programs = Vec::new();
        self.start();
        let values = if self.chance(SECOND_VALUE) { 2 } else { 1 };
        for _ in 0..values {
            let value = self.made(sort);
            let Some(name) = self.next_name() else {
                return programs;
            };
            if self
                .model
                .basics
                .run(&self.assembled(&steps, &value), oracle)
                .has_failed()
            {
                return programs;
            }
            steps.push(ProgramStep::Bind(name, sort, value));
            self.scope.push((name, sort));
        }
        let length = self.below(MOST_CHANGES + 1);
        for turn in 0..=length {
            if turn > 0 {
                // Values are filled first, so that there is something to move or take out.
                let fills = 2 * turn <= length && self.chance(FILLING_CHANGE);
                if let Some(step) = (0..ATTEMPTS).find_map(|_| self.change(&steps, fills, oracle)) {
                    steps.push(step);
                }
            }
            let observations = if turn == length {
                FINAL_OBSERVATIONS
            } else {
                usize::from(self.chance(EARLY_OBSERVATION))
            };
            for _ in 0..observations {
                if let Some((name, sort)) = self.subject()
                    && let Some(observation) = self.observation(name, sort, DEEPEST_OBSERVATION)
                {
                    programs.push(self.assembled(&steps, &observation));
                }
            }
        }
        programs
    }

    /// A variable to work on, which is most often the newest.
    fn subject(&mut self) -> Option<(&'static str, Sort)> {
        if self.chance(NEWEST_SUBJECT) {
            self.scope.last().copied()
        } else {
            self.pick(&self.scope.clone())
        }
    }

    /// A step that changes a value or makes another from it, if the solution accepts it. If it
    /// `fills`, a form that also takes a number is preferred.
    fn change(
        &mut self,
        steps: &[ProgramStep],
        fills: bool,
        oracle: &Oracle,
    ) -> Option<ProgramStep> {
        let model = self.model;
        let (name, sort) = self.subject()?;
        let mutates = |signature: &Signature| model.mutators.contains(&signature.operation());
        let changes = |signature: &Signature| {
            signature.takes(sort) && (mutates(signature) || !signature.gives_plain_value())
        };
        let filling = self.signature(|signature| {
            fills && changes(signature) && signature.slots.contains(&Filler::Operand(Sort::Number))
        });
        let signature = filling.or_else(|| self.signature(changes))?;
        let position = self.pick(&signature.slots_for(sort))?;
        let size = usize::from(self.chance(COMPOUND_OPERAND));
        let exp = self.applied(signature, size, Some((position, name)));

        let reply = model.basics.run(&self.assembled(steps, &exp), oracle);
        if reply.has_failed() {
            return None;
        }
        let Some(result) = signature.result else {
            return Some(ProgramStep::Do(exp));
        };
        let likely = [result, sort].into_iter().chain(model.made_sorts());
        if let Some(made @ Sort::Made(_)) = model.sort_of(&reply, likely) {
            let name = self.next_name()?;
            self.scope.push((name, made));
            return Some(ProgramStep::Bind(name, made, exp));
        }
        mutates(signature).then_some(ProgramStep::Do(exp))
    }
}
