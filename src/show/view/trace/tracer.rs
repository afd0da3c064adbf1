//! Watches a machine take its steps, and makes the rows of the trace.

use std::collections::HashMap;

use super::effects::{self, bound_by, effect};
use super::outline::Outline;
use super::row::{Row, Sink};
use super::summary::Summary;
use crate::machine::{Jump, Phase, Reduction, Rule};
use crate::runtime::{Env, Event, Outcome, Site, Value};
use crate::show::term::{
    self, Context, Detail, EnvNames, Envs, Form, Novelty, Recent, Syntax, Term, TermBuilder,
    TermOptions, View,
};
use crate::show::view::doc::{Doc, Role};
use crate::show::view::explain::Sentence;
use crate::show::view::machine::Inspect;
use crate::show::view::notation::{self, Memo, TermPrinter};
use crate::support::choice::Choice;
use crate::support::words::listed;
use crate::syntax::CoreForm;
use crate::syntax::tree::ExprId;

/// Whom a trace is for, which decides what its rows carry besides their terms.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Audience {
    #[default]
    Page,
    Tool,
    /// The stepper or the player, which say what each step does.
    Guide,
}

#[derive(Default)]
pub struct Tracer {
    options: TermOptions,
    reader: Audience,
    /// Whether a row has been made since this flag was last cleared.
    pub has_row: bool,
    names: EnvNames,
    recent: Recent,
    memo: Memo,
    outline: Outline,
    /// The outlines of the threads that are not running.
    parked: HashMap<u32, Outline>,
    /// The next row so far, and what has been made since the last.
    next: Row,
    summary: Summary,
    fresh: Vec<Env>,
    delivered: bool,
    has_bound: bool,
    /// Whether the last step was the library's.
    is_hidden: bool,
    /// The step of the last row.
    shown: Option<u64>,
}

impl Tracer {
    pub fn new(options: TermOptions, reader: Audience) -> Tracer {
        Tracer { options, reader, ..Tracer::default() }
    }

    /// Lets `build` make terms, and notes the definitions that they need.
    fn build<T>(&mut self, machine: &dyn Inspect, build: impl FnOnce(&mut TermBuilder) -> T) -> T {
        let scene = machine.scene(&self.options);
        let mut b = TermBuilder::new(scene);
        b.names = (self.options.envs == Envs::Named).then_some(&mut self.names);
        b.recent = (self.options.context != Context::All).then_some(&mut self.recent);
        b.novelty = Novelty { fresh: &self.fresh, delivered: self.delivered };
        if self.options.envs == Envs::Short {
            // What the prompt has bound is new to a trace's first line.
            let given = machine.world().frames(machine.env(None)).take(100).map(|frame| frame.0);
            b.unsaid =
                Some(if machine.steps() == 0 { given.collect() } else { self.fresh.clone() });
        }
        let built = build(&mut b);
        self.next.before.extend(b.definitions.iter().map(|each| notation::definition(scene, each)));
        built
    }

    fn row(&mut self, machine: &dyn Inspect, build: impl FnOnce(&mut TermBuilder) -> Term) -> Row {
        let term = self.build(machine, build);
        let mut w = TermPrinter::new(machine.scene(&self.options));
        w.memo = (self.options.context != Context::All).then_some(&mut self.memo);
        w.doc.reserve(4_000);
        notation::write(&mut w, &term);
        let term = w.doc;
        let is_named = !machine.world().semantics.language.uses_addresses();
        if let Some(sentence) =
            self.next.sentence.as_mut().filter(|_| is_named && !self.fresh.is_empty())
        {
            let bound: Vec<_> =
                self.next.bindings.iter().take(8).map(|binding| binding.0.text()).collect();
            *sentence += &format!("; a new frame binds {}", listed(&bound, "and"));
        }
        self.fresh.clear();
        (self.has_bound, self.has_row) = (false, true);
        let equals = self.shown.replace(machine.steps()).is_some();
        let summary = self.is_short().then_some(std::mem::take(&mut self.summary));
        Row {
            step: machine.steps(),
            thread: machine.thread(),
            equals,
            term,
            summary,
            ..std::mem::take(&mut self.next)
        }
    }

    fn state(&mut self, machine: &dyn Inspect) -> Row {
        match self.options.view {
            View::Cps => self.row(machine, |b| term::cps_state(b, machine)),
            _ => self.row(machine, |b| term::state(b, machine)),
        }
    }

    /// Shows step 0.
    pub fn begin(&mut self, machine: &dyn Inspect, sink: Sink) {
        self.restart();
        self.arrive(machine, sink);
    }

    /// Takes a step and shows it. If it fails, the term that is stuck has been shown.
    pub fn step(&mut self, machine: &mut dyn Inspect, sink: Sink) -> Outcome<()> {
        let (jump, thread) = (machine.jump(), machine.thread());
        self.fire(machine).inspect_err(|_| self.end(machine, sink))?;
        if self.is_outline() {
            self.follow(machine, jump, thread, sink);
        }
        while let Phase::Returning(value) = machine.phase() {
            self.note_events(machine);
            self.next.returns_to =
                Some(machine.depth().min(self.next.returns_to.unwrap_or(usize::MAX)));
            self.returning(machine, value, sink);
            self.settle(machine);
        }
        self.note_events(machine);
        machine.world_mut().events = None;
        self.arrive(machine, sink);
        if !machine.world().output.is_empty() {
            self.outline.flush(sink);
        }
        Ok(())
    }

    /// Hands a value on. If that lets a `let` make its bindings, the line is that `let`'s.
    fn settle(&mut self, machine: &mut dyn Inspect) {
        let level =
            machine.depth().checked_sub(1).filter(|_| self.options.detail == Detail::Bindings);
        let waiting = level.and_then(|level| machine.subject(Some(level))).map(ExprId);
        machine.settle();
        if let (Some(form), Syntax::Code(code)) = (waiting, machine.syntax())
            && !code.is_hidden(form)
            && machine.world().events.iter().flatten().any(|event| matches!(event, Event::Bind(_)))
        {
            self.summary.cause = Some(Rule::Form(code.variant(form)));
            if let Some(sentence) = &mut self.next.sentence {
                *sentence = "each right-hand side has its value, so go on to the body".into();
            }
        }
    }

    /// Shows where a run has stopped short, if that has not been shown.
    pub fn end(&mut self, machine: &dyn Inspect, sink: Sink) {
        self.outline.flush(sink);
        if self.is_outline() || self.shown == Some(machine.steps()) {
            return;
        }
        sink(&self.state(machine));
    }

    /// Forgets the environments that have been collected, whose addresses will be used again.
    pub fn prune(&mut self, machine: &dyn Inspect) {
        let is_alive = |env: &Env| {
            env.value().handle().is_none_or(|handle| machine.world().heap.contains(handle))
        };
        self.names.numbers.retain(|env, _| is_alive(env));
        self.fresh.retain(is_alive);
        self.recent.clear();
    }

    fn fire(&mut self, machine: &mut dyn Inspect) -> Outcome<()> {
        let focus = if self.reader == Audience::Tool { machine.focus() } else { None };
        let (rule, span) = (machine.rule(), focus.map(|place| place.span));
        self.is_hidden = machine.is_hidden();
        let jump =
            machine.jump().filter(|_| self.options.detail != Detail::Calls && !self.is_hidden);
        let jump = jump.map(|jump| self.build(machine, |b| effects::jump(b, machine, jump)));
        let switch = (rule == Some(Reduction::RunNextThread.into()))
            .then(|| machine.explain(machine.scene(&self.options)));
        // A line of a short trace is explained by the rule that it is named after.
        let is_passed_over =
            self.is_short() && rule.is_some_and(Rule::is_minor) && self.summary.has_major_rule();
        let sentence = (self.reader == Audience::Guide && !self.is_hidden && !is_passed_over)
            .then(|| machine.explain(machine.scene(&self.options)));
        machine.world_mut().events = Some(Vec::new());
        machine.fire().inspect_err(|_| machine.world_mut().events = None)?;
        if let Some(sentence) = sentence {
            self.next.sentence = Some(match (sentence, machine.phase()) {
                (Sentence::BeforeValue(start), Phase::Returning(value)) => {
                    format!("{start} {}", machine.scene(&self.options).brief(value))
                }
                (Sentence::Whole(sentence) | Sentence::BeforeValue(sentence), _) => sentence,
            });
        }
        if let Some(Sentence::Whole(sentence)) = switch {
            // Another thread's term is not equal to this one's.
            (self.next.heading, self.shown) = (Some(Doc::prose(Role::Heading, &sentence)), None);
        }
        // What the library does counts as a part of the step that began it.
        if self.is_hidden {
            self.next.rule.get_or_insert_with(|| CoreForm::Derived.name().into());
            return Ok(());
        }
        (self.next.rule, self.next.span) = (rule.map(|rule| rule.name().to_owned()), span);
        if let Some(rule) = rule.filter(|_| self.is_short()) {
            self.summary.add(rule);
            let is_change = |event: &Event| {
                matches!(event, Event::Bind(_) | Event::Define(..) | Event::Write { .. })
            };
            let has_changed =
                jump.is_some() || machine.world().events.iter().flatten().any(is_change);
            self.summary.cause =
                Some(rule).filter(|_| has_changed && self.options.detail == Detail::Bindings);
        }
        self.delivered = matches!(machine.phase(), Phase::Returning(_));
        if matches!(self.options.detail, Detail::Bindings | Detail::Calls) {
            self.next.after.clear();
            self.next.bindings.clear();
            self.fresh.clear();
        }
        self.has_bound |= jump.is_some();
        self.next.after.extend(jump);
        Ok(())
    }

    /// Updates the outline after a step that has discarded calls, or has switched from `thread`.
    fn follow(
        &mut self,
        machine: &dyn Inspect,
        jump: Option<Jump>,
        thread: Option<u32>,
        sink: Sink,
    ) {
        if let Some(Jump::Discards(from)) = jump {
            let depth = from.min(machine.depth()) + 1;
            if self.outline.closes_at(depth) {
                let (term, after) =
                    (Doc::of(Role::Faint, "abandoned"), std::mem::take(&mut self.next.after));
                let row = Row { step: machine.steps(), term, after, ..Row::default() };
                self.outline.leave(row, depth, &self.options, sink);
            }
        }
        if let (Some(old), Some(new)) = (thread, machine.thread())
            && self.next.heading.is_some()
        {
            self.outline.flush(sink);
            let outline = std::mem::take(&mut self.outline);
            self.parked.extend(outline.closes_at(0).then_some((old, outline)));
            self.outline = self.parked.remove(&new).unwrap_or_default();
        }
    }

    fn note_events(&mut self, machine: &mut dyn Inspect) {
        let events = machine.world_mut().events.replace(Vec::new()).unwrap_or_default();
        let world = machine.world();
        let is_users = |event: &Event| match *event {
            Event::Bind(env) => world.frame(env).is_some_and(|frame| !frame.is_temporary()),
            Event::Write { site: Site::Cell(_), .. } | Event::Allocate(..) | Event::Read(..) => {
                !self.is_hidden
            }
            _ => true,
        };
        let events: Vec<_> = events.into_iter().filter(is_users).collect();
        for event in events {
            self.has_bound |=
                matches!(event, Event::Bind(_) | Event::Define(..) | Event::Write { .. });
            if let Event::Bind(env) = event {
                self.fresh.push(env);
                self.delivered = false;
            }
            if let Event::Write { .. } = event {
                self.recent.clear();
            }
            let is_shown = match self.options.detail {
                Detail::Rules | Detail::Brief => true,
                Detail::Bindings => !matches!(event, Event::Read(..)),
                Detail::Calls => false,
            };
            if self.reader != Audience::Page && is_shown {
                self.next.bindings.extend(bound_by(machine.scene(&self.options), event));
            }
            if is_shown && !matches!(event, Event::Bind(_)) {
                let effect = self.build(machine, |b| effect(b, event));
                self.next.after.extend(effect);
            }
        }
    }

    fn is_outline(&self) -> bool {
        self.options.view == View::Tree || self.options.detail == Detail::Calls
    }

    /// Whether the rows are equations of which each stands for several steps.
    fn is_short(&self) -> bool {
        self.options.view == View::Equations
            && matches!(self.options.detail, Detail::Brief | Detail::Bindings)
    }

    fn is_wanted(&self, machine: &dyn Inspect) -> bool {
        match self.options.detail {
            Detail::Calls => false,
            _ if machine.is_hidden() => false,
            _ if self.shown.is_none() || machine.is_done() => true,
            Detail::Rules => true,
            Detail::Brief => !machine.rule().is_some_and(Rule::is_minor),
            Detail::Bindings => self.has_bound,
        }
    }

    /// Called when a step is complete, to make its row if it is shown.
    fn arrive(&mut self, machine: &dyn Inspect, sink: Sink) {
        let is_evaluating = machine.phase() == Phase::Evaluating;
        if self.is_outline() {
            let entry = if self.options.detail == Detail::Calls { machine.call() } else { None };
            let entry = entry.filter(|(name, _)| match self.options.only {
                Some(only) => only.split(',').any(|wanted| wanted == name),
                None => !machine.calls_library(),
            });
            let row = match entry {
                Some((name, operands)) => self.row(machine, |b| call(b, name, operands)),
                None if is_evaluating && self.is_wanted(machine) => {
                    self.row(machine, |b| machine.evaluation(b).map_or(Term::Elided, Term::from))
                }
                None => return,
            };
            // An outline names the rule that each call takes, not the one that led to it.
            let rule = machine.rule().map(|rule| rule.name().to_owned());
            let depth = machine.depth() + usize::from(!is_evaluating && machine.is_initializing());
            let sentence = match (self.reader == Audience::Guide)
                .then(|| machine.explain(machine.scene(&self.options)))
            {
                Some(Sentence::Whole(sentence)) => Some(sentence),
                _ => None,
            };
            return self.outline.enter(Row { rule, sentence, ..row }, depth, &self.options, sink);
        }
        let has_line = self.options.view != View::Cps
            || machine.phase() != Phase::Reducing
            || machine.call().is_some();
        if has_line && self.is_wanted(machine) {
            self.next.after.extend(machine.remark().map(|remark| Doc::prose(Role::Faint, &remark)));
            sink(&self.state(machine));
        }
    }

    fn returning(&mut self, machine: &dyn Inspect, value: Value, sink: Sink) {
        if self.is_outline() {
            if self.outline.closes_at(machine.depth()) {
                let row = self.row(machine, |b| term::outcome(b, machine, value));
                self.outline.leave(Row { rule: None, ..row }, machine.depth(), &self.options, sink);
            }
        } else if self.options.view == View::Cps
            && self.options.detail != Detail::Bindings
            && !machine.is_hidden()
        {
            sink(&self.state(machine));
            self.next.rule = Some(machine.depth().checked_sub(1).map_or_else(
                || term::end_cont(machine).into(),
                |level| machine.continuation_name(level),
            ));
        }
    }

    /// The state as it stands, for the stepper.
    pub fn stand(&mut self, machine: &dyn Inspect) -> Row {
        self.restart();
        self.state(machine)
    }

    /// Prepares for the stepper's next move, keeping the environments' names if `keeps_names`.
    pub fn resume(&mut self, options: TermOptions, keeps_names: bool) {
        (self.options, self.reader) =
            (TermOptions { detail: Detail::Rules, ..options }, Audience::Guide);
        if !keeps_names {
            self.names.numbers.clear();
        }
    }

    fn restart(&mut self) {
        (self.outline, self.shown, self.next) = (Outline::default(), None, Row::default());
        (self.fresh, self.delivered, self.summary) = Default::default();
        (self.recent, self.memo, self.parked) = Default::default();
    }

    /// Takes one step for the stepper, and says what it did.
    pub fn stop(&mut self, machine: &mut dyn Inspect) -> Outcome<Row> {
        self.restart();
        self.fire(machine)?;
        self.next.sentence.get_or_insert_with(|| "the library's part of the work is done".into());
        while let Phase::Returning(_) = machine.phase() {
            machine.settle();
        }
        self.note_events(machine);
        machine.world_mut().events = None;
        let equals = self.next.heading.take().is_none();
        Ok(Row { equals, ..self.state(machine) })
    }
}

/// `(f [1] [2])`
fn call(b: &mut TermBuilder, name: String, operands: &[Value]) -> Term {
    let has_operator = operands.first().is_some_and(|&first| b.scene.world.is_procedure(first));
    let arguments = &operands[usize::from(has_operator)..];
    Form::new(name, b.values(arguments, 0), Vec::new()).into()
}
