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
    let (bytes, extent) = (world.heap.bytes(), world.heap.extent());
    let mut application = Application::new(world, primitive, arguments)?;
    let outcome = match primitive {
        Primitive::Read => application.read(),
        Primitive::Scan => application.scan(),
        Primitive::Parse => application.parse(),
        _ => application.result(),
    };
    let effort = application.effort;
    // Memory that is new to the process is several times slower than memory that is used again.
    world.spend(effort + 2 * RULE_EFFORT + 4 * (world.heap.extent() - extent));
    Ok((outcome?, effort.max(world.heap.bytes().saturating_sub(bytes))))
}
