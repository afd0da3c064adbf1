//! Checks the limits on steps and work, Ctrl-C and the clock during a long run.

use std::rc::Rc;
use std::time::Duration;

use crate::machine::Machine;
use crate::support::host::Host;
use crate::support::limit::STEPS;
use crate::support::words::grouped;
use crate::support::{Diagnostic, Failure, Limit, Result};

/// A long run shows how far it has come this often.
const BETWEEN_REPORTS: Duration = Duration::from_millis(200);

/// Pausing a run to check its limits takes about as long as this many steps.
const PAUSE: u64 = 16;

pub struct RunLimits {
    pub limit: u64,
    /// What the run may still spend: its steps, and what the hard ones were worth beyond that.
    work_left: u64,
    pub host: Rc<dyn Host>,
    /// When the count of steps is next shown, if it ever is.
    progress_due: Option<Duration>,
    is_showing: bool,
}

impl RunLimits {
    pub fn new(limit: u64, host: &Rc<dyn Host>, shows_progress: bool) -> RunLimits {
        let progress_due = shows_progress.then(|| host.now() + Duration::from_secs(1));
        let work_left = limit.max(STEPS).saturating_add(limit.max(STEPS) / 4);
        RunLimits {
            limit,
            work_left,
            host: Rc::clone(host),
            progress_due,
            is_showing: false,
        }
    }

    /// Whether a run that has taken `steps` may take another.
    pub fn check(&mut self, steps: u64) -> Result<()> {
        if self.host.take_stop_request() {
            let message = format!("interrupted after {} steps", grouped(steps));
            return Err(Diagnostic::new(Failure::Interrupted, message));
        } else if steps >= self.limit {
            return Err(Limit::Steps(self.limit).into());
        } else if self.work_left == 0 {
            return Err(Limit::Work.into());
        }
        if self.progress_due.is_some_and(|due| self.host.now() >= due) {
            let message = format!("running: {} steps (Ctrl-C stops it)", grouped(steps));
            self.host.show_progress(Some(&message));
            self.progress_due = Some(self.host.now() + BETWEEN_REPORTS);
            self.is_showing = true;
        }
        Ok(())
    }

    /// Has `machine` do `work`, and counts what that costs.
    pub fn charging<M: Machine + ?Sized, T>(
        &mut self,
        machine: &mut M,
        work: impl FnOnce(&mut M) -> T,
    ) -> T {
        let steps = machine.steps();
        machine.world_mut().effort_left = self.work_left;
        let outcome = work(machine);
        let left = std::mem::replace(&mut machine.world_mut().effort_left, u64::MAX);
        self.work_left = left.saturating_sub(machine.steps() - steps + PAUSE);
        outcome
    }

    /// Takes the count of steps off the screen, to make way for output.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_showing) {
            self.host.show_progress(None);
        }
    }
}

impl Drop for RunLimits {
    fn drop(&mut self) {
        self.clear();
    }
}
