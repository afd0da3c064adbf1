//! The search for the smallest program on which an interpreter is wrong, and for the reason.

use std::collections::HashSet;

use super::finding::{Disagreement, Finding};
use super::interpreter::{HASTY, Interpreter, PATIENT, Reply};
use super::programs::{Case, cases, ill_typed};
use super::shrink::simpler;
use crate::runtime::Semantics;
use crate::syntax::Language;
use crate::text::words::listed;
use crate::text::{Diagnostic, Result};
use crate::tutor::generate::{Exp, ExpKind, LANGUAGES, constant};
use crate::tutor::mistake::Mistake;
use crate::tutor::trial::Answer;

/// How many disagreements are collected to find a cause, and how many of those are shrunk.
const ENOUGH: usize = 30;
const SHRUNK: usize = 3;
/// The programs that are tried in making one smaller.
const SHRINKS: usize = 400;

/// The programs of one language, which serve for any number of interpreters.
pub struct Audit {
    semantics: Semantics,
    cases: Vec<Case>,
}

struct AuditSearch<'a> {
    semantics: Semantics,
    interpreter: &'a Interpreter,
    /// The steps that a run gets. It is `None` until some run has needed more than `HASTY`.
    limit: Option<u64>,
    /// The book's text writes `pair`, and `setleft p = e`, where its code has other words.
    respellings: Vec<ExpKind>,
}

impl Audit {
    pub fn new(semantics: Semantics) -> Result<Audit> {
        if !LANGUAGES.contains(&semantics.language) {
            let names = LANGUAGES.map(|language| format!("`{language}`"));
            let message = format!("an interpreter of `{}` cannot be audited", semantics.language);
            let hint =
                format!("`--lang` names the language that it interprets: {}", listed(&names, "or"));
            return Err(Diagnostic::usage(message).hint(Some(hint)));
        }
        Ok(Audit { semantics, cases: cases(semantics) })
    }

    pub fn of(&self, interpreter: &Interpreter) -> Finding {
        let mut search = AuditSearch {
            semantics: self.semantics,
            interpreter,
            limit: None,
            respellings: Vec::new(),
        };
        search.learn_spellings();
        let strict = if search.reply(&constant(1)).is_tagged { ill_typed() } else { Vec::new() };
        let (mut replies, mut wrong) = (Vec::new(), Vec::new());
        for case in self.cases.iter().chain(&strict) {
            let reply = search.reply(&case.program);
            wrong.extend(obscurity(case, reply.answer).map(|obscurity| (obscurity, case.clone())));
            replies.push((case, reply.answer));
            if wrong.len() == ENOUGH {
                break;
            }
        }
        let shortest = wrong.first().cloned();
        wrong.sort_by_key(|found| found.0);
        let starts = wrong.iter().take(SHRUNK).cloned().chain(shortest);
        let mut small: Vec<_> = starts.map(|found| search.shrunk(found)).collect();
        small.sort_by_key(|(obscurity, case)| obscurity + case.text.len());
        let difference = small.into_iter().chain(wrong).find_map(|(_, case)| {
            let text = search.spelt(&case.program);
            let reply = Some(interpreter.reply(&text, PATIENT))
                .filter(|reply| reply.answer != case.right)?;
            let cause = self.cause((&case, reply.answer), &replies);
            Some(Disagreement { program: text, expected: case.right, got: reply, cause })
        });
        Finding { semantics: self.semantics, tried: replies.len(), difference }
    }

    /// The misconception that explains the answer shown and nearly all others, if there is one.
    fn cause(&self, shown: (&Case, Answer), all: &[(&Case, Answer)]) -> Option<Mistake> {
        let misses = |mistake: Mistake, replies: &[(&Case, Answer)]| {
            // valueof's own run has a lower step limit than the interpreter's.
            let is_missed = |(case, got): &&(&Case, Answer)| {
                ![*got, Answer::Endless].contains(&mistake.answer(&case.program, self.semantics))
            };
            replies.iter().filter(is_missed).count()
        };
        let wrong = all.iter().filter(|(case, got)| case.right != *got).count();
        let fitting = Mistake::all(self.semantics)
            .into_iter()
            .filter(|&mistake| mistake.answer(&shown.0.program, self.semantics) == shown.1);
        let best =
            fitting.map(|mistake| (misses(mistake, all), mistake)).min_by_key(|found| found.0);
        best.filter(|found| found.0 <= wrong / 5).map(|found| found.1)
    }
}

impl AuditSearch<'_> {
    fn learn_spellings(&mut self) {
        let pair = ExpKind::Newpair.of([constant(1), constant(2)]);
        let effect =
            ExpKind::Begin.of([ExpKind::Setleft.of([pair.clone(), constant(3)]), constant(1)]);
        for (form, probe) in
            [(ExpKind::Newpair, ExpKind::Left.of([pair])), (ExpKind::Setleft, effect)]
        {
            if self.semantics.language == Language::MutablePairs
                && self.reply(&probe).answer == Answer::Error
            {
                self.respellings.push(form);
                if self.reply(&probe).answer == Answer::Error {
                    self.respellings.pop();
                }
            }
        }
    }

    fn spelt(&self, program: &Exp) -> String {
        let mut text = program.to_string();
        if self.respellings.contains(&ExpKind::Setleft) {
            for exp in program
                .all()
                .iter()
                .filter(|exp| matches!(exp.form, ExpKind::Setleft | ExpKind::Setright))
            {
                let word = if exp.form == ExpKind::Setleft { "setleft" } else { "setright" };
                text = text.replace(
                    &exp.to_string(),
                    &format!("{word} {} = {}", exp.parts[0], exp.parts[1]),
                );
            }
        }
        if self.respellings.contains(&ExpKind::Newpair) {
            text.replace("newpair", "pair")
        } else {
            text
        }
    }

    fn reply(&mut self, program: &Exp) -> Reply {
        let text = self.spelt(program);
        let reply = self.interpreter.reply(&text, self.limit.unwrap_or(HASTY));
        if reply.answer != Answer::Endless || self.limit.is_some() {
            return reply;
        }
        // A slow interpreter gets more steps from now on, and one that loops does not.
        let reply = self.interpreter.reply(&text, PATIENT);
        self.limit = Some(if reply.answer == Answer::Endless { HASTY } else { PATIENT / 5 });
        reply
    }

    /// A smaller program on which the interpreter is just as clearly wrong.
    fn shrunk(&mut self, (mut most, mut case): (usize, Case)) -> (usize, Case) {
        let mut tried = HashSet::new();
        'smaller: loop {
            for program in simpler(&case.program) {
                if tried.len() < SHRINKS
                    && let Some(other) = Case::new(program, self.semantics)
                    && tried.insert(other.text.clone())
                    && let Some(own) = obscurity(&other, self.reply(&other.program).answer)
                    && own <= most
                {
                    (most, case) = (own, other);
                    continue 'smaller;
                }
            }
            return (most, case);
        }
    }
}

/// A penalty, in characters, for a failure that is less clear than a wrong value. `None` if right.
fn obscurity(case: &Case, got: Answer) -> Option<usize> {
    match (case.right, got) {
        (right, _) if right == got => None,
        (Answer::Error, _) => Some(60),
        (_, Answer::Error | Answer::Endless) => Some(30),
        _ => Some(0),
    }
}
