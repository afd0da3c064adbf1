//! Runs the forms that a machine has loaded, watched or not, within the limits.

use super::limits::RunLimits;
use super::scheme;
use super::settings::{PrintStyle, Settings};
use crate::languages::faults::diagnose;
use crate::machine::{Phase, SLICE, TopLevelForm};
use crate::runtime::Value;
use crate::show::render::{Format, Screen};
use crate::show::term::{Detail, Envs, TermOptions};
use crate::show::view::inspect::Snapshots;
use crate::show::view::{Audience, Inspect, Row, Tracer, notation};
use crate::support::words::grouped;
use crate::support::{Failure, Limit, Result, limit};

/// Which forms of an input are traced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    Nothing,
    /// All but the forms that only name a procedure or a constant.
    Expressions,
    /// The same forms, and always the last one.
    Asked,
}

impl Watch {
    fn traces(self, form: TopLevelForm) -> bool {
        match self {
            _ if form.is_silent => false,
            Watch::Nothing => false,
            Watch::Expressions => !form.is_declaration,
            Watch::Asked => !form.is_declaration || form.is_last,
        }
    }
}

pub struct Run {
    options: TermOptions,
    print: PrintStyle,
    limits: RunLimits,
    tracer: Tracer,
    /// The steps of the forms that have ended.
    pub steps: u64,
    /// How many more rows may be printed, and the limit that is reached after them.
    rows: u64,
    too_long: Limit,
    /// Present if the trace becomes a web page.
    snapshots: Option<Snapshots>,
}

impl Run {
    pub fn new(settings: Settings, limits: RunLimits) -> Run {
        let options = settings.options();
        let is_page = settings.format == Format::Html;
        let (rows, too_long) = match settings.max_steps {
            None => (limit::TRACE_STEPS + 1, Limit::TraceLength),
            Some(_) if is_page => (limit::PAGE_STEPS + 1, Limit::PageLength),
            Some(_) => (u64::MAX, Limit::TraceLength),
        };
        let reader = match settings.format {
            Format::Json => Audience::Tool,
            Format::Html => Audience::Guide,
            Format::Text | Format::Latex | Format::Csv => Audience::Page,
        };
        let tracer = Tracer::new(options, reader);
        let snapshots = is_page.then(Snapshots::default);
        Run {
            options,
            print: settings.print,
            limits,
            tracer,
            snapshots,
            steps: 0,
            rows,
            too_long,
        }
    }

    /// Runs each form in turn, and prints its value.
    pub fn forms(
        &mut self,
        machine: &mut dyn Inspect,
        watch: Watch,
        screen: &mut Screen,
    ) -> Result<()> {
        screen.stream.lines = None;
        if watch != Watch::Nothing {
            // Lines are counted on a terminal, to see whether the trace has fitted.
            screen.stream.lines = screen.is_watched().then_some(0);
            screen.begin_page(
                format!("A run in {}", machine.world().semantics.language),
                None,
            );
        }
        let rows = self.rows;
        let outcome = self.each_form(machine, watch, screen);
        if let Some(names) = self.options.only
            && watch == Watch::Asked
            && self.rows == rows
        {
            let all = if screen.is_prompt {
                "`:set only all`"
            } else {
                "`--only all`"
            };
            screen.guide(&format!(
                "The run made no call of `{names}`. {all} shows everything."
            ));
        }
        if let Some(lines) = screen.stream.lines.take()
            && screen.page.height.is_none_or(|height| lines > height)
        {
            screen.guide(&self.way_to_less(lines, screen.is_prompt));
        }
        outcome
    }

    /// The advice that follows a trace which is taller than the screen.
    fn way_to_less(&self, lines: usize, is_prompt: bool) -> String {
        let mut ways = vec!["`:step`".to_owned()];
        let set = if is_prompt { ":set " } else { "--" };
        match self.options.detail {
            Detail::Rules => ways.push(format!("`{set}detail brief`")),
            Detail::Brief | Detail::Bindings => ways.push(format!("`{set}detail calls`")),
            Detail::Calls => {}
        }
        if self.options.envs != Envs::Named {
            ways.push(format!("`{set}envs named`"));
        }
        format!("{} lines. For less: {}", grouped(lines), ways.join(", "))
    }

    fn each_form(
        &mut self,
        machine: &mut dyn Inspect,
        watch: Watch,
        screen: &mut Screen,
    ) -> Result<()> {
        let mut has_traced = false;
        while let Some(form) = machine.start() {
            if self.print == PrintStyle::Racket && scheme::is_skipped_by_racket(machine.world()) {
                continue;
            }
            let is_traced = watch.traces(form);
            let outcome = if is_traced {
                self.trace(machine, has_traced, screen)
            } else {
                self.form(machine, screen)
            };
            has_traced |= is_traced;
            self.steps += machine.steps();
            self.limits.clear();
            match outcome {
                Err(error) if error.failure == Failure::Exit(0) => break,
                outcome => outcome?,
            }
            if let Phase::Done(value) = machine.phase() {
                self.show_value(machine, form, value, is_traced, screen)?;
            }
        }
        scheme::require_passed_checks(machine.world())?;
        screen.end_document();
        Ok(())
    }

    fn show_value(
        &self,
        machine: &dyn Inspect,
        form: TopLevelForm,
        value: Value,
        is_traced: bool,
        screen: &mut Screen,
    ) -> Result<()> {
        let world = machine.world();
        let is_up_to_racket = self.print == PrintStyle::Racket && scheme::is_in_racket(world);
        if !is_up_to_racket {
            if !form.is_silent {
                let text = notation::result(machine, value, &self.options)?;
                screen.value(text.as_deref(), is_traced);
            }
            return Ok(());
        }
        match scheme::printed_by_racket(world, value)? {
            Some(text) if is_traced => screen.value(Some(&text), true),
            // `(values)` prints nothing, and a value goes on the line that is open.
            Some(text) if text.is_empty() => {}
            Some(text) => screen.output(&(text + "\n")),
            None if form.is_silent => {}
            None => screen.value(None, is_traced),
        }
        Ok(())
    }

    fn deliver_output(&mut self, machine: &mut dyn Inspect, screen: &mut Screen) -> Result<()> {
        if !machine.world().output.is_empty() {
            self.limits.clear();
            screen.output(&std::mem::take(&mut machine.world_mut().output));
            screen.stream.flush();
        }
        scheme::deliver_complaints(machine.world_mut(), screen);
        screen.status()
    }

    /// Runs the form that has been started, with nobody watching.
    pub fn form(&mut self, machine: &mut dyn Inspect, screen: &mut Screen) -> Result<()> {
        while !machine.is_done() {
            self.limits.check(self.steps + machine.steps())?;
            self.limits
                .charging(machine, |machine| machine.upkeep(false))?;
            let until = (machine.steps() + SLICE).min(self.limits.limit - self.steps);
            let outcome = self.limits.charging(machine, |machine| machine.run(until));
            self.deliver_output(machine, screen)?;
            outcome.map_err(|fault| diagnose(machine, *fault, &self.options))?;
            scheme::supply_input(machine.world_mut(), &*self.limits.host);
        }
        Ok(())
    }

    /// Runs the form that has been started one step at a time, and shows its rows.
    fn trace(
        &mut self,
        machine: &mut dyn Inspect,
        is_later: bool,
        screen: &mut Screen,
    ) -> Result<()> {
        screen.begin_document();
        if is_later {
            screen.blank();
        } else {
            screen.preamble(notation::preamble(machine.scene(&self.options)));
        }
        self.watching(screen, |tracer, sink| tracer.begin(machine, sink));
        self.take_snapshot(machine, screen)?;
        while !machine.is_done() {
            if let Err(error) = self.prepare_step(machine) {
                self.watching(screen, |tracer, sink| tracer.end(machine, sink));
                return Err(error);
            }
            let outcome = self.watching(screen, |tracer, sink| tracer.step(machine, sink));
            self.take_snapshot(machine, screen)?;
            self.deliver_output(machine, screen)?;
            outcome.map_err(|fault| diagnose(machine, *fault, &self.options))?;
        }
        Ok(())
    }

    /// Checks the limits before a traced step, and collects garbage if it is time.
    fn prepare_step(&mut self, machine: &mut dyn Inspect) -> Result<()> {
        if self.rows == 0 {
            return Err(self.too_long.into());
        }
        self.limits.check(self.steps + machine.steps())?;
        let has_collected = machine.upkeep(true)?;
        if has_collected {
            self.tracer.prune(machine);
            if let Some(snapshots) = &mut self.snapshots {
                snapshots.numbering.prune(machine.world());
            }
        }
        Ok(())
    }

    fn take_snapshot(&mut self, machine: &dyn Inspect, screen: &mut Screen) -> Result<()> {
        let Some(snapshots) = &mut self.snapshots else {
            return Ok(());
        };
        if std::mem::take(&mut self.tracer.has_row) {
            screen.snapshot(snapshots.at(machine, &self.options));
            snapshots.make_room()?;
        } else if !machine.is_hidden() && machine.steps() <= limit::PAGE_STEPS {
            // A frame has the same number whichever steps the page leaves out.
            snapshots.numbering.observe(machine, &self.options);
        }
        Ok(())
    }

    /// Lets the tracer send rows to the screen.
    fn watching<T>(
        &mut self,
        screen: &mut Screen,
        watch: impl FnOnce(&mut Tracer, &mut dyn FnMut(&Row)) -> T,
    ) -> T {
        watch(&mut self.tracer, &mut |row| {
            self.limits.clear();
            self.rows = self.rows.saturating_sub(1);
            screen.row(row);
        })
    }
}
