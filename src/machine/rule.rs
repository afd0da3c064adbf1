//! The names of the rules.

use super::Reduction;
use crate::runtime::Primitive;
use crate::support::choice::Choice;
use crate::syntax::{CoreForm, Equation, Variant};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Rule {
    /// One call of `value-of`.
    Form(Variant),
    Reduction(Reduction),
    /// A primitive with no name of its own among the reductions.
    Primitive(Primitive),
    /// A rule of the stack machine or of MicroJava.
    Other {
        equation: &'static Equation,
        is_minor: bool,
    },
}

impl From<Reduction> for Rule {
    fn from(reduction: Reduction) -> Rule {
        Rule::Reduction(reduction)
    }
}

impl From<Primitive> for Rule {
    fn from(primitive: Primitive) -> Rule {
        use Primitive::*;
        Rule::Reduction(match primitive {
            Subtract => Reduction::Subtract,
            Add => Reduction::Add,
            Multiply => Reduction::Multiply,
            Quotient => Reduction::Divide,
            IsZero => Reduction::ZeroTest,
            Equal | Less | Greater | AtMost | AtLeast => Reduction::Compare,
            Newref => Reduction::AllocateCell,
            Deref => Reduction::ReadCell,
            Setref => Reduction::WriteCell,
            _ => return Rule::Primitive(primitive),
        })
    }
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Form(variant) => variant.name(),
            Rule::Reduction(reduction) => reduction.name(),
            Rule::Primitive(primitive) => primitive.name(),
            Rule::Other { equation, .. } => equation.name,
        }
    }

    /// Whether the slides apply it without comment, as they do a lookup or a constant.
    pub fn is_minor(self) -> bool {
        use CoreForm::*;
        matches!(
            self,
            Rule::Form(Variant::Core(
                Const | Var | Proc | NamelessVar | NamelessProc
            )) | Rule::Other { is_minor: true, .. }
        )
    }
}
