//! A whole text: its chains, one after another.

use super::judge::{self, Judge, Judged, Point};
use super::lessons::WROTE;
use super::report::Report;
use super::step::{CheckedStep, Explanation, Judgement, Note};
use crate::machine::expression::State;
use crate::runtime::Semantics;
use crate::syntax::tree::Code;
use crate::term::{Term, TermOptions};
use crate::text::Result;
use crate::text::limit::roomy;
use crate::tutor::mistake::Mistake;
use crate::tutor::read::{Link, Written, read};

#[derive(Clone)]
struct Chain {
    point: Point,
    /// The line of its last term, and whether that was wrong.
    line: usize,
    is_astray: bool,
    has_steps: bool,
    /// It starts in a sentence, so it may be only a remark about another.
    is_aside: bool,
    is_of_program: bool,
    /// The slips in its first term, which its first step reports.
    notes: Vec<Note>,
}

struct Checker {
    judge: Judge,
    steps: Vec<CheckedStep>,
    chain: Option<Chain>,
    /// An unfinished chain that another has interrupted.
    waiting: Option<Chain>,
    /// The program that a chain must start from, until one does.
    program: Option<Point>,
    has_terms: bool,
}

/// Judges each step of the derivation in `text`, which must start from `program` if there is one.
pub fn check(
    text: &str,
    program: Option<&str>,
    semantics: Semantics,
    options: TermOptions,
) -> Result<Report> {
    judge::covers(semantics.language)?;
    let mut judge = Judge::new(Code::default(), State::new(semantics), options);
    let program = program.map(|program| judge.program(program)).transpose()?;
    roomy(|| {
        let derivation = read(text, semantics.language, 0)?;
        judge.namings.add(derivation.namings);
        let mut checker = Checker {
            judge,
            steps: Vec::new(),
            chain: None,
            waiting: None,
            program,
            has_terms: false,
        };
        derivation.terms.iter().for_each(|written| checker.take(written));
        checker.insist_on_program(&derivation.terms);
        let unfinished = checker.unfinished();
        Ok(Report { steps: checker.steps, unfinished, options })
    })
}

impl Checker {
    fn add(&mut self, line: usize, judgement: Judgement) {
        self.steps.push(CheckedStep { line, judgement, notes: Vec::new(), follows: None });
    }

    fn take(&mut self, written: &Written) {
        let is_step = matches!(written.link, Link::Equals | Link::Resumed);
        match (&written.term, self.chain.take_if(|_| is_step)) {
            (Ok(term), Some(chain)) => self.step(chain, term, written),
            (Ok(Term::Value(_)), None) if is_step && !self.has_terms => {
                self.add(written.line, judge::unreadable("no term comes before its `=`"));
            }
            (Ok(term), None) => self.start(term, written),
            (Err(text), chain) => {
                self.add(written.line, judge::garbled(text));
                match written.link {
                    Link::None => self.chain = None,
                    Link::Aside => {}
                    Link::Equals | Link::Resumed => self.chain = chain,
                }
            }
        }
        self.has_terms = true;
    }

    fn start(&mut self, term: &Term, written: &Written) {
        let is_aside = written.link == Link::Aside;
        let point = match self.judge.start(term, !self.has_terms) {
            Ok(point) => point,
            Err(why) => {
                if !is_aside || self.chain.is_none() {
                    self.add(written.line, judge::unreadable(&why));
                }
                return self.interrupt();
            }
        };
        let is_of_program =
            self.program.take_if(|program| self.judge.quotes(term, program)).is_some();
        self.interrupt();
        let notes = written.has_stray_bracket.then_some(Note::Bracket).into_iter().collect();
        let line = written.line;
        self.chain = Some(Chain {
            point,
            line,
            is_astray: false,
            has_steps: false,
            is_aside,
            is_of_program,
            notes,
        });
    }

    fn interrupt(&mut self) {
        let Some(chain) = self.chain.take() else { return };
        let is_remark = chain.is_aside && !chain.has_steps;
        let yields =
            self.waiting.as_ref().is_some_and(|waiting| is_remark || waiting.is_of_program);
        if !yields && !self.judge.is_finished(&chain.point) {
            self.waiting = Some(chain);
        }
    }

    /// After a remark or a side calculation, an `=` may go on with the chain that was waiting.
    fn step(&mut self, mut chain: Chain, term: &Term, written: &Written) {
        let may_resume = self.waiting.is_some()
            && (chain.is_aside && !chain.has_steps || self.judge.is_finished(&chain.point))
            && (written.link == Link::Resumed || written.line > chain.line);
        let resumes =
            may_resume && chain.is_aside && (chain.has_steps || written.link == Link::Resumed);
        if let Some(waiting) = self.waiting.take_if(|_| resumes) {
            self.waiting =
                Some(std::mem::replace(&mut chain, waiting)).filter(|aside| !aside.has_steps);
        }
        let mut judged = self.judge.step(&chain.point, term);
        if let (Judgement::Wrong(_), Some(other)) =
            (&judged.judgement, self.waiting.clone().filter(|_| may_resume))
        {
            let instead = self.judge.step(&other.point, term);
            if let Judgement::Right(_) = instead.judgement {
                (chain, judged, self.waiting) = (other, instead, None);
            }
        }
        self.waiting.take_if(|waiting| resumes && !waiting.has_steps);
        self.record(chain, judged, written);
    }

    fn record(
        &mut self,
        mut chain: Chain,
        Judged { judgement, mut notes, point }: Judged,
        written: &Written,
    ) {
        notes.append(&mut chain.notes);
        notes.extend(written.has_stray_bracket.then_some(Note::Bracket));
        notes.sort_unstable();
        notes.dedup();
        let follows = chain.is_astray.then_some(chain.line);
        let is_astray = matches!(judgement, Judgement::Wrong(_));
        self.chain = match point {
            Some(point) => {
                Some(Chain { point, line: written.line, is_astray, has_steps: true, ..chain })
            }
            None => Some(chain).filter(|_| !is_astray),
        };
        self.steps.push(CheckedStep { line: written.line, judgement, notes, follows });
    }

    fn insist_on_program(&mut self, terms: &[Written]) {
        let first =
            terms.iter().find_map(|written| Some((written.line, written.term.as_ref().ok()?)));
        let (Some(program), Some((line, term))) = (&self.program, first) else { return };
        let judgement = Judgement::Wrong(Explanation {
            mistake: Some(Mistake::Miscopied),
            terms: vec![
                (WROTE, self.judge.known.document(term)),
                ("it was", self.judge.show(program)),
            ],
            ..Explanation::of("this is not the program that was set")
        });
        let position = self.steps.partition_point(|step| step.line < line);
        self.steps
            .insert(position, CheckedStep { line, judgement, notes: Vec::new(), follows: None });
    }

    /// The line on which the last chain stops short of a value.
    fn unfinished(&mut self) -> Option<usize> {
        let is_last_remark = self.chain.as_ref().is_none_or(|chain| chain.is_aside);
        let waiting = self.waiting.take().filter(|waiting| waiting.is_of_program || is_last_remark);
        let mut chains = [self.chain.take(), waiting].into_iter().flatten();
        let counts = |chain: &Chain| chain.has_steps || !chain.is_aside;
        chains
            .find(|chain| counts(chain) && !self.judge.is_finished(&chain.point))
            .map(|chain| chain.line)
    }
}
