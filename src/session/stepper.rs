//! A run that can be moved through in both directions.
//!
//! Machines are deterministic and can be copied, so going back is going forward again from the
//! nearest copy. Copies grow sparser as the run grows longer, which bounds their memory.

use std::collections::HashSet;

use super::limits::RunLimits;
use super::program::Program;
use crate::languages::faults::diagnose;
use crate::machine::{Phase, SLICE};
use crate::runtime::{Fault, Outcome};
use crate::show::render::Screen;
use crate::show::term::{Syntax, TermOptions};
use crate::show::view::inspect::{self, Graph, Numbering};
use crate::show::view::{Inspect, Row, Tracer};
use crate::support::limit::{PAGE_STEPS, room_for};
use crate::support::{Diagnostic, Result};

/// The steps between checkpoints, until there are too many checkpoints.
const FIRST_INTERVAL: u64 = 1 << 15;

/// Running this many steps again takes long enough to be noticed.
const COSTLY_STEPS: u64 = 1 << 24;

/// When there are more checkpoints than this, or they take more memory, every other one is dropped.
const CHECKPOINTS: usize = 16;
const CHECKPOINT_BYTES: usize = 64 << 20;

struct Checkpoint {
    machine: Box<dyn Inspect>,
    printed: usize,
    bytes: usize,
}

/// Where a move ends, unless the run does first.
pub enum Target {
    Step(u64),
    /// The next step that is shown.
    Shown,
    /// The step at which a value returns to this depth, in this thread.
    Depth(usize, Option<u32>),
    /// The next evaluation of one of these subjects.
    Subjects(HashSet<u32>),
}

pub struct Stepper {
    pub program: Program,
    pub machine: Box<dyn Inspect>,
    /// The machine before any form of the program had run.
    loaded: Box<dyn Inspect>,
    /// The first is step 0.
    checkpoints: Vec<Checkpoint>,
    interval: u64,
    tracer: Tracer,
    /// Until the first collection, running the program again gives each environment the same
    /// address.
    has_collected: bool,
    /// The bytes that the program has printed by this step, and the most that have been shown.
    printed: usize,
    pub shown: usize,
}

impl Stepper {
    /// `machine` is at step 0 of the last form, and `loaded` has not started the first.
    pub fn new(program: Program, loaded: Box<dyn Inspect>, machine: Box<dyn Inspect>) -> Stepper {
        let checkpoints = vec![Checkpoint {
            machine: machine.fork(),
            printed: 0,
            bytes: 0,
        }];
        Stepper {
            program,
            machine,
            loaded,
            checkpoints,
            interval: FIRST_INTERVAL,
            tracer: Tracer::default(),
            has_collected: false,
            printed: 0,
            shown: 0,
        }
    }

    /// Moves, and returns the step arrived at, with the error that kept it from going further.
    pub fn go(
        &mut self,
        target: Target,
        options: TermOptions,
        limits: &mut RunLimits,
        screen: &mut Screen,
    ) -> (Row, Result<()>) {
        let target = match target {
            Target::Step(step) if step < self.machine.steps() => {
                Target::Step(self.last_shown(step))
            }
            _ => target,
        };
        let mut outcome = match target {
            Target::Step(step) => match self.go_to_step(step, options, limits, screen) {
                Ok(Some(row)) => return (row, Ok(())),
                Ok(None) => Ok(()),
                Err(error) => Err(error),
            },
            _ => self.forward(&target, &options, limits, screen),
        };
        if outcome.is_ok() && self.machine.is_hidden() {
            outcome = self.forward(&Target::Shown, &options, limits, screen);
        }
        // The last step is taken again, to find out what it did.
        let step = self.machine.steps();
        let patient = &mut RunLimits::new(u64::MAX, &limits.host, false);
        let is_costly =
            step - self.checkpoint(step.saturating_sub(1)).machine.steps() > COSTLY_STEPS;
        if step == 0 || is_costly {
            return (self.stand(options), outcome);
        }
        self.rewind(step - 1);
        let stop = self
            .forward(&Target::Step(step - 1), &options, patient, screen)
            .and_then(|()| self.watch(options, patient, screen));
        (stop.unwrap_or_else(|_| self.stand(options)), outcome)
    }

    /// Runs to just before `step`, and watches that one. The result is its row, if it is shown.
    fn go_to_step(
        &mut self,
        step: u64,
        options: TermOptions,
        limits: &mut RunLimits,
        screen: &mut Screen,
    ) -> Result<Option<Row>> {
        let before = step.saturating_sub(1);
        self.rewind(before);
        self.forward(&Target::Step(before), &options, limits, screen)?;
        if step == 0 || self.machine.is_done() {
            return Ok(None);
        }
        let row = self.watch(options, limits, screen)?;
        Ok(if self.machine.is_hidden() {
            None
        } else {
            Some(row)
        })
    }

    /// The last step up to `step` that is not in the middle of the library's work.
    fn last_shown(&self, step: u64) -> u64 {
        if !self.machine.world().semantics.language.is_scheme() {
            return step;
        }
        let earlier = self
            .checkpoints
            .iter()
            .rev()
            .filter(|checkpoint| checkpoint.machine.steps() <= step);
        let mut until = step;
        for checkpoint in earlier {
            if let Some(shown) = Self::last_shown_on_the_way(&mut *checkpoint.machine.fork(), until)
            {
                return shown;
            }
            until = checkpoint.machine.steps();
        }
        step
    }

    /// Runs `machine` up to the step `until`, and gives the last step that was not hidden.
    fn last_shown_on_the_way(machine: &mut dyn Inspect, until: u64) -> Option<u64> {
        /// The stacks are checked against their limit this often.
        const STEPS_PER_UPKEEP: u64 = 512;
        let mut shown = None;
        loop {
            if !machine.is_hidden() {
                shown = Some(machine.steps());
            }
            if machine.steps() >= until || machine.is_done() {
                return shown;
            }
            let is_due =
                machine.steps().is_multiple_of(STEPS_PER_UPKEEP) || machine.world().heap.is_due();
            if is_due && machine.upkeep(true).is_err() {
                return shown;
            }
            if machine.run(machine.steps() + 1).is_err() {
                return shown;
            }
        }
    }

    /// The diagram of the current step, numbered as on a page. That takes running the program
    /// again, so a step that no page could hold gets numbers of its own.
    pub fn graph(&self, options: &TermOptions) -> Graph {
        self.numbered_graph(options)
            .unwrap_or_else(|| inspect::graph(&*self.machine, options))
    }

    fn numbered_graph(&self, options: &TermOptions) -> Option<Graph> {
        let mut steps_left = PAGE_STEPS.checked_sub(self.machine.steps())?;
        let mut machine = self.loaded.fork();
        let mut numbering = Numbering::default();
        while let Some(form) = machine.start() {
            let is_drawn = form.is_last || (!form.is_silent && !form.is_declaration);
            loop {
                if is_drawn && !machine.is_hidden() {
                    numbering.observe(&*machine, options);
                }
                if machine.is_done() || (form.is_last && machine.steps() == self.machine.steps()) {
                    break;
                }
                if machine.upkeep(true).ok()? {
                    numbering.prune(machine.world());
                }
                if is_drawn {
                    if !form.is_last {
                        steps_left = steps_left.checked_sub(1)?;
                    }
                    let next = machine.steps() + 1;
                    search(&mut *machine, &Target::Step(next), next).ok()?;
                } else {
                    machine.run(machine.steps() + SLICE).ok()?;
                }
            }
            if form.is_last {
                break;
            }
        }
        let mut graph = inspect::graph(&*machine, options);
        numbering.rename(&mut graph);
        Some(graph)
    }

    /// The machine at step 0.
    pub fn start(&self) -> &dyn Inspect {
        &*self.checkpoints[0].machine
    }

    fn checkpoint(&self, step: u64) -> &Checkpoint {
        let later = self
            .checkpoints
            .partition_point(|earlier| earlier.machine.steps() <= step);
        &self.checkpoints[later.max(1) - 1]
    }

    /// Makes sure that the machine is not past `step`.
    fn rewind(&mut self, step: u64) {
        if self.machine.steps() > step {
            let checkpoint = self.checkpoint(step);
            let printed = checkpoint.printed;
            self.machine = checkpoint.machine.fork();
            self.printed = printed;
        }
    }

    fn stuck(&self, fault: Fault, options: &TermOptions) -> Diagnostic {
        diagnose(&*self.machine, fault, options)
    }

    /// The row of the current state, with nothing said of the step that led to it.
    fn stand(&mut self, options: TermOptions) -> Row {
        self.tracer.resume(options, !self.has_collected);
        self.tracer.current_row(&*self.machine)
    }

    /// Takes one step under the tracer.
    fn watch(
        &mut self,
        options: TermOptions,
        limits: &mut RunLimits,
        screen: &mut Screen,
    ) -> Result<Row> {
        limits.check(self.machine.steps())?;
        self.has_collected |= self.machine.upkeep(true)?;
        self.tracer.resume(options, !self.has_collected);
        let stop = self.tracer.single_step(&mut *self.machine);
        self.deliver_output(limits, screen);
        stop.map_err(|fault| self.stuck(*fault, &options))
    }

    fn forward(
        &mut self,
        target: &Target,
        options: &TermOptions,
        limits: &mut RunLimits,
        screen: &mut Screen,
    ) -> Result<()> {
        let last = if let Target::Step(step) = *target {
            step
        } else {
            u64::MAX
        };
        let is_expression = matches!(self.machine.syntax(), Syntax::Code(_));
        let mut has_arrived = false;
        while !has_arrived && self.machine.steps() < last && !self.machine.is_done() {
            limits.check(self.machine.steps())?;
            self.keep_checkpoint();
            self.has_collected |= self.machine.upkeep(true)?;
            let until = (self.machine.steps() + SLICE).min(last).min(limits.limit);
            let outcome = limits.charging(&mut *self.machine, |machine| match target {
                // An unwatched run allocates less, so its objects would have other addresses.
                Target::Step(_) if self.has_collected || !is_expression => {
                    machine.run(until).map(|()| false)
                }
                _ => search(machine, target, until),
            });
            self.deliver_output(limits, screen);
            screen.status()?;
            has_arrived = outcome.map_err(|fault| self.stuck(*fault, options))?;
        }
        Ok(())
    }

    /// Shows what the program has printed, less what it printed the first time through.
    fn deliver_output(&mut self, limits: &mut RunLimits, screen: &mut Screen) {
        let world = self.machine.world_mut();
        let output =
            std::mem::take(&mut world.output) + &std::mem::take(&mut world.scheme.complaints);
        let already_shown = self.shown.saturating_sub(self.printed);
        let new = output.get(already_shown..).unwrap_or("");
        if !new.is_empty() {
            limits.clear();
            screen.output(new);
        }
        self.printed += output.len();
        self.shown = self.shown.max(self.printed);
    }

    fn keep_checkpoint(&mut self) {
        let last = self
            .checkpoints
            .last()
            .map_or(0, |checkpoint| checkpoint.machine.steps());
        let bytes = self.machine.bytes();
        let is_due = self.machine.steps() >= last + self.interval;
        if !is_due || bytes > CHECKPOINT_BYTES / 2 || room_for(2 * bytes).is_err() {
            return;
        }
        let machine = self.machine.fork();
        self.checkpoints.push(Checkpoint {
            machine,
            printed: self.printed,
            bytes,
        });
        while self.has_too_many_checkpoints() {
            self.checkpoints = std::mem::take(&mut self.checkpoints)
                .into_iter()
                .step_by(2)
                .collect();
            self.interval *= 2;
        }
    }

    fn has_too_many_checkpoints(&self) -> bool {
        let bytes: usize = self
            .checkpoints
            .iter()
            .map(|checkpoint| checkpoint.bytes)
            .sum();
        self.checkpoints.len() > CHECKPOINTS || bytes > CHECKPOINT_BYTES
    }
}

/// Takes steps one by one up to `until`. The result says whether one of them is the target.
fn search(machine: &mut dyn Inspect, target: &Target, until: u64) -> Outcome<bool> {
    let mut has_arrived = false;
    while !has_arrived && machine.steps() < until && !machine.is_done() {
        machine.fire()?;
        while let Phase::Returning(_) = machine.phase() {
            if let Target::Depth(depth, thread) = *target {
                has_arrived |= machine.depth() <= depth && machine.thread() == thread;
            }
            machine.settle();
        }
        match target {
            Target::Shown => has_arrived = !machine.is_hidden(),
            Target::Subjects(subjects) => {
                let is_wanted = machine
                    .subject(None)
                    .is_some_and(|subject| subjects.contains(&subject));
                has_arrived = is_wanted && machine.phase() == Phase::Evaluating;
            }
            Target::Step(_) | Target::Depth(..) => {}
        }
        if machine.world().heap.is_due() {
            break;
        }
    }
    Ok(has_arrived)
}
