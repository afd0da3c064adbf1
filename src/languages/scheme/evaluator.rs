//! What the expander needs of a machine, to run the macros that are procedures.

use crate::runtime::{Outcome, Value, World};
use crate::syntax::tree::{Code, ExprId};

/// A machine that runs expressions for the expander. It collects no garbage, so its values stay put.
pub trait Evaluator {
    fn world(&mut self) -> &mut World;

    fn value_of(&mut self, code: &Code, exp: ExprId) -> Outcome<Value>;
}
