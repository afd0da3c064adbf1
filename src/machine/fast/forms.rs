//! Evaluates each form. `None` means that the run was handed back to the rules; see `stopping`.

use super::cost::{Cost, STEP, TICK, allowance, split};
use super::evaluator::{Activation, FastEvaluator, Tail, Values};
use super::part::Part;
use super::plan::{BodyPlan, Plan, PlanKind, Plans};
use crate::machine::control::{Control, Task};
use crate::machine::descent::Descent;
use crate::machine::primitive;
use crate::machine::state::State;
use crate::runtime::env::Address;
use crate::runtime::primitives::{HARD_WORK, of_one, of_two};
use crate::runtime::{Env, Heap, Primitive, Value};
use crate::syntax::tree::{Code, Expr, ExprId, Sequence};

/// The common cases of a primitive of two operands, which cannot fail.
#[inline(always)]
pub fn of_pair(primitive: Primitive, a: Value, b: Value, heap: &mut Heap) -> Option<Value> {
    if primitive == Primitive::Cons {
        Some(heap.cons(a, b))
    } else {
        of_two(primitive, a, b, heap)
    }
}

impl<'a> FastEvaluator<'a> {
    /// Goes as far as it can from `(value-of exp env)`.
    pub fn descend(state: &'a mut State, code: &'a Code, plans: &'a Plans, exp: ExprId, env: Env) {
        let steps = state.until - state.steps;
        let has_threads = state.world.semantics.language.has_threads();
        let fuel = allowance(if has_threads {
            state.threads.steps_without_switch(steps)
        } else {
            steps
        });
        let descent = Descent::begin(&state.stacks, fuel);
        let mut fast = FastEvaluator {
            state,
            code,
            plans,
            table: plans.table(),
            descent,
        };
        match fast.value_of(exp, env) {
            Some(value) => fast.state.control = Control::Return(value),
            None => fast.descent.end(&mut fast.state.stacks),
        }
        let (steps, ticks) = split(fuel - fast.descent.fuel);
        state.steps += steps;
        if has_threads {
            state.steps += state
                .threads
                .take_ticks(ticks, state.world.semantics.time_slice);
        }
    }

    /// Evaluates `exp`, and goes round again for whatever is in its tail position.
    pub(super) fn value_of(&mut self, mut exp: ExprId, mut env: Env) -> Option<Value> {
        if self.descent.is_too_deep() {
            return self.stop(exp, env, 0);
        }
        loop {
            let plan = self.plan(exp, env);
            if !self.descent.pay(plan.cost) {
                return self.stop(exp, env, 0);
            }
            let form = Activation { plan, env };
            // Each of the commonest forms goes round the loop by itself, which keeps all in registers.
            match (&plan.kind, &plan.parts[..]) {
                (PlanKind::Call(callee, latest), [rator, rands @ ..]) => {
                    let (rator, closure) = match self.callee(form, *callee, rator)? {
                        (rator, Some(closure)) => (rator, closure),
                        (rator, None) => return self.call_primitive(form, rator),
                    };
                    (exp, env) = self.call(form, (rator, closure), latest, rands)?;
                }
                (PlanKind::If([then, otherwise], branches), [test]) => {
                    let (next, branch) = match self.operand(form, test, [])? {
                        Value::False => (otherwise, &branches[1]),
                        other if other != Value::True && self.is_strict() => {
                            return self.hand_over(form, &[other]);
                        }
                        _ => (then, &branches[0]),
                    };
                    match branch.value(&self.state.world, env) {
                        Some(value) if self.descent.pay(branch.cost) => return Some(value),
                        _ => exp = *next,
                    }
                }
                (&PlanKind::Operation(primitive), _) => return self.operation(form, primitive),
                (PlanKind::Proc(_), _) => return Some(self.state.world.procedure(exp, env)),
                (PlanKind::Atom, [atom])
                    if let Some(value) = atom.value(&self.state.world, env) =>
                {
                    return Some(value);
                }
                (PlanKind::Cond(bodies), _) => exp = self.cond(form, bodies)?,
                (&PlanKind::OtherCall(callee, passing), _) => {
                    (exp, env) = self.other_call(form, callee, passing)?;
                }
                (PlanKind::Send(name, latest), _) => (exp, env) = self.send(form, *name, latest)?,
                (PlanKind::Let(body_plan), _) => {
                    env = self.bind_parts(form, body_plan)?;
                    exp = body_plan.body;
                }
                (PlanKind::Cases(..), [key]) => (exp, env) = self.cases(form, key)?,
                _ => match self.other_form(form)? {
                    Tail::Value(value) => return Some(value),
                    Tail::ValueOf(body, inner) => (exp, env) = (body, inner),
                },
            }
        }
    }

    /// The rarer forms, which are kept out of the loop so that it stays small.
    #[inline(never)]
    fn other_form(&mut self, form: Activation) -> Option<Tail> {
        let Activation { plan, env } = form;
        match (&plan.kind, &plan.parts[..]) {
            (PlanKind::Atom, _) => self.other_atom(form),
            (&PlanKind::Sequence(kind, last), _) => self.sequence(form, kind, last),
            (PlanKind::Letrec, _) => self.letrec(form),
            (&PlanKind::Assign(target, address), [value]) => {
                self.assign(form, target, address, value).map(Tail::Value)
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
        self.state
            .world
            .semantics
            .language
            .choices()
            .tests_are_strict
    }

    /// The value of a part, by its shortcut if it has one that works.
    #[inline(always)]
    pub(super) fn part(&mut self, part: &Part, env: Env) -> Option<Value> {
        let Some(shortcut) = &part.shortcut else {
            return self.value_of(part.exp, env);
        };
        shortcut
            .value(&self.state.world, env)
            .or_else(|| self.part_by_steps(part, env))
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
        form: Activation,
        part: &Part,
        known: [Value; N],
    ) -> Option<Value> {
        match (self.part(part, form.env), &known[..]) {
            (Some(value), _) => Some(value),
            // The values are passed one by one, so that they can stay in registers until here.
            (None, &[a]) => self.wait_with_one(form, a),
            (None, &[a, b]) => self.wait_with_two(form, a, b),
            (None, _) => self.wait(form, &[]),
        }
    }

    /// Adds the values of the other parts to those that are `known`.
    #[inline(always)]
    pub(super) fn gather(&mut self, form: Activation, known: &mut Values) -> Option<()> {
        for part in &form.plan.parts[known.len()..] {
            let value = self
                .part(part, form.env)
                .or_else(|| self.wait(form, known))?;
            known.push(value);
        }
        Some(())
    }

    #[inline(always)]
    fn operation(&mut self, form: Activation, primitive: Primitive) -> Option<Value> {
        match &form.plan.parts[..] {
            [only] => {
                let value = self.operand(form, only, [])?;
                of_one(primitive, value, &self.state.world.heap)
                    .or_else(|| self.apply_to_one(form, primitive, value))
            }
            [first, second] => {
                let left = self.operand(form, first, [])?;
                let right = self.operand(form, second, [left])?;
                match of_pair(primitive, left, right, &mut self.state.world.heap) {
                    None => self.apply_to_two(form, primitive, left, right),
                    common => common,
                }
            }
            _ => self.long_operation(form, primitive),
        }
    }

    #[inline(never)]
    fn long_operation(&mut self, form: Activation, primitive: Primitive) -> Option<Value> {
        let mut known = Values::new();
        self.gather(form, &mut known)?;
        if primitive == Primitive::Record
            && let Some(record) = self.state.world.heap.add_record(&known)
        {
            return Some(record);
        }
        self.apply(form, primitive, &known, 0)
    }

    #[cold]
    #[inline(never)]
    fn apply_to_one(&mut self, form: Activation, primitive: Primitive, a: Value) -> Option<Value> {
        self.apply(form, primitive, &[a], 0)
    }

    #[cold]
    #[inline(never)]
    fn apply_to_two(
        &mut self,
        form: Activation,
        primitive: Primitive,
        a: Value,
        b: Value,
    ) -> Option<Value> {
        self.apply(form, primitive, &[a, b], 0)
    }

    /// Applies any primitive to the values `known`, without the first `skip`.
    #[inline(never)]
    pub(super) fn apply(
        &mut self,
        form: Activation,
        primitive: Primitive,
        known: &[Value],
        skip: usize,
    ) -> Option<Value> {
        match primitive::apply(&mut self.state.world, primitive, &known[skip..]) {
            Ok((value, effort)) if effort <= HARD_WORK => Some(value),
            Ok((value, _)) => {
                // After hard work the run pauses, so that its limits are checked.
                self.state.control = Control::Return(value);
                self.state.until = 0;
                None
            }
            Err(_) => self.hand_over(form, known),
        }
    }

    /// The environment of the body of a `let`.
    #[inline(never)]
    fn bind_parts(&mut self, form: Activation, body_plan: &BodyPlan) -> Option<Env> {
        let values = match (body_plan.in_rib, &form.plan.parts[..]) {
            (1, [only]) => [self.operand(form, only, [])?, Value::Void],
            (2, [first, second]) => {
                let a = self.operand(form, first, [])?;
                [a, self.operand(form, second, [a])?]
            }
            _ => return self.long_let(form, body_plan),
        };
        Some(self.state.world.heap.rib(body_plan.names, values, form.env))
    }

    #[inline(never)]
    fn long_let(&mut self, form: Activation, body_plan: &BodyPlan) -> Option<Env> {
        let mut known = Values::new();
        self.gather(form, &mut known)?;
        Some(self.bind(body_plan, &mut known, form.env))
    }

    /// Binds the names of `entry`, of which there is one for each of `values`.
    #[inline(always)]
    pub(super) fn bind(&mut self, body_plan: &BodyPlan, values: &mut [Value], env: Env) -> Env {
        let world = &mut self.state.world;
        let mut cell = |value| {
            if let Value::Loc(_) = value {
                value
            } else {
                Value::Loc(world.newref(value))
            }
        };
        let rib = match (body_plan.in_rib, body_plan.in_cells, &*values) {
            (1, _, &[a]) => [a, Value::Void],
            (2, _, &[a, b]) => [a, b],
            (_, 1, &[a]) => [cell(a), Value::Void],
            (_, 2, &[a, b]) => [cell(a), cell(b)],
            _ => return world.bind(self.code, &self.code[body_plan.vars], values, env),
        };
        world.heap.rib(body_plan.names, rib, env)
    }

    #[inline(always)]
    fn cases(&mut self, form: Activation, key: &Part) -> Option<(ExprId, Env)> {
        let key = self.operand(form, key, [])?;
        if let (PlanKind::Cases(family, clauses), Some(record)) =
            (&form.plan.kind, self.state.world.heap.as_record(key))
            && record.family == *family
            && let Some((_, body_plan)) = clauses
                .iter()
                .find(|(tag, _)| tag.is_none_or(|tag| tag == record.tag))
        {
            let values = match (body_plan.in_rib, record.fields) {
                (1, &[a]) => [a, Value::Void],
                (2, &[a, b]) => [a, b],
                _ => return Some((body_plan.body, self.bind_fields(body_plan, key, form.env))),
            };
            return Some((
                body_plan.body,
                self.state.world.heap.rib(body_plan.names, values, form.env),
            ));
        }
        self.hand_over(form, &[key])
    }

    #[inline(never)]
    fn bind_fields(&mut self, body_plan: &BodyPlan, record: Value, env: Env) -> Env {
        let world = &mut self.state.world;
        let vars = &self.code[body_plan.vars];
        let fields = match world.heap.as_record(record) {
            Some(record) => &record.fields[..vars.names.len()],
            None => &[],
        };
        match fields {
            // Three fields are common, as in `let-exp` and `if-exp`, and an array is quicker.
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
    fn in_turn(
        &mut self,
        form: Activation,
        index: usize,
        part: &Part,
        before: Cost,
    ) -> Option<Value> {
        self.descent.fuel -= before;
        if !self.descent.pay(part.cost + STEP + TICK) {
            self.stop::<()>(part.exp, form.env, 0);
            return self.wait_in_turn(form, index, 0);
        }
        self.part(part, form.env)
            .or_else(|| self.wait_in_turn(form, index, STEP + TICK))
    }

    /// The body of the first clause whose test holds.
    #[inline(always)]
    fn cond(&mut self, form: Activation, bodies: &[Option<ExprId>]) -> Option<ExprId> {
        for (index, test) in form.plan.parts.iter().enumerate() {
            let value = self.in_turn(form, index, test, 0)?;
            let body = match value {
                Value::False if index + 1 < form.plan.parts.len() => continue,
                Value::False => bodies.get(index + 1).copied().flatten(),
                Value::True => bodies[index],
                _ if self.is_strict() => None,
                _ => bodies[index],
            };
            if body.is_some() {
                return body;
            }
            self.state.control = Control::Return(value);
            return self.wait_in_turn(form, index, STEP + TICK);
        }
        None
    }

    #[inline(never)]
    fn sequence(&mut self, form: Activation, kind: Sequence, last: ExprId) -> Option<Tail> {
        for (index, part) in form.plan.parts.iter().enumerate() {
            let value = self.in_turn(form, index, part, TICK)?;
            let ends_here = match kind {
                Sequence::Begin => false,
                Sequence::And => value == Value::False,
                Sequence::Or => value != Value::False,
            };
            if ends_here {
                return Some(Tail::Value(value));
            }
        }
        Some(Tail::ValueOf(last, form.env))
    }

    #[inline(never)]
    fn letrec(&mut self, Activation { plan, env }: Activation) -> Option<Tail> {
        let exp = plan.exp;
        let Expr::Letrec { vars, inits, body } = &self.code[exp] else {
            return self.stop(exp, env, STEP);
        };
        let procedures: Values = inits.iter().map(|&init| Value::Unclosed(init)).collect();
        let env = self
            .state
            .world
            .extend(&self.code[*vars].names, &procedures, env);
        Some(Tail::ValueOf(*body, env))
    }

    /// `set variable = value`. The variable has an `address` if it is local.
    #[inline(never)]
    fn assign(
        &mut self,
        form: Activation,
        variable: ExprId,
        address: Option<Address>,
        value: &Part,
    ) -> Option<Value> {
        let Activation { plan, env } = form;
        let found = match address {
            Some(address) => self.state.world.heap.at(env, address),
            None => self.state.world.apply_env(env, self.code[variable].name()),
        };
        let cell = match found {
            Some((Value::Loc(cell), _)) if self.state.world.peek(cell) != Value::Unassigned => cell,
            _ => return self.stop(plan.exp, env, plan.cost),
        };
        let Some(value) = self.part(value, env) else {
            return self.leave(form, Task::START, &[Value::Loc(cell)], STEP + TICK);
        };
        self.state.world.setref(cell, value);
        Some(
            self.state
                .world
                .semantics
                .language
                .choices()
                .assigned
                .into(),
        )
    }
}
