//! The search for the smallest program on which each form of an interpreter is wrong.
//!
//! It tries the programs, makes a failing one as small as it can, and blames one of its forms.
//! Then it goes on without that form, until no failure is left.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::blame::{Culprit, Evidence, culprit};
use super::finding::{Discrepancy, DiscrepancyKind, Finding};
use super::interpreter::{Interpreter, in_one_line};
use super::reply::{Reply, ReplyKind};
use super::standard::{Case, Standard, Tried};
use crate::languages::scheme::literals;
use crate::languages::scheme::sllgen::TableParser;
use crate::support::Result;
use crate::support::words::{count, grouped};

/// The work of a whole audit, loading included. What is left after trying the programs is kept for
/// making the failures smaller.
const BUDGET: u64 = 200_000_000;
const FOR_TRYING: u64 = 130_000_000;

/// Looking for usable names may go on until this much work is done.
const FOR_NAMES: u64 = FOR_TRYING / 4;

/// Each failure may be shrunk with one part in this many of the work that is left.
const SHARES_FOR_SHRINKING: u64 = 8;

/// A program first gets the hasty limit. It is called endless only after the patient one.
const HASTY: u64 = 100_000;
const PATIENT: u64 = 10_000_000;
const LONGEST_RUN: u64 = 3 * PATIENT;

/// Those two limits suit an interpreter whose slowest right answer takes this much work.
const USUAL_WORK: u64 = 2_000;

/// Endless runs are costly, so trying stops after this many, until a form has been blamed.
const MOST_ENDLESS: usize = 10;

/// Besides the clearest failure, this many of the shortest are made smaller, in this many runs each.
const SHORTEST_FAILURES: usize = 2;
const RUNS_PER_SHRINKING: usize = 400;

/// This many names are taken from the interpreter's own text, out of the shortest so many. Each is
/// put into this many programs.
const QUOTED_NAMES: usize = 24;
const CANDIDATE_NAMES: usize = 10 * QUOTED_NAMES;
const PROGRAMS_PER_NAME: usize = 24;

/// A program with a variable to rename is found among this many of the shortest.
const SHORTEST_PROGRAMS: usize = 200;

/// A wrong value is the clearest failure. Each of the others counts as if its program were this many
/// characters longer.
const PENALTY_FOR_CRASH: usize = 30;
const PENALTY_FOR_OTHER_KIND: usize = 50;
const PENALTY_FOR_MISSING_ERROR: usize = 60;

struct AuditSearch<'a, S: Standard> {
    standard: &'a S,
    interpreter: &'a Interpreter,
    parsers: Vec<Rc<TableParser>>,
    /// The interpreter's replies, by the text of the program.
    replies: HashMap<String, Reply>,
    work: u64,
    /// The most work that a right answer has taken.
    slowest: u64,
    /// Whether some run has proved to be endless, so that the next need not be waited for.
    has_endless: bool,
    culprits: Vec<Culprit>,
}

/// A program that the interpreter gets wrong.
#[derive(Clone)]
struct FailingCase<P> {
    case: Case<P>,
    /// How much less clear the failure is than a wrong value, in characters.
    penalty: usize,
}

impl<P> FailingCase<P> {
    /// How hard it is for a student to learn from.
    fn difficulty(&self) -> usize {
        self.penalty + self.case.text.len()
    }
}

pub fn search<S: Standard>(standard: &S, interpreter: &Interpreter) -> Finding {
    let mut search = AuditSearch {
        standard,
        interpreter,
        parsers: interpreter.parsers(),
        replies: HashMap::new(),
        work: interpreter.work,
        slowest: 0,
        has_endless: false,
        culprits: Vec::new(),
    };
    let renamed = search.with_quoted_names();
    let cases: Vec<_> = standard.cases().iter().chain(&renamed).collect();
    let mut finding = Finding::new(interpreter);
    loop {
        let has_tried_all = search.try_each(&cases);
        match search.smallest_failure(&cases) {
            Some(case) if search.work < BUDGET => search.report(&case, &cases, &mut finding),
            None if !has_tried_all && search.work < FOR_TRYING => {}
            _ => break,
        }
    }
    finding
        .differences
        .sort_by_key(|difference| difference.kind == DiscrepancyKind::Syntax);
    for case in cases
        .iter()
        .filter(|case| search.replies.contains_key(&case.text))
    {
        finding.tried += 1;
        for form in case
            .uses
            .iter()
            .map(|used| used.form)
            .collect::<BTreeSet<_>>()
        {
            *finding.forms.entry(form).or_default() += 1;
        }
    }
    if search.work >= FOR_TRYING {
        let tried = count(finding.tried, "program");
        finding.notes.push(format!(
            "it is so slow that the audit stopped after {tried}"
        ));
    }
    finding
}

impl<S: Standard> AuditSearch<'_, S> {
    /// Stretches the limit `least` for a slow interpreter, such as one that prints its store at each step.
    fn limit(&self, least: u64) -> u64 {
        self.slowest
            .saturating_mul(least / USUAL_WORK)
            .clamp(least, LONGEST_RUN)
    }

    /// Whether the interpreter has SLLGEN grammars, and none of them has `program`.
    fn is_outside_grammar(&self, program: &str) -> bool {
        let parses = |parser: &Rc<TableParser>| matches!(parser.parse(program), Ok((_, None)));
        !self.parsers.is_empty() && !self.parsers.iter().any(parses)
    }

    fn run(&mut self, case: &Case<S::Program>, limit: u64) -> Reply {
        let mut reply = self.interpreter.reply(&case.text, limit);
        if reply.kind == ReplyKind::Error && self.is_outside_grammar(&case.text) {
            reply.kind = ReplyKind::Syntax;
        }
        self.work += reply.work + self.interpreter.overhead();
        if case.right.accepts(&reply) {
            self.slowest = self.slowest.max(reply.work);
        }
        self.replies.insert(case.text.clone(), reply.clone());
        reply
    }

    /// The reply to `case`, which is run if it has not been.
    fn reply(&mut self, case: &Case<S::Program>) -> Reply {
        if let Some(reply) = self.replies.get(&case.text) {
            return reply.clone();
        }
        let reply = self.run(case, self.limit(HASTY).min(PATIENT));
        if reply.kind != ReplyKind::Endless || self.has_endless {
            return reply;
        }
        self.run_patiently(case)
    }

    fn run_patiently(&mut self, case: &Case<S::Program>) -> Reply {
        let reply = self.run(case, self.limit(PATIENT));
        self.has_endless |= reply.kind == ReplyKind::Endless;
        reply
    }

    fn is_explained(&self, case: &Case<S::Program>) -> bool {
        self.culprits
            .iter()
            .any(|culprit| culprit.may_explain(&case.uses))
    }

    /// Copies of some cases, with variables that are named after the symbols in the interpreter's
    /// text. A translator that makes its own variable `'count` may capture the program's `count`.
    fn with_quoted_names(&mut self) -> Vec<Case<S::Program>> {
        let standard = self.standard;
        let mut names = Vec::new();
        for source in self.interpreter.sources() {
            names.extend(literals(&source).symbols.iter().map(|name| name.text()));
        }
        names.sort_by_key(|name| (name.len(), *name));
        names.dedup();
        let cases: Vec<_> = standard
            .cases()
            .iter()
            .filter(|case| case.right.is_comparable())
            .collect();
        // A name that fails in the simplest program is a keyword, or no identifier in this language.
        let is_usable = |name: &&'static str| {
            let simplest = cases
                .iter()
                .take(SHORTEST_PROGRAMS)
                .find_map(|case| standard.renamed(case, 0, name));
            self.work < FOR_NAMES
                && simplest.is_some_and(|case| case.right.accepts(&self.reply(&case)))
        };
        let usable = names
            .into_iter()
            .take(CANDIDATE_NAMES)
            .filter(is_usable)
            .take(QUOTED_NAMES);
        let mut renamed = Vec::new();
        for (number, name) in usable.enumerate() {
            let chosen = cases
                .iter()
                .skip(number)
                .step_by(1 + cases.len() / PROGRAMS_PER_NAME);
            for (turn, case) in chosen.enumerate() {
                renamed.extend(standard.renamed(case, turn, name));
            }
        }
        renamed
    }

    /// Runs the cases that no culprit explains. The result says whether it came to their end.
    fn try_each(&mut self, cases: &[&Case<S::Program>]) -> bool {
        let mut endless = 0;
        for case in cases {
            if self.work >= FOR_TRYING || endless == MOST_ENDLESS {
                return false;
            }
            if self.replies.contains_key(&case.text) || self.is_explained(case) {
                continue;
            }
            if self.reply(case).kind == ReplyKind::Endless {
                endless += 1;
            }
        }
        true
    }

    /// The cases that have been run and that no culprit explains, each with its reply.
    fn unexplained<'c>(&'c self, cases: &[&'c Case<S::Program>]) -> Vec<Tried<'c, S::Program>> {
        let unexplained = cases.iter().filter(|case| !self.is_explained(case));
        unexplained
            .filter_map(|&case| Some((case, self.replies.get(&case.text)?)))
            .collect()
    }

    /// The failures that are worth making smaller: the few shortest, and the clearest.
    fn promising_failures(&self, cases: &[&Case<S::Program>]) -> Vec<FailingCase<S::Program>> {
        let mut wrong = self.unexplained(cases);
        wrong.retain(|(case, reply)| !case.right.accepts(reply));
        // A form that does not parse is sure to be wrong, so it is put aside first.
        if wrong
            .iter()
            .any(|(_, reply)| reply.kind == ReplyKind::Syntax)
        {
            wrong.retain(|(_, reply)| reply.kind == ReplyKind::Syntax);
        }
        let failing = |(case, reply): Tried<S::Program>| FailingCase {
            case: case.clone(),
            penalty: penalty(case, reply),
        };
        let mut failures: Vec<_> = wrong.into_iter().map(failing).collect();
        let clearest = failures
            .iter()
            .min_by_key(|failure| (failure.penalty, failure.case.text.len()))
            .cloned();
        failures.sort_by_key(FailingCase::difficulty);
        failures.truncate(SHORTEST_FAILURES);
        failures.extend(clearest);
        failures
    }

    fn smallest_failure(&mut self, cases: &[&Case<S::Program>]) -> Option<Case<S::Program>> {
        loop {
            let shrunk = self
                .promising_failures(cases)
                .into_iter()
                .map(|failure| self.shrunk(failure));
            let case = shrunk.min_by_key(FailingCase::difficulty)?.case;
            // A run that was cut short may only have been slow.
            let was_cut_short = self.reply(&case).kind == ReplyKind::Endless;
            let was_only_slow = was_cut_short
                && self.work < BUDGET
                && case.right.accepts(&self.run_patiently(&case));
            if !was_only_slow {
                return Some(case);
            }
            self.replies
                .retain(|_, reply| reply.kind != ReplyKind::Endless);
            self.try_each(cases);
        }
    }

    /// A smaller program on which the interpreter is just as clearly wrong.
    fn shrunk(&mut self, mut failure: FailingCase<S::Program>) -> FailingCase<S::Program> {
        let mut runs_left = RUNS_PER_SHRINKING;
        let stop = self.work + BUDGET.saturating_sub(self.work) / SHARES_FOR_SHRINKING;
        'smaller: loop {
            for program in self.standard.simpler(&failure.case.program) {
                if runs_left == 0 || self.work >= stop {
                    break;
                }
                let Some(case) = self.standard.case(program) else {
                    continue;
                };
                if self.is_explained(&case) {
                    continue;
                }
                let was_unparsed = self.reply(&failure.case).kind == ReplyKind::Syntax;
                if !self.replies.contains_key(&case.text) {
                    runs_left -= 1;
                }
                let got = self.reply(&case);
                let penalty = penalty(&case, &got);
                let is_same_kind = was_unparsed == (got.kind == ReplyKind::Syntax);
                if !case.right.accepts(&got) && penalty <= failure.penalty && is_same_kind {
                    failure = FailingCase { case, penalty };
                    continue 'smaller;
                }
            }
            return failure;
        }
    }

    /// Blames a form for `case`, and adds the difference unless that form has one already.
    fn report(
        &mut self,
        case: &Case<S::Program>,
        cases: &[&Case<S::Program>],
        finding: &mut Finding,
    ) {
        let got = self.reply(case);
        let mut tried = self.unexplained(cases);
        tried.push((case, &got));
        let evidence: Vec<_> = tried
            .iter()
            .map(|(case, got)| Evidence {
                uses: &case.uses,
                has_failed: !case.right.accepts(got),
            })
            .collect();
        let Some(culprit) = culprit(&case.uses, &evidence, &self.culprits) else {
            // With no form to put aside, the search would find the same failure again.
            self.work = BUDGET;
            return;
        };
        if self.culprits.iter().all(|known| known.form != culprit.form) {
            match self.in_words(case, &got) {
                Err(unsupported) => finding.refuse(&unsupported),
                Ok(described) => finding.differences.push(Discrepancy {
                    form: culprit.form,
                    kind: DiscrepancyKind::of(&got),
                    program: case.text.clone(),
                    expected: case.right.clone(),
                    got: described,
                    cause: self.standard.cause((case, &got), &tried),
                }),
            }
        }
        self.culprits.push(culprit);
    }

    /// The reply `got`, with a text that says how it failed. It is an error if the interpreter only
    /// needs something that valueof's Scheme lacks.
    fn in_words(&self, case: &Case<S::Program>, got: &Reply) -> Result<Reply> {
        if got.kind == ReplyKind::Endless {
            let steps = grouped(self.limit(PATIENT));
            return Ok(Reply::new(
                got.kind,
                format!("no answer within {steps} steps"),
            ));
        }
        if got.has_failed()
            && let Some(error) = self.interpreter.error(&case.text, LONGEST_RUN)
        {
            if error.is_unsupported {
                return Err(error);
            }
            return Ok(Reply::new(
                got.kind,
                format!("error: {}", in_one_line(&error)),
            ));
        }
        Ok(got.clone())
    }
}

/// The penalty for the wrong reply `got`.
fn penalty<P>(case: &Case<P>, got: &Reply) -> usize {
    if case.right.kind == ReplyKind::Error {
        PENALTY_FOR_MISSING_ERROR
    } else if got.has_failed() {
        PENALTY_FOR_CRASH
    } else if case.right.is_comparable() && !got.is_comparable() {
        PENALTY_FOR_OTHER_KIND
    } else {
        0
    }
}
