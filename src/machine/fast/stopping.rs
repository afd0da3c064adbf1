//! Handing a run back to the rules. The machine's control is set, and each form on the way out
//! leaves its frame, and gives back what it had set aside and has not spent.

use super::cost::Cost;
use super::evaluator::{At, Fast, Values};
use super::plan::{Callee, Plan, PlanKind};
use crate::machine::control::{Continuation, Control, Task};
use crate::machine::descent::Descent;
use crate::runtime::{Env, Value};
use crate::syntax::tree::ExprId;

impl Fast<'_> {
    /// Leaves `(value-of exp env)` to the rules.
    #[cold]
    #[inline(never)]
    pub(super) fn stop<T>(&mut self, exp: ExprId, env: Env, unspent: Cost) -> Option<T> {
        self.descent.refund(unspent);
        self.state.control = Control::Eval(exp, env);
        None
    }

    /// Hands the form to the rules, with the last of `known` as the value being returned to it.
    #[cold]
    #[inline(never)]
    pub(super) fn hand_over<T>(&mut self, at: At, known: &[Value]) -> Option<T> {
        let (&last, earlier) = known.split_last()?;
        self.state.control = Control::Return(self.closed(at, last));
        self.wait(at, earlier)
    }

    /// Leaves the form waiting for the part that follows those that are `known`.
    #[inline(never)]
    pub(super) fn wait<T>(&mut self, at: At, known: &[Value]) -> Option<T> {
        let unspent = at.0.after(known.len());
        match (&at.0.shape, known) {
            (&PlanKind::Operation(primitive), _) => {
                self.leave(at, Task::Primitive(primitive), known, unspent)
            }
            (PlanKind::Call(..), [Value::Primitive(primitive), operands @ ..])
                if self.names_primitive(at) =>
            {
                self.leave(at, Task::Primitive(*primitive), operands, unspent)
            }
            (PlanKind::Call(..), [rator, ..]) => {
                let mut known = Values::from_slice(known);
                known[0] = self.closed(at, *rator);
                self.leave(at, Task::START, &known, unspent)
            }
            (PlanKind::Send(..), _) => {
                let position = (known.len() + 1) % at.0.parts.len();
                self.leave(at, Task::Form { position: position as u32 }, known, unspent)
            }
            _ => self.leave(at, Task::START, known, unspent),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn wait_with_one(&mut self, at: At, a: Value) -> Option<Value> {
        self.wait(at, &[a])
    }

    #[cold]
    #[inline(never)]
    pub(super) fn wait_with_two(&mut self, at: At, a: Value, b: Value) -> Option<Value> {
        self.wait(at, &[a, b])
    }

    #[cold]
    #[inline(never)]
    pub(super) fn wait_in_turn<T>(&mut self, at: At, index: usize, unspent: Cost) -> Option<T> {
        self.leave(at, Task::Form { position: index as u32 }, &[], unspent)
    }

    #[inline(always)]
    pub(super) fn leave<T>(
        &mut self,
        At(&Plan { exp: form, .. }, env): At,
        task: Task,
        known: &[Value],
        unspent: Cost,
    ) -> Option<T> {
        self.descent.refund(unspent);
        let frame = Continuation { form, env, base: 0, task };
        Descent::leave(&mut self.state.stacks, frame, known);
        None
    }

    /// Makes the closure for a `letrec` procedure, which `call` had put off making.
    fn closed(&mut self, At(plan, env): At, value: Value) -> Value {
        match (value, &plan.shape) {
            (Value::Unclosed(exp), &PlanKind::Call(Callee::Recursive(address), _))
                if let Some((_, home)) = self.state.world.heap.at(env, address) =>
            {
                self.state.world.procedure(exp, home)
            }
            _ => value,
        }
    }
}
