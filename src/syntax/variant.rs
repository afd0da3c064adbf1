//! The book's names for the forms, which are also the names of the rules that evaluate them.

use crate::text::choice::choice;

choice! {
    pub enum Variant {
        Const = "const-exp", EmptyList = "emptylist-exp", Var = "var-exp", If = "if-exp",
        Let = "let-exp", LetStar = "let*-exp", Unpack = "unpack-exp",
        Proc = "proc-exp", Call = "call-exp", PrimApp = "primapp-exp", Letrec = "letrec-exp",
        NamelessVar = "nameless-var-exp", NamelessLet = "nameless-let-exp",
        NamelessUnpack = "nameless-unpack-exp", NamelessProc = "nameless-proc-exp",
        NamelessLetrec = "nameless-letrec-exp",
        Begin = "begin-exp", Assign = "assign-exp", Cond = "cond-exp",
        When = "when-exp", Unless = "unless-exp", And = "and-exp", Or = "or-exp", Case = "case-exp",
        NamedLet = "named-let-exp", Define = "define-exp",
        Diff = "diff-exp", IsZero = "zero?-exp", Sum = "sum-exp",
        Product = "product-exp", Quotient = "quotient-exp", Minus = "minus-exp",
        Equal = "equal?-exp", Less = "less?-exp", Greater = "greater?-exp",
        Cons = "cons-exp", Car = "car-exp", Cdr = "cdr-exp",
        IsNull = "null?-exp", List = "list-exp", Newref = "newref-exp",
        Deref = "deref-exp", Setref = "setref-exp", Newpair = "newpair-exp",
        Left = "left-exp", Right = "right-exp", Setleft = "setleft-exp",
        Setright = "setright-exp", Quasiquote = "quasiquote-exp",
        Print = "print-exp", Not = "not-exp", Letproc = "letproc-exp",
        Letref = "letref-exp", Ref = "ref-exp", Setdynamic = "setdynamic-exp",
        Newarray = "newarray-exp", Arrayref = "arrayref-exp", Arrayset = "arrayset-exp",
        Arraylength = "arraylength-exp",
        AssignStatement = "assign-statement", PrintStatement = "print-statement",
        BlockStatement = "block-statement", IfStatement = "if-statement",
        WhileStatement = "while-statement", VarStatement = "var-statement",
        Try = "try-exp", Raise = "raise-exp", Letcc = "letcc-exp", Throw = "throw-exp",
        ConstList = "const-list-exp", Spawn = "spawn-exp", Yield = "yield-exp",
        Mutex = "mutex-exp", Wait = "wait-exp", Signal = "signal-exp",
        NewObject = "new-object-exp", MethodCall = "method-call-exp", SuperCall = "super-call-exp",
        Oneself = "self-exp", Cases = "cases-exp", Derived = "derived-exp",
    }
}
