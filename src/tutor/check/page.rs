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
use crate::tutor::read::{Derivation, LineRole, Link, WrittenTerm, read};

/// In a trial of an initial environment, judging a step costs about this many rules besides its own.
const RULES_PER_STEP: u64 = 50;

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
    /// A judge whose initial environment is the one that was given, if one was.
    fn judge(&self, purpose: Purpose) -> Result<Judge> {
        let mut judge = Judge::new(Code::default(), State::new(self.semantics), self.options);
        judge.purpose = purpose;
        let Some(given) = self.given else {
            return Ok(judge);
        };
        // The text is read as a page with one definition, whose name does not matter.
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
        let [definition] = &page.definitions[..] else {
            return Err(refusal());
        };
        if !page.terms.is_empty() || !page.unbalanced_definitions.is_empty() {
            return Err(refusal());
        }
        judge.adopt_initial(&definition.env).ok_or_else(refusal)?;
        Ok(judge)
    }

    fn walk<'p>(&self, mut judge: Judge, page: &'p Derivation) -> Result<Checker<'p>> {
        let program = self
            .program
            .map(|program| judge.program(program))
            .transpose()?;
        Ok(Checker::run(judge, page, program))
    }

    /// Walks the page again, with the values that its own steps show for the variables of `ρ`.
    fn walk_inferred<'p>(&self, text: &str, page: &'p Derivation) -> Result<(Checker<'p>, Given)> {
        let mut allowance = FILE_RULES;
        let inferred = infer(text, |given| {
            let mut judge = self.judge(Purpose::Try).ok()?;
            judge.start_with(given);
            let checker = self.walk(judge, page).ok()?;
            let rules_taken = FILE_RULES - checker.judge.allowance;
            let overhead =
                RULES_PER_STEP * checker.steps.len() as u64 + page.definitions.len() as u64;
            allowance = allowance.checked_sub(rules_taken + overhead)?;
            let first_failure = checker
                .steps
                .iter()
                .position(|step| !step.judgement.is_right());
            let line = first_failure.map(|position| checker.steps[position].line);
            Some(Attempt {
                first_failure,
                missing: checker.judge.missing.zip(line),
            })
        });
        let mut judge = self.judge(Purpose::CheckInferred)?;
        judge.start_with(&inferred.given);
        let mut checker = self.walk(judge, page)?;
        if !inferred.is_certain {
            let why = "not checked, since the page does not show the values in the initial \
                       environment; `--given` sets them";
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
    // Only the stack machine has `eval-action`, and a teacher's folder may hold both kinds of page.
    if text.contains("eval-action") && !text.contains("value-of") {
        assignment.semantics.language = Language::Stack;
    }
    roomy(|| check_page(document, assignment))
}

fn check_page(document: Document, assignment: Assignment) -> Result<Report> {
    let mut page = read(&document.text, assignment.semantics.language, 0)?;
    if !may_be_derivation(&page) {
        page.terms.clear();
    }
    let mut checker = assignment.walk(assignment.judge(Purpose::Check)?, &page)?;
    let mut inferred = Given::new();
    let has_wrong = checker
        .steps
        .iter()
        .any(|step| matches!(step.judgement, Judgement::Wrong(_)));
    let lacks_variable = checker
        .starts
        .iter()
        .any(|start| checker.judge.lacks_variable(start));
    if has_wrong && lacks_variable && assignment.given.is_none() {
        (checker, inferred) = assignment.walk_inferred(&document.text, &page)?;
    }

    let mut unfinished = checker.unfinished();
    let mut steps = checker.steps;
    if is_list_of_questions(&page, &steps) {
        steps.clear();
        unfinished = None;
    }
    let follows_dynamic_scope = steps
        .iter()
        .any(|step| step.mistake() == Some(Mistake::DynamicScope));
    if follows_dynamic_scope
        && assignment.semantics.scope == Scope::Lexical
        && speaks_of_dynamic_scope(&document.text, &page)
    {
        let why = "not checked, since the page speaks of dynamic scope and follows it; \
                   `--scope dynamic` checks that";
        withdraw(&mut steps, why);
    }
    let is_passed_over = |role: &&LineRole| matches!(role, LineRole::Prose | LineRole::Rule);
    let passed_over = page.roles.iter().filter(is_passed_over).count();
    Ok(Report {
        steps,
        unfinished,
        passed_over,
        inferred,
        refusal: None,
        options: assignment.options,
        document,
    })
}

/// Sums in the middle of other text, such as "so (- 5 3) = 2", are not a derivation unless the page
/// also has a `value-of`, or steps on a program that it writes out.
fn may_be_derivation(page: &Derivation) -> bool {
    let has_source = page
        .terms
        .iter()
        .any(|written| matches!(written.term, Ok(Term::Quote(_))));
    let has_steps_on_program = has_source && !page.programs.is_empty();
    let has_prose = page.roles.contains(&LineRole::Prose);
    page.has_verb || has_steps_on_program || !has_prose
}

/// Whether the page only lists questions: each term is a `value-of` with no `=` before it, and none
/// follows from the one above.
fn is_list_of_questions(page: &Derivation, steps: &[CheckedStep]) -> bool {
    let is_question = |written: &WrittenTerm| {
        let has_no_sign = written.link == Link::Implied || !written.link.is_step();
        has_no_sign && matches!(written.term, Ok(Term::Evaluation(_)))
    };
    let is_unrelated = |step: &CheckedStep| {
        let Some(why) = step.judgement.explanation() else {
            return false;
        };
        matches!(why.mistake, None | Some(Mistake::Miscopied)) && step.line != page.terms[0].line
    };
    !steps.is_empty() && page.terms.iter().all(is_question) && steps.iter().all(is_unrelated)
}

/// Whether the page's prose says "dynamic scope", "dynamic scoping" or "dynamic binding".
fn speaks_of_dynamic_scope(text: &str, page: &Derivation) -> bool {
    let lines = text.split('\n').zip(&page.roles);
    let prose = lines.filter(|(_, role)| **role == LineRole::Prose);
    let mut prose = prose.map(|(line, _)| line.to_lowercase());
    prose.any(|line| line.contains("dynamic scop") || line.contains("dynamic bind"))
}
