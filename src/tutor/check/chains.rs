//! Walks the chains of a page, and judges each term that is linked to the one before. A chain is a
//! run of terms that are joined by `=`.

use super::judge::{self, ChainTerm, Judge, Judged, Purpose};
use super::lessons::WROTE;
use super::quotes;
use super::reach::text;
use super::step::{CheckedStep, Explanation, Judgement, Note};
use crate::show::term::Term;
use crate::syntax::tree::ExprId;
use crate::tutor::mistake::Mistake;
use crate::tutor::read::{Derivation, Link, WrittenTerm};

/// How many earlier terms of a chain a step may go back to, as a new slide or page does.
const REMEMBERED: usize = 6;

/// A question's answer is looked for among this many later terms, which is more than a page holds.
const TERMS_TO_ANSWER: usize = 500;

/// How a chain began.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Beginning {
    OwnLine,
    /// In a sentence, so it may be only a remark about another chain.
    Sentence,
    /// With the program that was set.
    Program,
}

/// How a chain's last term was judged.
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
    /// The last term that was read.
    point: ChainTerm,
    /// The terms before that one, the latest last.
    earlier: Vec<ChainTerm>,
    /// The line of the last term.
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
    fn last_evaluation(&self) -> Option<&ChainTerm> {
        self.earlier
            .iter()
            .chain([&self.point])
            .rev()
            .find(|point| !point.is_value())
    }
}

pub struct Checker<'a> {
    pub judge: Judge,
    pub steps: Vec<CheckedStep>,
    /// The terms from which chains have started.
    pub starts: Vec<ChainTerm>,
    page: &'a Derivation,
    chain: Option<Chain>,
    /// An unfinished chain that another has interrupted.
    waiting: Option<Chain>,
    /// The program that a chain must start from, until one does.
    program: Option<ChainTerm>,
    /// How many of the programs that the page writes out have been parsed.
    programs_read: usize,
    /// The last of them that was an expression.
    program_above: Option<ExprId>,
    /// How many of the definitions with a slip have been reported.
    definitions_reported: usize,
}

impl<'a> Checker<'a> {
    /// Judges each step of `page`. One chain must start from `program`, if there is one.
    pub fn run(mut judge: Judge, page: &'a Derivation, program: Option<ChainTerm>) -> Checker<'a> {
        judge.definitions.add(page.definitions.clone());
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
            definitions_reported: 0,
        };
        for (position, written) in page.terms.iter().enumerate() {
            checker.take(written, &page.terms[position + 1..]);
            // A trial of an initial environment is over at the first step that is not right.
            let has_failed = checker
                .steps
                .last()
                .is_some_and(|step| !step.judgement.is_right());
            if checker.judge.purpose == Purpose::Try && has_failed {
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

    /// Takes the next term of the page. `later` are the terms that follow it.
    fn take(&mut self, written: &WrittenTerm, later: &[WrittenTerm]) {
        let term = match &written.term {
            Ok(term) => term,
            Err(text) => return self.take_unread(written, text),
        };
        let is_step = written.link.is_step();
        let is_first = self.starts.is_empty() && self.steps.is_empty();
        if is_step && let Some(chain) = self.chain.take() {
            self.step(chain, term, written, later);
        } else if written.link == Link::Alone {
            self.take_alone(term, written, later);
        } else if is_step && is_first && !matches!(term, Term::Evaluation(_)) {
            self.add(
                written.line,
                judge::unreadable("no term comes before its `=`"),
            );
        } else {
            self.start(term, written, later);
        }
    }

    fn take_unread(&mut self, written: &WrittenTerm, text: &str) {
        self.add(written.line, judge::garbled(text));
        match (written.link, &mut self.chain) {
            (Link::Aside, _) => {}
            (link, Some(chain)) if link.is_step() => chain.last = LastTerm::Uncertain,
            _ => self.interrupt(),
        }
    }

    /// A term with no `=` on either side must still be accounted for. It may be a step that has lost
    /// its `=`, the question that a later chain answers, or the start of the last chain.
    fn take_alone(&mut self, term: &Term, written: &WrittenTerm, later: &[WrittenTerm]) {
        if let Some(chain) = self.chain.clone() {
            let judged = self.judge.step(&chain.point, term);
            if judged.judgement.is_right() {
                return self.record(chain, judged, written);
            }
        }
        let is_last =
            later.iter().all(|other| other.link == Link::Aside) && !matches!(term, Term::Value(_));
        if is_answered(term, later) || is_last {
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
        while let Some((first_line, place)) = self.page.programs.get(self.programs_read)
            && *first_line <= line
        {
            self.programs_read += 1;
            if let Ok(program) = quotes::parse(&mut self.judge.context.rules, place.text()) {
                self.judge.context.programs.push(program);
                self.program_above = Some(program);
            }
        }
    }

    /// Starts a new chain from `term`.
    fn start(&mut self, term: &Term, written: &WrittenTerm, later: &[WrittenTerm]) {
        self.read_programs(written.line);
        let is_in_sentence = written.link == Link::Aside;
        let point = if written.link == Link::Premise {
            self.judge.premise(term)
        } else {
            // A remark such as "since -(x,1) = 5" speaks of the variables of the chain beside it.
            let beside = match &self.chain {
                Some(chain) if is_in_sentence => chain.last_evaluation(),
                _ => None,
            };
            self.judge
                .start(term, self.program_above, beside, self.starts.is_empty())
        };
        let is_claim = later.first().is_some_and(|next| next.link == Link::Equals);
        let point = match point {
            Ok(point) => point,
            // A sentence that only mentions a term says nothing that could be wrong.
            Err(_) if is_in_sentence && !is_claim && self.chain.is_some() => return,
            Err(why) => {
                self.add(written.line, judge::unreadable(&why));
                return self.interrupt();
            }
        };
        let is_program = self
            .program
            .as_ref()
            .is_some_and(|program| self.judge.quotes(term, program));
        let beginning = if is_program {
            self.program = None;
            Beginning::Program
        } else if is_in_sentence {
            Beginning::Sentence
        } else {
            Beginning::OwnLine
        };
        self.interrupt();
        self.starts.push(point.clone());

        let follows_unread_term = written.link.is_step() && !self.steps.is_empty();
        let is_uncertain = written.stray_brackets > 1 || follows_unread_term;
        let mut notes = Vec::new();
        if written.stray_brackets > 0 {
            notes.push(Note::Bracket);
        }
        self.chain = Some(Chain {
            point,
            earlier: Vec::new(),
            line: written.line,
            beginning,
            is_source: matches!(term, Term::Quote(_)),
            last: if is_uncertain {
                LastTerm::Uncertain
            } else {
                LastTerm::First
            },
            notes,
        });
    }

    /// Sets the current chain aside, and keeps it if a later `=` could go on with it.
    fn interrupt(&mut self) {
        let Some(chain) = self.chain.take() else {
            return;
        };
        let matters_more =
            |other: &Chain| chain.is_mention() || other.beginning == Beginning::Program;
        if self.waiting.as_ref().is_some_and(matters_more) {
            return;
        }
        if !self.judge.is_finished(&chain.point) {
            self.waiting = Some(chain);
        }
    }

    /// Judges `term` as the next step of `chain`, or of the chain that `chain` has interrupted.
    fn step(&mut self, chain: Chain, term: &Term, written: &WrittenTerm, later: &[WrittenTerm]) {
        let (mut chain, alternative) = self.chains_to_continue(chain, written);
        let mut judged = self.judge.step(&chain.point, term);
        if !judged.judgement.is_right()
            && let Some(alternative) = alternative
        {
            let instead = self.judge.step(&alternative.point, term);
            if instead.judgement.is_right() {
                chain = alternative;
                judged = instead;
                self.waiting = None;
            }
        }
        if chain.last == LastTerm::Uncertain && !judged.judgement.is_right() {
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

    /// The chain that an `=` most likely goes on with, and another that it might.
    ///
    /// After a remark such as "since (- 10 1) = 9", the `=` on the next line goes on with the chain
    /// that the remark interrupted.
    fn chains_to_continue(
        &mut self,
        current: Chain,
        written: &WrittenTerm,
    ) -> (Chain, Option<Chain>) {
        let is_apart = written.link != Link::Equals || written.line > current.line;
        let is_quoted_program = current.is_source && current.earlier.is_empty();
        let may_be_over =
            current.is_mention() || is_quoted_program || self.judge.is_finished(&current.point);
        if !is_apart || !may_be_over {
            return (current, None);
        }
        let is_remark_over = current.beginning == Beginning::Sentence
            && (!current.earlier.is_empty() || written.link != Link::Equals);
        if is_remark_over && let Some(waiting) = self.waiting.take() {
            return (waiting, Some(current).filter(Chain::is_mention));
        }
        (current, self.waiting.clone())
    }

    /// After a term that is in doubt, a step is right if it follows from one before that.
    fn step_from_earlier(&mut self, chain: &Chain, term: &Term) -> Option<Judged> {
        let mut steps = chain
            .earlier
            .iter()
            .rev()
            .map(|point| self.judge.step(point, term));
        steps.find(|judged| judged.judgement.is_right())
    }

    /// After a heading or other prose, a chain may start again from one of its earlier terms.
    fn repeat(&mut self, chain: &Chain, term: &Term, written: &WrittenTerm) -> Option<Judged> {
        if written.link != Link::Resumed || chain.last != LastTerm::Right {
            return None;
        }
        let mut steps = chain
            .earlier
            .iter()
            .rev()
            .map(|point| self.judge.step(point, term));
        let takes_no_rule = |judged: &Judged| matches!(&judged.judgement, Judgement::Right(rules) if rules.is_empty());
        let mut judged = steps.find(takes_no_rule)?;
        judged.notes.push(Note::Repeat);
        Some(judged)
    }

    /// Adds a judged step to the results, and moves its chain on to the term that was written.
    fn record(&mut self, mut chain: Chain, judged: Judged, written: &WrittenTerm) {
        let Judged {
            judgement,
            mut notes,
            point,
        } = judged;
        notes.append(&mut chain.notes);
        if written.stray_brackets > 0 {
            notes.push(Note::Bracket);
        }
        while let Some(&line) = self
            .page
            .unbalanced_definitions
            .get(self.definitions_reported)
            && line <= written.line
        {
            notes.push(Note::DefinitionBracket(line));
            self.definitions_reported += 1;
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
                chain
                    .earlier
                    .drain(..chain.earlier.len().saturating_sub(REMEMBERED));
                chain
                    .earlier
                    .push(std::mem::replace(&mut chain.point, point));
                chain.line = written.line;
            }
            None if chain.last == LastTerm::Wrong => chain.last = LastTerm::Uncertain,
            None => {}
        }
        self.chain = Some(chain);
        self.steps.push(CheckedStep {
            line: written.line,
            judgement,
            notes,
            follows,
        });
    }

    /// Marks the first term wrong if no chain has started from the program that was set.
    fn insist_on_program(&mut self) {
        let Some(program) = &self.program else { return };
        let with_line =
            |written: &'a WrittenTerm| Some((written.line, written.term.as_ref().ok()?));
        let Some((line, term)) = self.page.terms.iter().find_map(with_line) else {
            return;
        };
        // The program may be in a term that could not be read.
        if self
            .page
            .terms
            .iter()
            .any(|written| written.term.is_err() && !written.link.is_step())
        {
            return;
        }
        let terms = vec![
            (WROTE, self.judge.context.document(term)),
            ("it was", self.judge.show(program)),
        ];
        let heading = "this is not the program that was set";
        let why = Explanation {
            mistake: Some(Mistake::Miscopied),
            terms,
            ..Explanation::of(heading)
        };
        self.steps
            .insert(0, CheckedStep::new(line, Judgement::Wrong(why)));
    }

    /// The line on which the last chain stops short of a value.
    pub fn unfinished(&mut self) -> Option<usize> {
        let ends_in_remark = self
            .chain
            .as_ref()
            .is_none_or(|chain| chain.beginning == Beginning::Sentence);
        let matters = |chain: &Chain| chain.beginning == Beginning::Program || ends_in_remark;
        let waiting = self.waiting.take().filter(matters);
        for chain in [self.chain.take(), waiting].into_iter().flatten() {
            if !chain.is_mention() && !self.judge.is_finished(&chain.point) {
                return Some(chain.line);
            }
        }
        None
    }
}

/// Whether `question` is a `value-of` whose source a later term quotes again.
fn is_answered(question: &Term, later: &[WrittenTerm]) -> bool {
    let source = |term: &Term| match term {
        Term::Evaluation(call) => Some(text(&call.quote).replace(char::is_whitespace, "")),
        _ => None,
    };
    let Some(asked) = source(question) else {
        return false;
    };
    let terms = later
        .iter()
        .take(TERMS_TO_ANSWER)
        .filter_map(|other| other.term.as_ref().ok());
    terms.filter_map(source).any(|quoted| quoted == asked)
}

/// A step is called wrong only if both its terms were read for certain. This gives the judgement to
/// make instead, if they were not.
fn doubt(
    chain: &Chain,
    term: &Term,
    written: &WrittenTerm,
    why: &Explanation,
    is_last: bool,
) -> Option<Judgement> {
    let stray_brackets = written.stray_brackets + usize::from(chain.notes.contains(&Note::Bracket));
    // One stray bracket leaves no doubt if the term differs in a single part that can be pointed at.
    let has_doubtful_brackets = stray_brackets > 1 || (stray_brackets == 1 && !why.is_local);
    // A line such as `-(x,3) = 7`, with no steps between the program and its result.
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
    } else if has_doubtful_brackets {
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
