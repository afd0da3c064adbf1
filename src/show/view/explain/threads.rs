//! The scheduler in words.

use crate::machine::{ExpressionMachine, Pause};
use crate::runtime::Blocked;
use crate::support::words::{TOKEN_CHARS, clipped, count, listed};
use crate::syntax::tree::{Code, ExprId};

/// The threads of a queue that are named, before the rest are counted.
const NAMED: usize = 8;

pub fn name(thread: u32) -> String {
    if thread == 0 {
        "the main thread".into()
    } else {
        format!("thread {thread}")
    }
}

fn mutex(code: &Code, operand: ExprId) -> String {
    format!("`{}`", clipped(code.place(operand).text(), TOKEN_CHARS))
}

/// "thread 1 waits for `m`, which the main thread holds"
pub fn waiting(code: &Code, blocked: &Blocked) -> String {
    let holder = if blocked.holder == blocked.thread {
        "it".into()
    } else {
        name(blocked.holder)
    };
    let thread = name(blocked.thread);
    let mutex = mutex(code, blocked.mutex);
    format!("{thread} waits for {mutex}, which {holder} holds")
}

/// What `run-next-thread` is about to do.
pub fn switch(machine: &ExpressionMachine) -> String {
    let threads = &machine.state.threads;
    let (why, is_ready) = match threads.pause.map_or(Pause::Ends, |paused| paused.0) {
        Pause::OutOfTime => ("is out of time".into(), true),
        Pause::Yields => ("yields".into(), true),
        Pause::Waits(_, operand) => (
            format!("waits for {}", mutex(&machine.code, operand)),
            false,
        ),
        Pause::Ends => ("ends".into(), false),
    };
    let next = match threads.ready.front() {
        Some(next) => format!("{} runs", name(next.number)),
        None if is_ready => "no other is ready, so it goes on".into(),
        None => "none is ready, so the main thread's value is the answer".into(),
    };
    format!("{} {why}; {next}", name(threads.running))
}

pub fn queues(machine: &ExpressionMachine) -> Vec<String> {
    let threads = &machine.state.threads;
    let mut ready: Vec<_> = threads
        .ready
        .iter()
        .take(NAMED)
        .map(|thread| name(thread.number))
        .collect();
    if threads.ready.len() > NAMED {
        ready.push(count(threads.ready.len() - NAMED, "other"));
    }
    let ticks = count(threads.time_remaining as usize, "tick");
    let ready = if ready.is_empty() {
        "none".into()
    } else {
        listed(&ready, "and")
    };
    let running = format!("running: {}, with {ticks} left", name(threads.running));
    let mut lines = vec![running, format!("ready: {ready}")];
    let blocked = machine.state.blocked();
    lines.extend(
        blocked
            .iter()
            .take(NAMED)
            .map(|blocked| waiting(&machine.code, blocked)),
    );
    if blocked.len() > NAMED {
        lines.push(format!("and {}", count(blocked.len() - NAMED, "other")));
    }
    lines
}
