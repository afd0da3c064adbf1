//! The calls of the later chapters: other ways of passing, dynamic scope, and methods.

use std::cell::Cell;

use super::cost::STEP;
use super::evaluator::{At, Fast, Values};
use super::part::Part;
use super::plan::{BodyPlan, Callee, FoundMethod, PlanKind};
use crate::machine::control::Control;
use crate::runtime::primitives::HARD_WORK;
use crate::runtime::{Closure, Env, Object, Scope, Value};
use crate::support::Name;
use crate::syntax::Passing;
use crate::syntax::classes::ClassId;
use crate::syntax::tree::ExprId;

impl Fast<'_> {
    /// The body of the procedure, and its environment.
    #[inline(never)]
    pub(super) fn other_call(
        &mut self,
        at @ At(plan, env): At,
        callee: Callee,
        passing: Passing,
    ) -> Option<(ExprId, Env)> {
        let rator = match callee {
            Callee::RecursiveInCell(address)
                if let Some((Value::Unclosed(exp), env)) =
                    self.state.world.heap.at(env, address) =>
            {
                self.in_new_cell(Closure { exp, env })
            }
            Callee::Dynamic(name) if let Some(rator) = self.procedure_named(name, env) => rator,
            _ => self.operand(at, &plan.parts[0], [])?,
        };
        let Some(closure) = self.state.world.closure(rator) else {
            return self.hand_over(at, &[rator]);
        };
        let PlanKind::Proc(entry) = &self.plan(closure.exp, closure.env).shape else {
            return self.hand_over(at, &[rator]);
        };
        let outer =
            if self.state.world.semantics.scope == Scope::Dynamic { env } else { closure.env };
        if let ([_, only], 1) = (&plan.parts[..], entry.in_rib | entry.in_cells) {
            let Some(value) = self.passed(only, env, passing) else {
                return self.wait(at, &[rator]);
            };
            return Some(self.enter(entry, &mut [value], outer));
        }
        let mut known = Values::from_slice(&[rator]);
        for part in &plan.parts[1..] {
            let value = self.passed(part, env, passing).or_else(|| self.wait(at, &known))?;
            known.push(value);
        }
        if known.len() != self.code[entry.vars].names.len() + 1 {
            return self.hand_over(at, &known);
        }
        Some(self.enter(entry, &mut known[1..], outer))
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
        let held = match passing {
            Passing::Value => return self.part(part, env),
            _ if passing.evaluates(is_variable) => self.part(part, env)?,
            _ if !is_variable => self.state.world.thunk(part.exp, env),
            _ if let cell @ Some(Value::Loc(_)) = self.apply_env(part.exp, env) => return cell,
            _ => {
                self.descent.refund(STEP);
                self.state.control = Control::Operand(part.exp, env);
                return None;
            }
        };
        Some(Value::Loc(self.state.world.newref(held)))
    }

    #[inline(always)]
    fn enter(&mut self, entry: &BodyPlan, values: &mut [Value], env: Env) -> (ExprId, Env) {
        (entry.body, self.bind(entry, values, env))
    }

    #[inline(never)]
    pub(super) fn send(
        &mut self,
        at: At,
        name: Name,
        latest: &Cell<Option<FoundMethod>>,
    ) -> Option<(ExprId, Env)> {
        let mut known = Values::new();
        self.gather(at, &mut known)?;
        let (classes, operands) = (&self.code.classes, known.len() - 1);
        if let Some(&Object::Fields { class, .. }) = self.state.world.heap.object(known[operands])
            && let Some(found) = latest.get().filter(|found| found.class == class).or_else(|| self.find_method(class, name))
            && self.code.procedure(found.procedure).is_some_and(|(vars, _)| vars.names.len() == operands)
            && classes[found.host].field_count < HARD_WORK
            // Each class that lacks the method takes one more step.
            && self.descent.pay(u64::from(classes[class].depth - classes[found.host].depth) * STEP)
        {
            latest.set(Some(found));
            let env = self.state.world.method_env(classes, found.host, known[operands]);
            let PlanKind::Proc(entry) = &self.plan(found.procedure, env).shape else { return None };
            return Some(self.enter(entry, &mut known[..operands], env));
        }
        self.hand_over(at, &known)
    }

    #[cold]
    fn find_method(&self, class: ClassId, name: Name) -> Option<FoundMethod> {
        let classes = &self.code.classes;
        classes.ancestry(class).find_map(|host| {
            Some(FoundMethod { class, host, procedure: classes.method(host, name)? })
        })
    }
}
