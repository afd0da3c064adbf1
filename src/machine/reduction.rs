//! The rules that finish an operation once it has its operands.

use crate::syntax::equations;

equations! {
    pub enum Reduction {
        Subtract = "subtract": "[(- 10 3)]" => "[7]";
        Add = "add": "[(+ 10 3)]" => "[13]";
        Multiply = "multiply": "[(* 10 3)]" => "[30]";
        Divide = "divide": "[(quotient 10 3)]" => "[3]";
        ZeroTest = "zero-test": "(bool-val (zero? 0))" => "(bool-val #t)";
        Compare = "compare": "(bool-val (< 10 3))" => "(bool-val #f)";
        IfTrue = "if-true": "(if (expval->bool (bool-val #t)) ⟦exp2⟧ ⟦exp3⟧)" => "⟦exp2⟧";
        IfFalse = "if-false": "(if (expval->bool (bool-val #f)) ⟦exp2⟧ ⟦exp3⟧)" => "⟦exp3⟧";
        CondTrue = "cond-true": "(cond ((expval->bool (bool-val #t)) ⟦exp1⟧) clause ...)"
            => "⟦exp1⟧";
        CondFalse = "cond-false": "(cond ((expval->bool (bool-val #f)) ⟦exp1⟧) clause ...)"
            => "(cond clause ...)";
        ApplyProcedure = "apply-procedure": "(apply-procedure (procedure var <<body>> ρ1) val)"
            => "(value-of <<body>> [var=val]ρ1)";
        Unpack = "unpack": "(value-of <<body>> [(x y)=['(1 2)]]ρ)"
            => "(value-of <<body>> [x=[1],y=[2]]ρ)";
        BeginNext = "begin-next": "(begin val ⟦exp2⟧ ...)"
            => "(begin ⟦exp2⟧ ...), or ⟦exp2⟧ if it is the last";
        AllocateCell = "allocate-cell": "(newref val)"
            => "(ref-val ℓ), where ℓ is new and holds val";
        ReadCell = "read-cell": "(deref (ref-val ℓ))" => "what σ holds at ℓ";
        WriteCell = "write-cell": "(setref! ℓ val)"
            => "[23] after setref and [27] after set; σ now holds val at ℓ";
        PassReference = "pass-reference": "(value-of-operand <<var>> ρ)"
            => "(apply-env ρ var), the variable's own cell";
        MakeThunk = "make-thunk": "(value-of-operand <<exp1>> ρ)"
            => "(newref (a-thunk <<exp1>> ρ))";
        Remember = "remember": "(remember ℓ val)" => "val, which replaces the thunk at ℓ";
        AndNext = "and-next": "(and val ⟦exp2⟧)" => "⟦exp2⟧, where val is true";
        AndStop = "and-stop": "(and (bool-val #f) ⟦exp2⟧)" => "(bool-val #f)";
        OrNext = "or-next": "(or (bool-val #f) ⟦exp2⟧)" => "⟦exp2⟧";
        OrStop = "or-stop": "(or val ⟦exp2⟧)" => "val, where val is true";
        CaseMatch = "case-match": "(case val (data ⟦body⟧) ...)"
            => "⟦body⟧ of the first clause whose data hold val";
        Define = "define": "(define var val)" => "[#<void>]; ρ now binds var to val";
        Initialize = "initialize": "(begin (initialize var val) ⟦body⟧)"
            => "⟦body⟧, with val in place of the ? for var";
        Restore = "restore": "(restore ℓ old val)" => "val; σ holds old at ℓ again";
        CopyBack = "copy-back": "(copy-back ℓ1:=ℓ2 val)"
            => "val; the variable's cell ℓ1 now holds what the parameter's ℓ2 does";
        WhileTrue = "while-true": "(while (expval->bool (bool-val #t)) body)"
            => "(begin body (result-of <<while ...>> ρ))";
        WhileFalse = "while-false": "(while (expval->bool (bool-val #f)) body)" => "done";
        TryReturn = "try-return": "(try val (catch var <<handler>> ρ))" => "val";
        ApplyHandler = "apply-handler": "(try (... (raise val) ...) (catch var <<handler>> ρ))"
            => "(value-of <<handler>> [var=val]ρ), for the nearest try";
        Throw = "throw": "(... (throw val (cont-val cont)) ...)" => "cont, with val in its hole";
        RunNextThread = "run-next-thread": "a thread that is out of time, yields, waits or ends"
            => "(run-next-thread): the first of the ready queue, with a full time slice";
        CasesMatch = "cases-match": "(cases type #(struct:variant val) ...)"
            => "(value-of <<body>> [field=val]ρ), for the clause (variant (field) body)";
        NewObject = "new-object": "(new c val)"
            => "(begin (apply-method (find-method c initialize) obj val) obj), where obj has a \
                new cell for each field";
        Cast = "cast": "(cast obj c)" => "obj, if its class is a subtype of c";
        Instanceof = "instanceof": "(instanceof obj c)"
            => "(bool-val #t) if the class of obj is a subtype of c, or else (bool-val #f)";
        FindMethod = "find-method": "(find-method c m)"
            => "c.m if c declares m, or else (find-method parent m)";
        ApplyMethod = "apply-method": "(apply-method c.m obj val)"
            => "(value-of <<body>> [var=val][self=obj,super=parent][fields]), with the fields \
                that c has";
    }
}

impl Reduction {
    /// What the stepper says of the step, given the first and the last of its operands.
    pub fn sentence(self, first: &str, last: &str) -> String {
        use Reduction::*;
        match self {
            Subtract | Add | Multiply | Divide | ZeroTest | Compare | AllocateCell | ReadCell => {
                "apply the primitive to its operands".into()
            }
            IfTrue | CondTrue => {
                format!("the test gave {first}, so take this branch and drop the rest")
            }
            IfFalse => "the test gave #f, so take the other branch".into(),
            CondFalse => "the test gave #f, so try the next clause".into(),
            ApplyProcedure | ApplyMethod => "enter the body".into(),
            Unpack => format!("take {first} apart"),
            BeginNext => format!("drop {first}, and go on to the next expression"),
            WriteCell => format!("write {last} to {first}"),
            PassReference | MakeThunk => "find a cell for the operand".into(),
            Remember => format!("keep {last} in {first}, so that the thunk is not evaluated again"),
            AndNext | OrNext => {
                format!("{first} does not settle it, so go on to the next expression")
            }
            AndStop | OrStop => format!("{first} settles it, so the rest is not evaluated"),
            CaseMatch => format!("take the first clause that lists {first}"),
            CasesMatch => format!("take the clause for {first}"),
            Define | Initialize => format!("the definition gets its value, {first}"),
            Restore => format!("the body has its value, so {first} gets back what it held"),
            CopyBack => "the call returns, so copy each parameter back to its variable".into(),
            WhileTrue => "the test gave #t, so run the body, and then test again".into(),
            WhileFalse => "the test gave #f, so the loop ends".into(),
            TryReturn => format!("nothing was raised, so drop the handler and return {first}"),
            ApplyHandler => format!(
                "discard what is pending inside the nearest `try`, and give {first} to its handler"
            ),
            Throw => format!("return {first} to the continuation, in place of what is pending"),
            RunNextThread => "run the first thread of the ready queue".into(),
            NewObject => "make a cell for each field, and look for `initialize`".into(),
            Cast | Instanceof => "see whether the object's class is a subtype".into(),
            FindMethod => "look for the method".into(),
        }
    }
}
