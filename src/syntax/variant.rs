//! The book's names for the forms, which are also the names of the rules that evaluate them.

use super::special::Special;
use super::{Operator, equations};
use crate::support::choice::Choice;

/// A variant of the book's `expression` datatype.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Core(CoreForm),
    Operator(Operator),
    Special(Special),
}

impl Variant {
    /// One variant of each name.
    pub fn all() -> impl Iterator<Item = Variant> {
        let is_synonym = |operator| matches!(operator, Operator::Pair | Operator::Splice);
        let core = CoreForm::ALL.iter().copied().map(Variant::Core);
        let operators = Operator::ALL
            .iter()
            .copied()
            .filter(move |&operator| !is_synonym(operator));
        let specials = Special::ALL.iter().copied().map(Variant::Special);
        core.chain(operators.map(Variant::Operator)).chain(specials)
    }

    pub fn named(name: &str) -> Option<Variant> {
        Variant::all().find(|variant| variant.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Variant::Core(form) => form.name(),
            Variant::Operator(operator) => operator.variant_name(),
            Variant::Special(form) => form.description().equation.name,
        }
    }
}

equations! {
    /// The forms that have a case of their own in the tree.
    pub enum CoreForm {
        Const = "const-exp": "⟦n⟧" => "[n]";
        EmptyList = "emptylist-exp": "⟦emptylist⟧" => "['()]";
        Var = "var-exp": "⟦var⟧" => "(apply-env ρ var)";
        If = "if-exp": "⟦if exp1 then exp2 else exp3⟧"
            => "(if (expval->bool ⟦exp1⟧) ⟦exp2⟧ ⟦exp3⟧)";
        Let = "let-exp": "⟦let var = exp1 in body⟧" => "(value-of <<body>> [var=⟦exp1⟧]ρ)";
        LetStar = "let*-exp": "⟦let* var = exp1 more in body⟧"
            => "(value-of <<let* more in body>> [var=⟦exp1⟧]ρ)";
        Unpack = "unpack-exp": "⟦unpack x y = exp1 in body⟧"
            => "(value-of <<body>> [(x y)=⟦exp1⟧]ρ)";
        Proc = "proc-exp": "⟦proc (var) body⟧" => "(proc-val (procedure var <<body>> ρ))";
        Call = "call-exp": "⟦(rator rand)⟧" => "(apply-procedure (expval->proc ⟦rator⟧) ⟦rand⟧)";
        PrimApp = "primapp-exp": "⟦(+ exp1 exp2)⟧"
            => "[(+ ⟦exp1⟧ ⟦exp2⟧)], and likewise for any name of a primitive";
        Letrec = "letrec-exp": "⟦letrec f(var) = exp1 in body⟧"
            => "(value-of <<body>> (extend-env-rec f var <<exp1>> ρ))";
        NamelessVar = "nameless-var-exp": "⟦%lexref n⟧" => "(apply-nameless-env ρ n)";
        NamelessLet = "nameless-let-exp": "⟦%let exp1 in body⟧" => "(value-of <<body>> [⟦exp1⟧]ρ)";
        NamelessUnpack = "nameless-unpack-exp": "⟦%unpack{2} exp1 in body⟧"
            => "(value-of <<body>> [⟦exp1⟧]ρ), with the list's items as the frame";
        NamelessProc = "nameless-proc-exp": "⟦%lexproc body⟧"
            => "(proc-val (procedure <<body>> ρ))";
        NamelessLetrec = "nameless-letrec-exp": "⟦%letrec %lexproc exp1 in body⟧"
            => "(value-of <<body>> (extend-env-rec <<exp1>> ρ))";
        Begin = "begin-exp": "⟦begin exp1; exp2 end⟧" => "(begin ⟦exp1⟧ ⟦exp2⟧)";
        Assign = "assign-exp": "⟦set var = exp1⟧" => "(setref! (apply-env ρ var) ⟦exp1⟧)";
        Cond = "cond-exp": "⟦cond test ==> exp1 ... end⟧"
            => "(cond ((expval->bool ⟦test⟧) ⟦exp1⟧) ...)";
        When = "when-exp": "⟦(when test body)⟧" => "(when (expval->bool ⟦test⟧) ⟦body⟧)";
        Unless = "unless-exp": "⟦(unless test body)⟧" => "(unless (expval->bool ⟦test⟧) ⟦body⟧)";
        And = "and-exp": "⟦(and exp1 exp2)⟧" => "(and ⟦exp1⟧ ⟦exp2⟧)";
        Or = "or-exp": "⟦(or exp1 exp2)⟧" => "(or ⟦exp1⟧ ⟦exp2⟧)";
        Case = "case-exp": "⟦(case key (data body) ...)⟧" => "(case ⟦key⟧ (data ⟦body⟧) ...)";
        NamedLet = "named-let-exp": "⟦(let f ((var exp1)) body)⟧"
            => "(apply-procedure (expval->proc ⟦(letrec ((f (lambda (var) body))) f)⟧) ⟦exp1⟧)";
        Define = "define-exp": "⟦(define var exp1)⟧" => "(define var ⟦exp1⟧)";
        Letproc = "letproc-exp": "⟦letproc f (var) = exp1 in body⟧"
            => "(value-of <<body>> [f=⟦proc (var) exp1⟧]ρ)";
        Letref = "letref-exp": "⟦letref var = exp1 in body⟧"
            => "(value-of <<body>> [var=(value-of-operand <<exp1>> ρ)]ρ)";
        ModuleDefinition = "a-module-definition": "⟦module m interface I body B rest⟧"
            => "(value-of <<rest>> [m=⟦B⟧]ρ)";
        ValDefn = "val-defn": "⟦[x = exp1 more]⟧" => "(value-of <<[more]>> [x=⟦exp1⟧]ρ)";
        VarModuleBody = "var-module-body": "⟦m⟧" => "(lookup-module-name-in-env m ρ)";
        ProcModuleBody = "proc-module-body": "⟦module-proc (m : I) B⟧" => "(proc-val (procedure m <<B>> ρ))";
        AppModuleBody = "app-module-body": "⟦(f m)⟧" => "(apply-procedure (expval->proc ⟦f⟧) ⟦m⟧)";
        Cases = "cases-exp": "⟦(cases type exp1 clause ...)⟧" => "(cases type ⟦exp1⟧ ...)";
        Derived = "derived-exp": "⟦(match exp1 clause ...)⟧"
            => "(match ... ⟦exp1⟧), and so for any form of the library: only its own parts take \
                steps that are shown";
    }
}
