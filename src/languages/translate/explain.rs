//! What the next step of a translation will do, in one plain sentence.

use super::machine::{TranslatorMachine, TranslatorState};
use crate::languages::translate::cps::{CpsRule, CpsSteps};
use crate::show::term::Scene;
use crate::show::view::explain::{ExplainStep, Sentence};
use crate::support::words::{NAME_CHARS, clipped, count};
use crate::syntax::scope::parts;
use crate::syntax::tree::ExprId;

impl ExplainStep for TranslatorMachine {
    fn explain(&self, _: Scene) -> Sentence {
        Sentence::Whole(match (&self.state, self.next()) {
            (TranslatorState::Cps(steps, _), _) => self.cps_sentence(steps),
            (TranslatorState::Nameless(steps), Some((exp, _))) => match (
                steps.address(exp),
                parts(&self.code, exp),
            ) {
                (Some(address), _) => {
                    let newer = count(address as usize, "newer name");
                    format!(
                        "the static environment has {newer} in front of {}",
                        self.written(exp)
                    )
                }
                (_, parts) if parts.binder.is_some() => {
                    "drop the declared names, and add them to the static environment of their scope"
                        .into()
                }
                (_, parts) if parts.outside.is_empty() => "a constant stays as it is".into(),
                _ => "keep the form, and translate each of its parts".into(),
            },
            _ => String::new(),
        })
    }
}

impl TranslatorMachine {
    fn written(&self, exp: ExprId) -> String {
        let place = self.code.place(exp);
        clipped(
            &place
                .text()
                .split_whitespace()
                .take(20)
                .collect::<Vec<_>>()
                .join(" "),
            NAME_CHARS,
        )
    }

    fn cps_sentence(&self, steps: &CpsSteps) -> String {
        let sentence = match steps.rule(&self.code).unwrap_or(CpsRule::Rename) {
            CpsRule::Operand => {
                let part = steps
                    .pending
                    .last()
                    .and_then(|&call| steps.first_not_simple(&self.code, call));
                let part = part.map(|(_, part)| self.written(part)).unwrap_or_default();
                return format!(
                    "{part} is not simple, so it goes first, and the rest becomes its continuation"
                );
            }
            CpsRule::Program => {
                "a program that is not simple gets the continuation that only returns its value"
            }
            CpsRule::Simple => "the expression is simple, so hand it to the continuation",
            CpsRule::Let => {
                "a `let` is a call of a procedure, which keeps its variable out of the continuation"
            }
            CpsRule::Letrec => "each procedure gets a parameter for its continuation",
            CpsRule::NameContinuation => {
                "the `letrec` would hide a name that the continuation uses, so name that first"
            }
            CpsRule::Call => {
                "all the parts of the call are simple, so add the continuation as its last operand"
            }
            CpsRule::If => "the test is simple, so both branches get the continuation",
            CpsRule::Print | CpsRule::Setref => {
                "do the effect, and then hand its usual result to the continuation"
            }
            CpsRule::Newref | CpsRule::Deref => {
                "the operation on the store takes the continuation as an operand"
            }
            CpsRule::Rename => "each copy of a continuation gets names of its own",
        };
        sentence.into()
    }
}
