//! Each rule's equation, for `:help`.

use crate::machine::{Reduction, Rule};
use crate::runtime::Primitive;
use crate::syntax::{Arity, Operator, Variant};
use crate::text::choice::Choice;

/// Every rule of the book's languages and of Scheme.
pub fn all() -> impl Iterator<Item = Rule> {
    let forms = Variant::ALL.iter().map(|&variant| Rule::Form(variant));
    let primitives = Primitive::ALL
        .iter()
        .map(|&primitive| primitive.into())
        .filter(|rule: &Rule| matches!(rule, Rule::Primitive(_)) && !rule.name().starts_with('%'));
    forms.chain(Reduction::ALL.iter().map(|&reduction| reduction.into())).chain(primitives)
}

/// The two sides of the equation, in which `⟦e⟧` stands for `(value-of <<e>> ρ)`.
pub fn equation(rule: Rule) -> [String; 2] {
    let sides = match rule {
        Rule::Form(variant) => return form(variant).map(expand),
        Rule::Primitive(primitive) if let Some(sides) = effectful(primitive) => sides,
        Rule::Primitive(primitive) => {
            return [
                format!("({primitive} val ...)"),
                format!("the value of the primitive, which takes {}", primitive.arity()),
            ];
        }
        Rule::Reduction(reduction) => self::reduction(reduction),
        Rule::Other { equation, .. } => [equation.left, equation.right],
    };
    sides.map(|side| expand(side.to_owned()))
}

fn expand(side: String) -> String {
    side.replace('⟦', "(value-of <<").replace('⟧', ">> ρ)")
}

fn form(variant: Variant) -> [String; 2] {
    use Variant::*;
    let sides = match variant {
        Const => ["⟦n⟧", "[n]"],
        EmptyList => ["⟦emptylist⟧", "['()]"],
        Var => ["⟦var⟧", "(apply-env ρ var)"],
        If => ["⟦if exp1 then exp2 else exp3⟧", "(if (expval->bool ⟦exp1⟧) ⟦exp2⟧ ⟦exp3⟧)"],
        Let => ["⟦let var = exp1 in body⟧", "(value-of <<body>> [var=⟦exp1⟧]ρ)"],
        LetStar => {
            ["⟦let* var = exp1 more in body⟧", "(value-of <<let* more in body>> [var=⟦exp1⟧]ρ)"]
        }
        Unpack => ["⟦unpack x y = exp1 in body⟧", "(value-of <<body>> [(x y)=⟦exp1⟧]ρ)"],
        Proc => ["⟦proc (var) body⟧", "(proc-val (procedure var <<body>> ρ))"],
        Call => ["⟦(rator rand)⟧", "(apply-procedure (expval->proc ⟦rator⟧) ⟦rand⟧)"],
        PrimApp => {
            ["⟦(+ exp1 exp2)⟧", "[(+ ⟦exp1⟧ ⟦exp2⟧)], and likewise for any name of a primitive"]
        }
        Letrec => [
            "⟦letrec f(var) = exp1 in body⟧",
            "(value-of <<body>> (extend-env-rec f var <<exp1>> ρ))",
        ],
        NamelessVar => ["⟦%lexref n⟧", "(apply-nameless-env ρ n)"],
        NamelessLet => ["⟦%let exp1 in body⟧", "(value-of <<body>> [⟦exp1⟧]ρ)"],
        NamelessUnpack => [
            "⟦%unpack{2} exp1 in body⟧",
            "(value-of <<body>> [⟦exp1⟧]ρ), with the list's items as the frame",
        ],
        NamelessProc => ["⟦%lexproc body⟧", "(proc-val (procedure <<body>> ρ))"],
        NamelessLetrec => {
            ["⟦%letrec %lexproc exp1 in body⟧", "(value-of <<body>> (extend-env-rec <<exp1>> ρ))"]
        }
        Begin => ["⟦begin exp1; exp2 end⟧", "(begin ⟦exp1⟧ ⟦exp2⟧)"],
        Assign => ["⟦set var = exp1⟧", "(setref! (apply-env ρ var) ⟦exp1⟧)"],
        Cond => ["⟦cond test ==> exp1 ... end⟧", "(cond ((expval->bool ⟦test⟧) ⟦exp1⟧) ...)"],
        When => ["⟦(when test body)⟧", "(when (expval->bool ⟦test⟧) ⟦body⟧)"],
        Unless => ["⟦(unless test body)⟧", "(unless (expval->bool ⟦test⟧) ⟦body⟧)"],
        And => ["⟦(and exp1 exp2)⟧", "(and ⟦exp1⟧ ⟦exp2⟧)"],
        Or => ["⟦(or exp1 exp2)⟧", "(or ⟦exp1⟧ ⟦exp2⟧)"],
        Case => ["⟦(case key (data body) ...)⟧", "(case ⟦key⟧ (data ⟦body⟧) ...)"],
        Cases => ["⟦(cases type exp1 clause ...)⟧", "(cases type ⟦exp1⟧ ...)"],
        Derived => [
            "⟦(match exp1 clause ...)⟧",
            "(match ... ⟦exp1⟧), and so for any form of the library: only its own parts take \
             steps that are shown",
        ],
        NamedLet => [
            "⟦(let f ((var exp1)) body)⟧",
            "(apply-procedure (expval->proc ⟦(letrec ((f (lambda (var) body))) f)⟧) ⟦exp1⟧)",
        ],
        Define => ["⟦(define var exp1)⟧", "(define var ⟦exp1⟧)"],
        Quasiquote => ["⟦`(a ,exp1)⟧", "(list ⟦`a⟧ ⟦exp1⟧), with append for each ,@"],
        Letproc => {
            ["⟦letproc f (var) = exp1 in body⟧", "(value-of <<body>> [f=⟦proc (var) exp1⟧]ρ)"]
        }
        Letref => [
            "⟦letref var = exp1 in body⟧",
            "(value-of <<body>> [var=(value-of-operand <<exp1>> ρ)]ρ)",
        ],
        Ref => ["⟦ref var⟧", "(ref-val (apply-env ρ var))"],
        Setdynamic => {
            ["⟦setdynamic var = exp1 during body⟧", "(setdynamic (apply-env ρ var) ⟦exp1⟧ ⟦body⟧)"]
        }
        AssignStatement => ["(result-of <<var = exp1>> ρ)", "(setref! (apply-env ρ var) ⟦exp1⟧)"],
        PrintStatement => ["(result-of <<print exp1>> ρ)", "(print ⟦exp1⟧)"],
        BlockStatement => {
            ["(result-of <<{s1; s2}>> ρ)", "(begin (result-of <<s1>> ρ) (result-of <<s2>> ρ))"]
        }
        IfStatement => [
            "(result-of <<if exp1 s1 s2>> ρ)",
            "(if (expval->bool ⟦exp1⟧) (result-of <<s1>> ρ) (result-of <<s2>> ρ))",
        ],
        WhileStatement => [
            "(result-of <<while exp1 body>> ρ)",
            "(while (expval->bool ⟦exp1⟧) (result-of <<body>> ρ))",
        ],
        VarStatement => [
            "(result-of <<var x; body>> ρ)",
            "(result-of <<body>> [x=ℓ]ρ), where ℓ is new and holds nothing",
        ],
        Try => ["⟦try exp1 catch (var) handler⟧", "(try ⟦exp1⟧ (catch var <<handler>> ρ))"],
        Raise => ["⟦raise exp1⟧", "(raise ⟦exp1⟧)"],
        Letcc => [
            "⟦letcc var in body⟧",
            "(value-of <<body>> [var=(cont-val cont)]ρ), where cont is all that is pending",
        ],
        Throw => ["⟦throw exp1 to exp2⟧", "(throw ⟦exp1⟧ ⟦exp2⟧)"],
        NewObject => ["⟦new c(exp1)⟧", "(new c ⟦exp1⟧)"],
        MethodCall => [
            "⟦send obj m(exp1)⟧",
            "(send ⟦obj⟧ m ⟦exp1⟧), operands first; then (apply-method (find-method c m) obj \
             val), for the object's class c",
        ],
        SuperCall => [
            "⟦super m(exp1)⟧",
            "(super m ⟦exp1⟧); then (apply-method (find-method (apply-env ρ super) m) (apply-env \
             ρ self) val)",
        ],
        Oneself => ["⟦self⟧", "(apply-env ρ self)"],
        ConstList => ["⟦[1,2,3]⟧", "['(1 2 3)]"],
        _ => {
            return Operator::ALL
                .iter()
                .find(|operator| operator.variant() == variant)
                .map(|&found| operator(found))
                .unwrap_or_default();
        }
    };
    sides.map(str::to_owned)
}

fn operator(operator: Operator) -> [String; 2] {
    let primitive = operator.primitive();
    let (written, operands) = match operator.arity() {
        Arity::Exactly(0) => ("", ""),
        Arity::Exactly(1) => ("exp1", " ⟦exp1⟧"),
        Arity::Exactly(3) => ("exp1,exp2,exp3", " ⟦exp1⟧ ⟦exp2⟧ ⟦exp3⟧"),
        _ => ("exp1,exp2", " ⟦exp1⟧ ⟦exp2⟧"),
    };
    let from = match operator {
        Operator::Setleft | Operator::Setright => format!("⟦{operator} exp1 = exp2⟧"),
        _ => format!("⟦{operator}({written})⟧"),
    };
    match format!("({primitive}{operands})") {
        to if primitive.is_arithmetic() => [from, format!("[{to}]")],
        to if primitive.is_predicate() => [from, format!("(bool-val {to})")],
        to => [from, to],
    }
}

fn effectful(primitive: Primitive) -> Option<[&'static str; 2]> {
    use Primitive::*;
    Some(match primitive {
        Print => ["(print val)", "[1], with val printed on a line"],
        Newarray => ["(newarray 3 val)", "(array-val ℓ1..ℓ3), whose new cells each hold val"],
        Arrayref => ["(arrayref (array-val ℓ1..ℓ3) 0)", "what σ holds at ℓ1"],
        Arrayset => ["(arrayset (array-val ℓ1..ℓ3) 0 val)", "[84]; σ now holds val at ℓ1"],
        Spawn => [
            "(spawn val)",
            "[73]; a new thread, at the back of the ready queue, will call val on [28]",
        ],
        Yield => ["(yield)", "[99], once the thread has been through the ready queue"],
        Mutex => ["(mutex)", "(mutex-val ℓ), where ℓ is new and says that it is not closed"],
        Wait => {
            ["(wait (mutex-val ℓ))", "[52], once the thread has closed the mutex or been passed it"]
        }
        Signal => [
            "(signal (mutex-val ℓ))",
            "[53]; the first thread that waits becomes ready, or else the mutex is opened",
        ],
        _ => return None,
    })
}

fn reduction(reduction: Reduction) -> [&'static str; 2] {
    use Reduction::*;
    match reduction {
        Subtract => ["[(- 10 3)]", "[7]"],
        Add => ["[(+ 10 3)]", "[13]"],
        Multiply => ["[(* 10 3)]", "[30]"],
        Divide => ["[(quotient 10 3)]", "[3]"],
        ZeroTest => ["(bool-val (zero? 0))", "(bool-val #t)"],
        Compare => ["(bool-val (< 10 3))", "(bool-val #f)"],
        IfTrue => ["(if (expval->bool (bool-val #t)) ⟦exp2⟧ ⟦exp3⟧)", "⟦exp2⟧"],
        IfFalse => ["(if (expval->bool (bool-val #f)) ⟦exp2⟧ ⟦exp3⟧)", "⟦exp3⟧"],
        CondTrue => ["(cond ((expval->bool (bool-val #t)) ⟦exp1⟧) clause ...)", "⟦exp1⟧"],
        CondFalse => {
            ["(cond ((expval->bool (bool-val #f)) ⟦exp1⟧) clause ...)", "(cond clause ...)"]
        }
        ApplyProcedure => {
            ["(apply-procedure (procedure var <<body>> ρ1) val)", "(value-of <<body>> [var=val]ρ1)"]
        }
        Unpack => ["(value-of <<body>> [(x y)=['(1 2)]]ρ)", "(value-of <<body>> [x=[1],y=[2]]ρ)"],
        BeginNext => ["(begin val ⟦exp2⟧ ...)", "(begin ⟦exp2⟧ ...), or ⟦exp2⟧ if it is the last"],
        AllocateCell => ["(newref val)", "(ref-val ℓ), where ℓ is new and holds val"],
        ReadCell => ["(deref (ref-val ℓ))", "what σ holds at ℓ"],
        WriteCell => {
            ["(setref! ℓ val)", "[23] after setref and [27] after set; σ now holds val at ℓ"]
        }
        PassReference => {
            ["(value-of-operand <<var>> ρ)", "(apply-env ρ var), the variable's own cell"]
        }
        MakeThunk => ["(value-of-operand <<exp1>> ρ)", "(newref (a-thunk <<exp1>> ρ))"],
        Remember => ["(remember ℓ val)", "val, which replaces the thunk at ℓ"],
        NewObject => [
            "(new c val)",
            "(begin (apply-method (find-method c initialize) obj val) obj), where obj has a new \
             cell for each field",
        ],
        FindMethod => ["(find-method c m)", "c.m if c declares m, or else (find-method parent m)"],
        ApplyMethod => [
            "(apply-method c.m obj val)",
            "(value-of <<body>> [var=val][self=obj,super=parent][fields]), with the fields that c \
             has",
        ],
        Restore => ["(restore ℓ old val)", "val; σ holds old at ℓ again"],
        CopyBack => [
            "(copy-back ℓ1:=ℓ2 val)",
            "val; the variable's cell ℓ1 now holds what the parameter's ℓ2 does",
        ],
        WhileTrue => [
            "(while (expval->bool (bool-val #t)) body)",
            "(begin body (result-of <<while ...>> ρ))",
        ],
        WhileFalse => ["(while (expval->bool (bool-val #f)) body)", "done"],
        TryReturn => ["(try val (catch var <<handler>> ρ))", "val"],
        ApplyHandler => [
            "(try (... (raise val) ...) (catch var <<handler>> ρ))",
            "(value-of <<handler>> [var=val]ρ), for the nearest try",
        ],
        Throw => ["(... (throw val (cont-val cont)) ...)", "cont, with val in its hole"],
        RunNextThread => [
            "a thread that is out of time, yields, waits or ends",
            "(run-next-thread): the first of the ready queue, with a full time slice",
        ],
        AndNext => ["(and val ⟦exp2⟧)", "⟦exp2⟧, where val is true"],
        AndStop => ["(and (bool-val #f) ⟦exp2⟧)", "(bool-val #f)"],
        OrNext => ["(or (bool-val #f) ⟦exp2⟧)", "⟦exp2⟧"],
        OrStop => ["(or val ⟦exp2⟧)", "val, where val is true"],
        CasesMatch => [
            "(cases type #(struct:variant val) ...)",
            "(value-of <<body>> [field=val]ρ), for the clause (variant (field) body)",
        ],
        CaseMatch => {
            ["(case val (data ⟦body⟧) ...)", "⟦body⟧ of the first clause whose data hold val"]
        }
        Define => ["(define var val)", "[#<void>]; ρ now binds var to val"],
        Initialize => {
            ["(begin (initialize var val) ⟦body⟧)", "⟦body⟧, with val in place of the ? for var"]
        }
    }
}
