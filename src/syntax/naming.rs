//! Which of the book's forms an expression is.

use super::special::Special;
use super::tree::{BinderId, Code, Constant, Expr, ExprId, IfStyle, LetStyle, Sequence};
use super::{CoreForm, Variant};
use crate::support::NameKind;

impl Code {
    pub fn is_statement(&self, exp: ExprId) -> bool {
        matches!(
            self[exp],
            Expr::Special {
                form: Special::Statement(_),
                ..
            }
        )
    }

    pub fn special(&self, exp: ExprId) -> Option<Special> {
        if let Expr::Special { form, .. } = self[exp] {
            Some(form)
        } else {
            None
        }
    }

    pub fn variant(&self, exp: ExprId) -> Variant {
        use CoreForm::*;
        let by_naming =
            |vars: BinderId, named, nameless| if self[vars].nameless { nameless } else { named };
        Variant::Core(match self[exp] {
            Expr::Operator { operator, .. } => return Variant::Operator(operator),
            Expr::Const(Constant::EmptyList) => EmptyList,
            Expr::Const(_) | Expr::Prompt => Const,
            Expr::Var(name) if name.kind() == NameKind::Module => VarModuleBody,
            Expr::Let {
                style: LetStyle::Module,
                ..
            } => ModuleDefinition,
            Expr::Let {
                style: LetStyle::Definition,
                ..
            } => ValDefn,
            Expr::Proc { .. } if self.modules.interfaces.contains_key(&exp) => ProcModuleBody,
            Expr::Call { ref parts, .. } if self[parts[0]].name().kind() == NameKind::Module => {
                AppModuleBody
            }
            Expr::Var(_) => Var,
            Expr::NamelessVar(_) => NamelessVar,
            Expr::If {
                style: IfStyle::If, ..
            } => If,
            Expr::If {
                style: IfStyle::When,
                ..
            } => When,
            Expr::If {
                style: IfStyle::Unless,
                ..
            } => Unless,
            Expr::Let {
                style: LetStyle::Parallel,
                vars,
                ..
            } => by_naming(vars, Let, NamelessLet),
            Expr::Let {
                style: LetStyle::Unpack,
                vars,
                ..
            } => by_naming(vars, Unpack, NamelessUnpack),
            Expr::Let {
                style: LetStyle::Reference,
                ..
            } => Letref,
            Expr::Let {
                style: LetStyle::Procedure,
                vars,
                ..
            } => by_naming(vars, Letproc, NamelessLet),
            Expr::Let {
                style: LetStyle::Star | LetStyle::StarRest,
                vars,
                ..
            } => by_naming(vars, LetStar, NamelessLet),
            Expr::Proc { vars, .. } => by_naming(vars, Proc, NamelessProc),
            Expr::Call {
                named_let: true, ..
            } => NamedLet,
            Expr::Call { .. } => Call,
            Expr::Letrec { vars, .. } => by_naming(vars, Letrec, NamelessLetrec),
            Expr::Sequence {
                kind: Sequence::Begin,
                ..
            } => Begin,
            Expr::Sequence {
                kind: Sequence::And,
                ..
            } => And,
            Expr::Sequence {
                kind: Sequence::Or, ..
            } => Or,
            Expr::Assign { .. } => Assign,
            Expr::Special { form, .. } => return Variant::Special(form),
            Expr::Cond(_) => Cond,
            Expr::Cases { .. } => Cases,
            Expr::Case { .. } => Case,
            Expr::Define { .. } => Define,
        })
    }
}
