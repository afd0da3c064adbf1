//! Hands a run back to the rules. The machine's control is set, and each form on the way out
//! leaves its frame, and gives back what it had set aside and has not spent.

use super::cost::Cost;
use super::evaluator::{Activation, FastEvaluator, Values};
use super::plan::{Callee, PlanKind};
use crate::machine::control::{Continuation, Control, Task};
use crate::machine::descent::Descent;
use crate::runtime::{Env, Value};
use crate::syntax::tree::ExprId;

impl FastEvaluator<'_> {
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
    pub(super) fn hand_over<T>(&mut self, form: Activation, known: &[Value]) -> Option<T> {
        let (&last, earlier) = known.split_last()?;
        self.state.control = Control::Return(self.closed(form, last));
        self.wait(form, earlier)
    }

    /// Leaves the form waiting for the part that follows those that are `known`.
    #[inline(never)]
    pub(super) fn wait<T>(&mut self, form: Activation, known: &[Value]) -> Option<T> {
        let unspent = form.plan.after(known.len());
        match (&form.plan.kind, known) {
            (&PlanKind::Operation(primitive), _) => {
                self.leave(form, Task::Primitive(primitive), known, unspent)
            }
            (PlanKind::Call(..), [Value::Primitive(primitive), operands @ ..])
                if self.names_primitive(form) =>
            {
                self.leave(form, Task::Primitive(*primitive), operands, unspent)
            }
            (PlanKind::Call(..), [rator, ..]) => {
                let mut known = Values::from_slice(known);
                known[0] = self.closed(form, *rator);
                self.leave(form, Task::START, &known, unspent)
            }
            (PlanKind::Send(..), _) => {
                // The object is written first and evaluated last.
                let position = (known.len() + 1) % form.plan.parts.len();
                self.leave(
                    form,
                    Task::Form {
                        position: position as u32,
                    },
                    known,
                    unspent,
                )
            }
            _ => self.leave(form, Task::START, known, unspent),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn wait_with_one(&mut self, form: Activation, a: Value) -> Option<Value> {
        self.wait(form, &[a])
    }

    #[cold]
    #[inline(never)]
    pub(super) fn wait_with_two(&mut self, form: Activation, a: Value, b: Value) -> Option<Value> {
        self.wait(form, &[a, b])
    }

    /// Leaves a `cond` or a sequence waiting for its part at `index`.
    #[cold]
    #[inline(never)]
    pub(super) fn wait_in_turn<T>(
        &mut self,
        form: Activation,
        index: usize,
        unspent: Cost,
    ) -> Option<T> {
        self.leave(
            form,
            Task::Form {
                position: index as u32,
            },
            &[],
            unspent,
        )
    }

    /// Pushes the continuation of the form, with the operands that are `known`.
    #[inline(always)]
    pub(super) fn leave<T>(
        &mut self,
        form: Activation,
        task: Task,
        known: &[Value],
        unspent: Cost,
    ) -> Option<T> {
        self.descent.refund(unspent);
        let frame = Continuation {
            form: form.plan.exp,
            env: form.env,
            base: 0,
            task,
        };
        Descent::leave(&mut self.state.stacks, frame, known);
        None
    }

    /// Makes the closure for a `letrec` procedure, which `call` had put off making.
    fn closed(&mut self, Activation { plan, env }: Activation, value: Value) -> Value {
        match (value, &plan.kind) {
            (Value::Unclosed(exp), &PlanKind::Call(Callee::Recursive(address), _))
                if let Some((_, home)) = self.state.world.heap.at(env, address) =>
            {
                self.state.world.procedure(exp, home)
            }
            _ => value,
        }
    }
}
