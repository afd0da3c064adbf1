//! `apply-cont`: a value reaches the operation that was waiting for it, which goes on to its
//! next operand or is ready. None of this is a step.

use super::{Control, ExpressionMachine, Frame, Task};
use crate::runtime::Value;
use crate::syntax::tree::{Clause, Code, Consequent, Expr, ExprId, LetStyle};
use crate::syntax::{Passing, Primitive};

/// The operands that a form applies a primitive to. In a call they follow its name.
#[inline(always)]
fn primitive_operands(code: &Code, frame: Frame) -> &[ExprId] {
    match &code[frame.form] {
        Expr::Operator { operands: parts, .. } | Expr::Call { parts, .. } => {
            &parts[frame.index as usize..]
        }
        _ => &[],
    }
}

impl ExpressionMachine {
    #[inline(always)]
    pub(super) fn apply_cont<const EAGER: bool>(&mut self, code: &Code, value: Value) -> Control {
        let Some(frame) = self.stacks.continuation.pop() else { return Control::Done(value) };
        self.stacks.operands.push(value);
        match (frame.task, &code[frame.form]) {
            (Task::Primitive(_), _) => {
                self.gather::<EAGER>(code, frame, primitive_operands(code, frame))
            }
            (Task::Form, Expr::Call { parts, .. }) => {
                if self.world.semantics.language.passing() == Passing::Reference {
                    self.give_cell(frame, value);
                }
                self.resume_call::<EAGER>(code, frame, parts)
            }
            (Task::Form, Expr::Let { .. }) => self.resume_let::<EAGER>(code, frame),
            (Task::Map, _) => self.resume_map(frame),
            (Task::Receive, _) => {
                self.stacks.operands[frame.base as usize..].reverse();
                Control::Ready(Frame { task: Task::Apply, ..frame })
            }
            _ => Control::Ready(frame),
        }
    }

    /// The next of `parts` that has no value yet.
    #[inline(always)]
    fn next<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        parts: &[ExprId],
    ) -> Option<ExprId> {
        for &part in &parts[self.stacks.operands.len() - frame.base as usize..] {
            match self.shortcut::<EAGER>(code, part, frame.env) {
                Some(value) => self.stacks.operands.push(value),
                None => return Some(part),
            }
        }
        None
    }

    /// Evaluates `parts` from left to right.
    #[inline(always)]
    pub(super) fn gather<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        parts: &[ExprId],
    ) -> Control {
        match self.next::<EAGER>(code, frame, parts) {
            Some(part) => self.wait(frame, part),
            None => Control::Ready(frame),
        }
    }

    #[inline(always)]
    pub(super) fn test<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        test: ExprId,
    ) -> Control {
        self.gather::<EAGER>(code, frame, &[test])
    }

    /// The step that finishes the last right-hand side also makes the bindings.
    #[inline(always)]
    pub(super) fn resume_let<const EAGER: bool>(&mut self, code: &Code, frame: Frame) -> Control {
        let Expr::Let { style, vars, inits, body } = &code[frame.form] else {
            return Control::Ready(frame);
        };
        match self.next::<EAGER>(code, frame, inits) {
            Some(init) => self.wait(frame, init),
            None if *style == LetStyle::Unpack => Control::Ready(frame),
            None => {
                let env = self.world.bind(
                    code,
                    &code[*vars],
                    &mut self.stacks.operands[frame.base as usize..],
                    frame.env,
                );
                self.stacks.operands.truncate(frame.base as usize);
                Control::Eval(*body, env)
            }
        }
    }

    /// The operator must be a procedure before any operand is looked at.
    #[inline(always)]
    pub(super) fn resume_call<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        parts: &[ExprId],
    ) -> Control {
        let base = frame.base as usize;
        if self.stacks.operands.len() == base {
            match self.shortcut::<EAGER>(code, parts[0], frame.env) {
                Some(operator) => self.stacks.operands.push(operator),
                None => return self.wait(frame, parts[0]),
            }
        }
        let known = self.stacks.operands.len() - base;
        if known == 1 && !self.world.is_procedure(self.stacks.operands[base]) {
            return Control::Ready(frame);
        }
        let passing = self.world.semantics.language.passing();
        if passing == Passing::Value {
            return self.gather::<EAGER>(code, frame, parts);
        }
        let Some(&operand) = parts.get(known) else { return Control::Ready(frame) };
        self.stacks.continuation.push(frame);
        match passing.evaluates(&code[operand]) {
            true => Control::Eval(operand, frame.env),
            false => Control::Operand(operand, frame.env),
        }
    }

    // (value-of-operand exp ρ) = (newref (value-of exp ρ))
    #[inline(never)]
    fn give_cell(&mut self, frame: Frame, value: Value) {
        let last = self.stacks.operands.len() - 1;
        if last > frame.base as usize && !matches!(value, Value::Loc(_)) {
            self.stacks.operands[last] = Value::Loc(self.world.newref(value));
        }
    }

    /// The clause at the frame's index.
    pub(super) fn clause<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        clauses: &[Clause],
    ) -> Control {
        match clauses.get(frame.index as usize) {
            Some(&Clause { test: Some(test), .. }) => self.test::<EAGER>(code, frame, test),
            Some(&Clause { then: Consequent::Body(body), .. }) => Control::Eval(body, frame.env),
            _ if self.is_scheme() => Control::Return(Value::Void),
            _ => Control::Ready(frame),
        }
    }

    /// Calls the procedure of `map` on the next items, or makes a list of what it has returned.
    #[inline(never)]
    pub(super) fn resume_map(&mut self, frame: Frame) -> Control {
        let (base, operands) = (frame.base as usize, &mut self.stacks.operands);
        let lists = base + 1..base + 1 + frame.index as usize;
        let pairs: Option<Vec<_>> =
            operands[lists.clone()].iter().map(|&list| self.world.heap.pair(list)).collect();
        let Some(pairs) = pairs else {
            operands.drain(base..lists.end);
            return Control::Ready(Frame { task: Task::Primitive(Primitive::List), ..frame });
        };
        let call = Frame { task: Task::Apply, base: operands.len() as u32, ..frame };
        operands.push(operands[base]);
        for (list, (car, cdr)) in lists.zip(pairs) {
            operands[list] = cdr;
            operands.push(car);
        }
        self.stacks.continuation.push(frame);
        Control::Ready(call)
    }

    /// The part of its form that the frame at `level` is waiting for.
    pub fn awaited(&self, level: usize) -> Option<ExprId> {
        let (frame, known) = (self.frame(level)?, self.operands(level).len());
        let index = frame.index as usize;
        match (frame.task, &self.code[frame.form]) {
            (Task::Primitive(_), _) => primitive_operands(&self.code, frame).get(known).copied(),
            (Task::Receive, Expr::Cond(clauses)) => clauses[index].then.expr(),
            (Task::Form, Expr::Cond(clauses)) => clauses.get(index)?.test,
            (Task::Form, Expr::Call { parts, .. } | Expr::Let { inits: parts, .. }) => {
                parts.get(known).copied()
            }
            (Task::Form, Expr::Sequence { parts, .. } | Expr::Letrec { inits: parts, .. }) => {
                Some(parts[index])
            }
            (
                Task::Form,
                Expr::If { test: part, .. }
                | Expr::Case { key: part, .. }
                | Expr::Assign { value: part, .. }
                | Expr::Define { value: part, .. },
            ) => Some(*part),
            _ => None,
        }
    }
}
