//! `apply-cont`: a value reaches the operation that was waiting for it, which goes on to its
//! next operand or is ready. None of this is a step.

use super::{Control, ExpressionMachine, Frame, Task};
use crate::runtime::Value;
use crate::syntax::tree::{Clause, Code, Consequent, Expr, ExprId, LetStyle};
use crate::syntax::{Passing, Primitive};

impl ExpressionMachine {
    #[inline(always)]
    pub(super) fn apply_cont<const EAGER: bool>(&mut self, code: &Code, value: Value) {
        let Some(frame) = self.stacks.continuation.pop() else {
            self.control = Control::Done(value);
            return;
        };
        self.stacks.operands.push(value);
        match (frame.task, &code[frame.form]) {
            (
                Task::Primitive(primitive),
                Expr::Operator { operands: parts, .. } | Expr::Call { parts, .. },
            ) => {
                self.primitive_operands::<EAGER>(code, frame, primitive, parts);
            }
            (Task::Form, Expr::Call { parts, .. }) => {
                if self.world.semantics.language.passing() == Passing::Reference {
                    self.give_cell(frame.base, value);
                }
                self.rator_and_rands::<EAGER>(code, frame, parts);
            }
            (Task::Form, Expr::Let { .. }) => self.right_hand_sides::<EAGER>(code, frame),
            (Task::Map, _) => self.map_next(Frame { task: Task::Map, ..frame }),
            (Task::Receive, _) => {
                self.stacks.operands[frame.base as usize..].reverse();
                self.control = Control::Ready(Frame { task: Task::Apply, ..frame });
            }
            _ => self.control = Control::Ready(frame),
        }
    }

    /// Evaluates `parts` from left to right, and says whether all have their values.
    #[inline(always)]
    pub(super) fn gather<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        parts: &[ExprId],
    ) -> bool {
        for &part in &parts[self.stacks.operands.len() - frame.base as usize..] {
            let Some(value) = self.shortcut::<EAGER>(code, part, frame.env) else {
                self.wait(frame, part);
                return false;
            };
            self.stacks.operands.push(value);
        }
        true
    }

    /// The operands start at the frame's index: in a call, after the primitive's name.
    #[inline(always)]
    pub(super) fn primitive_operands<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        primitive: Primitive,
        parts: &[ExprId],
    ) {
        let frame = Frame { task: Task::Primitive(primitive), ..frame };
        if self.gather::<EAGER>(code, frame, &parts[frame.index as usize..]) {
            self.ready::<EAGER>(
                frame,
                #[inline(always)]
                |this| this.apply_primitive(primitive, frame.base, 0),
            );
        }
    }

    /// The step that finishes the last right-hand side also makes the bindings.
    #[inline(always)]
    pub(super) fn right_hand_sides<const EAGER: bool>(&mut self, code: &Code, frame: Frame) {
        let Expr::Let { style, vars, inits, body } = &code[frame.form] else { return };
        match self.gather::<EAGER>(code, frame, inits) {
            false => {}
            true if *style == LetStyle::Unpack => self.control = Control::Ready(frame),
            true => {
                let values = &mut self.stacks.operands[frame.base as usize..];
                let env = self.world.bind(code, &code[*vars], values, frame.env);
                self.stacks.operands.truncate(frame.base as usize);
                self.evaluate(*body, env);
            }
        }
    }

    /// The operator must be a procedure before any operand is looked at.
    #[inline(always)]
    pub(super) fn rator_and_rands<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        parts: &[ExprId],
    ) {
        let base = frame.base as usize;
        if self.stacks.operands.len() == base && !self.gather::<EAGER>(code, frame, &[parts[0]]) {
            return;
        }
        let passing = self.world.semantics.language.passing();
        match parts.get(self.stacks.operands.len() - base) {
            _ if !self.world.is_procedure(self.stacks.operands[base]) => {
                self.control = Control::Ready(frame)
            }
            Some(&operand) if passing != Passing::Value => {
                self.wait(frame, operand);
                if !passing.evaluates(code[operand].is_variable()) {
                    self.control = Control::Operand(operand, frame.env);
                }
            }
            _ => {
                if self.gather::<EAGER>(code, frame, parts) {
                    self.ready::<EAGER>(
                        frame,
                        #[inline(always)]
                        |this| this.apply_procedure(code, frame),
                    );
                }
            }
        }
    }

    // (value-of-operand exp ρ) = (newref (value-of exp ρ))
    #[inline(never)]
    fn give_cell(&mut self, base: u32, value: Value) {
        let last = self.stacks.operands.len() - 1;
        if last > base as usize && !matches!(value, Value::Loc(_)) {
            self.stacks.operands[last] = Value::Loc(self.world.newref(value));
        }
    }

    /// The clause at the frame's index.
    #[inline(always)]
    pub(super) fn clause<const EAGER: bool>(
        &mut self,
        code: &Code,
        frame: Frame,
        clauses: &[Clause],
    ) {
        match clauses.get(frame.index as usize) {
            Some(&Clause { test: Some(test), .. })
                if !self.gather::<EAGER>(code, frame, &[test]) => {}
            Some(&Clause { test: None, then: Consequent::Body(body) }) => {
                self.evaluate(body, frame.env)
            }
            None if self.is_scheme() => self.give(Value::Void),
            _ => self.control = Control::Ready(frame),
        }
    }

    /// Calls the procedure of `map` on the next items, or makes a list of what it has returned.
    #[inline(never)]
    pub(super) fn map_next(&mut self, frame: Frame) {
        let (base, operands) = (frame.base as usize, &mut self.stacks.operands);
        let lists = base + 1..base + 1 + frame.index as usize;
        let pairs: Option<Vec<_>> =
            operands[lists.clone()].iter().map(|&list| self.world.heap.pair(list)).collect();
        let Some(pairs) = pairs else {
            operands.drain(base..lists.end);
            self.control =
                Control::Ready(Frame { task: Task::Primitive(Primitive::List), ..frame });
            return;
        };
        self.control =
            Control::Ready(Frame { task: Task::Apply, base: operands.len() as u32, ..frame });
        operands.push(operands[base]);
        for (list, (car, cdr)) in lists.zip(pairs) {
            operands[list] = cdr;
            operands.push(car);
        }
        self.stacks.continuation.push(frame);
    }

    /// The part of its form that the frame at `level` is waiting for.
    pub fn awaited(&self, level: usize) -> Option<ExprId> {
        let (frame, known) = (self.frame(level)?, self.operands(level).len());
        let index = frame.index as usize;
        match (frame.task, &self.code[frame.form]) {
            (Task::Receive, Expr::Cond(clauses)) => clauses[index].then.expr(),
            (Task::Apply | Task::Map | Task::Remember, _) => None,
            (_, Expr::Cond(clauses)) => clauses.get(index)?.test,
            (
                _,
                Expr::Operator { operands: parts, .. }
                | Expr::Call { parts, .. }
                | Expr::Let { inits: parts, .. },
            ) => parts.get(index + known).copied(),
            (_, Expr::Sequence { parts, .. } | Expr::Letrec { inits: parts, .. }) => {
                Some(parts[index])
            }
            (
                _,
                Expr::If { test: part, .. }
                | Expr::Case { key: part, .. }
                | Expr::Assign { value: part, .. }
                | Expr::Define { value: part, .. },
            ) => Some(*part),
            _ => None,
        }
    }
}
