//! Does jobs side by side, on a host that has threads.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::mpsc::channel;
use std::thread::{Builder, scope};

use super::Host;

const STACK_BYTES: usize = 16 << 20;

/// Does `work` for each job, and gives `take` the results in the order of the jobs, until it fails.
/// Each job has a new thread, so none can leave anything behind for another. A result is `None` if
/// its job has panicked.
pub fn in_order<J: Sync, R: Send, E>(
    host: &Rc<dyn Host>,
    jobs: &[J],
    work: impl Fn(&J, &Rc<dyn Host>) -> R + Sync,
    mut take: impl FnMut(&J, Option<R>) -> Result<(), E>,
) -> Result<(), E> {
    let attempt =
        &|job, host: &Rc<dyn Host>| catch_unwind(AssertUnwindSafe(|| work(job, host))).ok();
    scope(|threads| {
        let (sender, receiver) = channel();
        let mut started = 0;
        let mut running = 0;
        let mut results = BTreeMap::new();
        for (position, job) in jobs.iter().enumerate() {
            while !results.contains_key(&position) {
                while started < jobs.len() && running < host.processors() {
                    let index = started;
                    let own = sender.clone();
                    let thread = host.for_thread().and_then(|host| {
                        let run = move || {
                            drop(own.send((
                                index,
                                attempt(&jobs[index], &Rc::from(host as Box<dyn Host>)),
                            )));
                        };
                        Builder::new()
                            .stack_size(STACK_BYTES)
                            .spawn_scoped(threads, run)
                            .ok()
                    });
                    if thread.is_none() {
                        drop(sender.send((index, attempt(&jobs[index], host))));
                    }
                    started += 1;
                    running += 1;
                }
                results.extend(receiver.recv());
                running -= 1;
            }
            take(job, results.remove(&position).flatten())?;
        }
        Ok(())
    })
}
