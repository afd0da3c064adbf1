//! The rules for an operation that has its operands.

use super::{Control, ExpressionMachine, Frame, Task};
use crate::runtime::primitives::{Application, of_one, of_two};
use crate::runtime::{Fault, Outcome, Value, Wanted};
use crate::syntax::tree::{Binder, CaseClause, Code, Consequent, Expr, ExprId, Sequence};
use crate::syntax::{Arity, Primitive};
use crate::text::limit::grow;

impl ExpressionMachine {
    #[inline(always)]
    pub(super) fn reduce<const EAGER: bool>(&mut self, code: &Code, frame: Frame) -> Outcome<()> {
        match (frame.task, &code[frame.form]) {
            (Task::Primitive(primitive), _) => self.apply_primitive(primitive, frame.base, 0),
            (Task::Apply, _) | (_, Expr::Call { .. }) => self.apply_procedure(code, frame),
            (_, &Expr::If { then, otherwise, .. }) => self.choose(frame, then, otherwise),
            (_, Expr::Let { vars, body, .. }) => self.unpack(code, frame, &code[*vars], *body),
            _ => self.use_value::<EAGER>(code, frame),
        }
    }

    /// The truth of a test. Only Scheme takes any value for one.
    #[inline(always)]
    fn truth(&self, value: Value) -> Outcome<bool> {
        match value {
            Value::True => Ok(true),
            Value::False => Ok(false),
            _ if self.is_scheme() => Ok(true),
            _ => Fault::Test(value).raise(),
        }
    }

    // (if #t (value-of exp2 ρ) (value-of exp3 ρ)) = (value-of exp2 ρ)
    #[inline(always)]
    pub(super) fn choose(&mut self, frame: Frame, then: ExprId, otherwise: ExprId) -> Outcome<()> {
        match self.truth(self.stacks.operands[frame.base as usize])? {
            true => self.evaluate(then, frame.env),
            false => self.evaluate(otherwise, frame.env),
        }
        self.stacks.operands.truncate(frame.base as usize);
        Ok(())
    }

    /// The forms that wait for one value at a time.
    #[inline(always)]
    fn use_value<const EAGER: bool>(&mut self, code: &Code, frame: Frame) -> Outcome<()> {
        let (base, index) = (frame.base as usize, frame.index as usize);
        let next = Frame { index: frame.index + 1, ..frame };
        let (first, value) = match self.stacks.operands[base..] {
            [] => return Fault::NoClause.raise(),
            [only] => (only, only),
            [first, .., last] => (first, last),
        };
        if let Expr::Cond(_) = code[frame.form] {
            self.truth(value)?;
        }
        self.stacks.operands.truncate(base);
        match (&code[frame.form], first) {
            // (setref! ℓ val) = [27], and by need (remember ℓ val) = val
            (_, Value::Loc(cell)) => {
                self.world.setref(cell, value);
                self.give(match frame.task {
                    Task::Remember => value,
                    _ if self.is_scheme() => Value::Void,
                    _ => Value::Int(27),
                });
            }
            (Expr::Sequence { kind, parts }, _) => match (kind, value == Value::False) {
                (Sequence::And, true) | (Sequence::Or, false) => self.give(value),
                _ => self.sequence(next, parts),
            },
            (Expr::Cond(clauses), Value::False) => self.clause::<EAGER>(code, next, clauses),
            (Expr::Cond(clauses), _) => match clauses[index].then {
                Consequent::Body(body) => self.evaluate(body, frame.env),
                Consequent::TestValue => self.give(value),
                Consequent::Receiver(receiver) => {
                    self.stacks.operands.push(value);
                    self.wait(Frame { task: Task::Receive, ..frame }, receiver);
                }
            },
            (Expr::Case { clauses, .. }, key) => {
                match clauses.iter().find(|clause| self.matches(code, clause, key)) {
                    Some(clause) => self.evaluate(clause.body, frame.env),
                    None => self.give(Value::Void),
                }
            }
            (Expr::Letrec { inits, body, .. }, _) => {
                if let Some((Value::Loc(cell), _)) = self.world.lookup_at(frame.env, frame.index) {
                    self.world.setref(cell, value);
                }
                match inits.get(index + 1) {
                    Some(&init) => self.wait(next, init),
                    None => self.evaluate(*body, frame.env),
                }
            }
            (Expr::Define { name, .. }, _) => {
                self.world.define(*name, value);
                self.give(Value::Void);
            }
            _ => self.give(value),
        }
        Ok(())
    }

    /// Applies `primitive` to the operands from `base`, less the first `skip`.
    #[inline(always)]
    pub(super) fn apply_primitive(
        &mut self,
        primitive: Primitive,
        base: u32,
        skip: usize,
    ) -> Outcome<()> {
        let from = base as usize + skip;
        let quick = match self.stacks.operands[from..] {
            [a] => of_one(primitive, a, &self.world.heap),
            [a, b] if primitive == Primitive::Cons => Some(self.world.heap.cons(a, b)),
            [a, b] => of_two(primitive, a, b),
            _ => None,
        };
        match quick {
            Some(value) => self.give(value),
            None => self.compute(primitive, from)?,
        }
        self.stacks.operands.truncate(base as usize);
        Ok(())
    }

    #[inline(never)]
    fn compute(&mut self, primitive: Primitive, from: usize) -> Outcome<()> {
        let mut application =
            Application::new(&mut self.world, primitive, &self.stacks.operands[from..])?;
        let (value, effort) = (application.result()?, application.effort);
        self.spend(effort);
        self.give(value);
        Ok(())
    }

    // (apply-procedure (procedure var body ρ) val) = (value-of body [var=val]ρ)
    #[inline(always)]
    pub(super) fn apply_procedure(&mut self, code: &Code, frame: Frame) -> Outcome<()> {
        let base = frame.base as usize;
        let procedure = self.stacks.operands[base];
        let Some(closure) = self.world.closure(procedure) else {
            return self.apply_other(Frame { task: Task::Apply, index: 0, ..frame });
        };
        if let Some((vars, _)) = code.procedure(closure.exp)
            && (vars.rest || vars.names.len() != self.stacks.operands.len() - base - 1)
        {
            self.collect_rest(vars, base + 1)?;
        }
        let call = (&mut self.stacks.operands[base + 1..], frame.env);
        let body = self.world.apply_procedure(code, procedure, closure, call);
        self.stacks.operands.truncate(base);
        self.evaluate(body.exp, body.env);
        Ok(())
    }

    /// Leaves one argument for each parameter, if there are enough and a rest parameter.
    #[inline(never)]
    fn collect_rest(&mut self, vars: &Binder, from: usize) -> Outcome<()> {
        let (given, required) =
            (self.stacks.operands.len() - from, vars.names.len() - usize::from(vars.rest));
        if !vars.rest || given < required {
            let wanted =
                if vars.rest { Arity::AtLeast(required) } else { Arity::Exactly(required) };
            return Fault::Arguments { wanted, given }.raise();
        }
        self.world.heap.reserve(given, 0)?;
        self.spend(given);
        let rest = self.world.heap.list(&self.stacks.operands[from + required..], Value::Nil);
        self.stacks.operands.truncate(from + required);
        self.stacks.operands.push(rest);
        Ok(())
    }

    /// A primitive as a value. `apply` and `map` go on to make calls, which are steps.
    #[inline(never)]
    fn apply_other(&mut self, frame: Frame) -> Outcome<()> {
        let base = frame.base as usize;
        let primitive = match self.stacks.operands[base] {
            Value::Primitive(primitive @ (Primitive::Map | Primitive::Apply)) => primitive,
            Value::Primitive(primitive) => return self.apply_primitive(primitive, frame.base, 1),
            operator => return Fault::Operator(operator).raise(),
        };
        let arguments = &self.stacks.operands[base + 1..];
        let mut application = Application::new(&mut self.world, primitive, arguments)?;
        if !application.world.is_procedure(arguments[0]) {
            return application.wrong(0, Wanted::Procedure);
        }
        let (lists, mut spread) = (arguments.len() - 1, Vec::new());
        if primitive == Primitive::Apply {
            application.gather(lists, &mut spread)?;
        } else {
            let length = application.length(1)?;
            for position in 2..=lists {
                if application.length(position)? != length {
                    return application.wrong(position, Wanted::SameLength);
                }
            }
        }
        let effort = application.effort;
        grow(&mut self.stacks.operands, spread.len())?;
        self.spend(effort);
        self.stacks.operands.remove(base);
        if primitive == Primitive::Map {
            self.map_next(Frame { task: Task::Map, index: lists as u32, ..frame });
        } else {
            self.stacks.operands.pop();
            self.stacks.operands.extend(spread);
            self.control = Control::Ready(frame);
        }
        Ok(())
    }

    // (value-of body [(var1 var2)=(val1 val2)]ρ) = (value-of body [var1=val1,var2=val2]ρ)
    #[inline(never)]
    fn unpack(&mut self, code: &Code, frame: Frame, vars: &Binder, body: ExprId) -> Outcome<()> {
        let list = self.stacks.operands[frame.base as usize];
        if self.world.heap.length(list) != Some(vars.names.len()) {
            return Fault::Unpack { wanted: vars.names.len(), found: list }.raise();
        }
        let mut items: Vec<_> = self.world.heap.walk(list).map(|(_, item)| item).collect();
        self.spend(items.len());
        self.stacks.operands.pop();
        let env = self.world.bind(code, vars, &mut items, frame.env);
        self.evaluate(body, env);
        Ok(())
    }

    #[inline(never)]
    fn matches(&mut self, code: &Code, clause: &CaseClause, key: Value) -> bool {
        let Some(Expr::Const(data)) = clause.data.map(|data| &code[data]) else { return true };
        let data = self.world.constant(code, data);
        self.world.heap.walk(data).any(|(_, datum)| self.world.eqv(datum, key))
    }
}
