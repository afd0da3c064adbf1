//! Runs Scheme within a budget. The budget is counted in work, not in time, so a report is the same
//! on every machine.

use crate::languages::faults::diagnose;
use crate::machine::{ExpressionMachine, Machine, Phase, SLICE};
use crate::runtime::{Outcome, Value};
use crate::show::term::TermOptions;
use crate::support::{Limit, Result};

/// This many bytes are kept of what a program prints.
const PRINTED_BYTES: usize = 10_000;

/// Pausing the machine and starting it again costs this many steps.
const PAUSE: u64 = 16;

/// While a file loads, the machine pauses this often, so that its heap can be kept small.
const LOADING_SLICE: u64 = SLICE / 16;

/// That heap is collected once it has grown by half, and by this many bytes more.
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
        Meter {
            limit,
            left: limit,
            printed: String::new(),
            live_bytes: None,
        }
    }

    /// Collects often, since the heap that loading leaves is copied for each program.
    pub fn for_loading(limit: u64, live_bytes: usize) -> Meter {
        Meter {
            live_bytes: Some(live_bytes),
            ..Meter::new(limit)
        }
    }

    pub fn spent(&self) -> u64 {
        self.limit - self.left
    }

    /// Runs the current form to its value.
    pub fn run(&mut self, machine: &mut ExpressionMachine) -> Outcome<Value> {
        loop {
            if let Phase::Done(value) = machine.phase() {
                return Ok(value);
            }
            if self.left == 0 {
                return Err(Limit::Steps(self.limit).into());
            }
            let is_loading = self.live_bytes.is_some();
            let slice = if is_loading { LOADING_SLICE } else { SLICE };
            let before = machine.steps();
            machine.world_mut().effort_left = self.left;
            let outcome = machine.run(before + self.left.min(slice));
            let steps = machine.steps() - before;

            let world = machine.world_mut();
            self.left = world.effort_left.saturating_sub(steps + PAUSE);
            let output = std::mem::take(&mut world.output);
            let room = PRINTED_BYTES.saturating_sub(self.printed.len());
            self.printed += &output[..output.floor_char_boundary(room)];
            world.scheme.complaints = String::new();
            outcome?;
            // Upkeep makes room for a whole slice. Most programs end long before that, and never need it.
            let is_long = machine.steps() >= SLICE || machine.world().heap.is_due();
            if is_loading || (is_long && !machine.is_done()) {
                self.upkeep(machine)?;
            }
        }
    }

    fn upkeep(&mut self, machine: &mut ExpressionMachine) -> Result<(), Limit> {
        if let Some(live) = self.live_bytes
            && machine.world().heap.bytes() > live + live / 2 + SPARE_BYTES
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
            if error.place.is_some() {
                error
            } else {
                error.at(machine.focus())
            }
        })
    }
}

/// Frees the machine's garbage now.
pub fn collect(machine: &mut ExpressionMachine) -> Result<(), Limit> {
    let roots: Vec<_> = machine.roots().collect();
    machine.world_mut().collect(roots.into_iter(), 0, false)
}
