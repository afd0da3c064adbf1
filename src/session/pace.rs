//! What every long run looks at now and then: the step limit, Ctrl-C, and the clock.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crate::text::words::grouped;
use crate::text::{Diagnostic, Failure, Limit, Result};

/// Set by Ctrl-C, and cleared by the run that it stops.
pub static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Shows a passing message, or with `None` takes it away.
pub type Progress = fn(Option<&str>);

pub struct Pace {
    pub limit: u64,
    progress: Option<Progress>,
    due: Instant,
    is_showing: bool,
}

impl Pace {
    pub fn new(limit: u64, progress: Option<Progress>) -> Pace {
        Pace { limit, progress, due: Instant::now() + Duration::from_secs(1), is_showing: false }
    }

    /// Whether a run that has taken `steps` may take another.
    pub fn check(&mut self, steps: u64) -> Result<()> {
        if INTERRUPTED.load(Ordering::Relaxed) {
            INTERRUPTED.store(false, Ordering::Relaxed);
            return Err(Diagnostic::new(
                Failure::Interrupted,
                format!("interrupted after {} steps", grouped(steps)),
            ));
        } else if steps >= self.limit {
            return Err(Limit::Steps(self.limit).into());
        }
        if let Some(progress) = self.progress.filter(|_| Instant::now() >= self.due) {
            progress(Some(&format!("running: {} steps (Ctrl-C stops it)", grouped(steps))));
            (self.due, self.is_showing) = (Instant::now() + Duration::from_millis(200), true);
        }
        Ok(())
    }

    /// Makes way for output.
    pub fn clear(&mut self) {
        if let Some(progress) = self.progress.filter(|_| std::mem::take(&mut self.is_showing)) {
            progress(None);
        }
    }
}

impl Drop for Pace {
    fn drop(&mut self) {
        self.clear();
    }
}
