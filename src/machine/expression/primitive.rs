//! Applies a primitive, for the rules and for `fast` alike.

use crate::machine::RULE_EFFORT;
use crate::runtime::primitives::Application;
use crate::runtime::{Outcome, Primitive, Value, World};

/// The value of `(primitive argument ...)`, and about how many ordinary steps that work was worth.
/// Making a large value counts as hard work too, so that memory is checked after it.
pub fn apply(
    world: &mut World,
    primitive: Primitive,
    arguments: &[Value],
) -> Outcome<(Value, usize)> {
    let bytes = world.heap.bytes();
    let mut application = Application::new(world, primitive, arguments)?;
    let outcome = match primitive {
        Primitive::Read => application.read(),
        Primitive::Scan => application.scan(),
        Primitive::Parse => application.parse(),
        _ => application.result(),
    };
    let effort = application.effort;
    world.spend(effort + 2 * RULE_EFFORT);
    Ok((outcome?, effort.max(world.heap.bytes().saturating_sub(bytes))))
}
