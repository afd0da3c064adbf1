//! Chapter 5, section 5.5: threads.
//!
//! The book's `apply-cont` takes a tick, so a thread can lose its turn only where a value is about
//! to be handed on. The change of thread is a step of its own here, `run-next-thread`.

use super::chapter3;
use super::step::Stage::{Reduce, Start};
use super::step::{Next, Step};
use crate::machine::Reduction;
use crate::machine::control::{Continuation, Control, Task};
use crate::machine::stacks::Stacks;
use crate::machine::state::State;
use crate::machine::threads::{Pause, Thread};
use crate::runtime::{Fault, Handle, Object, Outcome, Primitive, Value, Wanted};
use crate::support::Limit;
use crate::syntax::tree::{Expr, ExprId};

/// The book chooses these numbers arbitrarily, since every expression must have some value.
const YIELD_RESULT: i32 = 99;

const THREAD_ARGUMENT: i32 = 28;

const SPAWN_RESULT: i32 = 73;

const WAIT_RESULT: i32 = 52;

const SIGNAL_RESULT: i32 = 53;

/// A deadlock names this many of the threads that wait.
const MOST_REPORTED: usize = 8;

// (value-of (const-list-exp nums) ρ) = (list-val nums)
pub fn const_list_exp(step: &mut Step, nums: &[ExprId]) -> Outcome<Next> {
    step.world().heap.reserve(2 * nums.len(), 0)?;
    step.spend(nums.len());
    let code = step.code;
    let world = &mut step.state.world;
    let mut list = Value::Nil;
    for &num in nums.iter().rev() {
        if let Expr::Const(constant) = &code[num] {
            let item = world.constant(code, constant);
            list = world.heap.cons(item, list);
        }
    }
    Ok(Next::Value(list))
}

/// The scheduler's operators find their operand as any other does.
pub fn operator_exp(step: &mut Step, primitive: Primitive, exps: &[ExprId]) -> Outcome<Next> {
    if step.stage != Reduce {
        return chapter3::primapp_exp(step, primitive, exps);
    }
    Ok(Next::Value(match primitive {
        Primitive::Spawn => spawn(step)?,
        Primitive::Yield => pausing(step, Pause::Yields, YIELD_RESULT),
        Primitive::Wait => wait_for_mutex(step, exps[0])?,
        Primitive::Signal => signal_mutex(step)?,
        Primitive::Mutex => new_mutex(step),
        _ => return chapter3::primapp_exp(step, primitive, exps),
    }))
}

// (apply-cont (spawn-cont cont) (proc-val proc1)) = (apply-cont cont [73]),
//   with (apply-procedure/k proc1 [28] (end-subthread-cont)) on the ready queue
fn spawn(step: &mut Step) -> Outcome<Value> {
    let proc1 = step.first();
    if !step.world().is_procedure(proc1) {
        return wrong(Primitive::Spawn, Wanted::Procedure, proc1);
    }
    let threads = &mut step.state.threads;
    threads.ready.try_reserve(2).map_err(|_| Limit::Memory)?;
    threads.spawned = threads.spawned.wrapping_add(1);
    let call = Continuation {
        base: 0,
        task: Task::Apply,
        ..step.frame
    };
    let thread = Thread {
        number: threads.spawned,
        control: Control::Ready(call, Reduction::ApplyProcedure.into()),
        stacks: Stacks {
            continuation: Vec::new(),
            operands: vec![proc1, Value::Int(THREAD_ARGUMENT)],
        },
        owes_tick: false,
    };
    threads.bytes += thread.bytes();
    step.state.world.heap.charge(thread.bytes());
    threads.ready.push_back(thread);
    Ok(Value::Int(SPAWN_RESULT))
}

fn new_mutex(step: &mut Step) -> Value {
    let closed = step.world().newref(Value::False);
    Value::Object(step.world().heap.add(Object::Mutex { closed, holder: 0 }))
}

// (wait-for-mutex m th): if m is closed, th joins its queue. Otherwise m is closed, and th goes on.
fn wait_for_mutex(step: &mut Step, exp1: ExprId) -> Outcome<Value> {
    let (mutex, closed) = mutex(step, Primitive::Wait)?;
    if step.world().peek(closed) == Value::True {
        return Ok(pausing(step, Pause::Waits(mutex, exp1), WAIT_RESULT));
    }
    step.world().setref(closed, Value::True);
    step.state.world.heap[mutex] = Object::Mutex {
        closed,
        holder: step.state.threads.running,
    };
    Ok(Value::Int(WAIT_RESULT))
}

// (signal-mutex m th): m passes to the first thread that waits for it, or else is opened.
fn signal_mutex(step: &mut Step) -> Outcome<Value> {
    let (mutex, closed) = mutex(step, Primitive::Signal)?;
    match step.state.threads.wake(mutex) {
        Some(holder) => step.world().heap[mutex] = Object::Mutex { closed, holder },
        None => step.world().setref(closed, Value::False),
    }
    Ok(Value::Int(SIGNAL_RESULT))
}

/// The mutex that is the operand, and the cell that says whether it is closed.
fn mutex(step: &Step, primitive: Primitive) -> Outcome<(Handle, Handle)> {
    match (step.first(), step.state.world.heap.object(step.first())) {
        (Value::Object(mutex), Some(&Object::Mutex { closed, .. })) => Ok((mutex, closed)),
        (other, _) => wrong(primitive, Wanted::Mutex, other),
    }
}

fn wrong<T>(primitive: Primitive, wanted: Wanted, found: Value) -> Outcome<T> {
    Fault::Operand {
        primitive,
        position: 0,
        wanted,
        found,
    }
    .raise()
}

/// Pauses the thread. When it runs again, the operation returns `number`.
fn pausing(step: &mut Step, pause: Pause, number: i32) -> Value {
    step.state.threads.pause = Some((pause, Control::Return(Value::Int(number))));
    Value::Int(number)
}

/// The book turns `let` and `begin` into calls, whose operator takes a tick before the operand.
pub fn takes_tick(step: &Step, next: &Next) -> bool {
    match (&step.code[step.frame.form], next) {
        (Expr::Let { .. }, _) => step.stage == Start,
        (Expr::Sequence { .. }, Next::Await(_)) => true,
        _ => false,
    }
}

/// Pauses the running thread if it has asked to stop, or needs a tick and has none left.
pub fn keep_time(state: &mut State) {
    if state.threads.owes_tick && state.threads.tick() {
        state.threads.owes_tick = false;
    }
    if state.threads.owes_tick {
        pause(state, Pause::OutOfTime);
    } else if state.threads.pause.is_some() {
        state.control = Control::Switch;
    }
}

fn pause(state: &mut State, pause: Pause) {
    state.threads.pause = Some((
        pause,
        std::mem::replace(&mut state.control, Control::Switch),
    ));
}

// (apply-cont cont val) puts itself on the ready queue if time has expired
// (apply-cont (end-main-thread-cont) val) sets the final answer, and runs the next thread
pub fn may_hand_on(state: &mut State, val: Value) -> bool {
    if !state.threads.tick() {
        pause(state, Pause::OutOfTime);
        return false;
    } else if !state.stacks.continuation.is_empty() {
        return true;
    }
    let is_main = state.threads.running == 0;
    if is_main && state.threads.ready.is_empty() {
        return true;
    }
    state.threads.final_answer = state.threads.final_answer.or(is_main.then_some(val));
    pause(state, Pause::Ends);
    false
}

// (run-next-thread) = the final answer if the ready queue is empty, or else its first thread,
//   with a full time slice
pub fn run_next_thread(state: &mut State) -> Outcome<()> {
    let Some((pause, control)) = state.threads.pause else {
        return Ok(());
    };
    let is_idle = state.threads.ready.is_empty() && matches!(pause, Pause::Waits(..) | Pause::Ends);
    if is_idle && state.threads.final_answer.is_none() {
        let mut blocked = state.blocked();
        let count = blocked.len();
        blocked.sort_by_key(|blocked| blocked.thread);
        blocked.truncate(MOST_REPORTED);
        return Fault::Deadlock(blocked, count).raise();
    }
    let threads = &mut state.threads;
    let stacks = state.stacks.park();
    let thread = Thread {
        number: threads.running,
        control,
        stacks,
        owes_tick: threads.owes_tick,
    };
    threads.bytes += if pause == Pause::Ends {
        0
    } else {
        thread.bytes()
    };
    match pause {
        Pause::OutOfTime | Pause::Yields => threads.ready.push_back(thread),
        Pause::Waits(mutex, at) => {
            threads
                .waiting
                .entry(mutex)
                .or_default()
                .push_back((thread, at));
        }
        Pause::Ends => {}
    }
    threads.pause = None;
    let Some(next) = threads.ready.pop_front() else {
        threads.running = 0;
        state.control = Control::Done(threads.final_answer.unwrap_or(Value::Void));
        return Ok(());
    };
    threads.bytes = threads.bytes.saturating_sub(next.bytes());
    threads.running = next.number;
    threads.owes_tick = next.owes_tick;
    threads.time_remaining = state.world.semantics.time_slice;
    state.control = next.control;
    state.stacks.unpark(next.stacks);
    keep_time(state);
    Ok(())
}
