//! Runs Scheme within a budget. The budget is counted in work, not in time, so a report is the same
//! on every machine.

use crate::languages::faults::diagnose;
use crate::machine::ExpressionMachine;
use crate::machine::{Machine, Phase, SLICE};
use crate::runtime::{Outcome, Value};
use crate::show::term::TermOptions;
use crate::support::{Limit, Result};

/// The most that is kept of what a program prints.
const PRINTED: usize = 10_000;
/// What it costs to pause the machine and start it again.
const PAUSE: u64 = 16;
const SPARE_BYTES: usize = 16 << 10;

pub struct Meter {
    limit: u64,
    /// The steps that are left. A primitive that does the work of many steps takes that many.
    pub left: u64,
    pub printed: String,
    /// If the heap is to be kept small, its size after the last collection.
    pub live_bytes: Option<usize>,
}

impl Meter {
    pub fn new(limit: u64) -> Meter {
        Meter { limit, left: limit, printed: String::new(), live_bytes: None }
    }

    /// Collects often, since the heap that loading leaves is copied for each program.
    pub fn for_loading(limit: u64, live_bytes: usize) -> Meter {
        Meter { live_bytes: Some(live_bytes), ..Meter::new(limit) }
    }

    pub fn spent(&self) -> u64 {
        self.limit - self.left
    }

    /// Runs the current form to its value.
    pub fn run(&mut self, machine: &mut ExpressionMachine) -> Outcome<Value> {
        loop {
            if let Phase::Done(value) = machine.phase() {
                return Ok(value);
            } else if self.left == 0 {
                return Err(Limit::Steps(self.limit).into());
            }
            let before = machine.steps();
            machine.world_mut().effort_left = self.left;
            let outcome =
                machine.run(before + self.left.min(self.live_bytes.map_or(SLICE, |_| SLICE / 16)));
            let (steps, world) = (machine.steps() - before, machine.world_mut());
            self.left = world.effort_left.saturating_sub(steps + PAUSE);
            let room = PRINTED.saturating_sub(self.printed.len());
            self.printed += &world.output[..world.output.floor_char_boundary(room)];
            (world.output, world.scheme.complaints) = Default::default();
            outcome?;
            // Upkeep makes room for a whole slice. Most programs end long before that, and never need it.
            let is_long = machine.steps() >= SLICE || machine.world().heap.is_due();
            if is_long && !machine.is_done() || self.live_bytes.is_some() {
                self.upkeep(machine)?;
            }
        }
    }

    fn upkeep(&mut self, machine: &mut ExpressionMachine) -> Result<(), Limit> {
        if self
            .live_bytes
            .is_some_and(|live| machine.world().heap.bytes() > live + live / 2 + SPARE_BYTES)
        {
            collect(machine)?;
            self.live_bytes = Some(machine.world().heap.bytes());
        }
        machine.upkeep(false).map(drop)
    }

    /// Runs the current form, and puts a fault into words.
    pub fn run_and_diagnose(&mut self, machine: &mut ExpressionMachine) -> Result<Value> {
        self.run(machine).map_err(|fault| {
            let error = diagnose(machine, *fault, &TermOptions::default());
            if error.place.is_some() { error } else { error.at(machine.focus()) }
        })
    }
}

pub fn collect(machine: &mut ExpressionMachine) -> Result<(), Limit> {
    let roots: Vec<_> = machine.roots().collect();
    machine.world_mut().collect(roots.into_iter(), 0, false)
}
