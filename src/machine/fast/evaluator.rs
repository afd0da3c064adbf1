//! The state of the evaluator, and what its methods pass to each other.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::plan::{Plan, Plans};
use crate::machine::descent::Descent;
use crate::machine::state::State;
use crate::runtime::{Env, Value};
use crate::syntax::tree::{Code, ExprId};

pub type Values = SmallVec<[Value; 8]>;

/// A form that is being evaluated: its plan, and its environment.
#[derive(Clone, Copy)]
pub struct At<'a>(pub &'a Plan, pub Env);

/// What a form ends in: a value, or an expression in tail position.
pub enum Tail {
    Value(Value),
    ValueOf(ExprId, Env),
}

pub struct Fast<'a> {
    pub state: &'a mut State,
    pub code: &'a Code,
    pub plans: &'a Plans,
    /// The plans that have been made, held here to save a load for each form.
    pub table: &'a [OnceCell<Box<Plan>>],
    pub descent: Descent,
}
