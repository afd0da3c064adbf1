//! Section 7.3: `type-of`, for a program that states the type of every parameter.

use super::judgment::{Conclusion, Judgment, Premise};
use super::mismatch::{check_equal_type, untyped};
use super::module_types::ModuleScope;
use super::operators::signature;
use super::print::Namer;
use super::store::{TypeId, TypeKind, Why};
use super::tenv::Typist;
use crate::support::limit::deeper;
use crate::support::{Diagnostic, Place, Result, Span};
use crate::syntax::special::{ModuleForm, Special};
use crate::syntax::tree::{
    Annotation, AnnotationId, Binder, Clause, Constant, Expr, ExprId, LetStyle,
};
use crate::syntax::{Language, Operator};

/// A type in a message is cut short after this many columns.
const TYPE_COLUMNS: usize = 200;

pub struct TypeChecker<'a, 'b> {
    pub(super) typist: &'b mut Typist<'a>,
    /// In the order in which they began. They are kept only if the working is to be shown.
    pub judgments: Option<Vec<Judgment>>,
    depth: usize,
    /// The type names and the modules that are in scope.
    pub(super) scope: ModuleScope,
}

impl<'a, 'b> TypeChecker<'a, 'b> {
    pub fn new(typist: &'b mut Typist<'a>) -> Self {
        TypeChecker {
            typist,
            judgments: None,
            depth: 0,
            scope: ModuleScope::default(),
        }
    }

    /// Does `work`, and notes it as a judgment under which all of its own come.
    pub(super) fn judged<T>(
        &mut self,
        claim: impl FnOnce(&Self) -> Premise,
        work: impl FnOnce(&mut Self) -> Result<T>,
        conclusion: impl FnOnce(&Self, &T) -> Conclusion,
    ) -> Result<T> {
        let Some(position) = self.judgments.as_ref().map(Vec::len) else {
            return deeper(|| work(self));
        };
        let judgment = Judgment {
            claim: claim(self),
            depth: self.depth,
            conclusion: None,
        };
        self.judgments.get_or_insert_default().push(judgment);
        self.depth += 1;
        let result = deeper(|| work(self))?;
        self.depth -= 1;
        let concluded = Some(conclusion(self, &result));
        self.judgments.get_or_insert_default()[position].conclusion = concluded;
        Ok(result)
    }

    /// The same for a check that either holds or is an error.
    pub(super) fn checked(
        &mut self,
        (rule, span): (&'static str, Span),
        text: impl FnOnce(&Self) -> String,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.judged(
            |this| Premise::Check {
                text: text(this),
                rule,
                span,
            },
            work,
            |_, ()| Conclusion::Text("#t".into()),
        )
    }

    pub(super) fn show(&self, ty: TypeId) -> String {
        Namer::new("tvar").print(&self.typist.types, ty, TYPE_COLUMNS)
    }

    pub fn type_of_program(&mut self, root: ExprId) -> Result<TypeId> {
        for class in self.typist.code.typed_classes(root) {
            self.check_class_decl(class)?;
        }
        self.type_of(root)
    }

    pub fn type_of(&mut self, exp: ExprId) -> Result<TypeId> {
        let claim = |this: &Self| Premise::Call {
            verb: "type-of",
            exp,
            tenv: this.typist.tenv.newest,
        };
        self.judged(claim, |this| this.cases(exp), |_, &ty| Conclusion::Type(ty))
    }

    fn cases(&mut self, exp: ExprId) -> Result<TypeId> {
        let code = self.typist.code;
        let has_subtypes = self.typist.language.has_subtypes();
        match &code[exp] {
            // (type-of (const-exp num) tenv) = int
            Expr::Const(Constant::Int(_) | Constant::Number(_)) | Expr::Prompt => {
                Ok(self.typist.types.add(TypeKind::Int, &[], (exp, Why::Is)))
            }
            // (type-of (var-exp var) tenv) = tenv(var)
            Expr::Var(name) => self.typist.apply_tenv(exp).map_err(|error| {
                let module = self.scope.module(name.of_module());
                error.hint(
                    module.map(|_| format!("`{name}` is a module: write `from {name} take ...`")),
                )
            }),
            Expr::Const(Constant::EmptyList) => self.operator_exp(exp, Operator::List, &[]),
            Expr::Operator {
                operator: Operator::List,
                operands,
            } if has_subtypes && operands.is_empty() => {
                let error = Diagnostic::program(
                    "`list()` has no type, since it has no item to take one from",
                );
                Err(error.at(code.place(exp)))
            }
            Expr::Operator { operator, operands } => self.operator_exp(exp, *operator, operands),
            Expr::If {
                test,
                then,
                otherwise,
                ..
            } => self.if_exp(exp, *test, *then, *otherwise),
            Expr::Cond(clauses) => self.cond_exp(exp, clauses),
            Expr::Let {
                style: LetStyle::Unpack,
                vars,
                inits,
                body,
            } => self.unpack_exp(exp, &code[*vars], inits[0], *body),
            Expr::Let {
                style: LetStyle::Module,
                ..
            } => self.module_definitions(exp),
            Expr::Special {
                form: Special::Module(ModuleForm::QualifiedVar),
                label,
                parts,
                ..
            } => self.qualified_var_exp(exp, parts[0], *label),
            Expr::Let {
                vars, inits, body, ..
            } => self.let_exp(&code[*vars], inits, *body),
            Expr::Proc { vars, body } => self.proc_exp(exp, &code[*vars], *body),
            Expr::Call { parts, .. } if has_subtypes => {
                self.call_with_subtypes(exp, parts[0], &parts[1..])
            }
            Expr::Call { parts, .. } => self.call_exp(exp, parts[0], &parts[1..]),
            Expr::Letrec { vars, inits, body } => self.letrec_exp(&code[*vars], inits, *body),
            Expr::Sequence { parts, .. } if has_subtypes => self.begin_exp(exp, parts),
            Expr::Assign { target, value } => self.assign_exp(exp, *target, *value),
            Expr::Special {
                form: Special::Object(form),
                label,
                parts,
                ..
            } => self.object_form(exp, *form, *label, parts),
            _ => Err(untyped(code, exp)),
        }
    }

    // (type-of exp1 tenv) = int    (type-of exp2 tenv) = int
    // ------------------------------------------------------  and likewise for every operator
    //      (type-of (diff-exp exp1 exp2) tenv) = int
    fn operator_exp(
        &mut self,
        exp: ExprId,
        operator: Operator,
        operands: &[ExprId],
    ) -> Result<TypeId> {
        let found = signature(&mut self.typist.types, operator, operands.len(), exp);
        let (wanted, result) = found.ok_or_else(|| untyped(self.typist.code, exp))?;
        for (&operand, wanted) in operands.iter().zip(wanted) {
            let ty = self.type_of(operand)?;
            check_equal_type(self.typist, ty, wanted, exp)?;
        }
        Ok(result)
    }

    // (type-of exp1 tenv) = bool    (type-of exp2 tenv) = t    (type-of exp3 tenv) = t
    // --------------------------------------------------------------------------------
    //                  (type-of (if-exp exp1 exp2 exp3) tenv) = t
    fn if_exp(&mut self, exp: ExprId, exp1: ExprId, exp2: ExprId, exp3: ExprId) -> Result<TypeId> {
        self.test(exp, exp1)?;
        let ty2 = self.type_of(exp2)?;
        let ty3 = self.type_of(exp3)?;
        check_equal_type(self.typist, ty2, ty3, exp)?;
        Ok(ty2)
    }

    // (type-of exp1 tenv) = t1    (type-of body [var=t1]tenv) = t2
    // ------------------------------------------------------------
    //         (type-of (let-exp var exp1 body) tenv) = t2
    fn let_exp(&mut self, vars: &Binder, exps: &[ExprId], body: ExprId) -> Result<TypeId> {
        let types = self.types_of(exps)?;
        self.type_in(body, vars, &types)
    }

    //          (type-of body [var=t1]tenv) = t2
    // ---------------------------------------------------
    // (type-of (proc-exp var t1 body) tenv) = (t1 -> t2)
    fn proc_exp(&mut self, exp: ExprId, vars: &Binder, body: ExprId) -> Result<TypeId> {
        let parameters = self.parameters(exp, vars)?;
        let result = self.type_in(body, vars, &parameters)?;
        Ok(self
            .typist
            .types
            .proc_type(&parameters, result, (exp, Why::Is)))
    }

    // (type-of rator tenv) = (t1 -> t2)    (type-of rand tenv) = t1
    // -------------------------------------------------------------
    //          (type-of (call-exp rator rand) tenv) = t2
    fn call_exp(&mut self, exp: ExprId, rator: ExprId, rands: &[ExprId]) -> Result<TypeId> {
        let rator_type = self.type_of(rator)?;
        let rand_types = self.types_of(rands)?;
        self.applied(exp, rator_type, &rand_types)
    }

    pub(super) fn applied(
        &mut self,
        exp: ExprId,
        rator_type: TypeId,
        rand_types: &[TypeId],
    ) -> Result<TypeId> {
        let result = self.typist.types.fresh_tvar(exp);
        let wanted = self
            .typist
            .types
            .proc_type(rand_types, result, (exp, Why::Called));
        check_equal_type(self.typist, rator_type, wanted, exp)?;
        Ok(result)
    }

    // (type-of p-body [var=t1][p=(t1 -> t2)]tenv) = t2    (type-of body [p=(t1 -> t2)]tenv) = t
    // -----------------------------------------------------------------------------------------
    //               (type-of (letrec-exp t2 p var t1 p-body body) tenv) = t
    fn letrec_exp(&mut self, names: &Binder, procs: &[ExprId], body: ExprId) -> Result<TypeId> {
        let code = self.typist.code;
        let mut declared = Vec::new();
        let mut types = Vec::new();
        for (&proc, &name) in procs.iter().zip(&names.spans) {
            let Some((vars, p_body)) = code.procedure(proc) else {
                continue;
            };
            let parameters = self.parameters(proc, vars)?;
            let result = self.stated(vars.result, proc, name)?;
            types.push(
                self.typist
                    .types
                    .proc_type(&parameters, result, (proc, Why::Is)),
            );
            declared.push((proc, vars, p_body, parameters, result));
        }
        self.typist.tenv.extend(&names.names, &types);
        for (proc, vars, p_body, parameters, result) in declared {
            let ty = self.type_in(p_body, vars, &parameters)?;
            check_equal_type(self.typist, ty, result, proc)?;
        }
        let ty = self.type_of(body)?;
        self.typist.tenv.retract();
        Ok(ty)
    }

    fn cond_exp(&mut self, exp: ExprId, clauses: &[Clause]) -> Result<TypeId> {
        let result = self.typist.types.fresh_tvar(exp);
        for (test, then) in clauses
            .iter()
            .filter_map(|clause| clause.test.zip(clause.then.expr()))
        {
            self.test(exp, test)?;
            let ty = self.type_of(then)?;
            check_equal_type(self.typist, result, ty, exp)?;
        }
        Ok(result)
    }

    fn unpack_exp(
        &mut self,
        exp: ExprId,
        vars: &Binder,
        exp1: ExprId,
        body: ExprId,
    ) -> Result<TypeId> {
        let ty = self.type_of(exp1)?;
        let item = self.typist.types.fresh_tvar(exp);
        let list = self
            .typist
            .types
            .add(TypeKind::List, &[item], (exp1, Why::Unpacked));
        check_equal_type(self.typist, ty, list, exp)?;
        self.type_in(body, vars, &vec![item; vars.names.len()])
    }

    fn test(&mut self, exp: ExprId, test: ExprId) -> Result<()> {
        let ty = self.type_of(test)?;
        let bool = self
            .typist
            .types
            .add(TypeKind::Bool, &[], (test, Why::Tested));
        check_equal_type(self.typist, ty, bool, exp)
    }

    pub(super) fn types_of(&mut self, exps: &[ExprId]) -> Result<Vec<TypeId>> {
        exps.iter().map(|&exp| self.type_of(exp)).collect()
    }

    /// `(type-of body [var=t]tenv)`
    pub(super) fn type_in(
        &mut self,
        body: ExprId,
        vars: &Binder,
        types: &[TypeId],
    ) -> Result<TypeId> {
        self.typist.tenv.extend(&vars.names, types);
        let ty = self.type_of(body)?;
        self.typist.tenv.retract();
        Ok(ty)
    }

    pub(super) fn parameters(&mut self, exp: ExprId, vars: &Binder) -> Result<Vec<TypeId>> {
        (0..vars.names.len())
            .map(|at| self.stated(vars.type_at(at), exp, vars.spans[at]))
            .collect()
    }

    /// The type that must be written, in full, for the name at `name`.
    pub(super) fn stated(
        &mut self,
        annotation: Option<AnnotationId>,
        exp: ExprId,
        name: Span,
    ) -> Result<TypeId> {
        let code = self.typist.code;
        let mut pending = Vec::from_iter(annotation);
        while let Some(part) = pending.pop() {
            match &code[part].0 {
                Annotation::Unknown => {
                    return Err(missing(
                        self.typist.language,
                        Place {
                            span: code[part].1,
                            ..code.place(exp)
                        },
                    ));
                }
                Annotation::List(item) => pending.push(*item),
                Annotation::Proc(parameters, result) => {
                    pending.extend(parameters.iter().chain([result]).rev());
                }
                Annotation::Named(_) | Annotation::Qualified(..) => self.expand_type(part, exp)?,
                Annotation::Int | Annotation::Bool | Annotation::Void | Annotation::Class(_) => {}
            }
        }
        let annotation = annotation.ok_or_else(|| {
            missing(
                self.typist.language,
                Place {
                    span: name,
                    ..code.place(exp)
                },
            )
        })?;
        Ok(self.typist.written(annotation, exp))
    }
}

fn missing(language: Language, place: Place) -> Diagnostic {
    let hint = match language {
        Language::TypedOo => {
            "write `field int x`, `method int m(x : int) ...` and `proc (x : int) ...`, or use `:lang classes`"
        }
        Language::Checked => {
            "write `proc (x : int) ...` and `letrec int f(x : int) = ...`, or let `:lang inferred` \
             find the types"
        }
        _ => "write `proc (x : int) ...` and `letrec int f(x : int) = ...`",
    };
    Diagnostic::program(format!("`{language}` needs a type here"))
        .at(place)
        .hint(Some(hint))
}
