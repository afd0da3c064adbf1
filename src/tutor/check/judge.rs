//! Judges one step of a derivation, on either machine.

use super::adopt::{Adopted, Adopter};
use super::diagnose::{Diagnosed, Diagnosis};
use super::lessons::{self, WROTE};
use super::live::LiveTerm;
use super::names::EnvDefinitions;
use super::quotes::{self, Agreement};
use super::reach::{Reached, text};
use super::rules::{Halt, Rules};
use super::search::{CheckContext, Search};
use super::stack;
use super::step::{Explanation, Judgement, Note};
use crate::languages::stack::StackMachine;
use crate::languages::translate::translate;
use crate::machine::{Machine, Rule, State};
use crate::runtime::{Fault, Semantics, Value};
use crate::show::term::{Term, TermOptions};
use crate::show::view::{Doc, Role};
use crate::support::host::MemoryHost;
use crate::support::limit::{CHECKED_RULES, FILE_RULES};
use crate::support::words::{clipped, grouped, listed};
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::tree::{Code, ExprId};
use crate::syntax::{Goal, Language, clean};

/// The languages whose derivations can be checked.
const LANGUAGES: [Language; 5] = [
    Language::Let,
    Language::Proc,
    Language::Letrec,
    Language::Nameless,
    Language::Stack,
];

/// Every step may take this many rules, even when the text has used up its allowance.
const LEAST_RULES: u64 = 500;

/// A premise is looked for among this many of the calls after the last one that was matched.
const CALLS_TO_PREMISE: usize = 200;

/// An error quotes this many words, and this many characters, of text that cannot be read.
const QUOTED_WORDS: usize = 100;
const QUOTED_CHARACTERS: usize = 200;

const DOES_NOT_FOLLOW: &str = "this does not follow from the term before";

/// A term of a chain, in a form from which the next step can be taken.
#[derive(Clone)]
pub enum ChainTerm {
    Live(LiveTerm),
    /// A term in which something that the student left out had to be guessed.
    Guessed(LiveTerm),
    Stack(Box<StackMachine>),
    /// The student has said that it is an error.
    Stuck,
}

impl ChainTerm {
    pub fn is_value(&self) -> bool {
        matches!(self, ChainTerm::Live(LiveTerm::Value(_)))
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
    /// The term that was written, if the chain can go on from it.
    pub point: Option<ChainTerm>,
}

impl Judged {
    /// A judgement with no notes, whose term is still to be built.
    pub fn of(judgement: Judgement) -> Judged {
        Judged {
            judgement,
            notes: Vec::new(),
            point: None,
        }
    }
}

/// Why a page is being judged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Check,
    /// The initial environment was inferred, so a variable that it lacks may still have a value.
    CheckInferred,
    /// An initial environment is being tried, so a wrong step needs no explanation.
    Try,
}

pub struct Judge {
    pub context: CheckContext,
    pub definitions: EnvDefinitions,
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
    Err(
        Diagnostic::usage(format!("derivations cannot be checked in `{language}`"))
            .hint(Some(format!("they can in {}", listed(&names, "and")))),
    )
}

impl Judge {
    pub fn new(code: Code, state: State, options: TermOptions) -> Judge {
        Judge {
            context: CheckContext::new(Rules::new(code, state, options)),
            definitions: EnvDefinitions::default(),
            allowance: FILE_RULES,
            purpose: Purpose::Check,
            missing: None,
            matched_calls: 0,
        }
    }

    pub fn semantics(&self) -> Semantics {
        self.context.rules.world().semantics
    }

    /// Runs `work` with the fuel of one step.
    pub fn fuelled<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let fuel = self.allowance.clamp(LEAST_RULES, CHECKED_RULES);
        self.context.rules.fuel = fuel;
        self.context.rules.taken.clear();
        let outcome = work(self);
        self.allowance = self
            .allowance
            .saturating_sub(fuel - self.context.rules.fuel);
        outcome
    }

    /// The term with which the evaluation of `program` starts.
    pub fn program(&mut self, program: &str) -> Result<ChainTerm> {
        let language = self.semantics().language;
        let initial = self.context.rules.world().prompt;
        let source = clean(program, None, language)?;
        if !language.has_variables() {
            let mut machine = StackMachine::new(self.semantics());
            machine.load(&source, Goal::Input, &MemoryHost::default())?;
            machine.start();
            return Ok(ChainTerm::Stack(Box::new(machine)));
        }
        let rules = &mut self.context.rules;
        let exp = quotes::parse(rules, &source.text)?;
        if language.uses_addresses() {
            let senv: Vec<_> = rules.world().names(initial).collect();
            translate(&mut rules.code, exp, &senv)?;
        }
        self.context.programs.push(exp);
        Ok(ChainTerm::Live(LiveTerm::ValueOf(exp, initial)))
    }

    /// Whether `written` quotes the program that `point` starts.
    pub fn quotes(&mut self, written: &Term, point: &ChainTerm) -> bool {
        let Term::Evaluation(call) = written else {
            return false;
        };
        self.fuelled(|judge| match point {
            ChainTerm::Stack(machine) => stack::is_action(machine, text(&call.quote)),
            &ChainTerm::Live(LiveTerm::ValueOf(exp, env)) => {
                let CheckContext { rules, quotes, .. } = &mut judge.context;
                let agreement = quotes.agreement(rules, text(&call.quote), exp, env, &[]);
                matches!(
                    agreement,
                    Ok(Agreement::Exactly | Agreement::ButForBrackets)
                )
            }
            _ => false,
        })
    }

    /// The first term of a chain. Bare source stands in the scope of the term that it is
    /// written `beside`, or else in that of the program `above`.
    pub fn start(
        &mut self,
        written: &Term,
        above: Option<ExprId>,
        beside: Option<&ChainTerm>,
        is_first: bool,
    ) -> Adopted<ChainTerm> {
        let beside = match beside {
            Some(ChainTerm::Live(live)) => Some(live),
            _ => None,
        };
        let missing = self.fuelled(|judge| {
            judge.context.stated = None;
            if let Some(program) = above
                && beside.is_none()
                && matches!(written, Term::Quote(_))
            {
                judge.context.stated = Some(judge.context.rules.innermost_env(program));
            }
            judge.context.find_scope(written, beside)
        });
        self.matched_calls = 0;
        self.context.rules.calls = Vec::new();
        match missing {
            Some(name) => Err(unknown_name(name)),
            None => self.adopt(written, is_first),
        }
    }

    /// The call of `value-of` that a premise of a `tree` trace stands for. The claim at the root has
    /// made that call already, so whatever the premise leaves out is known.
    pub fn premise(&mut self, written: &Term) -> Adopted<ChainTerm> {
        let Term::Evaluation(call) = written else {
            return self.adopt(written, false);
        };
        let found = self.fuelled(|judge| {
            let calls = judge.matched_calls..judge.context.rules.calls.len();
            let mut search = Search::new(&mut judge.context, &judge.definitions, None);
            let at = calls.take(CALLS_TO_PREMISE).find(|&at| {
                let (exp, env) = search.context.rules.calls[at];
                search
                    .trying(|search| search.is_evaluation(call, exp, env))
                    .unwrap_or(false)
            })?;
            search.conclude();
            Some(at)
        });
        let Some(at) = found else {
            return self.adopt(written, false);
        };
        self.matched_calls = at + 1;
        let (exp, env) = self.context.rules.calls[at];
        Ok(ChainTerm::Live(LiveTerm::ValueOf(exp, env)))
    }

    fn adopt(&mut self, written: &Term, is_first: bool) -> Adopted<ChainTerm> {
        if !self.semantics().language.has_variables() {
            return Ok(ChainTerm::Stack(Box::new(stack::adopt(
                written,
                self.semantics(),
            )?)));
        }
        self.fuelled(|judge| {
            // The parts of a term that no program spells out need a source to point into.
            judge.context.rules.code.open(&Default::default());
            let mut adopter = Adopter::new(&mut judge.context, &judge.definitions, is_first);
            let live = adopter.term(written)?;
            Ok(if adopter.has_guess {
                ChainTerm::Guessed(live)
            } else {
                ChainTerm::Live(live)
            })
        })
    }

    /// Judges the step from `from` to `written`.
    pub fn step(&mut self, from: &ChainTerm, written: &Term) -> Judged {
        let says_error = matches!(written, Term::Stuck);
        let mut judged = match from {
            ChainTerm::Live(live) => self.live_step(live, false, written),
            ChainTerm::Guessed(live) => self.live_step(live, true, written),
            ChainTerm::Stack(machine) => self.stack_step(machine, written),
            ChainTerm::Stuck if says_error => Judged::of(Judgement::right(&[])),
            ChainTerm::Stuck => Judged::of(Judgement::Wrong(Explanation::of(
                "nothing follows from an error",
            ))),
        };
        if says_error {
            judged.point = Some(ChainTerm::Stuck);
        }
        if judged.point.is_some() {
            return judged;
        }
        // The rules did not lead to the written term, so the chain goes on from it as it stands.
        match self.adopt(written, false) {
            Ok(point) => judged.point = Some(point),
            Err(why) => {
                let is_unexplained = judged
                    .judgement
                    .explanation()
                    .is_some_and(|explanation| explanation.mistake.is_none());
                if is_unexplained && !matches!(from, ChainTerm::Stack(_)) {
                    judged.judgement = unreadable(&why);
                }
            }
        }
        judged
    }

    fn stack_step(&mut self, from: &StackMachine, written: &Term) -> Judged {
        if self.allowance == 0 {
            return Judged::of(self.out_of_rules());
        }
        let (judgement, machine, work) = stack::step(from, written, &self.context.rules.options);
        self.allowance = self.allowance.saturating_sub(work as u64);
        let point = machine.map(|machine| ChainTerm::Stack(Box::new(machine)));
        Judged {
            point,
            ..Judged::of(judgement)
        }
    }

    fn out_of_rules(&self) -> Judgement {
        if self.allowance == 0 {
            undecided(&format!(
                "not settled, since the steps so far have taken {} rules",
                grouped(FILE_RULES)
            ))
        } else {
            undecided(&format!(
                "not settled within {} rules; the program may never end",
                grouped(CHECKED_RULES)
            ))
        }
    }

    /// Judges a step of the expression machine. `has_guess` says that a part of `from` is a guess.
    fn live_step(&mut self, from: &LiveTerm, has_guess: bool, written: &Term) -> Judged {
        let point = |live| {
            if has_guess {
                ChainTerm::Guessed(live)
            } else {
                ChainTerm::Live(live)
            }
        };
        let wrong = |(why, live): Diagnosed| Judged {
            point: live.map(point),
            ..Judged::of(Judgement::Wrong(why))
        };

        let unknown = self.fuelled(|judge| judge.context.find_scope(written, Some(from)));
        let (outcome, notes) = self.fuelled(|judge| {
            let mut search = Search::new(&mut judge.context, &judge.definitions, None);
            let outcome = search.reach(from.clone(), written);
            let is_found = matches!(outcome, Ok(Reached::Found(_)));
            (
                outcome,
                if is_found {
                    search.conclude()
                } else {
                    Vec::new()
                },
            )
        });
        let ending = match outcome {
            Ok(Reached::Found(live)) => {
                let judgement = Judgement::right(&self.context.rules.taken);
                if notes.contains(&Note::ValueInQuote)
                    && let Some(diagnosed) =
                        self.fuelled(|judge| judge.diagnosis(from, written).other_branch())
                {
                    return wrong(diagnosed);
                }
                return Judged {
                    judgement,
                    notes,
                    point: Some(point(live)),
                };
            }
            Err(Halt::Stuck(_)) if matches!(written, Term::Stuck) => {
                return Judged::of(Judgement::right(&self.context.rules.taken));
            }
            Err(Halt::Spent) => return Judged::of(self.out_of_rules()),
            Err(Halt::Stuck(fault)) => Ending::Stuck(fault),
            Ok(Reached::Missed(value)) => Ending::Value(value),
        };

        // The written term was not reached. It is called wrong only if nothing had to be guessed.
        if let Some(name) = unknown {
            return Judged::of(unreadable(&unknown_name(name)));
        }
        if has_guess {
            return Judged::of(undecided(
                "not checked, since the term before leaves out or never defines something that it \
                 needs",
            ));
        }
        if self.purpose != Purpose::Check
            && let Ending::Stuck(fault) = &ending
            && let Fault::Unbound(name) = **fault
        {
            self.missing = Some(name);
            let why =
                format!("not checked, since the value of `{name}` is not known; `--given` sets it");
            return Judged::of(undecided(&why));
        }
        if self.purpose == Purpose::Try {
            return Judged::of(Judgement::Wrong(Explanation::default()));
        }
        if let Ending::Value(value) = ending
            && matches!(written, Term::Quote(_))
        {
            return Judged::of(self.fuelled(|judge| judge.by_value(written, value)));
        }
        wrong(self.fuelled(|judge| judge.explain(from, written, ending)))
    }

    /// Judges bare source that substitution does not lead to. People also rearrange source by
    /// algebra, so it is called wrong only if it has another value than `value`.
    fn by_value(&mut self, written: &Term, value: Value) -> Judgement {
        let live = Adopter::new(&mut self.context, &self.definitions, false).term(written);
        let own = live
            .ok()
            .and_then(|live| self.context.rules.finish(live).ok());
        let context = &self.context;
        let world = context.rules.world();
        let differs = |own: &Value| {
            let (is_equal, _) = world.equal(*own, value);
            !is_equal && !world.is_procedure(*own) && !world.is_procedure(value)
        };
        let Some(own) = own.filter(differs) else {
            return undecided("not settled, since substitution does not lead to this source");
        };
        let own = context.brief(&LiveTerm::Value(own));
        let value = context.brief(&LiveTerm::Value(value));
        Judgement::Wrong(Explanation {
            terms: vec![(WROTE, context.document(written))],
            lesson: Some(format!(
                "Its value is {own}, and that of the term before is {value}."
            )),
            is_local: true,
            ..Explanation::of(DOES_NOT_FOLLOW)
        })
    }

    fn diagnosis<'a>(&'a mut self, from: &'a LiveTerm, written: &'a Term) -> Diagnosis<'a> {
        Diagnosis {
            context: &mut self.context,
            definitions: &self.definitions,
            from,
            written,
        }
    }

    /// Explains a wrong step as exactly as it can: by a named mistake, by the part that differs, or
    /// by what does come next.
    fn explain(&mut self, from: &LiveTerm, written: &Term, ending: Ending) -> Diagnosed {
        let mut diagnosis = self.diagnosis(from, written);
        let difference = diagnosis.difference();
        if let Some(diagnosed) = diagnosis.mistake() {
            return diagnosed;
        }
        let explanation = match (difference, ending) {
            (Some(difference), _) => Explanation {
                terms: lessons::compared(&self.context, &difference),
                is_local: true,
                ..Explanation::of(DOES_NOT_FOLLOW)
            },
            (None, Ending::Stuck(fault)) => {
                let why = lessons::stuck(&self.context, &fault);
                Explanation::of(format!("the term before gets stuck: {why}"))
            }
            (None, Ending::Value(value)) => {
                let wrote = (WROTE, self.context.document(written));
                let terms = vec![wrote, self.correction(from, written, value)];
                Explanation {
                    terms,
                    ..Explanation::of(DOES_NOT_FOLLOW)
                }
            }
        };
        (explanation, None)
    }

    /// The term to show beside a wrong one: the next step, or the `value` if a value was written.
    fn correction(&mut self, from: &LiveTerm, written: &Term, value: Value) -> (&'static str, Doc) {
        // The search for a mistake may have used up the fuel, so this step is lent some.
        let rules = &mut self.context.rules;
        rules.fuel += LEAST_RULES;
        let next = rules.aside(LEAST_RULES, |rules| rules.next(from));
        rules.fuel = rules.fuel.saturating_sub(LEAST_RULES);
        match next {
            Ok(next) if from.value().is_none() && !matches!(written, Term::Value(_)) => {
                ("next comes", self.context.show(&next))
            }
            _ => (lessons::IS, self.context.show(&LiveTerm::Value(value))),
        }
    }

    /// The step that a trace would take next, unless `point` is a value or is stuck.
    pub fn next(&mut self, point: &ChainTerm) -> Option<(Rule, ChainTerm)> {
        match point {
            ChainTerm::Live(LiveTerm::Value(_))
            | ChainTerm::Guessed(LiveTerm::Value(_))
            | ChainTerm::Stuck => None,
            ChainTerm::Stack(machine) => {
                let mut machine = machine.clone();
                Some((stack::advance(&mut machine)?, ChainTerm::Stack(machine)))
            }
            ChainTerm::Live(live) | ChainTerm::Guessed(live) => self.fuelled(|judge| {
                let rules = &mut judge.context.rules;
                let mut live = live.clone();
                while rules.taken.is_empty() && live.value().is_none() {
                    live = rules.next(&live).ok()?;
                }
                Some((*rules.taken.first()?, ChainTerm::Live(live)))
            }),
        }
    }

    pub fn is_finished(&mut self, point: &ChainTerm) -> bool {
        match point {
            ChainTerm::Guessed(live) => {
                live.value().is_some_and(|value| value != Value::Unassigned)
            }
            _ => self.next(point).is_none(),
        }
    }

    pub fn show(&self, point: &ChainTerm) -> Doc {
        match point {
            ChainTerm::Live(live) | ChainTerm::Guessed(live) => self.context.show(live),
            ChainTerm::Stack(machine) => stack::show(machine, &self.context.rules.options),
            ChainTerm::Stuck => self.context.document(&Term::Stuck),
        }
    }
}

fn unknown_name(name: Name) -> String {
    format!("neither the derivation nor a program above it binds `{name}`")
}

fn undecided(why: &str) -> Judgement {
    Judgement::Undecided(Explanation::of(why))
}

pub fn unreadable(why: &str) -> Judgement {
    Judgement::Unreadable(Explanation::of(format!("this cannot be read: {why}")))
}

/// The judgement of text that stands where a term should.
pub fn garbled(text: &str) -> Judgement {
    let words: Vec<_> = text.split_whitespace().take(QUOTED_WORDS).collect();
    let quoted = clipped(&words.join(" "), QUOTED_CHARACTERS);
    Judgement::Unreadable(Explanation {
        terms: vec![(WROTE, Doc::prose(Role::Plain, &quoted))],
        lesson: Some(
            "A term is a value such as `[7]`, a `(value-of <<source>> ρ)`, or an operation on \
             terms such as `(- 10 3)`."
                .into(),
        ),
        ..Explanation::of("this cannot be read as a term")
    })
}
