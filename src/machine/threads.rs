//! The scheduler of section 5.5: the threads that are not running, and the timer.

use std::collections::{BTreeMap, VecDeque};

use super::control::{Continuation, Control};
use crate::machine::stacks::Stacks;
use crate::runtime::{Blocked, Handle, Value};
use crate::syntax::tree::ExprId;

/// Why the running thread has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    OutOfTime,
    Yields,
    /// It waits for this mutex, which is the value of this expression.
    Waits(Handle, ExprId),
    Ends,
}

#[derive(Clone)]
pub struct Thread {
    pub number: u32,
    pub control: Control,
    pub stacks: Stacks<Continuation>,
    /// Whether it must take a tick before anything else.
    pub owes_tick: bool,
}

impl Thread {
    pub fn bytes(&self) -> usize {
        2 * size_of::<Thread>() + 64 + self.stacks.capacity()
    }
}

#[derive(Clone, Default)]
pub struct Scheduler {
    pub running: u32,
    pub time_remaining: u32,
    pub owes_tick: bool,
    /// Why the running thread has stopped, and where it will go on.
    pub pause: Option<(Pause, Control)>,
    pub ready: VecDeque<Thread>,
    /// The queue of each mutex, with the operand that each thread waits at.
    pub waiting: BTreeMap<Handle, VecDeque<(Thread, ExprId)>>,
    /// The main thread's value.
    pub final_answer: Option<Value>,
    pub spawned: u32,
    /// The memory of the threads in the queues.
    pub bytes: usize,
}

impl Scheduler {
    /// Takes a tick, if there is one left.
    pub fn tick(&mut self) -> bool {
        let left = self.time_remaining.checked_sub(1);
        self.time_remaining = left.unwrap_or(0);
        left.is_some()
    }

    /// How many of the next `steps` the running thread can take with no other getting a turn. If it is
    /// alone, some are left over for `run-next-thread`, which then only fills its time slice again.
    pub fn steps_without_switch(&self, steps: u64) -> u64 {
        if self.ready.is_empty() {
            steps / 3
        } else {
            steps.min(u64::from(self.time_remaining).saturating_sub(1))
        }
    }

    /// Takes `ticks` at once, and says how often a thread that is alone ran out of time meanwhile.
    pub fn take_ticks(&mut self, ticks: u64, time_slice: u32) -> u64 {
        let left = u64::from(self.time_remaining);
        let slice = u64::from(time_slice);
        let switches = ticks.saturating_sub(left).div_ceil(slice);
        self.time_remaining = (left + switches * slice - ticks) as u32;
        switches
    }

    /// Moves the first thread that waits for `mutex` to the ready queue, if there is one.
    pub fn wake(&mut self, mutex: Handle) -> Option<u32> {
        let queue = self.waiting.get_mut(&mutex)?;
        let (thread, _) = queue.pop_front()?;
        if queue.is_empty() {
            self.waiting.remove(&mutex);
        }
        self.ready.push_back(thread);
        self.ready.back().map(|thread| thread.number)
    }

    /// The threads that wait, with the holder of each one's mutex.
    pub fn blocked(&self, holder: impl Fn(Handle) -> u32) -> Vec<Blocked> {
        let mut all = Vec::new();
        for (&mutex, queue) in &self.waiting {
            let holder = holder(mutex);
            for &(Thread { number, .. }, at) in queue {
                all.push(Blocked {
                    thread: number,
                    mutex: at,
                    holder,
                });
            }
        }
        all
    }

    pub fn roots(&self) -> impl Iterator<Item = Value> {
        let waiting = self.waiting.values().flatten().map(|waiter| &waiter.0);
        let threads = self.ready.iter().chain(waiting);
        let paused = self.pause.iter().flat_map(|&(pause, control)| match pause {
            Pause::Waits(mutex, _) => [control.holds(), Value::Object(mutex)],
            _ => [control.holds(), Value::Void],
        });
        threads
            .flat_map(|thread| thread.stacks.roots().chain([thread.control.holds()]))
            .chain(self.waiting.keys().map(|&mutex| Value::Object(mutex)))
            .chain(paused)
            .chain(self.final_answer)
    }
}
