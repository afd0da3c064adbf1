//! Watches a machine take its steps, and makes the rows of the trace.

use std::collections::HashMap;
use std::mem::take;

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

/// The first line of a trace with short environments spells out this many frames of the prompt's.
const GIVEN_FRAMES: usize = 100;

/// Most terms have fewer bytes than this, so their text is allocated once.
const USUAL_TERM_BYTES: usize = 4_000;

/// A sentence names this many of the variables that a frame binds.
const NAMED_BINDINGS: usize = 8;

/// Whom a trace is for, which decides what its rows carry besides their terms.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Audience {
    /// Someone who reads the printed terms.
    #[default]
    Page,
    /// A program, which also gets each step's place in the source and its bindings.
    Tool,
    /// The stepper or the player, which say what each step does.
    Guide,
}

#[derive(Default)]
pub struct Tracer {
    options: TermOptions,
    audience: Audience,
    /// Whether a row has been made since this flag was last cleared.
    pub has_row: bool,
    /// The names, such as ρ1, that environments have been given.
    names: EnvNames,
    /// The parts of earlier terms, and their text, which the next term is likely to have again.
    recent: Recent,
    memo: Memo,
    outline: Outline,
    /// The outlines of the threads that are not running.
    parked: HashMap<u32, Outline>,
    /// The next row, as far as it is known.
    next: Row,
    /// The rules that have been taken since the last row.
    summary: Summary,
    /// The environments that have been made since the last row.
    fresh: Vec<Env>,
    /// Whether the last step gave a value, which the next row shows as new.
    delivered: bool,
    /// Whether a binding, the store or the continuation has changed since the last row.
    has_changed: bool,
    /// Whether the last step was the library's.
    is_hidden: bool,
    /// The step of the last row, if the next term is equal to that one.
    shown: Option<u64>,
}

impl Tracer {
    pub fn new(options: TermOptions, audience: Audience) -> Tracer {
        Tracer {
            options,
            audience,
            ..Tracer::default()
        }
    }

    /// Shows step 0.
    pub fn begin(&mut self, machine: &dyn Inspect, sink: Sink) {
        self.restart();
        self.arrive(machine, sink);
    }

    /// Takes a step and shows it. If it fails, the term that is stuck has been shown.
    pub fn step(&mut self, machine: &mut dyn Inspect, sink: Sink) -> Outcome<()> {
        let jump = machine.jump();
        let thread = machine.thread();
        if let Err(fault) = self.fire(machine) {
            self.end(machine, sink);
            return Err(fault);
        }
        if self.is_outline() {
            self.close_discarded_calls(machine, jump, sink);
            self.switch_outlines(machine, thread, sink);
        }
        while let Phase::Returning(value) = machine.phase() {
            self.note_events(machine);
            let least_depth = self.next.returns_to.unwrap_or(usize::MAX);
            self.next.returns_to = Some(least_depth.min(machine.depth()));
            self.show_return(machine, value, sink);
            self.settle(machine);
        }
        self.note_events(machine);
        machine.world_mut().events = None;
        self.arrive(machine, sink);
        // What the program prints must come after the calls that led to it.
        if !machine.world().output.is_empty() {
            self.outline.flush(sink);
        }
        Ok(())
    }

    /// Shows where a run has stopped short, if that has not been shown.
    pub fn end(&mut self, machine: &dyn Inspect, sink: Sink) {
        self.outline.flush(sink);
        if self.is_outline() || self.shown == Some(machine.steps()) {
            return;
        }
        sink(&self.row_of_state(machine));
    }

    /// Forgets the environments that have been collected, whose addresses will be used again.
    pub fn prune(&mut self, machine: &dyn Inspect) {
        let is_alive = |env: &Env| {
            env.value()
                .handle()
                .is_none_or(|handle| machine.world().heap.contains(handle))
        };
        self.names.numbers.retain(|env, _| is_alive(env));
        self.fresh.retain(is_alive);
        self.recent.clear();
    }

    /// The row of the state as it stands, for the stepper.
    pub fn current_row(&mut self, machine: &dyn Inspect) -> Row {
        self.restart();
        self.row_of_state(machine)
    }

    /// Prepares for the stepper's next move, keeping the environments' names if `keeps_names`.
    pub fn resume(&mut self, options: TermOptions, keeps_names: bool) {
        self.options = TermOptions {
            detail: Detail::Rules,
            ..options
        };
        self.audience = Audience::Guide;
        if !keeps_names {
            self.names.numbers.clear();
        }
    }

    /// Takes one step for the stepper, and says what it did.
    pub fn single_step(&mut self, machine: &mut dyn Inspect) -> Outcome<Row> {
        self.restart();
        self.fire(machine)?;
        self.next
            .sentence
            .get_or_insert_with(|| "the library's part of the work is done".into());
        while let Phase::Returning(_) = machine.phase() {
            machine.settle();
        }
        self.note_events(machine);
        machine.world_mut().events = None;
        let has_switched_threads = self.next.heading.take().is_some();
        Ok(Row {
            equals: !has_switched_threads,
            ..self.row_of_state(machine)
        })
    }

    fn restart(&mut self) {
        self.recent = Recent::default();
        self.memo = Memo::default();
        self.outline = Outline::default();
        self.parked = HashMap::new();
        self.next = Row::default();
        self.summary = Summary::default();
        self.fresh = Vec::new();
        self.delivered = false;
        self.shown = None;
    }

    /// Whether the rows are calls, each indented under its caller.
    fn is_outline(&self) -> bool {
        self.options.view == View::Tree || self.options.detail == Detail::Calls
    }

    /// Whether the rows are equations of which each stands for several steps.
    fn is_short(&self) -> bool {
        self.options.view == View::Equations
            && matches!(self.options.detail, Detail::Brief | Detail::Bindings)
    }

    /// Whether the state that the machine has come to gets a row, at this level of detail.
    fn is_wanted(&self, machine: &dyn Inspect) -> bool {
        match self.options.detail {
            Detail::Calls => false,
            _ if machine.is_hidden() => false,
            _ if self.shown.is_none() || machine.is_done() => true,
            Detail::Rules => true,
            Detail::Brief => !machine.rule().is_some_and(Rule::is_minor),
            Detail::Bindings => self.has_changed,
        }
    }

    /// Applies the next rule, and notes in the next row what it did.
    fn fire(&mut self, machine: &mut dyn Inspect) -> Outcome<()> {
        // All of this describes the step that is about to be taken, so it is gathered first.
        self.is_hidden = machine.is_hidden();
        let rule = machine.rule();
        let focus = if self.audience == Audience::Tool {
            machine.focus()
        } else {
            None
        };
        let jump = self.describe_jump(machine);
        let switch = self.describe_switch(machine, rule);
        let sentence = self.describe_rule(machine, rule);

        machine.world_mut().events = Some(Vec::new());
        if let Err(fault) = machine.fire() {
            machine.world_mut().events = None;
            return Err(fault);
        }

        if let Some(sentence) = sentence {
            self.next.sentence = Some(match (sentence, machine.phase()) {
                (Sentence::BeforeValue(start), Phase::Returning(value)) => {
                    format!("{start} {}", machine.scene(&self.options).brief(value))
                }
                (Sentence::Whole(sentence) | Sentence::BeforeValue(sentence), _) => sentence,
            });
        }
        if switch.is_some() {
            self.next.heading = switch;
            // Another thread's term is not equal to this one's.
            self.shown = None;
        }
        // What the library does counts as a part of the step that began it.
        if self.is_hidden {
            self.next
                .rule
                .get_or_insert_with(|| CoreForm::Derived.name().into());
            return Ok(());
        }
        self.next.rule = rule.map(|rule| rule.name().to_owned());
        self.next.span = focus.map(|place| place.span);
        if self.is_short()
            && let Some(rule) = rule
        {
            self.summary.add(rule);
            let has_changed =
                jump.is_some() || machine.world().events.iter().flatten().any(is_change);
            let is_cause = has_changed && self.options.detail == Detail::Bindings;
            self.summary.cause = is_cause.then_some(rule);
        }
        self.delivered = matches!(machine.phase(), Phase::Returning(_));
        // At these levels of detail, a row shows the effects of its last step alone.
        if matches!(self.options.detail, Detail::Bindings | Detail::Calls) {
            self.next.after.clear();
            self.next.bindings.clear();
            self.fresh.clear();
        }
        if let Some(jump) = jump {
            self.has_changed = true;
            self.next.after.push(jump);
        }
        Ok(())
    }

    /// The line that says what the next step does to the continuation, if it captures or drops it.
    fn describe_jump(&mut self, machine: &dyn Inspect) -> Option<Doc> {
        let jump = machine.jump()?;
        if self.options.detail == Detail::Calls || self.is_hidden {
            return None;
        }
        Some(self.build(machine, |builder| effects::jump(builder, machine, jump)))
    }

    /// The heading that says which thread runs next, if `rule` switches threads.
    fn describe_switch(&self, machine: &dyn Inspect, rule: Option<Rule>) -> Option<Doc> {
        if rule != Some(Reduction::RunNextThread.into()) {
            return None;
        }
        let sentence = self.whole_sentence(machine)?;
        Some(Doc::prose(Role::Heading, &sentence))
    }

    /// What a guide says of the next step, which takes `rule`.
    fn describe_rule(&self, machine: &dyn Inspect, rule: Option<Rule>) -> Option<Sentence> {
        if self.audience != Audience::Guide || self.is_hidden {
            return None;
        }
        // A line of a short trace is explained by the rule that it is named after.
        if self.is_short() && rule.is_some_and(Rule::is_minor) && self.summary.has_major_rule() {
            return None;
        }
        Some(machine.explain(machine.scene(&self.options)))
    }

    /// What the next step does, if that can be said before its value is known.
    fn whole_sentence(&self, machine: &dyn Inspect) -> Option<String> {
        match machine.explain(machine.scene(&self.options)) {
            Sentence::Whole(sentence) => Some(sentence),
            Sentence::BeforeValue(_) => None,
        }
    }

    /// Hands a value on. If that lets a `let` make its bindings, the line is that `let`'s.
    fn settle(&mut self, machine: &mut dyn Inspect) {
        if self.options.detail != Detail::Bindings || machine.depth() == 0 {
            return machine.settle();
        }
        let waiting = machine.subject(Some(machine.depth() - 1)).map(ExprId);
        machine.settle();
        let has_bound = machine
            .world()
            .events
            .iter()
            .flatten()
            .any(|event| matches!(event, Event::Bind(_)));
        if has_bound
            && let Some(form) = waiting
            && let Syntax::Code(code) = machine.syntax()
            && !code.is_hidden(form)
        {
            self.summary.cause = Some(Rule::Form(code.variant(form)));
            if let Some(sentence) = &mut self.next.sentence {
                *sentence = "each right-hand side has its value, so go on to the body".into();
            }
        }
    }

    /// Closes the calls of the outline that a `raise` or a `throw` has just discarded.
    fn close_discarded_calls(&mut self, machine: &dyn Inspect, jump: Option<Jump>, sink: Sink) {
        let Some(Jump::Discards(from)) = jump else {
            return;
        };
        let depth = from.min(machine.depth()) + 1;
        if self.outline.closes_at(depth) {
            let row = Row {
                step: machine.steps(),
                term: Doc::of(Role::Faint, "abandoned"),
                after: take(&mut self.next.after),
                ..Row::default()
            };
            self.outline.leave(row, depth, &self.options, sink);
        }
    }

    /// If the step has switched from the thread `old`, goes on with the outline of the new one.
    fn switch_outlines(&mut self, machine: &dyn Inspect, old: Option<u32>, sink: Sink) {
        let (Some(old), Some(new)) = (old, machine.thread()) else {
            return;
        };
        if self.next.heading.is_none() {
            return;
        }
        self.outline.flush(sink);
        let outline = take(&mut self.outline);
        let has_open_calls = outline.closes_at(0);
        if has_open_calls {
            self.parked.insert(old, outline);
        }
        self.outline = self.parked.remove(&new).unwrap_or_default();
    }

    /// Takes the events that the machine has recorded, and adds them to the next row.
    fn note_events(&mut self, machine: &mut dyn Inspect) {
        let events = machine
            .world_mut()
            .events
            .replace(Vec::new())
            .unwrap_or_default();
        for event in events {
            if !self.is_users(machine, event) {
                continue;
            }
            self.has_changed |= is_change(&event);
            match event {
                Event::Bind(env) => {
                    self.fresh.push(env);
                    self.delivered = false;
                }
                // A part of an earlier term may show the old contents.
                Event::Write { .. } => self.recent.clear(),
                _ => {}
            }
            let is_shown = match self.options.detail {
                Detail::Rules | Detail::Brief => true,
                Detail::Bindings => !matches!(event, Event::Read(..)),
                Detail::Calls => false,
            };
            if is_shown && self.audience != Audience::Page {
                self.next
                    .bindings
                    .extend(bound_by(machine.scene(&self.options), event));
            }
            if is_shown && !matches!(event, Event::Bind(_)) {
                let effect = self.build(machine, |builder| effect(builder, event));
                self.next.after.extend(effect);
            }
        }
    }

    /// Whether `event` is the program's own doing, and not that of the library or a derived form.
    fn is_users(&self, machine: &dyn Inspect, event: Event) -> bool {
        match event {
            Event::Bind(env) => machine
                .world()
                .frame(env)
                .is_some_and(|frame| !frame.is_temporary()),
            Event::Write {
                site: Site::Cell(_),
                ..
            }
            | Event::Allocate(..)
            | Event::Read(..) => !self.is_hidden,
            _ => true,
        }
    }

    /// Makes the row of a step that is complete, if that is shown.
    fn arrive(&mut self, machine: &dyn Inspect, sink: Sink) {
        if self.is_outline() {
            return self.enter_call(machine, sink);
        }
        // The book's continuation-passing interpreter has no state for a primitive that is ready.
        let has_line = self.options.view != View::Cps
            || machine.phase() != Phase::Reducing
            || machine.call().is_some();
        if has_line && self.is_wanted(machine) {
            if let Some(remark) = machine.remark() {
                self.next.after.push(Doc::prose(Role::Faint, &remark));
            }
            sink(&self.row_of_state(machine));
        }
    }

    /// Adds to the outline the call, of a procedure or of `value-of`, that is about to be made.
    fn enter_call(&mut self, machine: &dyn Inspect, sink: Sink) {
        let is_evaluating = machine.phase() == Phase::Evaluating;
        let mut row = if let Some((name, operands)) = self.wanted_call(machine) {
            self.row(machine, |builder| call(builder, name, operands))
        } else if is_evaluating && self.is_wanted(machine) {
            self.row(machine, |builder| {
                machine.evaluation(builder).map_or(Term::Elided, Term::from)
            })
        } else {
            return;
        };
        // An outline names the rule that each call takes, not the one that led to it.
        row.rule = machine.rule().map(|rule| rule.name().to_owned());
        row.sentence = if self.audience == Audience::Guide {
            self.whole_sentence(machine)
        } else {
            None
        };
        // The call of `initialize` stands under its `new`, which waits for it.
        let is_under_new = !is_evaluating && machine.is_initializing();
        let depth = machine.depth() + usize::from(is_under_new);
        self.outline.enter(row, depth, &self.options, sink);
    }

    /// The name and the operands of the procedure that is about to be called, if the trace shows it.
    fn wanted_call<'m>(&self, machine: &'m dyn Inspect) -> Option<(String, &'m [Value])> {
        if self.options.detail != Detail::Calls {
            return None;
        }
        let (name, operands) = machine.call()?;
        let is_wanted = match self.options.only {
            Some(only) => only.split(',').any(|wanted| wanted == name),
            None => !machine.calls_library(),
        };
        is_wanted.then_some((name, operands))
    }

    /// Shows `value` on its way back, in the views that have a row for that.
    fn show_return(&mut self, machine: &dyn Inspect, value: Value, sink: Sink) {
        let depth = machine.depth();
        if self.is_outline() {
            if self.outline.closes_at(depth) {
                let row = self.row(machine, |builder| term::outcome(builder, machine, value));
                self.outline
                    .leave(Row { rule: None, ..row }, depth, &self.options, sink);
            }
        } else if self.options.view == View::Cps
            && self.options.detail != Detail::Bindings
            && !machine.is_hidden()
        {
            sink(&self.row_of_state(machine));
            self.next.rule = Some(if depth == 0 {
                term::end_cont(machine).into()
            } else {
                machine.continuation_name(depth - 1)
            });
        }
    }

    fn row_of_state(&mut self, machine: &dyn Inspect) -> Row {
        match self.options.view {
            View::Cps => self.row(machine, |builder| term::cps_state(builder, machine)),
            _ => self.row(machine, |builder| term::state(builder, machine)),
        }
    }

    /// Completes the next row with the term that `build` makes, and starts on another.
    fn row(&mut self, machine: &dyn Inspect, build: impl FnOnce(&mut TermBuilder) -> Term) -> Row {
        let term = self.build(machine, build);
        let mut printer = TermPrinter::new(machine.scene(&self.options));
        if self.options.context != Context::All {
            printer.memo = Some(&mut self.memo);
        }
        printer.doc.reserve(USUAL_TERM_BYTES);
        notation::write(&mut printer, &term);

        let mut row = Row {
            step: machine.steps(),
            thread: machine.thread(),
            term: printer.doc,
            ..take(&mut self.next)
        };
        row.equals = self.shown.is_some();
        let summary = take(&mut self.summary);
        row.summary = self.is_short().then_some(summary);
        let binds_names =
            !self.fresh.is_empty() && !machine.world().semantics.language.uses_addresses();
        if binds_names && let Some(sentence) = &mut row.sentence {
            let names: Vec<_> = row
                .bindings
                .iter()
                .take(NAMED_BINDINGS)
                .map(|(name, _)| name.text())
                .collect();
            *sentence += &format!("; a new frame binds {}", listed(&names, "and"));
        }

        self.fresh.clear();
        self.has_changed = false;
        self.has_row = true;
        self.shown = Some(machine.steps());
        row
    }

    /// Lets `build` make terms, and notes the definitions that they need.
    fn build<T>(&mut self, machine: &dyn Inspect, build: impl FnOnce(&mut TermBuilder) -> T) -> T {
        let scene = machine.scene(&self.options);
        let mut builder = TermBuilder::new(scene);
        builder.novelty = Novelty {
            fresh: &self.fresh,
            delivered: self.delivered,
        };
        if self.options.context != Context::All {
            builder.recent = Some(&mut self.recent);
        }
        match self.options.envs {
            Envs::Named => builder.names = Some(&mut self.names),
            // What the prompt has bound is new to a trace's first line.
            Envs::Short if machine.steps() == 0 => {
                let frames = machine.world().frames(machine.env(None)).take(GIVEN_FRAMES);
                builder.unsaid = Some(frames.map(|(env, _)| env).collect());
            }
            Envs::Short => builder.unsaid = Some(self.fresh.clone()),
            Envs::Auto | Envs::Full => {}
        }
        let built = build(&mut builder);
        for definition in &builder.definitions {
            self.next
                .before
                .push(notation::definition(scene, definition));
        }
        built
    }
}

/// Whether `event` makes a binding or changes the store.
fn is_change(event: &Event) -> bool {
    matches!(
        event,
        Event::Bind(_) | Event::Define(..) | Event::Write { .. }
    )
}

/// `(f [1] [2])`
fn call(builder: &mut TermBuilder, name: String, operands: &[Value]) -> Term {
    let arguments = match operands {
        [operator, rest @ ..] if builder.scene.world.is_procedure(*operator) => rest,
        _ => operands,
    };
    Form::new(name, builder.values(arguments, 0), Vec::new()).into()
}
