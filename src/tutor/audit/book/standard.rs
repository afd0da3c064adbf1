//! The book's programs, spelt as one interpreter wants them.

use super::programs::{fair_answer, ill_typed, programs};
use super::shrink::BookSimplifier;
use crate::runtime::Semantics;
use crate::support::words::listed;
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::Language;
use crate::tutor::audit::finding::Finding;
use crate::tutor::audit::interpreter::Interpreter;
use crate::tutor::audit::reply::ReplyKind;
use crate::tutor::audit::report::AuditReport;
use crate::tutor::audit::search::search;
use crate::tutor::audit::shrink::simpler;
use crate::tutor::audit::standard::{Case, FormUse, Standard, Tried};
use crate::tutor::generate::{Exp, ExpKind, LANGUAGES, constant};
use crate::tutor::mistake::Mistake;
use crate::tutor::trial::Answer;

/// The work that the interpreter may spend on each question about its spelling.
const PROBING: u64 = 1_000_000;

/// A misconception is tested on the programs up to this many wrong answers, and may fail to
/// predict one reply for every so many of those.
const WRONG_IN_SAMPLE: usize = 30;
const WRONG_PER_MISS: usize = 5;

/// The programs of one language, which serve for any number of interpreters.
pub struct BookAudit {
    semantics: Semantics,
    programs: Vec<(Exp, Answer)>,
}

struct BookStandard {
    semantics: Semantics,
    /// The book's text writes `pair`, and `setleft p = e`, where its code has other words.
    respellings: Vec<ExpKind>,
    cases: Vec<Case<Exp>>,
}

impl BookAudit {
    pub fn new(semantics: Semantics) -> Result<BookAudit> {
        if !LANGUAGES.contains(&semantics.language) {
            let names = LANGUAGES.map(|language| format!("`{language}`"));
            let message = format!(
                "an interpreter of `{}` cannot be audited",
                semantics.language
            );
            let hint = format!(
                "`--lang` names the language that it interprets: {}; for another, use `--against SOLUTION`",
                listed(&names, "or")
            );
            return Err(Diagnostic::usage(message).hint(Some(hint)));
        }
        Ok(BookAudit {
            semantics,
            programs: programs(semantics),
        })
    }

    pub fn report(&self) -> AuditReport {
        let has = |form, program: &Exp| program.all().iter().any(|exp| exp.kind.variant() == form);
        let mut forms = Vec::new();
        for form in ExpKind::ALL.map(ExpKind::variant) {
            let programs = self
                .programs
                .iter()
                .filter(|(program, _)| has(form, program))
                .count();
            if programs > 0 {
                forms.push((form, programs));
            }
        }
        AuditReport {
            language: Some(self.semantics.language),
            forms,
        }
    }

    /// Audits `interpreter`.
    pub fn of(&self, interpreter: &Interpreter) -> Finding {
        let mut standard = BookStandard {
            semantics: self.semantics,
            respellings: Vec::new(),
            cases: Vec::new(),
        };
        if self.semantics.language == Language::MutablePairs {
            standard.learn_spellings(interpreter);
        }
        let mut all = self.programs.clone();
        let has_expressed_values = interpreter.reply("1", PROBING).tag.is_some();
        if has_expressed_values {
            all.extend(ill_typed());
        }
        standard.cases = all
            .into_iter()
            .map(|(program, right)| standard.answered(program, right))
            .collect();
        search(&standard, interpreter)
    }
}

impl BookStandard {
    /// Takes the other spelling of a form if the interpreter refuses the usual one and accepts that.
    fn learn_spellings(&mut self, interpreter: &Interpreter) {
        let pair = ExpKind::Newpair.of([constant(1), constant(2)]);
        let effect = ExpKind::Begin.of([
            ExpKind::Setleft.of([pair.clone(), constant(3)]),
            constant(1),
        ]);
        for (form, probe) in [
            (ExpKind::Newpair, ExpKind::Left.of([pair])),
            (ExpKind::Setleft, effect),
        ] {
            let fails = |this: &Self| {
                interpreter.reply(&this.text_of(&probe), PROBING).kind == ReplyKind::Error
            };
            if fails(self) {
                self.respellings.push(form);
                if fails(self) {
                    self.respellings.pop();
                }
            }
        }
    }

    /// The text of `program`, as the interpreter spells it.
    fn text_of(&self, program: &Exp) -> String {
        let mut text = program.to_string();
        if self.respellings.contains(&ExpKind::Setleft) {
            for exp in program.all() {
                let word = match exp.kind {
                    ExpKind::Setleft => "setleft",
                    ExpKind::Setright => "setright",
                    _ => continue,
                };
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

    fn answered(&self, program: Exp, right: Answer) -> Case<Exp> {
        let constant = |exp: &Exp| match exp.kind {
            ExpKind::Const(number) => Some(Name::new(&number.to_string()).text()),
            _ => None,
        };
        let used = |exp: &Exp| FormUse {
            form: exp.kind.variant(),
            constants: exp.parts.iter().map(constant).collect(),
        };
        let uses = program.all().into_iter().map(used).collect();
        Case {
            text: self.text_of(&program),
            program,
            right: right.into(),
            uses,
        }
    }
}

impl Standard for BookStandard {
    type Program = Exp;

    fn cases(&self) -> &[Case<Exp>] {
        &self.cases
    }

    fn case(&self, program: Exp) -> Option<Case<Exp>> {
        fair_answer(&program, self.semantics).map(|right| self.answered(program, right))
    }

    fn simpler(&self, program: &Exp) -> Vec<Exp> {
        simpler(&BookSimplifier, program)
    }

    fn renamed(&self, case: &Case<Exp>, turn: usize, name: &'static str) -> Option<Case<Exp>> {
        let names = case.program.bound_names();
        let old = names.get(turn % names.len().max(1))?;
        // An interpreter need not have the book's initial environment, so its names are kept out.
        let is_taken = matches!(name, "i" | "v" | "x")
            || case
                .program
                .all()
                .iter()
                .any(|exp| exp.kind.names().contains(&name));
        (!is_taken).then(|| self.answered(case.program.renamed(old, name), case.right.answer()))
    }

    fn cause(&self, (shown, shown_reply): Tried<Exp>, all: &[Tried<Exp>]) -> Option<Mistake> {
        let mut sample = Vec::new();
        let mut wrong = 0;
        for &(case, got) in all {
            sample.push((case, got.answer()));
            if !case.right.accepts(got) {
                wrong += 1;
            }
            if wrong == WRONG_IN_SAMPLE {
                break;
            }
        }
        // The best mistake so far has fewer misses than this.
        let mut too_many = wrong / WRONG_PER_MISS + 1;
        let mut best = None;
        for mistake in Mistake::all(self.semantics) {
            if mistake.answer(&shown.program, self.semantics) != shown_reply.answer() {
                continue;
            }
            let is_missed = |(case, got): &&(&Case<Exp>, Answer)| {
                let predicted = mistake.answer(&case.program, self.semantics);
                // valueof's own run has a lower step limit than the interpreter's.
                predicted != *got && predicted != Answer::Endless
            };
            let misses = sample.iter().filter(is_missed).take(too_many).count();
            if misses < too_many {
                best = Some(mistake);
                too_many = misses;
            }
        }
        best
    }
}
