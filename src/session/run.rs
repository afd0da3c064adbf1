//! Runs the forms that a machine has loaded, watched or not, within the limits.

use std::io::{BufRead, Read};

use super::limits::RunLimits;
use super::settings::{PrintStyle, Settings};
use crate::languages::faults::diagnose;
use crate::machine::{Phase, SLICE};
use crate::runtime::InRacket;
use crate::runtime::Manner;
use crate::runtime::{Console, Value};
use crate::show::render::{Format, Screen};
use crate::show::term::{Detail, Envs, TermOptions};
use crate::show::view::inspect::Snapshots;
use crate::show::view::{Audience, Inspect, Row, Tracer, notation};
use crate::support::words::{count, grouped};
use crate::support::{Diagnostic, Failure, Limit, Result, limit};

/// A program that reads standard input gets a longer line in pieces.
const LONGEST_INPUT_LINE: u64 = 1 << 20;

/// Which forms of an input are traced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    Nothing,
    /// All but the forms that only name a procedure or a constant.
    Expressions,
    /// The same forms, and always the last one.
    Asked,
}

pub struct Run {
    options: TermOptions,
    print: PrintStyle,
    limits: RunLimits,
    tracer: Tracer,
    /// The steps of the forms that have ended, and how many more rows may be printed.
    pub steps: u64,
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
        Run { options, print: settings.print, limits, tracer, snapshots, steps: 0, rows, too_long }
    }

    /// Runs each form in turn, and prints its value.
    pub fn forms(
        &mut self,
        machine: &mut dyn Inspect,
        watch: Watch,
        screen: &mut Screen,
    ) -> Result<()> {
        screen.stream.lines = (watch != Watch::Nothing && screen.is_watched()).then_some(0);
        if watch != Watch::Nothing {
            screen.begin_page(format!("A run in {}", machine.world().semantics.language), None);
        }
        let rows = self.rows;
        let outcome = self.each_form(machine, watch, screen);
        if let Some(names) = self.options.only
            && watch == Watch::Asked
            && self.rows == rows
        {
            let all = if screen.is_prompt { "`:set only all`" } else { "`--only all`" };
            screen.guide(&format!("The run made no call of `{names}`. {all} shows everything."));
        }
        if let Some(lines) = screen.stream.lines.take().filter(|&n| Some(n) > screen.page.height) {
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
            let in_racket = match self.print {
                PrintStyle::Racket => machine.world().scheme.in_racket,
                _ => None,
            };
            if in_racket == Some(InRacket::Skipped) {
                continue;
            }
            let is_traced = watch != Watch::Nothing && !form.is_declaration
                || (watch == Watch::Asked && form.is_last);
            let is_traced = is_traced && !form.is_silent;
            let outcome = if is_traced {
                self.trace(machine, std::mem::replace(&mut has_traced, true), screen)
            } else {
                self.form(machine, screen)
            };
            self.steps += machine.steps();
            self.limits.clear();
            match outcome {
                Err(error) if error.failure == Failure::Exit(0) => break,
                outcome => outcome?,
            }
            let Phase::Done(value) = machine.phase() else { continue };
            match in_racket {
                None if form.is_silent => {}
                None => screen
                    .value(notation::result(machine, value, &self.options)?.as_deref(), is_traced),
                Some(InRacket::Printed) if value != Value::Void => {
                    let manner = machine.world().scheme.racket_manner.unwrap_or(Manner::Print);
                    match machine.world().print_naming(value, manner, true)? {
                        text if is_traced => screen.value(Some(&text), true),
                        // `(values)` prints nothing, and a value goes on the line that is open.
                        text if text.is_empty() => {}
                        text => screen.output(&(text + "\n")),
                    }
                }
                Some(_) if form.is_silent => {}
                Some(_) => screen.value(None, is_traced),
            }
        }
        if let failed @ 1.. = machine.world().scheme.failed_checks {
            return Err(Diagnostic::program(format!("{} failed", count(failed, "check"))));
        }
        screen.end_document();
        Ok(())
    }

    fn deliver_output(&mut self, machine: &mut dyn Inspect, screen: &mut Screen) -> Result<()> {
        if !machine.world().output.is_empty() {
            self.limits.clear();
            screen.output(&std::mem::take(&mut machine.world_mut().output));
            screen.stream.flush();
        }
        screen.complain(&std::mem::take(&mut machine.world_mut().scheme.complaints));
        screen.status()
    }

    /// Runs the form that has been started.
    pub fn form(&mut self, machine: &mut dyn Inspect, screen: &mut Screen) -> Result<()> {
        while !machine.is_done() {
            self.limits.check(self.steps + machine.steps())?;
            self.limits.charging(machine, |machine| machine.upkeep(false))?;
            let until = (machine.steps() + SLICE).min(self.limits.limit - self.steps);
            let outcome = self.limits.charging(machine, |machine| machine.run(until));
            self.deliver_output(machine, screen)?;
            outcome.map_err(|fault| diagnose(machine, *fault, &self.options))?;
            if machine.world().scheme.console == Console::Wanted {
                machine.world_mut().scheme.console =
                    self.read_line().map_or(Console::Closed, Console::Line);
            }
        }
        Ok(())
    }

    /// A line for a program that reads. One that is too long comes in pieces.
    fn read_line(&self) -> Option<String> {
        let mut line = Vec::new();
        let length = self
            .limits
            .host
            .standard_input()
            .take(LONGEST_INPUT_LINE)
            .read_until(b'\n', &mut line)
            .ok()?;
        (length > 0).then(|| String::from_utf8_lossy(&line).into_owned())
    }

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
            let room = if self.rows == 0 {
                Err(self.too_long.into())
            } else {
                self.limits.check(self.steps + machine.steps())
            };
            match room.and_then(|()| Ok(machine.upkeep(true)?)) {
                Ok(true) => {
                    self.tracer.prune(machine);
                    if let Some(snapshots) = &mut self.snapshots {
                        snapshots.numbering.prune(machine.world());
                    }
                }
                Ok(false) => {}
                Err(error) => {
                    self.watching(screen, |tracer, sink| tracer.end(machine, sink));
                    return Err(error);
                }
            }
            let outcome = self.watching(screen, |tracer, sink| tracer.step(machine, sink));
            self.take_snapshot(machine, screen)?;
            self.deliver_output(machine, screen)?;
            outcome.map_err(|fault| diagnose(machine, *fault, &self.options))?;
        }
        Ok(())
    }

    fn take_snapshot(&mut self, machine: &dyn Inspect, screen: &mut Screen) -> Result<()> {
        let Some(snapshots) = &mut self.snapshots else { return Ok(()) };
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
