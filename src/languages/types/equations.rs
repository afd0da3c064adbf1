//! Section 7.4: a type variable for each expression and each bound variable, and the equations
//! that the rules demand of them. `t(e)` below is the variable of `e`.

use super::mismatch::{self, untyped};
use super::operators::signature;
use super::print::Namer;
use super::store::{TypeId, TypeKind, Why};
use super::tenv::Typist;
use super::unifier::{TypeEquation, Unifier, UnifyError};
use crate::support::limit::deeper;
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::Operator;
use crate::syntax::tree::{
    Annotation, AnnotationId, Binder, Clause, Constant, Expr, ExprId, LetStyle,
};

/// What a type variable is the type of.
#[derive(Clone, Copy, Debug)]
pub enum Subject {
    Variable(Name),
    Expression(ExprId),
}

pub struct Problem {
    pub variables: Vec<(Subject, TypeId)>,
    /// Those of an expression come before those of its parts.
    pub equations: Vec<TypeEquation>,
    /// The type of the program.
    pub ty: TypeId,
}

impl Problem {
    pub fn new(typist: &mut Typist, root: ExprId) -> Result<Problem> {
        let mut writer = EquationWriter {
            typist,
            variables: Vec::new(),
            equations: Vec::new(),
        };
        let ty = writer.type_of(root)?;
        let EquationWriter {
            variables,
            mut equations,
            ..
        } = writer;
        equations.sort_by_key(|equation| equation.number);
        for (number, equation) in equations.iter_mut().enumerate() {
            equation.number = number;
        }
        Ok(Problem {
            variables,
            equations,
            ty,
        })
    }

    pub fn error(
        &self,
        typist: &Typist,
        (number, failure): (usize, UnifyError),
        namer: &mut Namer,
    ) -> Diagnostic {
        mismatch::error(typist, self.equations[number], failure, namer)
    }
}

pub fn infer(typist: &mut Typist, root: ExprId) -> Result<TypeId> {
    let problem = Problem::new(typist, root)?;
    let solved = Unifier::new(&problem.equations).solve(&mut typist.types);
    solved.map_err(|failed| problem.error(typist, failed, &mut Namer::new("tvar")))?;
    Ok(problem.ty)
}

struct EquationWriter<'a, 'b> {
    typist: &'b mut Typist<'a>,
    variables: Vec<(Subject, TypeId)>,
    equations: Vec<TypeEquation>,
}

/// The expression whose equations are being written.
#[derive(Clone, Copy)]
struct Own {
    exp: ExprId,
    ty: TypeId,
    position: usize,
}

impl EquationWriter<'_, '_> {
    fn type_of(&mut self, exp: ExprId) -> Result<TypeId> {
        let code = self.typist.code;
        // A number and a variable need no variable of their own.
        match &code[exp] {
            Expr::Const(Constant::Int(_) | Constant::Number(_)) | Expr::Prompt => {
                return Ok(self.typist.types.add(TypeKind::Int, &[], (exp, Why::Is)));
            }
            Expr::Var(_) => return self.typist.apply_tenv(exp),
            _ => {}
        }
        let own = Own {
            exp,
            position: self.variables.len(),
            ty: self.variable(Subject::Expression(exp), exp),
        };
        deeper(|| match &code[exp] {
            Expr::Const(Constant::EmptyList) => self.operator_exp(own, Operator::List, &[]),
            Expr::Operator { operator, operands } => self.operator_exp(own, *operator, operands),
            Expr::If {
                test,
                then,
                otherwise,
                ..
            } => self.if_exp(own, *test, [*then, *otherwise]),
            Expr::Cond(clauses) => self.cond_exp(own, clauses),
            Expr::Let {
                style: LetStyle::Unpack,
                vars,
                inits,
                body,
            } => self.unpack_exp(own, &code[*vars], inits[0], *body),
            Expr::Let {
                vars, inits, body, ..
            } => self.let_exp(own, &code[*vars], inits, *body),
            Expr::Proc { vars, body } => self.proc_exp(own, &code[*vars], *body),
            Expr::Call { parts, .. } => self.call_exp(own, parts[0], &parts[1..]),
            Expr::Letrec { vars, inits, body } => self.letrec_exp(own, &code[*vars], inits, *body),
            _ => Err(untyped(code, exp)),
        })?;
        Ok(own.ty)
    }

    // (diff-exp e1 e2):  t(e1) = int,  t(e2) = int,  t(diff-exp e1 e2) = int
    // and likewise for every operator
    fn operator_exp(&mut self, own: Own, operator: Operator, operands: &[ExprId]) -> Result<()> {
        let found = signature(&mut self.typist.types, operator, operands.len(), own.exp);
        let (wanted, result) = found.ok_or_else(|| untyped(self.typist.code, own.exp))?;
        for (&operand, wanted) in operands.iter().zip(wanted) {
            let ty = self.type_of(operand)?;
            self.equate(own, ty, wanted);
        }
        self.equate(own, own.ty, result);
        Ok(())
    }

    // (if-exp e1 e2 e3):  t(e1) = bool,  t(e2) = t(if-exp ...),  t(e3) = t(if-exp ...)
    fn if_exp(
        &mut self,
        own: Own,
        e1: ExprId,
        branches: impl IntoIterator<Item = ExprId>,
    ) -> Result<()> {
        let test = self.type_of(e1)?;
        let bool = self
            .typist
            .types
            .add(TypeKind::Bool, &[], (e1, Why::Tested));
        self.equate(own, test, bool);
        for branch in branches {
            let ty = self.type_of(branch)?;
            self.equate(own, ty, own.ty);
        }
        Ok(())
    }

    // (let-exp var e1 body):  t(var) = t(e1),  t(let-exp ...) = t(body)
    fn let_exp(&mut self, own: Own, vars: &Binder, exps: &[ExprId], body: ExprId) -> Result<()> {
        let variables = self.declare(own, vars);
        for (&variable, &e1) in variables.iter().zip(exps) {
            let ty = self.type_of(e1)?;
            self.equate(own, variable, ty);
        }
        let ty = self.type_in(body, vars, &variables)?;
        self.equate(own, own.ty, ty);
        Ok(())
    }

    // (proc-exp var body):  t(proc-exp var body) = (t(var) -> t(body))
    fn proc_exp(&mut self, own: Own, vars: &Binder, body: ExprId) -> Result<()> {
        let parameters = self.declare(own, vars);
        let result = self.type_in(body, vars, &parameters)?;
        self.as_stated(own, result, vars.result);
        let ty = self
            .typist
            .types
            .proc_type(&parameters, result, (own.exp, Why::Is));
        self.equate(own, own.ty, ty);
        Ok(())
    }

    // (call-exp rator rand):  t(rator) = (t(rand) -> t(call-exp rator rand))
    fn call_exp(&mut self, own: Own, rator: ExprId, rands: &[ExprId]) -> Result<()> {
        let rator = self.type_of(rator)?;
        let rands = rands
            .iter()
            .map(|&rand| self.type_of(rand))
            .collect::<Result<Vec<_>>>()?;
        let wanted = self
            .typist
            .types
            .proc_type(&rands, own.ty, (own.exp, Why::Called));
        self.equate(own, rator, wanted);
        Ok(())
    }

    // (letrec-exp p var p-body body):  t(p) = (t(var) -> t(p-body)),  t(letrec-exp ...) = t(body)
    fn letrec_exp(
        &mut self,
        own: Own,
        names: &Binder,
        procs: &[ExprId],
        body: ExprId,
    ) -> Result<()> {
        let code = self.typist.code;
        let variables = self.declare(own, names);
        self.typist.tenv.extend(&names.names, &variables);
        for (&exp, &ty) in procs.iter().zip(&variables) {
            if let Some((vars, p_body)) = code.procedure(exp) {
                self.proc_exp(Own { exp, ty, ..own }, vars, p_body)?;
            }
        }
        let ty = self.type_of(body)?;
        self.typist.tenv.retract();
        self.equate(own, own.ty, ty);
        Ok(())
    }

    fn cond_exp(&mut self, own: Own, clauses: &[Clause]) -> Result<()> {
        clauses.iter().try_for_each(|clause| {
            clause
                .test
                .map_or(Ok(()), |test| self.if_exp(own, test, clause.then.expr()))
        })
    }

    fn unpack_exp(&mut self, own: Own, vars: &Binder, e1: ExprId, body: ExprId) -> Result<()> {
        let variables = self.declare(own, vars);
        let item = self.typist.types.fresh_tvar(own.exp);
        let ty = self.type_of(e1)?;
        let list = self
            .typist
            .types
            .add(TypeKind::List, &[item], (e1, Why::Unpacked));
        self.equate(own, ty, list);
        for &variable in &variables {
            self.equate(own, variable, item);
        }
        let ty = self.type_in(body, vars, &variables)?;
        self.equate(own, own.ty, ty);
        Ok(())
    }

    fn type_in(&mut self, body: ExprId, vars: &Binder, types: &[TypeId]) -> Result<TypeId> {
        self.typist.tenv.extend(&vars.names, types);
        let ty = self.type_of(body)?;
        self.typist.tenv.retract();
        Ok(ty)
    }

    fn variable(&mut self, subject: Subject, exp: ExprId) -> TypeId {
        let tvar = self.typist.types.fresh_tvar(exp);
        self.variables.push((subject, tvar));
        tvar
    }

    fn declare(&mut self, own: Own, vars: &Binder) -> Vec<TypeId> {
        let mut variables = Vec::new();
        for (position, &name) in vars.names.iter().enumerate() {
            variables.push(self.variable(Subject::Variable(name), own.exp));
            self.as_stated(own, variables[position], vars.type_at(position));
        }
        variables
    }

    /// A type that is written is one more equation, unless it is just `?`.
    fn as_stated(&mut self, own: Own, ty: TypeId, annotation: Option<AnnotationId>) {
        let code = self.typist.code;
        if let Some(annotation) =
            annotation.filter(|&written| !matches!(code[written].0, Annotation::Unknown))
        {
            let stated = self.typist.written(annotation, own.exp);
            self.equate(own, ty, stated);
        }
    }

    fn equate(&mut self, own: Own, left: TypeId, right: TypeId) {
        self.equations.push(TypeEquation {
            left,
            right,
            exp: own.exp,
            number: own.position,
        });
    }
}
