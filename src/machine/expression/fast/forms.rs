//! Evaluates each form. `None` means that the run was handed back to the rules; see `stopping`.

use super::cost::{Cost, STEP, TICK, allowance, split};
use super::evaluator::{At, Fast, Tail, Values};
use super::part::Part;
use super::plan::{BodyPlan, Plan, PlanKind, Plans};
use crate::machine::descent::Descent;
use crate::machine::expression::control::{Control, Task};
use crate::machine::expression::primitive;
use crate::machine::expression::state::State;
use crate::runtime::env::Address;
use crate::runtime::primitives::HARD_WORK;
use crate::runtime::primitives::{of_one, of_two};
use crate::runtime::{Env, Heap, Primitive, Value};
use crate::syntax::tree::{Code, Consequent, Expr, ExprId, Sequence};

#[inline(always)]
pub fn of_pair(primitive: Primitive, a: Value, b: Value, heap: &mut Heap) -> Option<Value> {
    if primitive == Primitive::Cons { Some(heap.cons(a, b)) } else { of_two(primitive, a, b, heap) }
}

impl<'a> Fast<'a> {
    /// Goes as far as it can from `(value-of exp env)`.
    pub fn descend(state: &'a mut State, code: &'a Code, plans: &'a Plans, exp: ExprId, env: Env) {
        let steps = state.until - state.steps;
        let has_threads = state.world.semantics.language.choices().has_threads;
        let fuel =
            allowance(if has_threads { state.threads.steps_without_switch(steps) } else { steps });
        let descent = Descent::begin(&state.stacks, fuel);
        let mut fast = Fast { state, code, plans, descent };
        match fast.value_of(exp, env) {
            Some(value) => fast.state.control = Control::Return(value),
            None => fast.descent.end(&mut fast.state.stacks),
        }
        let (steps, ticks) = split(fuel - fast.descent.fuel);
        state.steps += steps;
        if has_threads {
            state.steps += state.threads.take_ticks(ticks, state.world.semantics.time_slice);
        }
    }

    pub(super) fn value_of(&mut self, mut exp: ExprId, mut env: Env) -> Option<Value> {
        if self.descent.is_too_deep() {
            return self.stop(exp, env, 0);
        }
        loop {
            let plan = self.plan(exp, env);
            if !self.descent.pay(plan.cost) {
                return self.stop(exp, env, 0);
            }
            let at = At(plan, env);
            let next = match (&plan.shape, &plan.parts[..]) {
                (PlanKind::Atom, [atom]) => match atom.value(&self.state.world, env) {
                    None => self.other_atom(at)?,
                    found => return found,
                },
                (&PlanKind::Operation(primitive), _) => return self.operation(at, primitive),
                (&PlanKind::If(then, otherwise), [test]) => match self.operand(at, test, [])? {
                    Value::False => Tail::ValueOf(otherwise, env),
                    Value::True => Tail::ValueOf(then, env),
                    other if self.is_strict() => return self.hand_over(at, &[other]),
                    _ => Tail::ValueOf(then, env),
                },
                (&PlanKind::Call(callee), [rator, rands @ ..]) => {
                    self.call(at, callee, rator, rands)?
                }
                (&PlanKind::OtherCall(passing), _) => self.other_call(at, passing)?,
                (PlanKind::Send(name, latest), _) => self.send(at, *name, latest)?,
                (PlanKind::Let(entry), _) => self.bind_parts(at, entry)?,
                (PlanKind::Proc(_), _) => return Some(self.state.world.procedure(exp, env)),
                (PlanKind::Cases(..), [key]) => self.cases(at, key)?,
                (PlanKind::Cond, _) => self.cond(at)?,
                (&PlanKind::Sequence(kind, last), _) => self.sequence(at, kind, last)?,
                (PlanKind::Letrec, _) => self.letrec(at)?,
                (&PlanKind::Assign(target, address), [value]) => {
                    return self.assign(at, (target, address), value);
                }
                _ => return self.stop(exp, env, plan.cost),
            };
            match next {
                Tail::Value(value) => return Some(value),
                Tail::ValueOf(body, inner) => (exp, env) = (body, inner),
            }
        }
    }

    #[inline(always)]
    pub(super) fn plan(&self, exp: ExprId, env: Env) -> &'a Plan {
        self.plans.known(exp).unwrap_or_else(|| self.make_plan(exp, env))
    }

    #[cold]
    #[inline(never)]
    fn make_plan(&self, exp: ExprId, env: Env) -> &'a Plan {
        self.plans.make(self.code, &self.state.world, exp, env)
    }

    fn is_strict(&self) -> bool {
        self.state.world.semantics.language.choices().tests_are_strict
    }

    #[inline(always)]
    pub(super) fn part(&mut self, part: &Part, env: Env) -> Option<Value> {
        let Some(way) = &part.way else { return self.value_of(part.exp, env) };
        way.value(&self.state.world, env).or_else(|| self.part_by_steps(part, env))
    }

    #[cold]
    #[inline(never)]
    fn part_by_steps(&mut self, part: &Part, env: Env) -> Option<Value> {
        self.descent.refund(part.cost);
        self.value_of(part.exp, env)
    }

    /// The value of the part that follows those that are `known`.
    #[inline(always)]
    pub(super) fn operand<const N: usize>(
        &mut self,
        at: At,
        part: &Part,
        known: [Value; N],
    ) -> Option<Value> {
        match (self.part(part, at.1), &known[..]) {
            (Some(value), _) => Some(value),
            // The values are passed one by one, so that they can stay in registers until here.
            (None, &[a]) => self.wait_with_one(at, a),
            (None, &[a, b]) => self.wait_with_two(at, a, b),
            (None, _) => self.wait(at, &[]),
        }
    }

    /// Adds the values of the other parts to those that are `known`.
    #[inline(always)]
    pub(super) fn gather(&mut self, at: At, known: &mut Values) -> Option<()> {
        for part in &at.0.parts[known.len()..] {
            let value = self.part(part, at.1).or_else(|| self.wait(at, known))?;
            known.push(value);
        }
        Some(())
    }

    #[inline(always)]
    fn operation(&mut self, at: At, primitive: Primitive) -> Option<Value> {
        match &at.0.parts[..] {
            [only] => {
                let a = self.operand(at, only, [])?;
                of_one(primitive, a, &self.state.world.heap)
                    .or_else(|| self.apply_to_one(at, primitive, a))
            }
            [first, second] => {
                let a = self.operand(at, first, [])?;
                let b = self.operand(at, second, [a])?;
                match of_pair(primitive, a, b, &mut self.state.world.heap) {
                    None => self.apply_to_two(at, primitive, a, b),
                    common => common,
                }
            }
            _ => self.long_operation(at, primitive),
        }
    }

    #[inline(never)]
    fn long_operation(&mut self, at: At, primitive: Primitive) -> Option<Value> {
        let mut known = Values::new();
        self.gather(at, &mut known)?;
        match primitive {
            Primitive::Record
                if let record @ Some(_) = self.state.world.heap.add_record(&known) =>
            {
                record
            }
            _ => self.apply(at, primitive, &known, 0),
        }
    }

    #[cold]
    #[inline(never)]
    fn apply_to_one(&mut self, at: At, primitive: Primitive, a: Value) -> Option<Value> {
        self.apply(at, primitive, &[a], 0)
    }

    #[cold]
    #[inline(never)]
    fn apply_to_two(&mut self, at: At, primitive: Primitive, a: Value, b: Value) -> Option<Value> {
        self.apply(at, primitive, &[a, b], 0)
    }

    /// Applies any primitive to the values `known`, without the first `skip`.
    #[inline(never)]
    pub(super) fn apply(
        &mut self,
        at: At,
        primitive: Primitive,
        known: &[Value],
        skip: usize,
    ) -> Option<Value> {
        match primitive::apply(&mut self.state.world, primitive, &known[skip..]) {
            Ok((value, effort)) if effort <= HARD_WORK => Some(value),
            Ok((value, _)) => {
                (self.state.control, self.state.until) = (Control::Return(value), 0);
                None
            }
            Err(_) => self.hand_over(at, known),
        }
    }

    #[inline(never)]
    fn bind_parts(&mut self, at: At, entry: &BodyPlan) -> Option<Tail> {
        let values = match (entry.in_rib, &at.0.parts[..]) {
            (1, [only]) => [self.operand(at, only, [])?, Value::Void],
            (2, [first, second]) => {
                let a = self.operand(at, first, [])?;
                [a, self.operand(at, second, [a])?]
            }
            _ => return self.long_let(at, entry),
        };
        Some(Tail::ValueOf(entry.body, self.state.world.heap.rib(entry.names, values, at.1)))
    }

    #[inline(never)]
    fn long_let(&mut self, at: At, entry: &BodyPlan) -> Option<Tail> {
        let mut known = Values::new();
        self.gather(at, &mut known)?;
        Some(self.enter(entry, &mut known, at.1))
    }

    pub(super) fn bind(&mut self, entry: &BodyPlan, values: &mut [Value], env: Env) -> Tail {
        let env = self.state.world.bind(self.code, &self.code[entry.vars], values, env);
        Tail::ValueOf(entry.body, env)
    }

    #[inline(never)]
    fn cases(&mut self, at: At, key: &Part) -> Option<Tail> {
        let key = self.operand(at, key, [])?;
        if let (PlanKind::Cases(family, clauses), Some(record)) =
            (&at.0.shape, self.state.world.heap.as_record(key))
            && record.family == *family
            && let Some((_, entry)) =
                clauses.iter().find(|clause| clause.0.is_none_or(|tag| tag == record.tag))
        {
            let values = match (entry.in_rib, record.fields) {
                (1, &[a]) => [a, Value::Void],
                (2, &[a, b]) => [a, b],
                (_, fields) => {
                    let mut values =
                        Values::from_slice(&fields[..self.code[entry.vars].names.len()]);
                    return Some(self.bind(entry, &mut values, at.1));
                }
            };
            let env = self.state.world.heap.rib(entry.names, values, at.1);
            return Some(Tail::ValueOf(entry.body, env));
        }
        self.hand_over(at, &[key])
    }

    /// Evaluates the part at `index` of a `cond` or a sequence, and counts the step that follows
    /// it. A sequence takes a tick `before` each part.
    #[inline(always)]
    fn in_turn(&mut self, at: At, index: usize, part: &Part, before: Cost) -> Option<Value> {
        self.descent.fuel -= before;
        if !self.descent.pay(part.cost + STEP + TICK) {
            self.stop::<()>(part.exp, at.1, 0);
            return self.wait_in_turn(at, index, 0);
        }
        self.part(part, at.1).or_else(|| self.wait_in_turn(at, index, STEP + TICK))
    }

    #[inline(always)]
    fn cond(&mut self, at: At) -> Option<Tail> {
        let Expr::Cond(clauses) = &self.code[at.0.exp] else {
            return self.stop(at.0.exp, at.1, STEP);
        };
        for (index, test) in at.0.parts.iter().enumerate() {
            let value = self.in_turn(at, index, test, 0)?;
            let (holds, is_boolean) =
                (value != Value::False, matches!(value, Value::True | Value::False));
            match clauses[index].then {
                _ if !holds && index + 1 < clauses.len() => continue,
                Consequent::Body(body) if holds && (is_boolean || !self.is_strict()) => {
                    return Some(Tail::ValueOf(body, at.1));
                }
                _ => {
                    self.state.control = Control::Return(value);
                    return self.wait_in_turn(at, index, STEP + TICK);
                }
            }
        }
        let otherwise = clauses.last()?.then.expr();
        Some(otherwise.map_or(Tail::Value(Value::Void), |body| Tail::ValueOf(body, at.1)))
    }

    #[inline(never)]
    fn sequence(&mut self, at: At, kind: Sequence, last: ExprId) -> Option<Tail> {
        for (index, part) in at.0.parts.iter().enumerate() {
            let value = self.in_turn(at, index, part, TICK)?;
            if kind != Sequence::Begin && (value == Value::False) == (kind == Sequence::And) {
                return Some(Tail::Value(value));
            }
        }
        Some(Tail::ValueOf(last, at.1))
    }

    #[inline(never)]
    fn letrec(&mut self, At(&Plan { exp, .. }, env): At) -> Option<Tail> {
        let Expr::Letrec { vars, inits, body } = &self.code[exp] else {
            return self.stop(exp, env, STEP);
        };
        let procedures: Values = inits.iter().map(|&init| Value::Unclosed(init)).collect();
        let env = self.state.world.extend(&self.code[*vars].names, &procedures, env);
        Some(Tail::ValueOf(*body, env))
    }

    #[inline(never)]
    fn assign(
        &mut self,
        at @ At(plan, env): At,
        target: (ExprId, Option<Address>),
        value: &Part,
    ) -> Option<Value> {
        let found = match target {
            (_, Some(address)) => self.state.world.heap.at(env, address),
            (variable, None) => self.state.world.apply_env(env, self.code[variable].name()),
        };
        let cell = match found {
            Some((Value::Loc(cell), _)) if self.state.world.peek(cell) != Value::Unassigned => cell,
            _ => return self.stop(plan.exp, env, plan.cost),
        };
        let Some(value) = self.part(value, env) else {
            return self.leave(at, Task::START, &[Value::Loc(cell)], STEP + TICK);
        };
        self.state.world.setref(cell, value);
        Some(self.state.world.semantics.language.choices().assigned.into())
    }
}
