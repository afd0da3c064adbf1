//! Speed, for a run that nobody watches.
//!
//! This module knows the common forms. It takes several of their steps at once, counted as the
//! steps that they are, and hands everything else to the rules, errors included. Property tests
//! hold its results and step counts equal to theirs, and the machine works without it.

mod plan;
mod shortcut;

pub use plan::Plans;
use shortcut::Shortcuts;

use super::control::{Control, Frame, Task};
use super::rules::{self, as_primitive, enter_clause};
use super::state::State;
use crate::runtime::primitives::{of_one, of_two};
use crate::runtime::{Env, Outcome, Scope, Value};
use crate::syntax::tree::{Code, Consequent, Expr, ExprId, LetStyle, Sequence};
use crate::syntax::{Choices, Passing, Primitive};

/// Takes steps until the state says to pause.
pub fn run(state: &mut State, code: &Code, plans: &Plans) -> Outcome<()> {
    let semantics = state.world.semantics;
    let language = semantics.language.choices();
    let is_usable = semantics.scope == Scope::Lexical && !language.has_threads;
    let mut fast = Fast { state, code, plans, language };
    loop {
        while let Control::Return(value) = fast.state.control {
            // A frame that has been captured is left to the rules, which know of its copy.
            let is_own = fast.state.captured.len() < fast.state.stacks.continuation.len();
            match fast.state.stacks.continuation.pop_if(|_| is_usable && is_own) {
                Some(frame) => {
                    fast.state.stacks.operands.push(value);
                    if !fast.go_on(frame) {
                        rules::resume(fast.state, code, frame);
                    }
                }
                None => rules::apply_cont(fast.state, code, value),
            }
        }
        let control = fast.state.control;
        match control {
            _ if fast.state.steps >= fast.state.until => return Ok(()),
            Control::Done(_) => return Ok(()),
            Control::Eval(exp, env) if is_usable && fast.start(exp, env) => {}
            _ => rules::fire(fast.state, code)?,
        }
    }
}

struct Fast<'a> {
    state: &'a mut State,
    code: &'a Code,
    plans: &'a Plans,
    language: Choices,
}

impl Fast<'_> {
    /// Each of these says whether it did the work. If not, the rules go on from where it stopped.
    #[inline(always)]
    fn start(&mut self, exp: ExprId, env: Env) -> bool {
        let mut frame = self.state.new_frame(exp, env);
        match &self.code[exp] {
            Expr::Operator { operator, .. } => frame.task = Task::Primitive(operator.primitive()),
            Expr::Call { parts, .. } if self.language.passing == Passing::Value => {
                if self.language.primitives_are_values
                    && let Some(primitive) =
                        self.shortcuts().denoted(parts[0], env).and_then(as_primitive)
                {
                    (frame.task, frame.index) = (Task::Primitive(primitive), 1);
                }
            }
            Expr::If { .. }
            | Expr::Cases { .. }
            | Expr::Let {
                style: LetStyle::Parallel | LetStyle::Star | LetStyle::StarRest, ..
            } => {}
            Expr::Cond(clauses) if clauses.first().is_some_and(|first| first.test.is_some()) => {}
            Expr::Sequence { kind: Sequence::Begin, parts } if parts.len() > 1 => {}
            Expr::Assign { target, .. } => match self.shortcuts().denoted(*target, env) {
                Some(cell @ Value::Loc(_)) => self.state.stacks.operands.push(cell),
                _ => return false,
            },
            _ => {
                let Some(value) = self.simple(exp, env) else { return false };
                self.state.control = Control::Return(value);
                return true;
            }
        }
        self.state.steps += 1;
        if !self.go_on(frame) {
            rules::resume(self.state, self.code, frame);
        }
        true
    }

    #[inline(always)]
    fn go_on(&mut self, frame: Frame) -> bool {
        let (code, base) = (self.code, frame.base as usize);
        match (frame.task, &code[frame.form]) {
            (
                Task::Primitive(primitive),
                Expr::Operator { operands: parts, .. } | Expr::Call { parts, .. },
            ) => {
                !self.gather(frame, &parts[frame.index as usize..])
                    || self.primitive(frame, primitive)
            }
            (Task::Form, Expr::Call { parts, .. }) if self.language.passing == Passing::Value => {
                if self.state.stacks.operands.len() == base && !self.gather(frame, &parts[..1]) {
                    return true;
                }
                self.state.world.is_procedure(self.state.stacks.operands[base])
                    && (!self.gather(frame, parts) || self.call(frame))
            }
            (_, &Expr::If { test, then, otherwise, .. }) => {
                !self.gather(frame, &[test])
                    || match self.state.stacks.operands[base] {
                        Value::True => self.reduce(frame, Control::Eval(then, frame.env)),
                        Value::False => self.reduce(frame, Control::Eval(otherwise, frame.env)),
                        _ => false,
                    }
            }
            (_, Expr::Let { style, vars, inits, body })
                if !matches!(style, LetStyle::Unpack | LetStyle::Reference) =>
            {
                if self.gather(frame, inits) {
                    let values = &mut self.state.stacks.operands[base..];
                    let env = self.state.world.bind(code, &code[*vars], values, frame.env);
                    self.state.stacks.operands.truncate(base);
                    self.state.control = Control::Eval(*body, env);
                }
                true
            }
            (_, Expr::Cases { key, family, clauses }) => {
                !self.gather(frame, &[*key])
                    || self.state.steps < self.state.until && {
                        let key = (self.state.stacks.operands[base], *family);
                        let entered = enter_clause(self.state, code, key, clauses, frame.env);
                        entered
                            .is_some_and(|(body, env)| self.reduce(frame, Control::Eval(body, env)))
                    }
            }
            (Task::Form, Expr::Cond(clauses)) => {
                let clause = clauses[frame.index as usize];
                !self.gather(frame, clause.test.as_slice())
                    || match (self.state.stacks.operands[base], clause.then) {
                        (Value::True, Consequent::Body(body)) => {
                            self.reduce(frame, Control::Eval(body, frame.env))
                        }
                        _ => false,
                    }
            }
            (_, Expr::Sequence { kind: Sequence::Begin, parts }) => {
                let parts = &parts[frame.index as usize..];
                !self.gather(frame, &parts[..1])
                    || parts.len() == 2 && self.reduce(frame, Control::Eval(parts[1], frame.env))
            }
            (_, &Expr::Assign { target, value }) => {
                !self.gather(frame, &[target, value]) || self.assign(frame)
            }
            _ => false,
        }
    }

    /// Gives `parts` their values, and says whether all have them. If not, one is awaited.
    #[inline(always)]
    fn gather(&mut self, frame: Frame, parts: &[ExprId]) -> bool {
        for &part in &parts[self.state.stacks.operands.len() - frame.base as usize..] {
            let Some(value) = self.simple(part, frame.env) else {
                self.state.stacks.continuation.push(frame);
                self.state.control = Control::Eval(part, frame.env);
                return false;
            };
            self.state.stacks.operands.push(value);
        }
        true
    }

    #[inline(always)]
    fn shortcuts(&self) -> Shortcuts<'_> {
        Shortcuts { world: &self.state.world, code: self.code, plans: self.plans }
    }

    /// The value of `exp`, if it has a plan and there are steps left for it.
    #[inline(always)]
    fn simple(&mut self, exp: ExprId, env: Env) -> Option<Value> {
        let plan = self.plans.of(exp);
        let steps = self.state.steps + u64::from(plan.steps);
        if plan.steps == 0 || steps > self.state.until {
            return None;
        }
        let value = match self.shortcuts().value(plan, env)? {
            (Value::Unclosed(_), _) if self.language.variables_are_cells => return None,
            (Value::Unclosed(proc), home) => self.state.world.procedure(proc, home),
            (value, _) => value,
        };
        self.state.steps = steps;
        Some(value)
    }

    #[inline(always)]
    fn primitive(&mut self, frame: Frame, primitive: Primitive) -> bool {
        let heap = &mut self.state.world.heap;
        let value = match self.state.stacks.operands[frame.base as usize..] {
            [a] => of_one(primitive, a, heap),
            [a, b] if primitive == Primitive::Cons => Some(heap.cons(a, b)),
            [a, b] => of_two(primitive, a, b, heap),
            ref all if primitive == Primitive::Record => heap.add_record(all),
            _ => None,
        };
        value.is_some_and(|value| self.reduce(frame, Control::Return(value)))
    }

    #[inline(always)]
    fn call(&mut self, frame: Frame) -> bool {
        let State { world, stacks, steps, until, .. } = &mut *self.state;
        let [rator, arguments @ ..] = &mut stacks.operands[frame.base as usize..] else {
            return false;
        };
        let Some(closure) = world.closure(*rator).filter(|_| steps < until) else { return false };
        let Some((vars, _)) = self.code.procedure(closure.exp) else { return false };
        if vars.rest || vars.names.len() != arguments.len() {
            return false;
        }
        let body = world.apply_procedure(self.code, *rator, closure, (arguments, frame.env));
        self.state.note_call(self.code, frame.form, closure.exp);
        self.reduce(frame, Control::Eval(body.exp, body.env))
    }

    #[inline(always)]
    fn assign(&mut self, frame: Frame) -> bool {
        let [Value::Loc(cell), value] = self.state.stacks.operands[frame.base as usize..] else {
            return false;
        };
        if self.state.world.peek(cell) == Value::Unassigned {
            return false;
        }
        let has_step = self.reduce(frame, Control::Return(self.language.assigned.into()));
        if has_step {
            self.state.world.setref(cell, value);
        }
        has_step
    }

    /// Takes the step that ends `frame`, if there is one left.
    #[inline(always)]
    fn reduce(&mut self, frame: Frame, control: Control) -> bool {
        let has_step = self.state.steps < self.state.until;
        if has_step {
            self.state.stacks.operands.truncate(frame.base as usize);
            (self.state.control, self.state.steps) = (control, self.state.steps + 1);
        }
        has_step
    }
}
