//! Procedure calls. A call with one or two operands puts them straight into a new rib.

use std::cell::Cell;

use super::cost::{STEP, TICK};
use super::evaluator::{At, Fast, Values};
use super::forms::of_pair;
use super::part::Part;
use super::plan::{BodyPlan, Callee, PlanKind};
use crate::machine::rules::as_primitive;
use crate::runtime::primitives::HARD_WORK;
use crate::runtime::primitives::of_one;
use crate::runtime::{Closure, Env, Value};
use crate::syntax::tree::{BinderId, Expr, ExprId};

impl Fast<'_> {
    /// The operator's value, and its closure if it has one.
    #[inline(always)]
    pub(super) fn callee(
        &mut self,
        at: At,
        callee: Callee,
        operator: &Part,
    ) -> Option<(Value, Option<Closure>)> {
        let world = &self.state.world;
        if let Callee::Recursive(address) = callee
            && let Some((rator @ Value::Unclosed(exp), env)) = world.heap.at(at.1, address)
        {
            return Some((rator, Some(Closure { exp, env })));
        }
        let rator = match callee {
            Callee::Global(name) if let Some(rator @ Value::Object(_)) = world.global(name) => {
                rator
            }
            Callee::RecursiveInCell(address)
                if let Some((Value::Unclosed(exp), env)) = world.heap.at(at.1, address) =>
            {
                self.in_new_cell(Closure { exp, env })
            }
            _ => self.operand(at, operator, [])?,
        };
        Some((rator, self.state.world.closure(rator)))
    }

    /// The body of the procedure, and its environment.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        at: At,
        (rator, closure): (Value, Closure),
        latest: &Cell<Option<(ExprId, BodyPlan)>>,
        operands: &[Part],
    ) -> Option<(ExprId, Env)> {
        if latest.get().is_none_or(|(procedure, _)| procedure != closure.exp) {
            let PlanKind::Proc(entry) = self.plan(closure.exp, closure.env).shape else {
                self.hand_over::<()>(at, &[rator]);
                return None;
            };
            latest.set(Some((closure.exp, entry)));
        }
        let (_, entry) = latest.get()?;
        let (a, b) = match (entry.in_rib, operands) {
            (1, [only]) => (self.operand(at, only, [rator])?, Value::Void),
            (2, [first, second]) => {
                let a = self.operand(at, first, [rator])?;
                (a, self.operand(at, second, [rator, a])?)
            }
            (_, [only]) if entry.in_cells == 1 => {
                let value = self.operand(at, only, [rator])?;
                (Value::Loc(self.state.world.newref(value)), Value::Void)
            }
            _ => return Some((entry.body, self.long_call(at, rator, closure, entry.vars)?)),
        };
        if entry.is_hidden {
            self.state.note_call(self.code, at.0.exp, closure.exp);
        }
        Some((entry.body, self.state.world.heap.rib(entry.names, [a, b], closure.env)))
    }

    #[inline(never)]
    pub(super) fn in_new_cell(&mut self, closure: Closure) -> Value {
        let procedure = self.state.world.procedure(closure.exp, closure.env);
        self.state.world.newref(procedure);
        procedure
    }

    #[inline(never)]
    fn long_call(&mut self, at: At, rator: Value, closure: Closure, vars: BinderId) -> Option<Env> {
        let (mut known, vars) = (Values::from_slice(&[rator]), &self.code[vars]);
        self.gather(at, &mut known)?;
        if vars.rest && (vars.names.len()..HARD_WORK).contains(&known.len()) {
            let rest = self.state.world.heap.list(&known[vars.names.len()..], Value::Nil);
            known.truncate(vars.names.len());
            known.push(rest);
        } else if vars.rest || known.len() != vars.names.len() + 1 {
            return self.hand_over(at, &known);
        }
        self.state.note_call(self.code, at.0.exp, closure.exp);
        let body =
            self.state.world.apply_procedure(self.code, rator, closure, (&mut known[1..], at.1));
        Some(body.env)
    }

    #[inline(never)]
    pub(super) fn call_primitive(&mut self, at: At, rator: Value) -> Option<Value> {
        let Some(primitive) = as_primitive(rator) else { return self.hand_over(at, &[rator]) };
        let mut known = Values::from_slice(&[rator]);
        if self.names_primitive(at) {
            // Looking up a primitive's name is not a step. A call with no operands goes to the
            // rules.
            if at.0.parts.len() == 1 {
                return self.stop(at.0.exp, at.1, at.0.cost);
            }
            self.descent.refund(STEP + TICK);
        }
        self.gather(at, &mut known)?;
        let heap = &mut self.state.world.heap;
        let common = match known[1..] {
            [a] => of_one(primitive, a, heap),
            [a, b] => of_pair(primitive, a, b, heap),
            _ => None,
        };
        common.or_else(|| self.apply(at, primitive, &known, 1))
    }

    pub(super) fn names_primitive(&self, At(plan, env): At) -> bool {
        let Expr::Var(name) = self.code[plan.parts[0].exp] else { return false };
        self.state.world.lookup(env, name).and_then(|found| as_primitive(found.0)).is_some()
    }
}
