//! Which programs it is fair to hold a student to.
//!
//! An answer must not depend on what the assignment leaves open. So the solution also runs each
//! program in a disguise that changes all of that, and the program is kept only if both agree.

use super::model::{LanguageModel, Sort};
use super::oracle::Oracle;
use super::phrase::Phrase;
use crate::tutor::audit::reply::Reply;
use crate::tutor::audit::shrink::simpler;
use crate::tutor::audit::standard::{Case, FormUse, Standard};

pub struct SolutionStandard<'a> {
    pub model: &'a LanguageModel,
    pub oracle: &'a Oracle,
    /// The name of each production.
    pub productions: &'a [&'static str],
    pub cases: &'a [Case<Phrase>],
    pub compares_printing: bool,
}

impl SolutionStandard<'_> {
    /// `program` with another name for each variable that the initial environment has.
    pub fn without_initial_names(&self, program: &Phrase) -> Phrase {
        let basics = &self.model.basics;
        let mut program = program.clone();
        let mut names = program.names();
        names.sort_unstable();
        names.dedup();
        for name in names
            .into_iter()
            .filter(|name| !basics.tokens.names.contains(name))
        {
            if !basics.run(&basics.variable(name), self.oracle).has_failed() {
                program = program.renamed(name, basics.unused_name(&[&program]));
            }
        }
        program
    }

    /// Each effect gives another result, and each new mutable value gets a neighbour in the store,
    /// which an index that is out of range would reach.
    fn disguised(&self, program: &Phrase) -> Phrase {
        let model = self.model;
        let basics = &model.basics;
        self.without_initial_names(program).mapped(&|exp| {
            if !exp.is_expression() {
                return exp;
            }
            let operation = exp.operation();
            if let Some(other_result) = model.effects.get(&operation) {
                return basics.after(&exp, other_result);
            }
            match model.result_of(operation) {
                Some(sort @ Sort::Made(origin))
                    if model.is_mutable(sort) && !model.mutators.contains(&operation) =>
                {
                    let name = self.model.basics.tokens.names.last().unwrap_or(&"zz");
                    basics.bind(
                        name,
                        &exp,
                        &basics.after(&model.origins[origin].samples[0], &basics.variable(name)),
                    )
                }
                _ => exp,
            }
        })
    }

    fn uses(&self, program: &Phrase) -> Vec<FormUse> {
        let used = |phrase: &Phrase| {
            let constants = phrase.slots().into_iter().map(Phrase::constant).collect();
            Some(FormUse {
                form: self.productions[phrase.production()?],
                constants,
            })
        };
        program.all().into_iter().skip(1).filter_map(used).collect()
    }
}

impl Standard for SolutionStandard<'_> {
    type Program = Phrase;

    fn cases(&self) -> &[Case<Phrase>] {
        self.cases
    }

    fn case(&self, program: Phrase) -> Option<Case<Phrase>> {
        let basics = &self.model.basics;
        let text = basics.spacing.text(&program);
        let reply = self.oracle.reply(&text);
        let printed = if self.compares_printing {
            reply.printed.clone()
        } else {
            None
        };
        let mut right = Reply {
            printed,
            ..Reply::clone(&reply)
        };
        if reply.has_failed() {
            return None;
        }
        let reply_to = |program: Phrase| self.oracle.reply(&basics.spacing.text(&program));
        let has_printed = right.printed.as_ref().is_some_and(|text| !text.is_empty());
        let is_fair = if basics.is_comparable(&reply) {
            // The disguise may print more, so only the values are compared.
            let value = Reply {
                printed: None,
                ..right.clone()
            };
            value.accepts(&reply_to(self.disguised(&program)))
        } else if has_printed && !self.model.is_value(&reply) {
            // A program of statements has no value, and only prints.
            right.text = String::new();
            right.accepts(&reply_to(self.without_initial_names(&program)))
        } else {
            false
        };
        if !is_fair {
            return None;
        }
        Some(Case {
            uses: self.uses(&program),
            program,
            text,
            right,
        })
    }

    fn simpler(&self, program: &Phrase) -> Vec<Phrase> {
        simpler(self.model, program)
    }

    fn renamed(
        &self,
        case: &Case<Phrase>,
        turn: usize,
        name: &'static str,
    ) -> Option<Case<Phrase>> {
        let names = case.program.names();
        if names.is_empty() || names.contains(&name) {
            return None;
        }
        let old = names[turn % names.len()];
        self.case(case.program.renamed(old, name))
            .filter(|renamed| renamed.right.accepts(&case.right))
    }
}
