//! Which of the book's forms an expression is.

use super::tree::{BinderId, Code, Constant, Expr, ExprId, IfStyle, LetStyle, Sequence};
use super::{Language, Variant, special};

impl Code {
    pub fn is_statement(&self, exp: ExprId) -> bool {
        matches!(self[exp], Expr::Special { variant, .. } if special::of(variant).language == Language::Statements)
    }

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
            Expr::Let { style: LetStyle::Reference, .. } => Variant::Letref,
            Expr::Let { style: LetStyle::Procedure, vars, .. } => {
                by_naming(vars, Variant::Letproc, Variant::NamelessLet)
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
            Expr::Special { variant, .. } => variant,
            Expr::Cond(_) => Variant::Cond,
            Expr::Cases { .. } => Variant::Cases,
            Expr::Case { .. } => Variant::Case,
            Expr::Define { .. } => Variant::Define,
        }
    }
}
