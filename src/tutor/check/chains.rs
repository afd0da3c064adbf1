//! Walks the chains of a page, and judges each term that is linked to the one before.

use super::judge::{self, Judge, Judged, Point, Purpose};
use super::lessons::WROTE;
use super::quotes;
use super::reach::text;
use super::step::{CheckedStep, Explanation, Judgement, Note};
use crate::show::term::Term;
use crate::syntax::tree::ExprId;
use crate::tutor::mistake::Mistake;
use crate::tutor::read::{Derivation, Link, Written};

/// How many earlier terms of a chain a step may go back to, as a new slide or page does.
const REMEMBERED: usize = 6;

/// How a chain began.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Beginning {
    OwnLine,
    /// In a sentence, so it may be only a remark about another chain.
    Sentence,
    /// With the program that was set.
    Program,
}

/// What a chain's last term is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LastTerm {
    First,
    Right,
    Wrong,
    /// It, or something after it, was not read for certain.
    Uncertain,
}

#[derive(Clone)]
struct Chain {
    point: Point,
    /// The points before that one, the latest last.
    earlier: Vec<Point>,
    line: usize,
    beginning: Beginning,
    /// Whether its first term is bare source, with no `value-of`.
    is_source: bool,
    last: LastTerm,
    /// The slips in its first term, which its first step reports.
    notes: Vec<Note>,
}

impl Chain {
    /// Whether it is a term in a sentence, about which nothing has been claimed.
    fn is_mention(&self) -> bool {
        self.beginning == Beginning::Sentence && self.earlier.is_empty()
    }

    /// The latest of its terms that still has something to evaluate.
    fn last_evaluation(&self) -> Option<&Point> {
        self.earlier.iter().chain([&self.point]).rev().find(|point| !point.is_value())
    }
}

pub struct Checker<'a> {
    pub judge: Judge,
    pub steps: Vec<CheckedStep>,
    /// The points at which chains have started.
    pub starts: Vec<Point>,
    page: &'a Derivation,
    chain: Option<Chain>,
    /// An unfinished chain that another has interrupted.
    waiting: Option<Chain>,
    /// The program that a chain must start from, until one does.
    program: Option<Point>,
    /// How many of the page's programs have been parsed, and the last that was an expression.
    programs_read: usize,
    program_above: Option<ExprId>,
    /// How many of the definitions with a slip have been reported.
    slips_reported: usize,
}

impl<'a> Checker<'a> {
    /// Judges each step of `page`. One chain must start from `program`, if there is one.
    pub fn run(mut judge: Judge, page: &'a Derivation, program: Option<Point>) -> Checker<'a> {
        judge.namings.add(page.namings.clone());
        let mut checker = Checker {
            judge,
            steps: Vec::new(),
            starts: Vec::new(),
            page,
            chain: None,
            waiting: None,
            program,
            programs_read: 0,
            program_above: None,
            slips_reported: 0,
        };
        for at in 0..page.terms.len() {
            checker.take(at);
            let is_settled =
                checker.steps.last().is_some_and(|step| step.judgement.explanation().is_some());
            if checker.judge.purpose == Purpose::Try && is_settled {
                return checker;
            }
        }
        checker.insist_on_program();
        checker.steps.sort_by_key(|step| step.line);
        checker
    }

    fn add(&mut self, line: usize, judgement: Judgement) {
        self.steps.push(CheckedStep::new(line, judgement));
    }

    fn take(&mut self, at: usize) {
        let (written, later) = (&self.page.terms[at], &self.page.terms[at + 1..]);
        let term = match &written.term {
            Ok(term) => term,
            Err(text) => return self.take_unread(written, text),
        };
        match self.chain.take_if(|_| written.link.is_step()) {
            Some(chain) => self.step(chain, term, written, later),
            None if written.link == Link::Alone => self.take_alone(term, written, later),
            None if written.link.is_step()
                && self.starts.is_empty()
                && self.steps.is_empty()
                && !matches!(term, Term::Evaluation(_)) =>
            {
                self.add(written.line, judge::unreadable("no term comes before its `=`"));
            }
            None => self.start(term, written, later),
        }
    }

    fn take_unread(&mut self, written: &Written, text: &str) {
        self.add(written.line, judge::garbled(text));
        match (written.link, &mut self.chain) {
            (Link::Aside, _) => {}
            (link, Some(chain)) if link.is_step() => chain.last = LastTerm::Uncertain,
            _ => self.interrupt(),
        }
    }

    /// A term with no `=` on either side must still be accounted for. It may be a step that has lost
    /// its `=`, the question that a later chain answers, or the start of the last chain.
    fn take_alone(&mut self, term: &Term, written: &Written, later: &[Written]) {
        if let Some(chain) = self.chain.clone() {
            let judged = self.judge.step(&chain.point, term);
            if judged.judgement.explanation().is_none() {
                return self.record(chain, judged, written);
            }
        }
        let source = |term: &Term| match term {
            Term::Evaluation(call) => Some(text(&call.quote).replace(char::is_whitespace, "")),
            _ => None,
        };
        let own = source(term);
        let is_answered = own.is_some()
            && later
                .iter()
                .take(500)
                .any(|other| other.term.as_ref().is_ok_and(|other| source(other) == own));
        let is_last =
            later.iter().all(|other| other.link == Link::Aside) && !matches!(term, Term::Value(_));
        if is_answered || is_last {
            self.start(term, written, later);
        } else {
            self.add(
                written.line,
                judge::unreadable("no `=` joins it to the term before or to the one after"),
            );
        }
    }

    /// Parses the programs that are written out above `line`, so that steps can refer to them.
    fn read_programs(&mut self, line: usize) {
        while let Some((_, place)) =
            self.page.programs.get(self.programs_read).filter(|it| it.0 <= line)
        {
            self.programs_read += 1;
            if let Ok(program) = quotes::parse(&mut self.judge.known.rules, place.text()) {
                self.judge.known.programs.push(program);
                self.program_above = Some(program);
            }
        }
    }

    fn start(&mut self, term: &Term, written: &Written, later: &[Written]) {
        self.read_programs(written.line);
        let point = match written.link {
            Link::Premise => self.judge.premise(term),
            link => {
                // A remark such as "since -(x,1) = 5" speaks of the variables of the chain beside it.
                let beside = self.chain.as_ref().filter(|_| link == Link::Aside);
                let beside = beside.and_then(Chain::last_evaluation);
                self.judge.start(term, self.program_above, beside, self.starts.is_empty())
            }
        };
        let is_claim = later.first().is_some_and(|next| next.link == Link::Equals);
        let point = match point {
            Ok(point) => point,
            Err(_) if written.link == Link::Aside && !is_claim && self.chain.is_some() => return,
            Err(why) => {
                self.add(written.line, judge::unreadable(&why));
                return self.interrupt();
            }
        };
        let beginning = match written.link {
            _ if self.program.take_if(|program| self.judge.quotes(term, program)).is_some() => {
                Beginning::Program
            }
            Link::Aside => Beginning::Sentence,
            _ => Beginning::OwnLine,
        };
        self.interrupt();
        self.starts.push(point.clone());
        let is_uncertain =
            written.stray_brackets > 1 || written.link.is_step() && !self.steps.is_empty();
        let last = if is_uncertain { LastTerm::Uncertain } else { LastTerm::First };
        let notes = (written.stray_brackets > 0).then_some(Note::Bracket).into_iter().collect();
        self.chain = Some(Chain {
            point,
            earlier: Vec::new(),
            line: written.line,
            beginning,
            is_source: matches!(term, Term::Quote(_)),
            last,
            notes,
        });
    }

    /// Sets the current chain aside, and keeps it if a later `=` could go on with it.
    fn interrupt(&mut self) {
        let Some(chain) = self.chain.take() else { return };
        let keeps_other = self
            .waiting
            .as_ref()
            .is_some_and(|other| chain.is_mention() || other.beginning == Beginning::Program);
        if !keeps_other && !self.judge.is_finished(&chain.point) {
            self.waiting = Some(chain);
        }
    }

    /// After a remark or a side calculation, an `=` may go on with the chain that was waiting.
    fn step(&mut self, mut chain: Chain, term: &Term, written: &Written, later: &[Written]) {
        let is_apart = written.link != Link::Equals || written.line > chain.line;
        let is_quoted_program = chain.is_source && chain.earlier.is_empty();
        let is_over =
            chain.is_mention() || is_quoted_program || self.judge.is_finished(&chain.point);
        let mut other = self.waiting.clone().filter(|_| is_apart && is_over);
        let is_remark_over = chain.beginning == Beginning::Sentence
            && (!chain.earlier.is_empty() || written.link != Link::Equals);
        if let Some(waiting) = other.take_if(|_| is_remark_over) {
            other = Some(std::mem::replace(&mut chain, waiting)).filter(Chain::is_mention);
            self.waiting = None;
        }
        let mut judged = self.judge.step(&chain.point, term);
        if let Some(other) = other.filter(|_| judged.judgement.explanation().is_some()) {
            let instead = self.judge.step(&other.point, term);
            if instead.judgement.explanation().is_none() {
                (chain, judged, self.waiting) = (other, instead, None);
            }
        }
        if chain.last == LastTerm::Uncertain && judged.judgement.explanation().is_some() {
            judged = self.step_from_earlier(&chain, term).unwrap_or(judged);
        }
        if let Judgement::Wrong(why) = &judged.judgement {
            let is_last = later.first().is_none_or(|next| !next.link.is_step());
            if let Some(repeat) = self.repeat(&chain, term, written) {
                judged = repeat;
            } else if let Some(doubt) = doubt(&chain, term, written, why, is_last) {
                judged.judgement = doubt;
            }
        }
        self.record(chain, judged, written);
    }

    /// After a term that is in doubt, a step is right if it follows from one before that.
    fn step_from_earlier(&mut self, chain: &Chain, term: &Term) -> Option<Judged> {
        let mut steps = chain.earlier.iter().rev().map(|point| self.judge.step(point, term));
        steps.find(|judged| judged.judgement.explanation().is_none())
    }

    /// After a heading or other prose, a chain may start again from one of its earlier terms.
    fn repeat(&mut self, chain: &Chain, term: &Term, written: &Written) -> Option<Judged> {
        if written.link != Link::Resumed || chain.last != LastTerm::Right {
            return None;
        }
        let mut steps = chain.earlier.iter().rev().map(|point| self.judge.step(point, term));
        let mut judged = steps
            .find(|it| matches!(&it.judgement, Judgement::Right(rules) if rules.is_empty()))?;
        judged.notes.push(Note::Repeat);
        Some(judged)
    }

    fn record(&mut self, mut chain: Chain, judged: Judged, written: &Written) {
        let Judged { judgement, mut notes, point } = judged;
        notes.append(&mut chain.notes);
        notes.extend((written.stray_brackets > 0).then_some(Note::Bracket));
        while let Some(&line) = self
            .page
            .slipped_definitions
            .get(self.slips_reported)
            .filter(|&&line| line <= written.line)
        {
            notes.push(Note::DefinitionBracket(line));
            self.slips_reported += 1;
        }
        notes.sort_unstable();
        notes.dedup();
        let follows = (chain.last == LastTerm::Wrong).then_some(chain.line);
        chain.last = match judgement {
            Judgement::Right(_) => LastTerm::Right,
            Judgement::Wrong(_) => LastTerm::Wrong,
            Judgement::Unreadable(_) | Judgement::Undecided(_) => LastTerm::Uncertain,
        };
        match point {
            Some(point) => {
                chain.earlier.drain(..chain.earlier.len().saturating_sub(REMEMBERED));
                chain.earlier.push(std::mem::replace(&mut chain.point, point));
                chain.line = written.line;
            }
            None if chain.last == LastTerm::Wrong => chain.last = LastTerm::Uncertain,
            None => {}
        }
        self.chain = Some(chain);
        self.steps.push(CheckedStep { line: written.line, judgement, notes, follows });
    }

    fn insist_on_program(&mut self) {
        let first = self.page.terms.iter().find_map(|it| Some((it.line, it.term.as_ref().ok()?)));
        let (Some(program), Some((line, term))) = (&self.program, first) else { return };
        // The program may be in a term that could not be read.
        if self.page.terms.iter().any(|it| it.term.is_err() && !it.link.is_step()) {
            return;
        }
        let terms =
            vec![(WROTE, self.judge.known.document(term)), ("it was", self.judge.show(program))];
        let heading = "this is not the program that was set";
        let why =
            Explanation { mistake: Some(Mistake::Miscopied), terms, ..Explanation::of(heading) };
        self.steps.insert(0, CheckedStep::new(line, Judgement::Wrong(why)));
    }

    /// The line on which the last chain stops short of a value.
    pub fn unfinished(&mut self) -> Option<usize> {
        let ends_in_remark =
            self.chain.as_ref().is_none_or(|chain| chain.beginning == Beginning::Sentence);
        let waiting =
            self.waiting.take().filter(|it| it.beginning == Beginning::Program || ends_in_remark);
        let mut chains = [self.chain.take(), waiting].into_iter().flatten();
        chains
            .find(|chain| !chain.is_mention() && !self.judge.is_finished(&chain.point))
            .map(|chain| chain.line)
    }
}

/// A step is called wrong only if both its terms were read for certain. This gives the judgement to
/// make instead, if they were not.
fn doubt(
    chain: &Chain,
    term: &Term,
    written: &Written,
    why: &Explanation,
    is_last: bool,
) -> Option<Judgement> {
    let slips = written.stray_brackets + usize::from(chain.notes.contains(&Note::Bracket));
    let is_bare_result = chain.is_source
        && chain.beginning == Beginning::OwnLine
        && chain.last == LastTerm::First
        && is_last
        && matches!(term, Term::Value(_));
    let reason = if written.link == Link::Doubtful {
        "it does not follow from the term before, but the words before its `=` may mean something else"
    } else if written.link == Link::Resumed && chain.point.is_value() {
        "the chain above has come to its value, so this `=` may belong to something else"
    } else if chain.last == LastTerm::Uncertain {
        "it does not follow from the last term that was read, but the term before it is in doubt"
    } else if slips > 1 || slips == 1 && !why.is_local {
        "its brackets do not pair up, and no reading of them that was tried makes it follow"
    } else if chain.is_source && chain.beginning == Beginning::Sentence {
        "it does not follow from the source before it, but the sentence may speak of another environment"
    } else if is_bare_result {
        "it is not the value of the source before it, but a result with no steps may be of another language"
    } else {
        return None;
    };
    let terms = why.terms.clone();
    Some(Judgement::Unreadable(Explanation {
        terms,
        ..Explanation::of(format!("this is in doubt: {reason}"))
    }))
}
