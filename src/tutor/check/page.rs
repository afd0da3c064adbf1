//! Checks a whole page: reads it, settles its initial environment, and walks its chains.

use super::chains::Checker;
use super::given::{Attempt, Given, infer};
use super::judge::{self, Judge, Purpose};
use super::report::Report;
use super::step::{CheckedStep, Explanation, Judgement};
use crate::machine::State;
use crate::runtime::{Scope, Semantics};
use crate::show::term::{Term, TermOptions};
use crate::support::limit::{FILE_RULES, roomy};
use crate::support::{Diagnostic, Result};
use crate::syntax::Language;
use crate::syntax::tree::Code;
use crate::tutor::documents::Document;
use crate::tutor::mistake::Mistake;
use crate::tutor::read::{Derivation, LineRole, Link, read};

/// What was set, and how the results are written.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    /// The program that a chain must start from.
    pub program: Option<&'a str>,
    /// The initial environment, as in `[x=33,y=22]`.
    pub given: Option<&'a str>,
    pub semantics: Semantics,
    pub options: TermOptions,
}

impl Assignment<'_> {
    fn judge(&self, purpose: Purpose) -> Result<Judge> {
        let mut judge = Judge::new(Code::default(), State::new(self.semantics), self.options);
        judge.purpose = purpose;
        let Some(given) = self.given else { return Ok(judge) };
        let written = if given.contains(['[', '(']) {
            format!("ρ9 = {given}")
        } else {
            format!("ρ9 = [{given}]")
        };
        let page = read(&written, self.semantics.language, 0)?;
        let refusal = || {
            Diagnostic::usage("`--given` cannot be read as an environment")
                .hint(Some("write it as in `--given '[x=33,y=22]'`"))
        };
        let ([naming], [], []) =
            (&page.namings[..], &page.terms[..], &page.slipped_definitions[..])
        else {
            return Err(refusal());
        };
        judge.adopt_initial(&naming.env).ok_or_else(refusal)?;
        Ok(judge)
    }

    fn walk<'p>(&self, mut judge: Judge, page: &'p Derivation) -> Result<Checker<'p>> {
        let program = self.program.map(|program| judge.program(program)).transpose()?;
        Ok(Checker::run(judge, page, program))
    }

    /// Walks the page again, with the values that its own steps show for the variables of `ρ`.
    fn walk_inferred<'p>(&self, text: &str, page: &'p Derivation) -> Result<(Checker<'p>, Given)> {
        let mut allowance = FILE_RULES;
        let inferred = infer(text, |given| {
            let mut judge = self.judge(Purpose::Try).ok()?;
            judge.start_with(given);
            let checker = self.walk(judge, page).ok()?;
            allowance = allowance.checked_sub(
                FILE_RULES - checker.judge.allowance
                    + 50 * checker.steps.len() as u64
                    + page.namings.len() as u64,
            )?;
            let failed =
                checker.steps.iter().position(|step| step.judgement.explanation().is_some());
            let line = failed.map(|at| checker.steps[at].line);
            Some(Attempt {
                right_steps: failed.unwrap_or(usize::MAX),
                missing: checker.judge.missing.zip(line),
            })
        });
        let mut judge = self.judge(Purpose::CheckInferred)?;
        judge.start_with(&inferred.given);
        let mut checker = self.walk(judge, page)?;
        if !inferred.is_certain {
            let why = "not checked, since the page does not show the values in the initial environment; `--given` sets them";
            withdraw(&mut checker.steps, why);
        }
        Ok((checker, inferred.given))
    }
}

/// Makes undecided each step that was judged wrong, for the reason `why`.
fn withdraw(steps: &mut [CheckedStep], why: &str) {
    for step in steps {
        if matches!(step.judgement, Judgement::Wrong(_)) {
            step.judgement = Judgement::Undecided(Explanation::of(why));
        }
        step.follows = None;
    }
}

/// Judges each step of the derivation in `document`.
pub fn check(document: Document, mut assignment: Assignment) -> Result<Report> {
    judge::covers(assignment.semantics.language)?;
    let text = &document.text;
    // Nothing else could be meant, and a teacher's folder may hold both kinds.
    if text.contains("eval-action") && !text.contains("value-of") {
        assignment.semantics.language = Language::Stack;
    }
    roomy(|| {
        let mut page = read(&document.text, assignment.semantics.language, 0)?;
        if !may_be_derivation(&page) {
            page.terms.clear();
        }
        let (mut checker, mut inferred) =
            (assignment.walk(assignment.judge(Purpose::Check)?, &page)?, Vec::new());
        let has_wrong =
            checker.steps.iter().any(|step| matches!(step.judgement, Judgement::Wrong(_)));
        let lacks_variable = checker.starts.iter().any(|start| checker.judge.lacks_variable(start));
        if has_wrong && lacks_variable && assignment.given.is_none() {
            (checker, inferred) = assignment.walk_inferred(&document.text, &page)?;
        }
        let (mut unfinished, mut steps) = (checker.unfinished(), checker.steps);
        if is_list_of_questions(&page, &steps) {
            (steps, unfinished) = (Vec::new(), None);
        }
        let has_dynamic_scope =
            steps.iter().any(|step| step.mistake() == Some(Mistake::DynamicScope));
        if has_dynamic_scope
            && assignment.semantics.scope == Scope::Lexical
            && says_dynamic(&document.text, &page)
        {
            let why = "not checked, since the page speaks of dynamic scope and follows it; `--scope dynamic` checks that";
            withdraw(&mut steps, why);
        }
        let passed_over = page
            .roles
            .iter()
            .filter(|role| matches!(role, LineRole::Prose | LineRole::Rule))
            .count();
        Ok(Report {
            steps,
            unfinished,
            passed_over,
            inferred,
            refusal: None,
            options: assignment.options,
            document,
        })
    })
}

/// Sums in the middle of other text, with no `value-of` and no program, are not a derivation.
fn may_be_derivation(page: &Derivation) -> bool {
    let has_source = page.terms.iter().any(|written| matches!(written.term, Ok(Term::Quote(_))));
    page.has_verb
        || has_source && !page.programs.is_empty()
        || !page.roles.contains(&LineRole::Prose)
}

/// Terms with no `=` between them are no derivation if none follows and none is a value.
fn is_list_of_questions(page: &Derivation, steps: &[CheckedStep]) -> bool {
    let is_question = |link: Link, term: Option<&Term>| {
        (link == Link::Implied || !link.is_step()) && matches!(term, Some(Term::Evaluation(_)))
    };
    !steps.is_empty()
        && page.terms.iter().all(|written| is_question(written.link, written.term.as_ref().ok()))
        && steps.iter().all(|step| {
            step.judgement
                .explanation()
                .is_some_and(|why| why.mistake.is_none() || why.mistake == Some(Mistake::Miscopied))
                && step.line != page.terms[0].line
        })
}

fn says_dynamic(text: &str, page: &Derivation) -> bool {
    let prose = text.split('\n').zip(&page.roles).filter(|line| *line.1 == LineRole::Prose);
    prose
        .map(|line| line.0.to_lowercase())
        .any(|line| line.contains("dynamic scop") || line.contains("dynamic bind"))
}
