//! What a rule is given, and what it may answer.

use smallvec::SmallVec;

use crate::machine::control::Continuation;
use crate::machine::state::State;
use crate::machine::{Reduction, Rule};
use crate::runtime::primitives::HARD_WORK;
use crate::runtime::{Env, Fault, Outcome, Value, World};
use crate::syntax::Choices;
use crate::syntax::tree::{Binder, Code, ExprId};

/// Why a form's rule is being called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// `value-of` is called on it. This is a step, named after the form.
    Start,
    /// The part that it awaited has a value. This does not count as a step, and it cannot fail.
    Resume,
    /// The rule answered `Ready` earlier. This is a step, under the name that it gave then.
    Reduce,
}

/// What the machine does next.
#[repr(u8)]
pub enum Next {
    /// The form's value is this.
    Value(Value),
    /// The form's value is `(value-of exp env)`. Nothing is left pending.
    ValueOf(ExprId, Env),
    /// Evaluate a part in the form's environment, and then resume the form.
    Await(ExprId),
    /// The same in another environment.
    AwaitIn(ExprId, Env),
    /// The same with `value-of-operand`.
    AwaitOperand(ExprId),
    /// The same for a call, whose operator and arguments are this many of the last values known.
    AwaitCall(usize),
    /// The form has what it needs, and this rule is the next step.
    Ready(Rule),
}

pub fn ready(reduction: Reduction) -> Next {
    Next::Ready(reduction.into())
}

/// All that a rule can see and change. A rule that fails must have changed nothing.
pub struct Step<'a> {
    pub state: &'a mut State,
    pub code: &'a Code,
    pub frame: Continuation,
    pub stage: Stage,
}

impl Step<'_> {
    /// The form's environment, ρ.
    pub fn env(&self) -> Env {
        self.frame.env
    }

    pub fn world(&mut self) -> &mut World {
        &mut self.state.world
    }

    pub fn language(&self) -> Choices {
        self.state.world.semantics.language.choices()
    }

    /// The values that the form has so far.
    pub fn known(&self) -> &[Value] {
        &self.state.stacks.operands[self.frame.base as usize..]
    }

    pub fn first(&self) -> Value {
        self.known().first().copied().unwrap_or(Value::Void)
    }

    pub fn last(&self) -> Value {
        self.known().last().copied().unwrap_or(Value::Void)
    }

    /// The first of `parts` that has no value yet.
    pub fn next_of(&self, parts: &[ExprId]) -> Option<ExprId> {
        parts.get(self.known().len()).copied()
    }

    /// Awaits the part of a special form at `position`.
    pub fn await_part(&mut self, parts: &[ExprId], position: usize) -> Next {
        self.frame.go_to(position);
        Next::Await(parts[position])
    }

    pub fn keep(&mut self, value: Value) {
        self.state.stacks.operands.push(value);
    }

    /// Drops all but the first `count` of the values known.
    pub fn keep_only(&mut self, count: usize) {
        self.state
            .stacks
            .operands
            .truncate(self.frame.base as usize + count);
    }

    /// Drops the values known, and goes on to the form's next part or clause.
    pub fn advance(&mut self) {
        self.keep_only(0);
        self.frame.go_to(self.frame.position() + 1);
    }

    /// `[var=val]ρ`, for each of `vars` and the values known.
    pub fn bind(&mut self, vars: &Binder) -> Env {
        let mut values = SmallVec::<[Value; 4]>::from_slice(self.known());
        self.state
            .world
            .bind(self.code, vars, &mut values, self.frame.env)
    }

    /// `expval->bool`, on the value of a test.
    pub fn holds(&self) -> Outcome<bool> {
        match self.last() {
            Value::True => Ok(true),
            Value::False => Ok(false),
            other if self.language().tests_are_strict => Fault::Test(other).raise(),
            _ => Ok(true),
        }
    }

    /// Makes the form ready for the rule `holds` or the rule `fails`, by the value of its test.
    pub fn ready_by_test(&self, holds: Reduction, fails: Reduction) -> Next {
        ready(if self.last() == Value::False {
            fails
        } else {
            holds
        })
    }

    /// Counts work that this step does beyond an ordinary one's.
    pub fn spend(&mut self, effort: usize) {
        self.state.world.spend(effort);
        self.pause_after(effort);
    }

    /// Makes an unwatched run pause after a step that did the work of many.
    pub fn pause_after(&mut self, effort: usize) {
        if effort > HARD_WORK {
            self.state.until = 0;
        }
    }
}
