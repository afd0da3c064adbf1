//! What a step would give a student who makes one of the mistakes.

use super::live::{Live, Operation};
use super::rules::{Redex, Rules, Stepped};
use crate::runtime::{Env, Scope, Value};
use crate::syntax::tree::{Expr, ExprId};
use crate::tutor::mistake::Mistake;

impl Rules {
    /// `right`, or the mistake in its place if this is the chance to make it.
    pub fn perhaps_wrongly(&mut self, before: &Live, right: Stepped<Live>) -> Stepped<Live> {
        let Some(mistake) = self.slip.as_ref().map(|slip| slip.mistake) else { return right };
        let others =
            self.aside(u64::MAX, |rules| rules.wrongly(mistake, before, right.as_ref().ok()));
        self.choose(before, right.as_ref().ok(), others).map_or(right, Ok)
    }

    /// Operands may also be swapped in copying, with no rule taken.
    pub fn perhaps_swapped(&mut self, live: Live) -> Live {
        if self.slip.as_ref().is_none_or(|slip| slip.mistake != Mistake::OperandOrder) {
            return live;
        }
        let others = self.swapped(&live).into_iter().collect();
        self.choose(&live, Some(&live), others).unwrap_or(live)
    }

    fn choose(
        &mut self,
        before: &Live,
        right: Option<&Live>,
        mut others: Vec<Live>,
    ) -> Option<Live> {
        let slip = self.slip.as_mut()?;
        let first = slip.chances;
        slip.chances += others.len();
        let wrong = match slip.chance {
            Some(chance) => others.get(chance.checked_sub(first)?)?.clone(),
            None => others.pop()?,
        };
        let (before, right) = (before.clone(), right.cloned());
        slip.site.get_or_insert(Redex {
            before,
            right,
            wrong: wrong.clone(),
            after: self.taken.len(),
        });
        Some(wrong)
    }

    fn wrongly(&mut self, mistake: Mistake, before: &Live, right: Option<&Live>) -> Vec<Live> {
        let one = match (mistake, before) {
            (Mistake::OldBinding, &Live::ValueOf(exp, env)) => return self.shadowed(exp, env),
            (Mistake::LeakedBinding, &Live::ValueOf(exp, env)) => self.out_of_scope(exp, env),
            (Mistake::DynamicScope, Live::Pending(call)) => self.in_callers_env(call, right),
            (Mistake::LostBinding, Live::Pending(operation)) => self.unbound(operation, right),
            (Mistake::WrongBranch, Live::Pending(operation)) => self.other_arm(operation),
            (Mistake::OperandOrder, _) => {
                self.swapped(before).and_then(|swapped| self.rightly(&swapped).ok())
            }
            (Mistake::Arithmetic, Live::Pending(operation)) => {
                return self.miscalculated(operation, right);
            }
            _ => None,
        };
        one.into_iter().collect()
    }

    fn swapped(&self, live: &Live) -> Option<Live> {
        let Live::Pending(operation) = live else { return None };
        let first = match self.code[operation.frame.form] {
            Expr::Operator { .. } => 0,
            Expr::Call { .. } => 1,
            _ => return None,
        };
        let mut operation = Operation::clone(operation);
        (operation.operands.len() == first + 2).then(|| {
            operation.operands.swap(first, first + 1);
            operation.into()
        })
    }

    fn shadowed(&mut self, exp: ExprId, env: Env) -> Vec<Live> {
        let Expr::Var(name) = self.code[exp] else { return Vec::new() };
        let frames = self.world().frames(env).take(100);
        let homes: Vec<_> =
            frames.filter(|(_, frame)| frame.get(name).is_some()).map(|found| found.0).collect();
        homes
            .into_iter()
            .skip(1)
            .filter_map(|home| self.rightly(&Live::ValueOf(exp, home)).ok())
            .collect()
    }

    fn out_of_scope(&mut self, exp: ExprId, env: Env) -> Option<Live> {
        let &(_, home) = self.made.get(&self.code[exp].name())?;
        let is_in_scope = self.world().frames(env).take(100).any(|frame| frame.0 == home);
        if is_in_scope { None } else { self.rightly(&Live::ValueOf(exp, home)).ok() }
    }

    fn in_callers_env(&mut self, call: &Operation, right: Option<&Live>) -> Option<Live> {
        let Expr::Call { .. } = self.code[call.frame.form] else { return None };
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

    fn unbound(&mut self, operation: &Operation, right: Option<&Live>) -> Option<Live> {
        let (&Live::ValueOf(body, env), true) = (right?, operation.branches.is_empty()) else {
            return None;
        };
        Some(Live::ValueOf(body, self.world().frame(env)?.parent))
    }

    fn other_arm(&mut self, operation: &Operation) -> Option<Live> {
        let test = operation.values().pop().filter(|_| !operation.branches.is_empty())?;
        let mut operation = operation.clone();
        operation.operands[0] = Live::Value(negation(test)?);
        self.rightly(&operation.into()).ok()
    }

    fn miscalculated(&self, operation: &Operation, right: Option<&Live>) -> Vec<Live> {
        let (Expr::Operator { .. }, Some(&Live::Value(right)), Some(slip)) =
            (&self.code[operation.frame.form], right, &self.slip)
        else {
            return Vec::new();
        };
        match (negation(right), self.world().heap.number(right)) {
            (Some(other), _) => vec![Live::Value(other)],
            (_, Some(_)) => slip.numbers.iter().map(|&number| Live::Value(number)).collect(),
            _ => Vec::new(),
        }
    }
}

fn negation(value: Value) -> Option<Value> {
    matches!(value, Value::True | Value::False).then_some(Value::from(value == Value::False))
}
