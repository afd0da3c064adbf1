//! Evaluates each form. `None` means that the run was handed back to the rules; see `stopping`.

use super::cost::{Cost, STEP, TICK, allowance, split};
use super::evaluator::{At, Fast, Tail, Values};
use super::part::Part;
use super::plan::{BodyPlan, Plan, PlanKind, Plans};
use crate::machine::control::{Control, Task};
use crate::machine::descent::Descent;
use crate::machine::primitive;
use crate::machine::state::State;
use crate::runtime::env::Address;
use crate::runtime::primitives::HARD_WORK;
use crate::runtime::primitives::{of_one, of_two};
use crate::runtime::{Env, Heap, Primitive, Value};
use crate::syntax::tree::{Code, Expr, ExprId, Sequence};

#[inline(always)]
pub fn of_pair(primitive: Primitive, a: Value, b: Value, heap: &mut Heap) -> Option<Value> {
    if primitive == Primitive::Cons { Some(heap.cons(a, b)) } else { of_two(primitive, a, b, heap) }
}

impl<'a> Fast<'a> {
    /// Goes as far as it can from `(value-of exp env)`.
    pub fn descend(state: &'a mut State, code: &'a Code, plans: &'a Plans, exp: ExprId, env: Env) {
        let steps = state.until - state.steps;
        let has_threads = state.world.semantics.language.has_threads();
        let fuel =
            allowance(if has_threads { state.threads.steps_without_switch(steps) } else { steps });
        let descent = Descent::begin(&state.stacks, fuel);
        let mut fast = Fast { state, code, plans, table: plans.table(), descent };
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
            // Each of the commonest forms goes round the loop by itself, which keeps all in registers.
            match (&plan.shape, &plan.parts[..]) {
                (PlanKind::Call(callee, latest), [rator, rands @ ..]) => {
                    let (rator, closure) = match self.callee(at, *callee, rator)? {
                        (rator, Some(closure)) => (rator, closure),
                        (rator, None) => return self.call_primitive(at, rator),
                    };
                    (exp, env) = self.call(at, (rator, closure), latest, rands)?;
                }
                (PlanKind::If([then, otherwise], branches), [test]) => {
                    let (next, branch) = match self.operand(at, test, [])? {
                        Value::False => (otherwise, &branches[1]),
                        other if other != Value::True && self.is_strict() => {
                            return self.hand_over(at, &[other]);
                        }
                        _ => (then, &branches[0]),
                    };
                    match branch.value(&self.state.world, env) {
                        Some(value) if self.descent.pay(branch.cost) => return Some(value),
                        _ => exp = *next,
                    }
                }
                (&PlanKind::Operation(primitive), _) => return self.operation(at, primitive),
                (PlanKind::Proc(_), _) => return Some(self.state.world.procedure(exp, env)),
                (PlanKind::Atom, [atom])
                    if let Some(value) = atom.value(&self.state.world, env) =>
                {
                    return Some(value);
                }
                (PlanKind::Cond(bodies), _) => exp = self.cond(at, bodies)?,
                (&PlanKind::OtherCall(callee, passing), _) => {
                    (exp, env) = self.other_call(at, callee, passing)?
                }
                (PlanKind::Send(name, latest), _) => (exp, env) = self.send(at, *name, latest)?,
                (PlanKind::Let(entry), _) => (exp, env) = (entry.body, self.bind_parts(at, entry)?),
                (PlanKind::Cases(..), [key]) => (exp, env) = self.cases(at, key)?,
                _ => match self.other_form(at)? {
                    Tail::Value(value) => return Some(value),
                    Tail::ValueOf(body, inner) => (exp, env) = (body, inner),
                },
            }
        }
    }

    #[inline(never)]
    fn other_form(&mut self, at @ At(plan, env): At) -> Option<Tail> {
        match (&plan.shape, &plan.parts[..]) {
            (PlanKind::Atom, _) => self.other_atom(at),
            (&PlanKind::Sequence(kind, last), _) => self.sequence(at, kind, last),
            (PlanKind::Letrec, _) => self.letrec(at),
            (&PlanKind::Assign(target, address), [value]) => {
                self.assign(at, (target, address), value).map(Tail::Value)
            }
            _ => self.stop(plan.exp, env, plan.cost),
        }
    }

    #[inline(always)]
    pub(super) fn plan(&self, exp: ExprId, env: Env) -> &'a Plan {
        match self.table.get(exp.0 as usize).and_then(|plan| plan.get()) {
            Some(plan) => plan,
            None => self.make_plan(exp, env),
        }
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

    /// The environment of the body of a `let`.
    #[inline(never)]
    fn bind_parts(&mut self, at: At, entry: &BodyPlan) -> Option<Env> {
        let values = match (entry.in_rib, &at.0.parts[..]) {
            (1, [only]) => [self.operand(at, only, [])?, Value::Void],
            (2, [first, second]) => {
                let a = self.operand(at, first, [])?;
                [a, self.operand(at, second, [a])?]
            }
            _ => return self.long_let(at, entry),
        };
        Some(self.state.world.heap.rib(entry.names, values, at.1))
    }

    #[inline(never)]
    fn long_let(&mut self, at: At, entry: &BodyPlan) -> Option<Env> {
        let mut known = Values::new();
        self.gather(at, &mut known)?;
        Some(self.bind(entry, &mut known, at.1))
    }

    /// Binds the names of `entry`, of which there is one for each of `values`.
    #[inline(always)]
    pub(super) fn bind(&mut self, entry: &BodyPlan, values: &mut [Value], env: Env) -> Env {
        let world = &mut self.state.world;
        let mut cell =
            |value| if let Value::Loc(_) = value { value } else { Value::Loc(world.newref(value)) };
        let rib = match (entry.in_rib, entry.in_cells, &*values) {
            (1, _, &[a]) => [a, Value::Void],
            (2, _, &[a, b]) => [a, b],
            (_, 1, &[a]) => [cell(a), Value::Void],
            (_, 2, &[a, b]) => [cell(a), cell(b)],
            _ => return world.bind(self.code, &self.code[entry.vars], values, env),
        };
        world.heap.rib(entry.names, rib, env)
    }

    #[inline(always)]
    fn cases(&mut self, at: At, key: &Part) -> Option<(ExprId, Env)> {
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
                _ => return Some((entry.body, self.bind_fields(entry, key, at.1))),
            };
            return Some((entry.body, self.state.world.heap.rib(entry.names, values, at.1)));
        }
        self.hand_over::<()>(at, &[key]);
        None
    }

    #[inline(never)]
    fn bind_fields(&mut self, entry: &BodyPlan, record: Value, env: Env) -> Env {
        let (world, vars) = (&mut self.state.world, &self.code[entry.vars]);
        match world
            .heap
            .as_record(record)
            .map_or(&[][..], |record| &record.fields[..vars.names.len()])
        {
            &[a, b, c] => world.bind(self.code, vars, &mut [a, b, c], env),
            fields => {
                let mut values = Values::from_slice(fields);
                world.bind(self.code, vars, &mut values, env)
            }
        }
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

    /// The body of the first clause whose test holds.
    #[inline(always)]
    fn cond(&mut self, at: At, bodies: &[Option<ExprId>]) -> Option<ExprId> {
        for (index, test) in at.0.parts.iter().enumerate() {
            let value = self.in_turn(at, index, test, 0)?;
            let body = match value {
                Value::False if index + 1 < at.0.parts.len() => continue,
                Value::False => bodies.get(index + 1).copied().flatten(),
                Value::True => bodies[index],
                _ => bodies[index].filter(|_| !self.is_strict()),
            };
            if body.is_some() {
                return body;
            }
            self.state.control = Control::Return(value);
            return self.wait_in_turn(at, index, STEP + TICK);
        }
        None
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
