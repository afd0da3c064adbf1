//! The atoms that have no shortcut: those that allocate, hold a thunk, or are far away.

use super::cost::{STEP, TICK};
use super::evaluator::{Activation, FastEvaluator, Tail};
use super::part::lookup;
use crate::machine::control::{Control, Task};
use crate::runtime::env::Found;
use crate::runtime::{Env, Handle, Value};
use crate::syntax::Passing;
use crate::syntax::tree::{Expr, ExprId};

impl FastEvaluator<'_> {
    #[inline(never)]
    pub(super) fn other_atom(&mut self, form: Activation) -> Option<Tail> {
        let Activation { plan, env } = form;
        if let Expr::Const(constant) = &self.code[plan.exp] {
            return Some(Tail::Value(self.state.world.constant(self.code, constant)));
        }
        let Some(denoted) = self.apply_env(plan.exp, env) else {
            return self.stop(plan.exp, env, STEP);
        };
        match (denoted, self.state.world.contents(denoted)) {
            (Value::Loc(cell), thunk @ Value::Thunk(_)) => self.force(form, cell, thunk),
            (_, Value::Unassigned) => self.stop(plan.exp, env, STEP),
            (_, value) => Some(Tail::Value(value)),
        }
    }

    /// What `variable` denotes, as the rules find it.
    #[inline(always)]
    pub(super) fn apply_env(&mut self, variable: ExprId, env: Env) -> Option<Value> {
        let world = &mut self.state.world;
        let found = match self.code[variable] {
            Expr::Var(name) => world.apply_env(env, name),
            ref nameless => lookup(world, nameless, env),
        };
        Some(self.denoted(found?))
    }

    /// A procedure of a recursive frame is closed over that frame.
    #[inline(always)]
    pub(super) fn denoted(&mut self, (value, home): Found) -> Value {
        let Value::Unclosed(proc) = value else {
            return value;
        };
        let procedure = self.state.world.procedure(proc, home);
        self.state.world.denote(procedure)
    }

    /// Evaluates the thunk in `cell`. By need, the cell then keeps the value, which takes a step.
    fn force(&mut self, form: Activation, cell: Handle, thunk: Value) -> Option<Tail> {
        let world = &self.state.world;
        let Some(thunk) = world.thunk_of(thunk) else {
            return self.stop(form.plan.exp, form.env, STEP);
        };
        if world.semantics.language.choices().passing != Passing::Need {
            return Some(Tail::ValueOf(thunk.exp, thunk.env));
        }
        if !self.descent.pay(STEP + TICK) {
            self.state.control = Control::Eval(thunk.exp, thunk.env);
            return self.leave(form, Task::Remember, &[Value::Loc(cell)], 0);
        }
        let Some(value) = self.value_of(thunk.exp, thunk.env) else {
            return self.leave(form, Task::Remember, &[Value::Loc(cell)], STEP + TICK);
        };
        self.state.world.setref(cell, value);
        Some(Tail::Value(value))
    }
}
