//! One step of a derivation, on either machine.

use super::adopt::{Adopted, Adopter};
use super::diagnose::Diagnosis;
use super::lessons::{self, WROTE};
use super::live::Live;
use super::names::Namings;
use super::quotes::{self, Agreement};
use super::reach::{Reached, text};
use super::rules::{Halt, Rules};
use super::search::{Known, Search};
use super::stack;
use super::step::{Explanation, Judgement, Note};
use crate::languages::stack::StackMachine;
use crate::languages::translate::translate;
use crate::machine::State;
use crate::machine::{Machine, Rule};
use crate::runtime::{Fault, Semantics, Value};
use crate::show::term::{Term, TermOptions};
use crate::show::view::{Doc, Role};
use crate::support::host::MemoryHost;
use crate::support::limit::{CHECKED_RULES, FILE_RULES};
use crate::support::words::{clipped, grouped, listed};
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::tree::{Code, ExprId};
use crate::syntax::{Goal, Language, clean};

const LANGUAGES: [Language; 5] =
    [Language::Let, Language::Proc, Language::Letrec, Language::Nameless, Language::Stack];

/// What every step may take, however many the text has spent.
const LEAST_RULES: u64 = 500;

/// Where a chain has come to.
#[derive(Clone)]
pub enum Point {
    Live(Live),
    /// The same, where something that the person left out had to be guessed.
    Vague(Live),
    Stack(Box<StackMachine>),
    /// The person has said that it is an error.
    Stuck,
}

impl Point {
    pub fn is_value(&self) -> bool {
        matches!(self, Point::Live(Live::Value(_)))
    }
}

/// How a term ends, when it never becomes the one that was written.
enum Ending {
    Value(Value),
    Stuck(Box<Fault>),
}

pub struct Judged {
    pub judgement: Judgement,
    pub notes: Vec<Note>,
    /// The point that was written, if it can be gone on from.
    pub point: Option<Point>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Check,
    /// The initial environment was inferred, so a variable that it lacks may still have a value.
    CheckInferred,
    /// An initial environment is being tried, so a wrong step needs no explanation.
    Try,
}

pub struct Judge {
    pub known: Known,
    pub namings: Namings,
    /// The rules that the rest of the text may take.
    pub allowance: u64,
    pub purpose: Purpose,
    /// The variable whose value the last step needed, and which the initial environment lacks.
    pub missing: Option<Name>,
    /// How many of `rules.calls` the premises of a tree have been matched with.
    matched_calls: usize,
}

/// Refuses a language whose derivations cannot be checked.
pub fn covers(language: Language) -> Result<()> {
    if LANGUAGES.contains(&language) {
        return Ok(());
    }
    let names = LANGUAGES.map(|language| format!("`{language}`"));
    Err(Diagnostic::usage(format!("derivations cannot be checked in `{language}`"))
        .hint(Some(format!("they can in {}", listed(&names, "and")))))
}

impl Judge {
    pub fn new(code: Code, state: State, options: TermOptions) -> Judge {
        let (names, quotes, programs, origins) = Default::default();
        let (scope, rules) = (state.world.initial, Rules::new(code, state, options));
        let known = Known { rules, names, quotes, programs, origins, stated: None, scope };
        Judge {
            known,
            namings: Namings::default(),
            allowance: FILE_RULES,
            purpose: Purpose::Check,
            missing: None,
            matched_calls: 0,
        }
    }

    pub fn semantics(&self) -> Semantics {
        self.known.rules.world().semantics
    }

    /// Runs `work` with the fuel of one step.
    pub fn fuelled<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let fuel = self.allowance.clamp(LEAST_RULES, CHECKED_RULES);
        self.known.rules.fuel = fuel;
        self.known.rules.taken.clear();
        let outcome = work(self);
        self.allowance = self.allowance.saturating_sub(fuel - self.known.rules.fuel);
        outcome
    }

    /// The point at which `program` starts.
    pub fn program(&mut self, program: &str) -> Result<Point> {
        let (language, initial) = (self.semantics().language, self.known.rules.world().prompt);
        let source = clean(program, None, language)?;
        if !language.has_variables() {
            let mut machine = StackMachine::new(self.semantics());
            machine.load(&source, Goal::Input, &MemoryHost::default())?;
            machine.start();
            return Ok(Point::Stack(Box::new(machine)));
        }
        let rules = &mut self.known.rules;
        let exp = quotes::parse(rules, &source.text)?;
        if language.uses_addresses() {
            let senv: Vec<_> = rules.world().names(initial).collect();
            translate(&mut rules.code, exp, &senv)?;
        }
        self.known.programs.push(exp);
        Ok(Point::Live(Live::ValueOf(exp, initial)))
    }

    /// Whether `written` quotes the program that `point` starts.
    pub fn quotes(&mut self, written: &Term, point: &Point) -> bool {
        let Term::Evaluation(call) = written else { return false };
        self.fuelled(|judge| match point {
            Point::Stack(machine) => stack::is_action(machine, text(&call.quote)),
            &Point::Live(Live::ValueOf(exp, env)) => {
                let Known { rules, quotes, .. } = &mut judge.known;
                quotes
                    .agreement(rules, text(&call.quote), exp, env, &[])
                    .is_ok_and(|found| found < Agreement::ButForValues)
            }
            _ => false,
        })
    }

    /// The point at which a chain starts. Bare source stands in the scope of the term that it is
    /// written `beside`, or else in that of the program `above`.
    pub fn start(
        &mut self,
        written: &Term,
        above: Option<ExprId>,
        beside: Option<&Point>,
        is_first: bool,
    ) -> Adopted<Point> {
        let beside = match beside {
            Some(Point::Live(live)) => Some(live),
            _ => None,
        };
        let missing = self.fuelled(|judge| {
            let above = above.filter(|_| matches!(written, Term::Quote(_)) && beside.is_none());
            judge.known.stated = above.map(|program| judge.known.rules.innermost_env(program));
            judge.known.find_scope(written, beside)
        });
        (self.matched_calls, self.known.rules.calls) = (0, Vec::new());
        missing.map_or_else(|| self.adopt(written, is_first), |name| Err(unknown_name(name)))
    }

    /// The call of `value-of` that a premise of a `tree` trace stands for. The claim at the root has
    /// made that call already, so whatever the premise leaves out is known.
    pub fn premise(&mut self, written: &Term) -> Adopted<Point> {
        let Term::Evaluation(call) = written else { return self.adopt(written, false) };
        let found = self.fuelled(|judge| {
            let calls = judge.matched_calls..judge.known.rules.calls.len();
            let mut search = Search::new(&mut judge.known, &judge.namings, None);
            let at = calls.take(200).find(|&at| {
                let (exp, env) = search.known.rules.calls[at];
                search.trying(|search| search.is_evaluation(call, exp, env)).unwrap_or(false)
            })?;
            search.conclude();
            Some(at)
        });
        let Some(at) = found else { return self.adopt(written, false) };
        self.matched_calls = at + 1;
        let (exp, env) = self.known.rules.calls[at];
        Ok(Point::Live(Live::ValueOf(exp, env)))
    }

    fn adopt(&mut self, written: &Term, is_first: bool) -> Adopted<Point> {
        if !self.semantics().language.has_variables() {
            return Ok(Point::Stack(Box::new(stack::adopt(written, self.semantics())?)));
        }
        self.fuelled(|judge| {
            // The parts of a term that no program spells out need a source to point into.
            judge.known.rules.code.open(&Default::default());
            let mut adopter = Adopter::new(&mut judge.known, &judge.namings, is_first);
            let live = adopter.term(written)?;
            Ok(if adopter.is_vague { Point::Vague(live) } else { Point::Live(live) })
        })
    }

    pub fn step(&mut self, from: &Point, written: &Term) -> Judged {
        let (judgement, notes, point) = match from {
            Point::Stack(_) if self.allowance == 0 => (self.undecided(), Vec::new(), None),
            Point::Stack(machine) => {
                let (judgement, machine, work) =
                    stack::step(machine, written, &self.known.rules.options);
                self.allowance = self.allowance.saturating_sub(work as u64);
                (judgement, Vec::new(), machine.map(|machine| Point::Stack(Box::new(machine))))
            }
            Point::Stuck if matches!(written, Term::Stuck) => {
                (Judgement::right(&[]), Vec::new(), None)
            }
            Point::Stuck => (
                Judgement::Wrong(Explanation::of("nothing follows from an error")),
                Vec::new(),
                None,
            ),
            Point::Live(live) => self.reach(live, false, written),
            Point::Vague(live) => self.reach(live, true, written),
        };
        let point = if matches!(written, Term::Stuck) { Some(Point::Stuck) } else { point };
        match point.map_or_else(|| self.adopt(written, false), Ok) {
            Ok(point) => Judged { judgement, notes, point: Some(point) },
            Err(why)
                if judgement.explanation().is_some_and(|known| known.mistake.is_none())
                    && !matches!(from, Point::Stack(_)) =>
            {
                Judged { judgement: unreadable(&why), notes, point: None }
            }
            Err(_) => Judged { judgement, notes, point: None },
        }
    }

    fn undecided(&self) -> Judgement {
        Judgement::Undecided(Explanation::of(match self.allowance {
            0 => format!(
                "not settled, since the steps so far have taken {} rules",
                grouped(FILE_RULES)
            ),
            _ => format!(
                "not settled within {} rules; the program may never end",
                grouped(CHECKED_RULES)
            ),
        }))
    }

    fn reach(
        &mut self,
        from: &Live,
        is_vague: bool,
        written: &Term,
    ) -> (Judgement, Vec<Note>, Option<Point>) {
        let point = |live| if is_vague { Point::Vague(live) } else { Point::Live(live) };
        let unknown = self.fuelled(|judge| judge.known.find_scope(written, Some(from)));
        let (outcome, notes) = self.fuelled(|judge| {
            let mut search = Search::new(&mut judge.known, &judge.namings, None);
            let outcome = search.reach(from.clone(), written);
            let is_found = matches!(outcome, Ok(Reached::Found(_)));
            (outcome, if is_found { search.conclude() } else { Vec::new() })
        });
        let undecided = |why: &str| Judgement::Undecided(Explanation::of(why));
        let judgement = match outcome {
            Ok(Reached::Found(live)) => {
                let right = Judgement::right(&self.known.rules.taken);
                let is_doubtful = notes.contains(&Note::ValueInQuote);
                let found = is_doubtful
                    .then(|| self.fuelled(|judge| judge.diagnosis(from, written).other_branch()));
                return match found.flatten() {
                    Some((why, live)) => (Judgement::Wrong(why), Vec::new(), live.map(point)),
                    None => (right, notes, Some(point(live))),
                };
            }
            Err(Halt::Stuck(_)) if matches!(written, Term::Stuck) => {
                Judgement::right(&self.known.rules.taken)
            }
            Err(Halt::Spent) => self.undecided(),
            _ if let Some(name) = unknown => unreadable(&unknown_name(name)),
            _ if is_vague => undecided(
                "not checked, since the term before leaves out or never defines something that it \
                 needs",
            ),
            Err(Halt::Stuck(fault))
                if let Fault::Unbound(name) = *fault
                    && self.purpose != Purpose::Check =>
            {
                self.missing = Some(name);
                undecided(&format!(
                    "not checked, since the value of `{name}` is not known; `--given` sets it"
                ))
            }
            _ if self.purpose == Purpose::Try => Judgement::Wrong(Explanation::default()),
            Ok(Reached::Missed(value)) if matches!(written, Term::Quote(_)) => {
                self.fuelled(|judge| judge.by_value(written, value))
            }
            Ok(Reached::Missed(value)) => {
                return self.wrong(from, written, Ending::Value(value), point);
            }
            Err(Halt::Stuck(fault)) => {
                return self.wrong(from, written, Ending::Stuck(fault), point);
            }
        };
        (judgement, notes, None)
    }

    fn wrong(
        &mut self,
        from: &Live,
        written: &Term,
        ending: Ending,
        point: impl Fn(Live) -> Point,
    ) -> (Judgement, Vec<Note>, Option<Point>) {
        let (explanation, live) = self.fuelled(|judge| judge.explain(from, written, ending));
        (Judgement::Wrong(explanation), Vec::new(), live.map(point))
    }

    /// Judges bare source that substitution does not lead to. People also rearrange source by
    /// algebra, so it is called wrong only if it has another value than `value`.
    fn by_value(&mut self, written: &Term, value: Value) -> Judgement {
        let live = Adopter::new(&mut self.known, &self.namings, false).term(written);
        let own = live.ok().and_then(|live| self.known.rules.finish(live).ok());
        let known = &self.known;
        let is_data = |value| !known.rules.world().is_procedure(value);
        match own {
            Some(own)
                if is_data(own) && is_data(value) && !known.rules.world().equal(own, value).0 =>
            {
                let [own, value] = [own, value].map(|value| known.brief(&Live::Value(value)));
                Judgement::Wrong(Explanation {
                    terms: vec![(WROTE, known.document(written))],
                    lesson: Some(format!(
                        "Its value is {own}, and that of the term before is {value}."
                    )),
                    is_local: true,
                    ..Explanation::of("this does not follow from the term before")
                })
            }
            _ => Judgement::Undecided(Explanation::of(
                "not settled, since substitution does not lead to this source",
            )),
        }
    }

    fn diagnosis<'a>(&'a mut self, from: &'a Live, written: &'a Term) -> Diagnosis<'a> {
        Diagnosis { known: &mut self.known, namings: &self.namings, from, written }
    }

    fn explain(
        &mut self,
        from: &Live,
        written: &Term,
        ending: Ending,
    ) -> (Explanation, Option<Live>) {
        let mut diagnosis = self.diagnosis(from, written);
        let difference = diagnosis.difference();
        if let Some(diagnosed) = diagnosis.mistake() {
            return diagnosed;
        }
        let (known, heading) = (&mut self.known, "this does not follow from the term before");
        let explanation = match (difference, ending) {
            (Some(difference), _) => Explanation {
                terms: lessons::compared(known, &difference),
                is_local: true,
                ..Explanation::of(heading)
            },
            (_, Ending::Stuck(fault)) => Explanation::of(format!(
                "the term before gets stuck: {}",
                lessons::stuck(known, &fault)
            )),
            (_, Ending::Value(value)) => {
                let mut terms = vec![(WROTE, known.document(written))];
                known.rules.fuel += LEAST_RULES;
                let next = known.rules.aside(LEAST_RULES, |rules| rules.next(from));
                known.rules.fuel = known.rules.fuel.saturating_sub(LEAST_RULES);
                terms.push(match next {
                    Ok(next) if from.value().is_none() && !matches!(written, Term::Value(_)) => {
                        ("next comes", known.show(&next))
                    }
                    _ => (lessons::IS, known.show(&Live::Value(value))),
                });
                Explanation { terms, ..Explanation::of(heading) }
            }
        };
        (explanation, None)
    }

    /// The step that a trace would take next, unless `point` is a value or is stuck.
    pub fn next(&mut self, point: &Point) -> Option<(Rule, Point)> {
        match point {
            Point::Live(Live::Value(_)) | Point::Vague(Live::Value(_)) | Point::Stuck => None,
            Point::Stack(machine) => {
                let mut machine = machine.clone();
                Some((stack::advance(&mut machine)?, Point::Stack(machine)))
            }
            Point::Live(live) | Point::Vague(live) => self.fuelled(|judge| {
                let (rules, mut live) = (&mut judge.known.rules, live.clone());
                while rules.taken.is_empty() && live.value().is_none() {
                    live = rules.next(&live).ok()?;
                }
                Some((*rules.taken.first()?, Point::Live(live)))
            }),
        }
    }

    pub fn is_finished(&mut self, point: &Point) -> bool {
        match point {
            Point::Vague(live) => live.value().is_some_and(|value| value != Value::Unassigned),
            _ => self.next(point).is_none(),
        }
    }

    pub fn show(&self, point: &Point) -> Doc {
        match point {
            Point::Live(live) | Point::Vague(live) => self.known.show(live),
            Point::Stack(machine) => stack::show(machine, &self.known.rules.options),
            Point::Stuck => self.known.document(&Term::Stuck),
        }
    }
}

fn unknown_name(name: Name) -> String {
    format!("neither the derivation nor a program above it binds `{name}`")
}

pub fn unreadable(why: &str) -> Judgement {
    Judgement::Unreadable(Explanation::of(format!("this cannot be read: {why}")))
}

/// The judgement of text that stands where a term should.
pub fn garbled(text: &str) -> Judgement {
    let words: Vec<_> = text.split_whitespace().take(100).collect();
    Judgement::Unreadable(Explanation {
        terms: vec![(WROTE, Doc::prose(Role::Plain, &clipped(&words.join(" "), 200)))],
        lesson: Some(
            "A term is a value such as `[7]`, a `(value-of <<source>> ρ)`, or an operation on \
             terms such as `(- 10 3)`."
                .into(),
        ),
        ..Explanation::of("this cannot be read as a term")
    })
}
