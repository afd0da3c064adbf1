//! Applies a primitive, for the rules and for `fast` alike.

use super::RULE_EFFORT;
use crate::runtime::primitives::Application;
use crate::runtime::{Outcome, Primitive, Value, World};

/// Applying any primitive takes about as long as two rules do.
const EFFORT_TO_APPLY: usize = 2 * RULE_EFFORT;

/// Memory that is new to the process is several times slower than memory that is used again.
const EFFORT_OF_NEW_OBJECT: usize = 4;

/// The value of `(primitive argument ...)`, and about how many ordinary steps that work was worth.
/// Making a large value counts as hard work too, so that memory is checked after it.
pub fn apply(
    world: &mut World,
    primitive: Primitive,
    arguments: &[Value],
) -> Outcome<(Value, usize)> {
    let bytes_before = world.heap.bytes();
    let extent_before = world.heap.extent();
    let mut application = Application::new(world, primitive, arguments)?;
    let outcome = application.result();
    let effort = application.effort;
    let new_objects = world.heap.extent() - extent_before;
    world.spend(effort + EFFORT_TO_APPLY + EFFORT_OF_NEW_OBJECT * new_objects);
    let new_bytes = world.heap.bytes().saturating_sub(bytes_before);
    Ok((outcome?, effort.max(new_bytes)))
}
