//! Programs that make a value, change it a few times, and observe it after each change.
//!
//! The solution runs each step as it is added, so a long program is as likely to run as a short one.

use super::model::{Filler, Signature, Sort};
use super::oracle::Oracle;
use super::phrase::Phrase;
use super::writer::ProgramWriter;

/// The most changes in one program, and the attempts that are made at each.
const CHANGES: usize = 9;
const ATTEMPTS: usize = 3;

enum ProgramStep {
    Bind(&'static str, Sort, Phrase),
    Do(Phrase),
}

impl ProgramWriter<'_> {
    /// `steps`, and then `last`. A value that cannot change and is used once needs no variable.
    fn assembled(&self, steps: &[ProgramStep], last: &Phrase) -> Phrase {
        let (basics, mut exp) = (&self.model.basics, last.clone());
        for step in steps.iter().rev() {
            exp = match step {
                ProgramStep::Do(effect) => basics.after(effect, &exp),
                ProgramStep::Bind(name, sort, value) => {
                    let uses = exp.names().iter().filter(|other| *other == name).count();
                    let inlined = exp.replaced(&basics.variable(name), value);
                    let is_needed =
                        self.model.is_mutable(*sort) || uses > 1 || inlined.names().contains(name);
                    if is_needed { basics.bind(name, value, &exp) } else { inlined }
                }
            };
        }
        exp
    }

    /// The next variable's name. The first few names are left to the forms that declare their own.
    fn next_name(&self) -> Option<&'static str> {
        let names = &self.model.basics.tokens.names;
        names.get(3..names.len().checked_sub(1)?)?.get(self.scope.len()).copied()
    }

    /// The programs of one sequence that starts with a value of `sort`.
    pub fn sequence(&mut self, sort: Sort, oracle: &Oracle) -> Vec<Phrase> {
        let (model, mut steps, mut programs) = (self.model, Vec::new(), Vec::new());
        self.start();
        for _ in 0..1 + usize::from(self.chance(20)) {
            let (Some(name), value) = (self.next_name(), self.made(sort)) else { return programs };
            if model.basics.run(&self.assembled(&steps, &value), oracle).has_failed() {
                return programs;
            }
            steps.push(ProgramStep::Bind(name, sort, value));
            self.scope.push((name, sort));
        }
        let length = self.below(CHANGES + 1);
        for turn in 0..=length {
            if turn > 0 {
                // Values are filled first, so that there is something to move or take out.
                let fills = 2 * turn <= length && self.chance(60);
                steps.extend((0..ATTEMPTS).find_map(|_| self.change(&steps, fills, oracle)));
            }
            for _ in 0..if turn == length { 3 } else { usize::from(self.chance(35)) } {
                let Some((name, sort)) = self.subject() else { continue };
                programs
                    .extend(self.observation(name, sort, 3).map(|it| self.assembled(&steps, &it)));
            }
        }
        programs
    }

    /// A variable to work on, which is most often the newest.
    fn subject(&mut self) -> Option<(&'static str, Sort)> {
        if self.chance(70) { self.scope.last().copied() } else { self.pick(&self.scope.clone()) }
    }

    /// A step that changes a value or makes another from it, if the solution accepts it.
    fn change(
        &mut self,
        steps: &[ProgramStep],
        fills: bool,
        oracle: &Oracle,
    ) -> Option<ProgramStep> {
        let (model, (name, sort)) = (self.model, self.subject()?);
        let changes = |it: &Signature| {
            !it.slots_for(sort).is_empty()
                && (model.mutators.contains(&it.operation())
                    || !matches!(it.result, Some(Sort::Number | Sort::Bool)))
        };
        let filling = self.signature(|it| {
            fills && changes(it) && it.slots.contains(&Filler::Operand(Sort::Number))
        });
        let signature = filling.or_else(|| self.signature(changes))?;
        let (position, size) =
            (self.pick(&signature.slots_for(sort))?, usize::from(self.chance(10)));
        let exp = self.applied(signature, size, Some((position, name)));
        let reply = model.basics.run(&self.assembled(steps, &exp), oracle);
        match model
            .sort_of(&reply, signature.result.into_iter().chain([sort]).chain(model.made_sorts()))
        {
            _ if reply.has_failed() => None,
            Some(made @ Sort::Made(_)) if signature.result.is_some() => {
                let name = self.next_name()?;
                self.scope.push((name, made));
                Some(ProgramStep::Bind(name, made, exp))
            }
            _ => (signature.result.is_none() || model.mutators.contains(&signature.operation()))
                .then_some(ProgramStep::Do(exp)),
        }
    }
}
