//! Speed, for a run that nobody watches.
//!
//! This module knows the common forms. It evaluates them by plain recursion, counting the steps
//! that the rules would take, and finds each variable by its lexical address. When it meets anything
//! else, an error included, or runs out of steps, it leaves the state that the rules would have
//! come to. Property tests hold the two equal, and the machine works without this one.
//!
//! A method that gives `None` has handed the run back in that way. The `inline` attributes keep the
//! common paths in one loop and the rare ones out of it, and change nothing but speed.
//!
//! - `plan` works out what it can about a form on its first run, and `part` about each operand.
//! - `cost` counts the steps and the ticks that they stand for.
//! - `reading` compiles an operand that only reads to a closure.
//! - `evaluator` is the evaluator's state, and `forms` says what it does for each form.
//! - `variables` handles a variable that needs more than reading.
//! - `calls` handles a call by value, and `other_calls` any other.
//! - `stopping` hands a run back to the rules.

mod calls;
mod cost;
mod evaluator;
mod forms;
mod other_calls;
mod part;
mod plan;
mod reading;
mod stopping;
mod variables;

use evaluator::FastEvaluator;
use plan::PlanKind;
pub use plan::Plans;

use super::control::{Control, Task};
use super::rules;
use super::state::State;
use crate::machine::RULE_EFFORT;
use crate::machine::descent::with_room;
use crate::runtime::{Outcome, Scope, Value};
use crate::syntax::tree::Code;

/// Takes steps until the state says to pause, or the plans are out of date.
pub fn run(state: &mut State, code: &Code, plans: &Plans) -> Outcome<()> {
    let semantics = state.world.semantics;
    let choices = semantics.language.choices();
    // Under dynamic scope, any caller may give the name of a primitive another meaning.
    let is_usable = semantics.scope == Scope::Lexical || !choices.primitives_are_values;
    let may_resume = is_usable && !choices.has_threads;
    // A descent stops at a form that it cannot do, so the next step must be the rules'.
    let mut has_stopped = false;
    with_room(|| {
        loop {
            let control = state.control;
            match control {
                Control::Return(value) => {
                    has_stopped = false;
                    let has_resumed = may_resume && resume(state, plans, value).is_some();
                    if !has_resumed {
                        state.world.spend(RULE_EFFORT);
                        rules::apply_cont(state, code, value);
                    }
                }
                Control::Done(_) => return Ok(()),
                _ if state.steps >= state.until || !plans.hold_for(&state.world) => return Ok(()),
                Control::Eval(exp, env) if is_usable && !has_stopped => {
                    let depth = state.stacks.continuation.len();
                    FastEvaluator::descend(state, code, plans, exp, env);
                    state
                        .world
                        .spend(RULE_EFFORT * (1 + state.stacks.continuation.len() - depth));
                    has_stopped = true;
                }
                _ => {
                    has_stopped = false;
                    state.world.spend(RULE_EFFORT);
                    rules::fire(state, code)?;
                }
            }
        }
    })
}

/// Hands `value` to a pending operation of two operands, and finishes that, unless the rules are
/// needed. A deep recursion leaves very many such operations.
#[inline(always)]
fn resume(state: &mut State, plans: &Plans, value: Value) -> Option<()> {
    let State {
        stacks,
        world,
        captured,
        ..
    } = state;
    // A frame that has been captured is left to the rules, which know of its copy.
    let frame = *stacks.continuation.get(captured.len()..)?.last()?;
    let plan = plans.known(frame.form)?;
    let (&PlanKind::Operation(primitive), [_, second]) = (&plan.kind, &plan.parts[..]) else {
        return None;
    };
    if !plans.hold_for(world) || frame.task != Task::Primitive(primitive) {
        return None;
    }
    let mut steps = state.steps + 1;
    let (a, b) = if let [first] = stacks.operands[frame.base as usize..] {
        (first, value)
    } else {
        let (steps_of_second, _) = cost::split(second.cost);
        steps += steps_of_second;
        (value, second.value(world, frame.env)?)
    };
    let result = forms::of_pair(primitive, a, b, &mut world.heap)?;
    if steps > state.until {
        return None;
    }
    stacks.continuation.pop();
    stacks.operands.truncate(frame.base as usize);
    state.control = Control::Return(result);
    state.steps = steps;
    Some(())
}
