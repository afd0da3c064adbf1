//! Speed, for a run that nobody watches.
//!
//! This module knows the common forms. It evaluates them by plain recursion, counting the steps
//! that the rules would take, and finds each variable by its lexical address. When it meets anything
//! else, an error included, or runs out of steps, it leaves the state that the rules would have
//! come to. Property tests hold the two equal, and the machine works without this one.
//!
//! | File             | Job                                              |
//! |------------------|--------------------------------------------------|
//! | `plan.rs`        | what is worked out about a form on its first run |
//! | `part.rs`        | the same for each of its operands                |
//! | `cost.rs`        | the steps and ticks that they stand for          |
//! | `reading.rs`     | operands that only read, as closures             |
//! | `evaluator.rs`   | the evaluator's state                            |
//! | `forms.rs`       | what it does for each form                       |
//! | `variables.rs`   | and for a variable that needs more than reading  |
//! | `calls.rs`       | and for a call by value                          |
//! | `other_calls.rs` | and for any other call                           |
//! | `stopping.rs`    | how it hands a run back to the rules             |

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

use evaluator::Fast;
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
    let mut has_stopped = false;
    with_room(|| {
        loop {
            let control = state.control;
            match control {
                Control::Return(value) if may_resume && resume(state, plans, value).is_some() => {
                    has_stopped = false
                }
                Control::Return(value) => {
                    has_stopped = false;
                    state.world.spend(RULE_EFFORT);
                    rules::apply_cont(state, code, value)
                }
                Control::Done(_) => return Ok(()),
                _ if state.steps >= state.until || !plans.hold_for(&state.world) => return Ok(()),
                Control::Eval(exp, env) if is_usable && !has_stopped => {
                    let depth = state.stacks.continuation.len();
                    Fast::descend(state, code, plans, exp, env);
                    state.world.spend(RULE_EFFORT * (1 + state.stacks.continuation.len() - depth));
                    has_stopped = true;
                }
                _ => {
                    has_stopped = false;
                    state.world.spend(RULE_EFFORT);
                    rules::fire(state, code)?
                }
            }
        }
    })
}

/// Finishes a pending operation of two operands. A deep recursion leaves very many of these.
#[inline(always)]
fn resume(state: &mut State, plans: &Plans, value: Value) -> Option<()> {
    let State { stacks, world, captured, .. } = state;
    // A frame that has been captured is left to the rules, which know of its copy.
    let frame = *stacks.continuation.get(captured.len()..)?.last()?;
    let plan = plans.known(frame.form).filter(|_| plans.hold_for(world))?;
    let (&PlanKind::Operation(primitive), [_, second]) = (&plan.shape, &plan.parts[..]) else {
        return None;
    };
    let (a, b, steps) = match stacks.operands[frame.base as usize..] {
        _ if frame.task != Task::Primitive(primitive) => return None,
        [a] => (a, value, state.steps + 1),
        _ => (value, second.value(world, frame.env)?, state.steps + 1 + cost::split(second.cost).0),
    };
    let result =
        forms::of_pair(primitive, a, b, &mut world.heap).filter(|_| steps <= state.until)?;
    stacks.continuation.pop();
    stacks.operands.truncate(frame.base as usize);
    (state.control, state.steps) = (Control::Return(result), steps);
    Some(())
}
