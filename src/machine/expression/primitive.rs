//! Applies a primitive, for the rules and for `fast` alike.

use crate::runtime::primitives::Application;
use crate::runtime::{Outcome, Primitive, Value, World};

/// The value of `(primitive argument ...)`, and about how many ordinary steps that work was worth.
pub fn apply(
    world: &mut World,
    primitive: Primitive,
    arguments: &[Value],
) -> Outcome<(Value, usize)> {
    let mut application = Application::new(world, primitive, arguments)?;
    let outcome = match primitive {
        Primitive::Read => application.read(),
        Primitive::Scan => application.scan(),
        Primitive::Parse => application.parse(),
        _ => application.result(),
    };
    let effort = application.effort;
    world.spend(effort);
    Ok((outcome?, effort))
}
