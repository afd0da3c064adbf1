//! The calls of the later chapters: other ways of passing, dynamic scope, and methods.

use std::cell::Cell;

use super::cost::STEP;
use super::evaluator::{Activation, FastEvaluator, Values};
use super::part::Part;
use super::plan::{BodyPlan, Callee, FoundMethod, PlanKind};
use crate::machine::control::Control;
use crate::runtime::primitives::HARD_WORK;
use crate::runtime::{Closure, Env, Object, Scope, Value};
use crate::support::Name;
use crate::syntax::Passing;
use crate::syntax::classes::ClassId;
use crate::syntax::tree::ExprId;

impl FastEvaluator<'_> {
    /// Passes the operands of a call. The result is the procedure's body, and the body's environment.
    #[inline(never)]
    pub(super) fn other_call(
        &mut self,
        form: Activation,
        callee: Callee,
        passing: Passing,
    ) -> Option<(ExprId, Env)> {
        let Activation { plan, env } = form;
        let rator = match callee {
            Callee::RecursiveInCell(address)
                if let Some((Value::Unclosed(exp), env)) =
                    self.state.world.heap.at(env, address) =>
            {
                self.in_new_cell(Closure { exp, env })
            }
            Callee::Dynamic(name) if let Some(rator) = self.procedure_named(name, env) => rator,
            _ => self.operand(form, &plan.parts[0], [])?,
        };
        let Some(closure) = self.state.world.closure(rator) else {
            return self.hand_over(form, &[rator]);
        };
        let PlanKind::Proc(body_plan) = &self.plan(closure.exp, closure.env).kind else {
            return self.hand_over(form, &[rator]);
        };
        let outer = if self.state.world.semantics.scope == Scope::Dynamic {
            env
        } else {
            closure.env
        };
        let has_one_parameter = body_plan.in_rib == 1 || body_plan.in_cells == 1;
        if has_one_parameter && let [_, only] = &plan.parts[..] {
            let Some(value) = self.passed(only, env, passing) else {
                return self.wait(form, &[rator]);
            };
            return Some(self.enter(body_plan, &mut [value], outer));
        }
        let mut known = Values::from_slice(&[rator]);
        for part in &plan.parts[1..] {
            let value = self
                .passed(part, env, passing)
                .or_else(|| self.wait(form, &known))?;
            known.push(value);
        }
        if known.len() != self.code[body_plan.vars].names.len() + 1 {
            return self.hand_over(form, &known);
        }
        Some(self.enter(body_plan, &mut known[1..], outer))
    }

    /// The value of a variable under dynamic scope, if it is an object of the heap.
    #[inline(always)]
    fn procedure_named(&mut self, name: Name, env: Env) -> Option<Value> {
        let found = self.state.world.apply_env(env, name)?;
        let denoted = self.denoted(found);
        Some(self.state.world.contents(denoted)).filter(|value| matches!(value, Value::Object(_)))
    }

    /// `value-of-operand`
    #[inline(always)]
    fn passed(&mut self, part: &Part, env: Env, passing: Passing) -> Option<Value> {
        let is_variable = self.code[part.exp].is_variable();
        if passing == Passing::Value {
            return self.part(part, env);
        }
        let held = if passing.evaluates(is_variable) {
            self.part(part, env)?
        } else if !is_variable {
            self.state.world.thunk(part.exp, env)
        } else if let Some(cell @ Value::Loc(_)) = self.apply_env(part.exp, env) {
            return Some(cell);
        } else {
            // The variable is unbound, which the rules report.
            self.descent.refund(STEP);
            self.state.control = Control::Operand(part.exp, env);
            return None;
        };
        Some(Value::Loc(self.state.world.newref(held)))
    }

    #[inline(always)]
    fn enter(&mut self, body_plan: &BodyPlan, values: &mut [Value], env: Env) -> (ExprId, Env) {
        (body_plan.body, self.bind(body_plan, values, env))
    }

    /// Evaluates the operands and the object of a `send`. The result is the method's body, and the
    /// body's environment.
    #[inline(never)]
    pub(super) fn send(
        &mut self,
        form: Activation,
        name: Name,
        latest: &Cell<Option<FoundMethod>>,
    ) -> Option<(ExprId, Env)> {
        let mut known = Values::new();
        self.gather(form, &mut known)?;
        let operands = known.len() - 1;
        let object = known[operands];
        let Some(found) = self.method_for(object, name, operands, latest) else {
            return self.hand_over(form, &known);
        };
        // Each class that lacks the method takes one more step.
        let classes = &self.code.classes;
        let classes_passed = classes[found.class].depth - classes[found.host].depth;
        if !self.descent.pay(u64::from(classes_passed) * STEP) {
            return self.hand_over(form, &known);
        }
        latest.set(Some(found));
        let env = self.state.world.method_env(classes, found.host, object);
        let PlanKind::Proc(body_plan) = &self.plan(found.procedure, env).kind else {
            return None;
        };
        Some(self.enter(body_plan, &mut known[..operands], env))
    }

    /// The method that `object` answers with, unless calling it is an error or is hard work.
    #[inline(always)]
    fn method_for(
        &self,
        object: Value,
        name: Name,
        operands: usize,
        latest: &Cell<Option<FoundMethod>>,
    ) -> Option<FoundMethod> {
        let &Object::Fields { class, .. } = self.state.world.heap.object(object)? else {
            return None;
        };
        let found = match latest.get() {
            Some(found) if found.class == class => found,
            _ => self.find_method(class, name)?,
        };
        let (vars, _) = self.code.procedure(found.procedure)?;
        let has_few_fields = self.code.classes[found.host].field_count < HARD_WORK;
        (vars.names.len() == operands && has_few_fields).then_some(found)
    }

    #[cold]
    fn find_method(&self, class: ClassId, name: Name) -> Option<FoundMethod> {
        let classes = &self.code.classes;
        classes.ancestry(class).find_map(|host| {
            Some(FoundMethod {
                class,
                host,
                procedure: classes.method(host, name)?,
            })
        })
    }
}
