//! The book's names for the forms, which are also the names of the rules that evaluate them.

use super::tree::{BinderId, Code, Constant, Expr, ExprId, IfStyle, LetStyle, Sequence};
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
    }
}

impl Code {
    pub fn variant(&self, exp: ExprId) -> Variant {
        let by_naming =
            |vars: BinderId, named, nameless| if self[vars].nameless { nameless } else { named };
        match self[exp] {
            Expr::Operator { operator, .. } => operator.variant(),
            Expr::Const(Constant::EmptyList) => Variant::EmptyList,
            Expr::Const(_) | Expr::Prompt => Variant::Const,
            Expr::Var(_) => Variant::Var,
            Expr::NamelessVar(_) => Variant::NamelessVar,
            Expr::If { style: IfStyle::If, .. } => Variant::If,
            Expr::If { style: IfStyle::When, .. } => Variant::When,
            Expr::If { style: IfStyle::Unless, .. } => Variant::Unless,
            Expr::Let { style: LetStyle::Parallel, vars, .. } => {
                by_naming(vars, Variant::Let, Variant::NamelessLet)
            }
            Expr::Let { style: LetStyle::Unpack, vars, .. } => {
                by_naming(vars, Variant::Unpack, Variant::NamelessUnpack)
            }
            Expr::Let { vars, .. } => by_naming(vars, Variant::LetStar, Variant::NamelessLet),
            Expr::Proc { vars, .. } => by_naming(vars, Variant::Proc, Variant::NamelessProc),
            Expr::Call { named_let: true, .. } => Variant::NamedLet,
            Expr::Call { .. } => Variant::Call,
            Expr::Letrec { vars, .. } => by_naming(vars, Variant::Letrec, Variant::NamelessLetrec),
            Expr::Sequence { kind: Sequence::Begin, .. } => Variant::Begin,
            Expr::Sequence { kind: Sequence::And, .. } => Variant::And,
            Expr::Sequence { kind: Sequence::Or, .. } => Variant::Or,
            Expr::Assign { .. } => Variant::Assign,
            Expr::Cond(_) => Variant::Cond,
            Expr::Case { .. } => Variant::Case,
            Expr::Define { .. } => Variant::Define,
        }
    }
}
