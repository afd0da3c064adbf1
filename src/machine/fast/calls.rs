//! Procedure calls. A call with one or two operands puts them straight into a new rib.

use std::cell::Cell;

use super::cost::{STEP, TICK};
use super::evaluator::{Activation, FastEvaluator, Values};
use super::forms::of_pair;
use super::part::Part;
use super::plan::{BodyPlan, Callee, PlanKind};
use crate::machine::rules::as_primitive;
use crate::runtime::primitives::{HARD_WORK, of_one};
use crate::runtime::{Closure, Env, Value};
use crate::syntax::tree::{BinderId, Expr, ExprId};

impl FastEvaluator<'_> {
    /// The operator's value, and its closure if it has one. A `letrec` procedure is left unclosed.
    #[inline(always)]
    pub(super) fn callee(
        &mut self,
        form: Activation,
        callee: Callee,
        operator: &Part,
    ) -> Option<(Value, Option<Closure>)> {
        let world = &self.state.world;
        if let Callee::Recursive(address) = callee
            && let Some((rator @ Value::Unclosed(exp), env)) = world.heap.at(form.env, address)
        {
            return Some((rator, Some(Closure { exp, env })));
        }
        let rator = match callee {
            Callee::Global(name) if let Some(rator @ Value::Object(_)) = world.global(name) => {
                rator
            }
            Callee::RecursiveInCell(address)
                if let Some((Value::Unclosed(exp), env)) = world.heap.at(form.env, address) =>
            {
                self.in_new_cell(Closure { exp, env })
            }
            _ => self.operand(form, operator, [])?,
        };
        Some((rator, self.state.world.closure(rator)))
    }

    /// Evaluates the operands of a call of `rator`. The result is its body, and the body's environment.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        form: Activation,
        (rator, closure): (Value, Closure),
        latest: &Cell<Option<(ExprId, BodyPlan)>>,
        operands: &[Part],
    ) -> Option<(ExprId, Env)> {
        if latest
            .get()
            .is_none_or(|(procedure, _)| procedure != closure.exp)
        {
            let PlanKind::Proc(body_plan) = self.plan(closure.exp, closure.env).kind else {
                return self.hand_over(form, &[rator]);
            };
            latest.set(Some((closure.exp, body_plan)));
        }
        let (_, body_plan) = latest.get()?;
        // A rib always has two places. With one parameter, the second is unused.
        let values = match (body_plan.in_rib, operands) {
            (1, [only]) => [self.operand(form, only, [rator])?, Value::Void],
            (2, [first, second]) => {
                let first_value = self.operand(form, first, [rator])?;
                let second_value = self.operand(form, second, [rator, first_value])?;
                [first_value, second_value]
            }
            (_, [only]) if body_plan.in_cells == 1 => {
                let value = self.operand(form, only, [rator])?;
                [Value::Loc(self.state.world.newref(value)), Value::Void]
            }
            _ => {
                let env = self.long_call(form, rator, closure, body_plan.vars)?;
                return Some((body_plan.body, env));
            }
        };
        if body_plan.is_hidden {
            self.state.note_call(self.code, form.plan.exp, closure.exp);
        }
        let env = self
            .state
            .world
            .heap
            .rib(body_plan.names, values, closure.env);
        Some((body_plan.body, env))
    }

    /// Closes a `letrec` procedure where variables are cells. The rules give it a cell, so this does
    /// too, and later cells get the same numbers.
    #[inline(never)]
    pub(super) fn in_new_cell(&mut self, closure: Closure) -> Value {
        let procedure = self.state.world.procedure(closure.exp, closure.env);
        self.state.world.newref(procedure);
        procedure
    }

    /// The environment of a call whose operands do not go straight into one rib.
    #[inline(never)]
    fn long_call(
        &mut self,
        form: Activation,
        rator: Value,
        closure: Closure,
        vars: BinderId,
    ) -> Option<Env> {
        let vars = &self.code[vars];
        let mut known = Values::from_slice(&[rator]);
        self.gather(form, &mut known)?;
        if vars.rest && (vars.names.len()..HARD_WORK).contains(&known.len()) {
            let rest = self
                .state
                .world
                .heap
                .list(&known[vars.names.len()..], Value::Nil);
            known.truncate(vars.names.len());
            known.push(rest);
        } else if vars.rest || known.len() != vars.names.len() + 1 {
            return self.hand_over(form, &known);
        }
        self.state.note_call(self.code, form.plan.exp, closure.exp);
        let body = self.state.world.apply_procedure(
            self.code,
            rator,
            closure,
            (&mut known[1..], form.env),
        );
        Some(body.env)
    }

    /// A call whose operator has no closure, and so is a primitive or an error.
    #[inline(never)]
    pub(super) fn call_primitive(&mut self, form: Activation, rator: Value) -> Option<Value> {
        let Some(primitive) = as_primitive(rator) else {
            return self.hand_over(form, &[rator]);
        };
        let mut known = Values::from_slice(&[rator]);
        if self.names_primitive(form) {
            // Looking up a primitive's name is not a step. A call with no operands goes to the
            // rules.
            if form.plan.parts.len() == 1 {
                return self.stop(form.plan.exp, form.env, form.plan.cost);
            }
            self.descent.refund(STEP + TICK);
        }
        self.gather(form, &mut known)?;
        let heap = &mut self.state.world.heap;
        let common = match known[1..] {
            [a] => of_one(primitive, a, heap),
            [a, b] => of_pair(primitive, a, b, heap),
            _ => None,
        };
        common.or_else(|| self.apply(form, primitive, &known, 1))
    }

    /// Whether the operator of a call is a variable that stands for a primitive.
    pub(super) fn names_primitive(&self, Activation { plan, env }: Activation) -> bool {
        let Expr::Var(name) = self.code[plan.parts[0].exp] else {
            return false;
        };
        let found = self.state.world.lookup(env, name);
        found.is_some_and(|(value, _)| as_primitive(value).is_some())
    }
}
