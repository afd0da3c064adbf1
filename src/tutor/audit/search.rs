//! The search for the smallest program on which each form of an interpreter is wrong.
//!
//! It tries the programs, makes a failing one as small as it can, and blames one of its forms.
//! Then it goes on without that form, until no failure is left.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::blame::{Culprit, culprit};
use super::finding::{Discrepancy, DiscrepancyKind, Finding};
use super::interpreter::{Interpreter, in_one_line};
use super::reply::{Reply, ReplyKind};
use super::standard::{Case, Standard};
use crate::languages::scheme::literals;
use crate::languages::scheme::sllgen::TableParser;
use crate::support::words::{count, grouped};

/// The work of a whole audit, loading included. The last part is kept for making programs smaller.
const BUDGET: u64 = 200_000_000;
const FOR_TRYING: u64 = 130_000_000;
/// The least work that a program gets, and the least after which it is called endless.
const HASTY: u64 = 100_000;
const PATIENT: u64 = 10_000_000;
/// How many of the shortest failures are made smaller beside the clearest, and the programs that are tried for each.
const SHRUNK: usize = 2;
const SHRINKS: usize = 400;
/// The names that are taken from the interpreter's own text, and the programs that each is tried in.
const QUOTED: usize = 24;
const RENAMED: usize = 24;

struct AuditSearch<'a, S: Standard> {
    standard: &'a S,
    interpreter: &'a Interpreter,
    parsers: Vec<Rc<TableParser>>,
    replies: HashMap<String, Reply>,
    work: u64,
    /// The most work that a right answer has taken, and how many runs have proved to be endless.
    slowest: u64,
    endless: usize,
    culprits: Vec<Culprit>,
}

pub fn search<S: Standard>(standard: &S, interpreter: &Interpreter) -> Finding {
    let (replies, culprits) = Default::default();
    let (parsers, work) = (interpreter.parsers(), interpreter.work);
    let mut search = AuditSearch {
        standard,
        interpreter,
        parsers,
        replies,
        work,
        slowest: 0,
        endless: 0,
        culprits,
    };
    let renamed = search.with_quoted_names();
    let cases: Vec<_> = standard.cases().iter().chain(&renamed).collect();
    let mut finding = Finding::new(interpreter);
    loop {
        let is_whole = search.try_each(&cases);
        match search.smallest_failure(&cases) {
            Some(case) if search.work < BUDGET => search.report(&case, &cases, &mut finding),
            None if !is_whole && search.work < FOR_TRYING => {}
            _ => break,
        }
    }
    finding.differences.sort_by_key(|difference| difference.kind == DiscrepancyKind::Syntax);
    for case in cases.iter().filter(|case| search.replies.contains_key(&case.text)) {
        finding.tried += 1;
        for form in case.uses.iter().map(|used| used.form).collect::<BTreeSet<_>>() {
            *finding.forms.entry(form).or_default() += 1;
        }
    }
    if search.work >= FOR_TRYING {
        let tried = count(finding.tried, "program");
        finding.notes.push(format!("it is so slow that the audit stopped after {tried}"));
    }
    finding
}

impl<S: Standard> AuditSearch<'_, S> {
    /// An interpreter that prints its store at each step is slow, so its own speed sets the limit.
    fn limit(&self, least: u64) -> u64 {
        self.slowest.saturating_mul(least / 2_000).clamp(least, 3 * PATIENT)
    }

    fn run(&mut self, case: &Case<S::Program>, limit: u64) -> Reply {
        let mut reply = self.interpreter.reply(&case.text, limit);
        let parses = |parser: &Rc<TableParser>| matches!(parser.parse(&case.text), Ok((_, None)));
        if reply.kind == ReplyKind::Error
            && !self.parsers.is_empty()
            && !self.parsers.iter().any(parses)
        {
            reply.kind = ReplyKind::Syntax;
        }
        self.work += reply.work + self.interpreter.overhead();
        if case.right.accepts(&reply) {
            self.slowest = self.slowest.max(reply.work);
        }
        self.replies.insert(case.text.clone(), reply.clone());
        reply
    }

    fn reply(&mut self, case: &Case<S::Program>) -> Reply {
        if let Some(reply) = self.replies.get(&case.text) {
            return reply.clone();
        }
        let reply = self.run(case, self.limit(HASTY).min(PATIENT));
        if reply.kind != ReplyKind::Endless || self.endless > 0 {
            return reply;
        }
        self.run_patiently(case)
    }

    fn run_patiently(&mut self, case: &Case<S::Program>) -> Reply {
        let reply = self.run(case, self.limit(PATIENT));
        self.endless += usize::from(reply.kind == ReplyKind::Endless);
        reply
    }

    fn is_explained(&self, case: &Case<S::Program>) -> bool {
        self.culprits.iter().any(|culprit| culprit.may_explain(&case.uses))
    }

    /// A translator may capture a variable that has one of the names which it quotes.
    fn with_quoted_names(&mut self) -> Vec<Case<S::Program>> {
        let (standard, mut names, mut renamed) = (self.standard, Vec::new(), Vec::new());
        for source in self.interpreter.sources() {
            names.extend(literals(&source).symbols.iter().map(|name| name.text()));
        }
        names.sort_by_key(|name| (name.len(), *name));
        names.dedup();
        let cases: Vec<_> = standard.cases().iter().filter(|it| it.right.is_comparable()).collect();
        // The others are keywords, or no identifiers in this interpreter's language.
        let is_usable = |name: &&'static str| {
            let simplest = cases.iter().take(200).find_map(|case| standard.renamed(case, 0, name));
            self.work < FOR_TRYING / 4
                && simplest.is_some_and(|it| it.right.accepts(&self.reply(&it)))
        };
        for (number, name) in
            names.into_iter().take(10 * QUOTED).filter(is_usable).take(QUOTED).enumerate()
        {
            let some = cases.iter().skip(number).step_by(1 + cases.len() / RENAMED);
            renamed.extend(
                some.enumerate().filter_map(|(turn, case)| standard.renamed(case, turn, name)),
            );
        }
        renamed
    }

    /// Runs the cases that no culprit explains. Endless runs are costly, so a few of them stop it.
    fn try_each(&mut self, cases: &[&Case<S::Program>]) -> bool {
        let mut endless = 0;
        for case in cases {
            if self.work >= FOR_TRYING || endless == 10 {
                return false;
            } else if !self.replies.contains_key(&case.text) && !self.is_explained(case) {
                endless += usize::from(self.reply(case).kind == ReplyKind::Endless);
            }
        }
        true
    }

    /// The cases that have been run and that no culprit explains, each with its reply.
    fn open<'c>(
        &'c self,
        cases: &[&'c Case<S::Program>],
    ) -> Vec<(&'c Case<S::Program>, &'c Reply)> {
        let open = cases.iter().filter(|case| !self.is_explained(case));
        open.filter_map(|&case| Some((case, self.replies.get(&case.text)?))).collect()
    }

    fn smallest_failure(&mut self, cases: &[&Case<S::Program>]) -> Option<Case<S::Program>> {
        loop {
            let mut wrong = Vec::new();
            for (case, reply) in self.open(cases) {
                wrong.extend(obscurity(case, reply).map(|obscurity| (obscurity, case)));
            }
            // A form that does not parse is sure to be wrong, so it is put aside first.
            let is_unparsed =
                |found: &(usize, &Case<_>)| self.replies[&found.1.text].kind == ReplyKind::Syntax;
            if wrong.iter().any(is_unparsed) {
                wrong.retain(is_unparsed);
            }
            let clearest =
                *wrong.iter().min_by_key(|(obscurity, case)| (*obscurity, case.text.len()))?;
            wrong.sort_by_key(|(obscurity, case)| obscurity + case.text.len());
            let starts = wrong.into_iter().take(SHRUNK).chain([clearest]);
            let starts: Vec<_> =
                starts.map(|(obscurity, case)| (obscurity, case.clone())).collect();
            let small = starts.into_iter().map(|start| self.shrunk(start));
            let (_, case) = small.min_by_key(|(obscurity, case)| obscurity + case.text.len())?;
            // A run that was cut short may only have been slow.
            let is_in_doubt = self.reply(&case).kind == ReplyKind::Endless;
            if self.work >= BUDGET
                || !is_in_doubt
                || !case.right.accepts(&self.run_patiently(&case))
            {
                return Some(case);
            }
            self.replies.retain(|_, reply| reply.kind != ReplyKind::Endless);
            self.try_each(cases);
        }
    }

    /// A smaller program on which the interpreter is just as clearly wrong.
    fn shrunk(
        &mut self,
        (mut most, mut case): (usize, Case<S::Program>),
    ) -> (usize, Case<S::Program>) {
        let (mut left, stop) = (SHRINKS, self.work + BUDGET.saturating_sub(self.work) / 8);
        'smaller: loop {
            for program in self.standard.simpler(&case.program) {
                if left == 0 || self.work >= stop {
                    break;
                }
                let Some(other) = self.standard.case(program) else { continue };
                if self.is_explained(&other) {
                    continue;
                }
                let was_unparsed = self.reply(&case).kind == ReplyKind::Syntax;
                left -= usize::from(!self.replies.contains_key(&other.text));
                let got = self.reply(&other);
                if let Some(own) = obscurity(&other, &got).filter(|&own| own <= most)
                    && was_unparsed == (got.kind == ReplyKind::Syntax)
                {
                    (most, case) = (own, other);
                    continue 'smaller;
                }
            }
            return (most, case);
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
        let mut tried = self.open(cases);
        tried.push((case, &got));
        let evidence: Vec<_> =
            tried.iter().map(|(case, got)| (&case.uses[..], !case.right.accepts(got))).collect();
        let Some(culprit) = culprit(&case.uses, &evidence, &self.culprits) else {
            self.work = BUDGET;
            return;
        };
        if self.culprits.iter().all(|known| known.form != culprit.form) {
            let error = (got.has_failed() && got.kind != ReplyKind::Endless)
                .then(|| self.interpreter.error(&case.text, 3 * PATIENT));
            match error.flatten() {
                Some(error) if error.is_unsupported => finding.refuse(&error),
                error => finding.differences.push(Discrepancy {
                    form: culprit.form,
                    kind: DiscrepancyKind::of(&got),
                    program: case.text.clone(),
                    expected: case.right.clone(),
                    cause: self.standard.cause((case, &got), &tried),
                    got: match error {
                        Some(error) => {
                            Reply::new(got.kind, format!("error: {}", in_one_line(&error)))
                        }
                        None if got.kind == ReplyKind::Endless => Reply::new(
                            got.kind,
                            format!("no answer within {} steps", grouped(self.limit(PATIENT))),
                        ),
                        None => got.clone(),
                    },
                }),
            }
        }
        self.culprits.push(culprit);
    }
}

/// A penalty, in characters, for a failure that is less clear than a wrong value. `None` if right.
fn obscurity<P>(case: &Case<P>, got: &Reply) -> Option<usize> {
    match case.right.kind {
        _ if case.right.accepts(got) => None,
        ReplyKind::Error => Some(60),
        _ if got.has_failed() => Some(30),
        ReplyKind::Number | ReplyKind::Bool if !got.is_comparable() => Some(50),
        _ => Some(0),
    }
}
