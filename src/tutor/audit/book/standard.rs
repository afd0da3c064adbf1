//! The book's programs, spelt as one interpreter wants them.

use super::programs::{fair_answer, ill_typed, programs};
use super::shrink::simpler;
use crate::runtime::Semantics;
use crate::support::words::listed;
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::Language;
use crate::tutor::audit::finding::Finding;
use crate::tutor::audit::interpreter::Interpreter;
use crate::tutor::audit::reply::ReplyKind;
use crate::tutor::audit::report::AuditReport;
use crate::tutor::audit::search::search;
use crate::tutor::audit::standard::{Case, FormUse, Standard, Tried};
use crate::tutor::generate::{Exp, ExpKind, LANGUAGES, constant};
use crate::tutor::mistake::Mistake;
use crate::tutor::trial::Answer;

/// The work that the interpreter may spend on each question about its spelling.
const PROBING: u64 = 1_000_000;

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
            let message = format!("an interpreter of `{}` cannot be audited", semantics.language);
            let hint = format!(
                "`--lang` names the language that it interprets: {}; for another, use `--against SOLUTION`",
                listed(&names, "or")
            );
            return Err(Diagnostic::usage(message).hint(Some(hint)));
        }
        Ok(BookAudit { semantics, programs: programs(semantics) })
    }

    pub fn report(&self) -> AuditReport {
        let has = |form, program: &Exp| program.all().iter().any(|exp| exp.form.variant() == form);
        let count = |form| self.programs.iter().filter(|it| has(form, &it.0)).count();
        let forms = ExpKind::ALL.iter().map(|kind| (kind.variant(), count(kind.variant())));
        AuditReport {
            language: Some(self.semantics.language),
            forms: forms.filter(|it| it.1 > 0).collect(),
        }
    }

    pub fn of(&self, interpreter: &Interpreter) -> Finding {
        let mut standard =
            BookStandard { semantics: self.semantics, respellings: Vec::new(), cases: Vec::new() };
        if self.semantics.language == Language::MutablePairs {
            standard.learn_spellings(interpreter);
        }
        let is_tagged = interpreter.reply("1", PROBING).tag.is_some();
        let all =
            self.programs.iter().cloned().chain(ill_typed().into_iter().filter(|_| is_tagged));
        standard.cases = all.map(|(program, right)| standard.answered(program, right)).collect();
        search(&standard, interpreter)
    }
}

impl BookStandard {
    fn learn_spellings(&mut self, interpreter: &Interpreter) {
        let pair = ExpKind::Newpair.of([constant(1), constant(2)]);
        let effect =
            ExpKind::Begin.of([ExpKind::Setleft.of([pair.clone(), constant(3)]), constant(1)]);
        for (form, probe) in
            [(ExpKind::Newpair, ExpKind::Left.of([pair])), (ExpKind::Setleft, effect)]
        {
            let fails = |this: &Self| {
                interpreter.reply(&this.spelt(&probe), PROBING).kind == ReplyKind::Error
            };
            if fails(self) {
                self.respellings.push(form);
                if fails(self) {
                    self.respellings.pop();
                }
            }
        }
    }

    fn spelt(&self, program: &Exp) -> String {
        let mut text = program.to_string();
        if self.respellings.contains(&ExpKind::Setleft) {
            for exp in program.all() {
                let word = match exp.form {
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
        let constant = |exp: &Exp| match exp.form {
            ExpKind::Const(number) => Some(Name::new(&number.to_string()).text()),
            _ => None,
        };
        let used = |exp: &Exp| FormUse {
            form: exp.form.variant(),
            constants: exp.parts.iter().map(constant).collect(),
        };
        let uses = program.all().into_iter().map(used).collect();
        Case { text: self.spelt(&program), program, right: right.into(), uses }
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
        simpler(program)
    }

    fn renamed(&self, case: &Case<Exp>, turn: usize, name: &'static str) -> Option<Case<Exp>> {
        let names = case.program.bound_names();
        let old = names.get(turn % names.len().max(1))?;
        // An interpreter need not have the book's initial environment, so its names are kept out.
        let is_taken = matches!(name, "i" | "v" | "x")
            || case.program.all().iter().any(|exp| exp.form.names().contains(&name));
        (!is_taken).then(|| self.answered(case.program.renamed(old, name), case.right.answer()))
    }

    fn cause(&self, shown: Tried<Exp>, all: &[Tried<Exp>]) -> Option<Mistake> {
        let (mut sample, mut wrong) = (Vec::new(), 0);
        for &(case, got) in all {
            wrong += usize::from(!case.right.accepts(got));
            sample.push((case, got.answer()));
            if wrong == 30 {
                break;
            }
        }
        let misses = |mistake: Mistake| {
            // valueof's own run has a lower step limit than the interpreter's.
            let is_missed = |(case, got): &&(&Case<Exp>, Answer)| {
                ![*got, Answer::Endless].contains(&mistake.answer(&case.program, self.semantics))
            };
            sample.iter().filter(is_missed).take(wrong / 5 + 1).count()
        };
        let fitting = Mistake::all(self.semantics).into_iter().filter(|&mistake| {
            mistake.answer(&shown.0.program, self.semantics) == shown.1.answer()
        });
        let best = fitting.map(|mistake| (misses(mistake), mistake)).min_by_key(|found| found.0);
        best.filter(|found| found.0 <= wrong / 5).map(|found| found.1)
    }
}
