//! `value-of`: one clause for each form, under the equation that it implements.

use super::{ExpressionMachine, Frame, Task};
use crate::runtime::{Env, Outcome, Value};
use crate::syntax::tree::{Binder, Code, Constant, Expr, ExprId, Sequence};

impl ExpressionMachine {
    #[inline(always)]
    pub(super) fn value_of<const EAGER: bool>(
        &mut self,
        code: &Code,
        exp: ExprId,
        env: Env,
    ) -> Outcome<()> {
        let base = self.stacks.operands.len() as u32;
        let frame = Frame { form: exp, env, base, index: 0, task: Task::Form };
        match &code[exp] {
            // (value-of (const-exp n) ρ) = (num-val n)
            Expr::Const(Constant::Int(n)) => self.give(Value::Int(*n)),
            Expr::Const(constant) => {
                let value = self.world.constant(code, constant);
                self.give(value);
            }

            // (value-of (var-exp var) ρ) = (apply-env ρ var)
            // (value-of (nameless-var-exp n) ρ) = (apply-nameless-env ρ n)
            Expr::Var(_) | Expr::NamelessVar(_) => self.variable::<EAGER>(code, frame)?,

            // (value-of (diff-exp exp1 exp2) ρ) = [(- (value-of exp1 ρ) (value-of exp2 ρ))]
            // and likewise for `zero?` and every other operator
            Expr::Operator { operator, operands } => {
                self.primitive_operands::<EAGER>(code, frame, operator.primitive(), operands);
            }

            // (value-of (if-exp exp1 exp2 exp3) ρ)
            //   = (if (expval->bool (value-of exp1 ρ)) (value-of exp2 ρ) (value-of exp3 ρ))
            &Expr::If { test, then, otherwise, .. } => {
                if self.gather::<EAGER>(code, frame, &[test]) {
                    self.ready::<EAGER>(frame, |this| this.choose(frame, then, otherwise));
                }
            }

            // (value-of (let-exp var exp1 body) ρ) = (value-of body [var=(value-of exp1 ρ)]ρ)
            Expr::Let { .. } => self.right_hand_sides::<EAGER>(code, frame),

            // (value-of (proc-exp var body) ρ) = (proc-val (procedure var body ρ))
            Expr::Proc { .. } => {
                let procedure = self.world.procedure(exp, env);
                self.give(procedure);
            }

            // (value-of (call-exp rator rand) ρ)
            //   = (apply-procedure (expval->proc (value-of rator ρ)) (value-of rand ρ))
            Expr::Call { parts, .. } => match self.named_primitive::<EAGER>(code, parts[0], env) {
                Some(primitive) => self.primitive_operands::<EAGER>(
                    code,
                    Frame { index: 1, ..frame },
                    primitive,
                    parts,
                ),
                None => self.rator_and_rands::<EAGER>(code, frame, parts),
            },

            // (value-of (letrec-exp p-name b-var p-body letrec-body) ρ)
            //   = (value-of letrec-body (extend-env-rec p-name b-var p-body ρ))
            Expr::Letrec { vars, inits, body } => {
                self.letrec(code, exp, env, &code[*vars], inits, *body)
            }

            // (value-of (begin-exp exp1 exps) ρ) = (begin (value-of exp1 ρ) (value-of exps ρ) ...)
            Expr::Sequence { kind, parts } => match (kind, parts.is_empty()) {
                (Sequence::Begin, true) => self.give(Value::Void),
                (_, true) => self.give((*kind == Sequence::And).into()),
                _ => self.sequence(frame, parts),
            },

            // (value-of (assign-exp var exp1) ρ) = (setref! (apply-env ρ var) (value-of exp1 ρ))
            Expr::Assign { target, value } => {
                let cell = self.cell_of(code, *target, env)?;
                self.stacks.operands.push(Value::Loc(cell));
                self.wait(frame, *value);
            }

            // (value-of (cond-exp (test exp) clauses) ρ)
            //   = (if (value-of test ρ) (value-of exp ρ) (value-of (cond-exp clauses) ρ))
            Expr::Cond(clauses) => self.clause::<EAGER>(code, frame, clauses),

            Expr::Case { key: part, .. } | Expr::Define { value: part, .. } => {
                self.wait(frame, *part)
            }

            Expr::Prompt => {
                self.world.prompt = env;
                self.give(Value::Void);
            }
        }
        Ok(())
    }

    /// The part at the frame's index. The last is in tail position.
    #[inline(always)]
    pub(super) fn sequence(&mut self, frame: Frame, parts: &[ExprId]) {
        match parts[frame.index as usize..] {
            [last] => self.evaluate(last, frame.env),
            _ => self.wait(frame, parts[frame.index as usize]),
        }
    }

    #[inline(never)]
    fn letrec(
        &mut self,
        code: &Code,
        form: ExprId,
        env: Env,
        vars: &Binder,
        inits: &[ExprId],
        body: ExprId,
    ) {
        self.spend(inits.len() * 4);
        let is_assigned =
            |this: &Self, position| this.is_scheme() && this.world.needs_cell(code, vars, position);
        let is_fixed =
            |position| code.procedure(inits[position]).is_some() && !is_assigned(self, position);
        if (0..inits.len()).all(is_fixed) {
            let procedures: Vec<_> = inits.iter().map(|&init| Value::Unclosed(init)).collect();
            let env = self.world.extend(&vars.names, &procedures, env);
            return self.evaluate(body, env);
        }
        // Scheme's other letrecs make their cells first, and then fill them in order.
        let cell = |position| match is_assigned(self, position) {
            true => Value::Loc(self.world.newref(Value::Unassigned)),
            false => self.world.hidden_cell(Value::Unassigned),
        };
        let cells: Vec<_> = (0..inits.len()).map(cell).collect();
        let (env, base) =
            (self.world.extend(&vars.names, &cells, env), self.stacks.operands.len() as u32);
        self.wait(Frame { form, env, base, index: 0, task: Task::Form }, inits[0]);
    }

    /// A variable passes its own cell. By name and by need, anything else passes a thunk.
    #[inline(never)]
    pub(super) fn value_of_operand(&mut self, code: &Code, exp: ExprId, env: Env) -> Outcome<()> {
        let cell = match code[exp] {
            // (value-of-operand (var-exp var) ρ) = (apply-env ρ var)
            Expr::Var(_) | Expr::NamelessVar(_) => self.cell_of(code, exp, env)?,
            // (value-of-operand exp ρ) = (newref (a-thunk exp ρ))
            _ => {
                let thunk = self.world.thunk(exp, env);
                self.world.newref(thunk)
            }
        };
        self.give(Value::Loc(cell));
        Ok(())
    }
}
