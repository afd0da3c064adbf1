//! Checks the step limit, Ctrl-C and the clock during a long run.

use std::rc::Rc;
use std::time::Duration;

use crate::host::Host;
use crate::text::words::grouped;
use crate::text::{Diagnostic, Failure, Limit, Result};

pub struct RunLimits {
    pub limit: u64,
    pub host: Rc<dyn Host>,
    /// When the count of steps is next shown, if it ever is.
    progress_due: Option<Duration>,
    is_showing: bool,
}

impl RunLimits {
    pub fn new(limit: u64, host: &Rc<dyn Host>, shows_progress: bool) -> RunLimits {
        let progress_due = shows_progress.then(|| host.now() + Duration::from_secs(1));
        RunLimits { limit, host: Rc::clone(host), progress_due, is_showing: false }
    }

    /// Whether a run that has taken `steps` may take another.
    pub fn check(&mut self, steps: u64) -> Result<()> {
        if self.host.take_stop_request() {
            let message = format!("interrupted after {} steps", grouped(steps));
            return Err(Diagnostic::new(Failure::Interrupted, message));
        } else if steps >= self.limit {
            return Err(Limit::Steps(self.limit).into());
        }
        if self.progress_due.is_some_and(|due| self.host.now() >= due) {
            let message = format!("running: {} steps (Ctrl-C stops it)", grouped(steps));
            self.host.show_progress(Some(&message));
            self.progress_due = Some(self.host.now() + Duration::from_millis(200));
            self.is_showing = true;
        }
        Ok(())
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
