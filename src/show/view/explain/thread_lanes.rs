//! Each thread in a lane of its own, with the ready queue and the mutexes.

use std::collections::BTreeMap;

use super::threads::name;
use crate::machine::{Continuation, Control, ExpressionMachine};
use crate::runtime::{Handle, Object, Value};
use crate::show::term::Scene;
use crate::show::view::card::{Card, CardState, Panel, PanelKind};
use crate::show::view::doc::{Doc, Role};
use crate::show::view::notation;
use crate::support::words::{clipped, count};

/// A lane shows this much of an expression. A little more is written, so that the cut is marked.
const SOURCE_CHARS: usize = 70;

const SOURCE_BYTES: usize = 200;

/// The most lanes, and the most threads of one queue, that are shown.
const MOST: usize = 6;

/// Where a thread stands.
struct Lane<'a> {
    status: String,
    control: Control,
    pending: &'a [Continuation],
}

fn lanes(machine: &ExpressionMachine) -> BTreeMap<u32, Lane<'_>> {
    let state = &machine.state;
    let threads = &machine.state.threads;
    let ready = threads.ready.iter().map(|thread| (thread, "ready"));
    let waiting = threads
        .waiting
        .values()
        .flatten()
        .map(|waiter| (&waiter.0, "waiting"));
    let mut lanes = BTreeMap::new();
    for (thread, status) in ready.chain(waiting).take(MOST - 1) {
        let control = thread.control;
        let pending = &thread.stacks.continuation[..];
        lanes.insert(
            thread.number,
            Lane {
                status: status.into(),
                control,
                pending,
            },
        );
    }
    let status = format!(
        "running, {} left",
        count(threads.time_remaining as usize, "tick")
    );
    let control = state.focus();
    let pending = &state.stacks.continuation[..];
    lanes.insert(
        threads.running,
        Lane {
            status,
            control,
            pending,
        },
    );
    lanes
}

/// The expression that a thread is at, or whose part it has just finished.
fn next_work(scene: Scene, lane: &Lane) -> Doc {
    let source = |exp| {
        clipped(
            &notation::source(scene, exp, SOURCE_BYTES).text,
            SOURCE_CHARS,
        )
    };
    match (lane.control, lane.pending.last()) {
        (Control::Eval(exp, _) | Control::Operand(exp, _), _) => Doc::plain(&source(exp)),
        (Control::Ready(frame, _), _) => Doc::plain(&source(frame.form)),
        (_, Some(frame)) => Doc::of(Role::Faint, "inside ").with(Role::Plain, &source(frame.form)),
        (_, None) => Doc::of(Role::Faint, "at its end"),
    }
}

fn queue(numbers: impl Iterator<Item = u32>) -> String {
    let mut names: Vec<_> = numbers.take(MOST + 1).map(name).collect();
    if names.len() > MOST {
        names[MOST] = "...".into();
    }
    if names.is_empty() {
        "none".into()
    } else {
        names.join(", ")
    }
}

/// The mutexes that the threads have names for, and any others that they wait for.
fn mutexes(
    machine: &ExpressionMachine,
    scene: Scene,
    lanes: &BTreeMap<u32, Lane>,
) -> BTreeMap<Handle, String> {
    /// The name of a mutex is looked for in this many of a thread's newest frames.
    const FRAMES_SEARCHED: usize = 24;
    const NAME_COLUMNS: usize = 24;
    let world = scene.world;
    let waited = machine.state.threads.waiting.keys().take(MOST);
    let mut found: BTreeMap<_, _> = waited.map(|&mutex| (mutex, "a mutex".to_owned())).collect();
    for lane in lanes.values() {
        let env = match (lane.control, lane.pending.last()) {
            (Control::Eval(_, env) | Control::Ready(Continuation { env, .. }, _), _) => env,
            (_, Some(frame)) => frame.env,
            (_, None) => continue,
        };
        for (variable, value) in world
            .frames(env)
            .take(FRAMES_SEARCHED)
            .flat_map(|(_, frame)| frame.bindings)
        {
            if let Value::Object(mutex) = world.contents(value)
                && let Object::Mutex { .. } = world.heap[mutex]
            {
                found.insert(
                    mutex,
                    format!("mutex {}", clipped(variable.text(), NAME_COLUMNS)),
                );
            }
        }
    }
    found
}

pub fn panel(machine: &ExpressionMachine, scene: Scene) -> Panel {
    let threads = &machine.state.threads;
    let lanes = lanes(machine);
    let mut cards = Vec::new();
    for (&number, lane) in &lanes {
        let title = format!("{}: {}", name(number), lane.status);
        let state = if number == threads.running {
            CardState::Active
        } else {
            CardState::Plain
        };
        cards.push(Card {
            title,
            state,
            lines: vec![next_work(scene, lane)],
        });
    }
    let mut add = |title: String, line: String| {
        cards.push(Card {
            title,
            state: CardState::Passed,
            lines: vec![Doc::plain(&line)],
        });
    };
    add(
        "ready queue".into(),
        queue(threads.ready.iter().map(|thread| thread.number)),
    );
    for (mutex, title) in mutexes(machine, scene, &lanes).into_iter().take(MOST) {
        let Object::Mutex { closed, holder } = scene.world.heap[mutex] else {
            continue;
        };
        let waiting = threads.waiting.get(&mutex).into_iter().flatten();
        let waiting = queue(waiting.map(|waiter| waiter.0.number));
        let is_closed = scene.world.peek(closed) == Value::True;
        let held = format!("held by {}; waiting: {waiting}", name(holder));
        add(title, if is_closed { held } else { "open".into() });
    }
    Panel {
        kind: PanelKind::Threads,
        cards,
    }
}
