//! The questions that are about a run's environments: at a marked expression, and in a derivation.

use std::cmp::Reverse;

use unicode_width::UnicodeWidthStr;

use super::compose::ask_value;
use super::program::QuizProgram;
use super::question::{Ask, Bindings, Expected, Question, QuestionKind, visible};
use crate::machine::{ExpressionMachine, Machine, Phase};
use crate::runtime::{Env, Event, Scope, Semantics, Value};
use crate::show::term::{Contents, Mark, Term, TermBuilder, TermOptions, ToTerm, state};
use crate::show::view::{Doc, Gap, Role, notation};
use crate::support::{Name, Span};
use crate::syntax::Language;
use crate::tutor::generate::Generator;
use crate::tutor::random::RandomChoices;
use crate::tutor::trial::{STEPS, started};

/// The derivation of a program that was given must still fit on a screen.
const MOST_GIVEN_LINES: usize = 20;

/// A call of `value-of`.
struct Visit {
    machine: ExpressionMachine,
    span: Span,
    /// Whether its environment has just been made.
    is_new: bool,
}

impl Visit {
    fn env(&self) -> Env {
        self.machine.env(None)
    }

    /// What the program has bound.
    fn denoted(&self) -> impl Iterator<Item = (Name, Value)> {
        let world = self.machine.world();
        let frames = world
            .frames(self.env())
            .take_while(|&(env, _)| env != world.initial);
        frames.flat_map(|(_, frame)| frame.bindings)
    }

    fn bindings(&self) -> Bindings {
        let world = self.machine.world();
        let held = |denoted| match world.contents(denoted) {
            Value::Ref(cell) => world.peek(cell),
            value => value,
        };
        let number = |value| {
            if let Value::Int(number) = value {
                Some(number)
            } else {
                None
            }
        };
        self.denoted()
            .map(|(name, denoted)| (name, number(held(denoted))))
            .collect()
    }

    /// `fresh` is the frame whose procedure is written out, if any.
    fn builder<'a>(&'a self, options: &'a TermOptions, fresh: Option<Env>) -> TermBuilder<'a> {
        let mut builder = TermBuilder::new(self.machine.scene(options));
        builder.unsaid = Some(fresh.into_iter().collect());
        builder
    }

    fn ask(&self, label: String, options: &TermOptions, dynamic: Option<&Visit>) -> Ask {
        let scene = self.machine.scene(options);
        let world = self.machine.world();
        let mut key =
            notation::document(scene, &self.builder(options, None).env(self.env()).into()).text;
        let mut cells = Vec::new();
        for (_, denoted) in self.denoted() {
            if let Value::Loc(cell) | Value::Ref(cell) = denoted {
                cells.push((world.heap[cell].location(), cell));
            }
        }
        cells.sort_unstable();
        cells.dedup();
        let entry = |&(_, cell): &(_, _)| match world.peek(cell) {
            held @ Value::Int(_) => {
                format!(
                    "{}={}",
                    scene.location_name(cell),
                    notation::value(scene, held).text
                )
            }
            _ => format!("{}=...", scene.location_name(cell)),
        };
        if !cells.is_empty() {
            let entries: Vec<_> = cells.iter().map(entry).collect();
            key += &format!(", {} = [{}]", options.sigma(), entries.join(","));
        }
        let wanted = Expected::Environment(self.bindings(), dynamic.map(Visit::bindings));
        Ask {
            label,
            semantics: world.semantics,
            key,
            wanted,
        }
    }
}

fn visits(program: &QuizProgram, semantics: Semantics) -> Vec<Visit> {
    let mut visits = Vec::new();
    let mut is_new = false;
    let Some(mut machine) = started(&program.to_string(), semantics) else {
        return visits;
    };
    while !machine.is_done() && machine.steps() < STEPS {
        if let (Phase::Evaluating, Some(place)) = (machine.phase(), machine.focus()) {
            visits.push(Visit {
                machine: machine.clone(),
                span: place.span,
                is_new,
            });
        }
        machine.world_mut().events = Some(Vec::new());
        if machine.fire().is_err() {
            break;
        }
        while let Phase::Returning(_) = machine.phase() {
            machine.settle();
        }
        let events = machine.world_mut().events.take().unwrap_or_default();
        is_new = events.iter().any(|event| matches!(event, Event::Bind(_)));
    }
    visits
}

/// The visit of the other run that corresponds to `visits[at]`.
fn counterpart<'a>(visits: &[Visit], at: usize, others: &'a [Visit]) -> Option<&'a Visit> {
    let is_same = |other: &&Visit| other.span == visits[at].span;
    others
        .iter()
        .filter(is_same)
        .nth(visits[..at].iter().filter(is_same).count())
}

/// Whether dynamic scope, or keeping every binding ever made, would give a wrong answer here.
fn is_telling(visits: &[Visit], at: usize, dynamic: &[Visit]) -> bool {
    let right = visible(&visits[at].bindings());
    match visits[at].machine.world().semantics.language {
        Language::Let => {
            let made = visits[..=at].iter().rev().filter(|visit| visit.is_new);
            let made = made.filter_map(|visit| visit.bindings().first().copied());
            visible(&made.collect()) != right
        }
        _ => counterpart(visits, at, dynamic)
            .is_some_and(|other| visible(&other.bindings()) != right),
    }
}

pub fn environment(
    program: QuizProgram,
    semantics: Semantics,
    options: &TermOptions,
    generator: &mut Generator,
) -> Option<Question> {
    let text = program.to_string();
    let all = visits(&program, semantics);
    let dynamic = visits(
        &program,
        Semantics {
            scope: Scope::Dynamic,
            ..semantics
        },
    );
    // The question must be able to point at it, and it must be evaluated only once.
    let can_be_marked = |&at: &usize| {
        let source = &text[all[at].span.range()];
        let is_written_once = text.matches(source).count() == 1;
        let is_on_one_line = program
            .listing()
            .iter()
            .any(|line| line.text.contains(source));
        let is_visited_once = all
            .iter()
            .filter(|visit| visit.span == all[at].span)
            .count()
            == 1;
        is_written_once && is_on_one_line && is_visited_once && !all[at].bindings().is_empty()
    };
    let is_good = |&at: &usize| {
        let source = &text[all[at].span.range()];
        let is_call_or_difference = source.starts_with(['-', '(']) && source.ends_with(')');
        let has_number = all[at]
            .bindings()
            .iter()
            .any(|(_, number)| number.is_some());
        is_call_or_difference && has_number && is_telling(&all, at, &dynamic)
    };
    let markable = (0..all.len()).filter(can_be_marked);
    let good: Vec<_> = markable.clone().filter(is_good).collect();
    let at = match generator.pick(&good) {
        Some(at) => at,
        // A program that was given cannot be replaced, so its fullest environment is asked about.
        None if program.is_given => markable.min_by_key(|&at| Reverse(all[at].bindings().len()))?,
        None => return None,
    };
    let marked = &text[all[at].span.range()];
    let mut figure = program.listing();
    let (line, column) = figure
        .iter()
        .enumerate()
        .find_map(|(line, doc)| Some((line, doc.text.find(marked)?)))?;
    let indent = " ".repeat(figure[line].text[..column].width());
    let underline = Doc::plain(&indent).with(Role::Rule, &"^".repeat(marked.width()));
    figure.insert(line + 1, underline);
    let ask = all[at].ask(String::new(), options, counterpart(&all, at, &dynamic));
    let store = if ask.key.contains(options.sigma()) {
        ", and what do its cells hold then"
    } else {
        ""
    };
    let procedures = if ask.key.contains("...") {
        " Write `...` for what is not a number."
    } else {
        ""
    };
    let text = format!("In what environment is `{marked}` evaluated{store}?{procedures}");
    Some(Question {
        kind: QuestionKind::Environment,
        program,
        text,
        figure,
        asks: vec![ask],
    })
}

/// The environment of the call of `value-of` that is about to be made.
fn redex_env(term: &mut Term, is_redex: bool) -> Option<&mut Term> {
    match term {
        Term::Evaluation(call) => {
            if is_redex {
                Some(&mut call.within)
            } else {
                redex_env(&mut call.within, false)
            }
        }
        Term::Marked(mark, inside) => redex_env(inside, *mark == Mark::Redex),
        Term::Omitted(_, Some(inside)) | Term::In(_, inside) => redex_env(inside, false),
        Term::Deep(inside) => redex_env(&mut inside.0, false),
        Term::Primitive(_, parts) | Term::Apply(parts) | Term::Aligned(_, parts) => {
            parts.iter_mut().find_map(|part| redex_env(part, false))
        }
        Term::Environment(env) => match &mut env.frames.first_mut()?.contents {
            Contents::Bindings(bindings) => bindings
                .iter_mut()
                .find_map(|binding| redex_env(&mut binding.value, false)),
            _ => None,
        },
        _ => None,
    }
}

/// A derivation at the pace of the slides, with a line for each new environment.
pub fn blanks(
    program: QuizProgram,
    level: usize,
    semantics: Semantics,
    options: &TermOptions,
) -> Option<Question> {
    let all = visits(&program, semantics);
    let dynamic = visits(
        &program,
        Semantics {
            scope: Scope::Dynamic,
            ..semantics
        },
    );
    let shown: Vec<_> = (0..all.len())
        .filter(|&at| at == 0 || all[at].is_new)
        .collect();
    let most_lines = if program.is_given {
        MOST_GIVEN_LINES
    } else {
        3 + 2 * level
    };
    if shown.is_empty() || shown.len() > most_lines {
        return None;
    }
    let mut lines = Vec::<Doc>::new();
    let mut blanked = Vec::new();
    let term = |at: usize| {
        state(
            &mut all[at].builder(options, Some(all[at].env())),
            &all[at].machine,
        )
    };
    let most_blanks = level + 1;
    // In a generated program, a blank with one binding is too easy.
    let fewest_bindings = if program.is_given { 1 } else { 2 };
    // The lines are taken from the end, since a blank is of no use if a later line gives it away.
    for &at in shown.iter().rev() {
        let key = all[at].ask(String::new(), options, None).key;
        let is_given_away = lines.iter().any(|line| line.text.contains(&key));
        let is_worth_asking = at > 0 && all[at].bindings().len() >= fewest_bindings;
        if is_worth_asking && !is_given_away && blanked.len() < most_blanks {
            blanked.insert(0, at);
        }
        let mut term = term(at);
        if blanked.first() == Some(&at) {
            *redex_env(&mut term, false)? = Term::Elided;
        }
        lines.push(notation::document(all[at].machine.scene(options), &term));
    }
    if blanked.is_empty()
        || (!program.is_given && !blanked.iter().any(|&at| is_telling(&all, at, &dynamic)))
    {
        return None;
    }
    let mut figure = Vec::new();
    let mut asks = Vec::new();
    let next_label = |asks: &[Ask]| char::from(b'A' + asks.len() as u8).to_string();
    let blank = |label: &str| Term::Name(Name::new(&format!("___{label}___")));
    let mut add = |term: &Term, visit: &Visit| {
        let mut line = Doc::plain(if figure.is_empty() { " " } else { "=" });
        line.gap(Gap::Hug);
        line.append(&notation::document(visit.machine.scene(options), term));
        figure.push(line);
    };
    for &at in &shown {
        let mut term = term(at);
        if blanked.contains(&at) {
            *redex_env(&mut term, false)? = blank(&next_label(&asks));
            asks.push(all[at].ask(next_label(&asks), options, counterpart(&all, at, &dynamic)));
        }
        add(&term, &all[at]);
    }
    add(&blank(&next_label(&asks)), &all[0]);
    asks.push(ask_value(&next_label(&asks), &program, semantics)?);
    let procedures = if asks.iter().any(|ask| ask.key.contains("...")) {
        " Write `...` for a procedure."
    } else {
        ""
    };
    let text = format!(
        "Fill in the blanks of this derivation. The last is its value, and the others are \
         environments.{procedures}"
    );
    Some(Question {
        kind: QuestionKind::Blanks,
        program,
        text,
        figure,
        asks,
    })
}
