//! What a step would give a student who makes one of the mistakes.

use super::live::{LiveTerm, Operation};
use super::rules::{Chance, MistakeSite, OrHalt, Rules};
use crate::runtime::{Env, Scope, Value};
use crate::syntax::tree::{Expr, ExprId};
use crate::tutor::mistake::Mistake;

/// A wrong lookup goes back at most this many frames. A student writes out far fewer.
const MOST_FRAMES: usize = 100;

impl Rules {
    /// Gives the `right` result of a step, or the mistake in its place if this is the chance to make it.
    pub fn perhaps_wrongly(
        &mut self,
        before: &LiveTerm,
        right: OrHalt<LiveTerm>,
    ) -> OrHalt<LiveTerm> {
        let Some(mistake) = self.trial.as_ref().map(|trial| trial.mistake) else {
            return right;
        };
        let others = self.aside(u64::MAX, |rules| {
            rules.wrongly(mistake, before, right.as_ref().ok())
        });
        self.choose(before, right.as_ref().ok(), others)
            .map_or(right, Ok)
    }

    /// Operands may also be swapped in copying, with no rule taken.
    pub fn perhaps_swapped(&mut self, live: LiveTerm) -> LiveTerm {
        if self
            .trial
            .as_ref()
            .is_none_or(|trial| trial.mistake != Mistake::OperandOrder)
        {
            return live;
        }
        let others = self.swapped(&live).into_iter().collect();
        self.choose(&live, Some(&live), others).unwrap_or(live)
    }

    /// Counts each of the `wrong_results` of a step as a chance, and gives the one that is taken.
    fn choose(
        &mut self,
        before: &LiveTerm,
        right: Option<&LiveTerm>,
        mut wrong_results: Vec<LiveTerm>,
    ) -> Option<LiveTerm> {
        let trial = self.trial.as_mut()?;
        let first_chance = trial.chances_met;
        trial.chances_met += wrong_results.len();
        let wrong = match trial.chance {
            Chance::Numbered(chance) => wrong_results
                .get(chance.checked_sub(first_chance)?)?
                .clone(),
            Chance::Every => wrong_results.pop()?,
        };
        trial.site.get_or_insert(MistakeSite {
            before: before.clone(),
            right: right.cloned(),
            wrong: wrong.clone(),
            rules_before: self.taken.len(),
        });
        Some(wrong)
    }

    /// All that `mistake` could make of the step from `before` to `right`.
    fn wrongly(
        &mut self,
        mistake: Mistake,
        before: &LiveTerm,
        right: Option<&LiveTerm>,
    ) -> Vec<LiveTerm> {
        let only_result = match (mistake, before) {
            (Mistake::OldBinding, &LiveTerm::ValueOf(exp, env)) => return self.shadowed(exp, env),
            (Mistake::Arithmetic, LiveTerm::Pending(operation)) => {
                return self.miscalculated(operation, right);
            }
            (Mistake::LeakedBinding, &LiveTerm::ValueOf(exp, env)) => self.out_of_scope(exp, env),
            (Mistake::DynamicScope, LiveTerm::Pending(call)) => self.in_callers_env(call, right),
            (Mistake::LostBinding, LiveTerm::Pending(operation)) => {
                self.without_new_frame(operation, right)
            }
            (Mistake::WrongBranch, LiveTerm::Pending(operation)) => self.other_arm(operation),
            (Mistake::OperandOrder, _) => self
                .swapped(before)
                .and_then(|swapped| self.rightly(&swapped).ok()),
            _ => None,
        };
        only_result.into_iter().collect()
    }

    /// `live` with its two operands in the other order: `(- b a)` for `(- a b)`.
    fn swapped(&self, live: &LiveTerm) -> Option<LiveTerm> {
        let LiveTerm::Pending(operation) = live else {
            return None;
        };
        let first = match self.code[operation.frame.form] {
            Expr::Operator { .. } => 0,
            Expr::Call { .. } => 1,
            _ => return None,
        };
        if operation.operands.len() != first + 2 {
            return None;
        }
        let mut operation = Operation::clone(operation);
        operation.operands.swap(first, first + 1);
        Some(operation.into())
    }

    /// The values of the older bindings of a variable, which the newest one hides.
    fn shadowed(&mut self, exp: ExprId, env: Env) -> Vec<LiveTerm> {
        let Expr::Var(name) = self.code[exp] else {
            return Vec::new();
        };
        let frames = self.world().frames(env).take(MOST_FRAMES);
        let binding_it = frames.filter(|(_, frame)| frame.get(name).is_some());
        let older: Vec<_> = binding_it.map(|(home, _)| home).skip(1).collect();
        older
            .into_iter()
            .filter_map(|home| self.rightly(&LiveTerm::ValueOf(exp, home)).ok())
            .collect()
    }

    /// The value of a variable's latest binding, if that one is not in scope.
    fn out_of_scope(&mut self, exp: ExprId, env: Env) -> Option<LiveTerm> {
        let &(_, home) = self.newest_bindings.get(&self.code[exp].name())?;
        let is_in_scope = self
            .world()
            .frames(env)
            .take(MOST_FRAMES)
            .any(|(tail, _)| tail == home);
        if is_in_scope {
            None
        } else {
            self.rightly(&LiveTerm::ValueOf(exp, home)).ok()
        }
    }

    /// The body of a call as dynamic scope would have it.
    fn in_callers_env(&mut self, call: &Operation, right: Option<&LiveTerm>) -> Option<LiveTerm> {
        let Expr::Call { .. } = self.code[call.frame.form] else {
            return None;
        };
        let saved = self.world().closure(call.operands.first()?.value()?)?.env;
        if right.is_none()
            || saved == call.frame.env
            || self.world().semantics.scope == Scope::Dynamic
        {
            return None;
        }
        self.state.world.semantics.scope = Scope::Dynamic;
        let body = self.rightly(&call.clone().into());
        self.state.world.semantics.scope = Scope::Lexical;
        body.ok()
    }

    /// The body of a `let` or a call, in an environment that lacks the new bindings.
    fn without_new_frame(
        &mut self,
        operation: &Operation,
        right: Option<&LiveTerm>,
    ) -> Option<LiveTerm> {
        let &LiveTerm::ValueOf(body, env) = right? else {
            return None;
        };
        if !operation.branches.is_empty() {
            return None;
        }
        Some(LiveTerm::ValueOf(body, self.world().frame(env)?.parent))
    }

    /// The branch that the test does not choose.
    fn other_arm(&mut self, operation: &Operation) -> Option<LiveTerm> {
        if operation.branches.is_empty() {
            return None;
        }
        let test = operation.values().pop()?;
        let mut operation = operation.clone();
        operation.operands[0] = LiveTerm::Value(negation(test)?);
        self.rightly(&operation.into()).ok()
    }

    /// The wrong results of a primitive: the other truth value, or any number that was written.
    fn miscalculated(&self, operation: &Operation, right: Option<&LiveTerm>) -> Vec<LiveTerm> {
        let Some(&LiveTerm::Value(right)) = right else {
            return Vec::new();
        };
        if !matches!(self.code[operation.frame.form], Expr::Operator { .. }) {
            return Vec::new();
        }
        if let Some(other) = negation(right) {
            vec![LiveTerm::Value(other)]
        } else if self.world().heap.number(right).is_some()
            && let Some(trial) = &self.trial
        {
            trial.numbers.iter().copied().map(LiveTerm::Value).collect()
        } else {
            Vec::new()
        }
    }
}

fn negation(value: Value) -> Option<Value> {
    match value {
        Value::True => Some(Value::False),
        Value::False => Some(Value::True),
        _ => None,
    }
}
