//! The state of the evaluator, and what its methods pass to each other.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::plan::{Plan, Plans};
use crate::machine::descent::Descent;
use crate::machine::state::State;
use crate::runtime::{Env, Value};
use crate::syntax::tree::{Code, ExprId};

/// The values that a form has so far. Few forms have more than fit here without allocating.
pub type Values = SmallVec<[Value; 8]>;

/// A form that is being evaluated.
#[derive(Clone, Copy)]
pub struct Activation<'a> {
    pub plan: &'a Plan,
    pub env: Env,
}

/// What a form ends in: a value, or an expression in tail position.
pub enum Tail {
    Value(Value),
    ValueOf(ExprId, Env),
}

pub struct FastEvaluator<'a> {
    pub state: &'a mut State,
    pub code: &'a Code,
    pub plans: &'a Plans,
    /// The plans that have been made, held here to save a load for each form.
    pub table: &'a [OnceCell<Box<Plan>>],
    pub descent: Descent,
}
