//! Which rule applies, read off the state.

use super::{Control, JavaMachine, JavaStage};
use crate::languages::microjava::equations::JavaRule;
use crate::languages::microjava::syntax::{Binary, JavaKind, Storage};
use crate::machine::{Machine, Reduction, Rule};
use crate::runtime::Value;
use crate::syntax::{CoreForm, Variant};

impl JavaMachine {
    pub(super) fn next_rule(&self) -> Option<Rule> {
        match self.control {
            Control::Eval(node, _) => Some(starting(self.program[node].kind)),
            Control::Ready(frame) => {
                let holds = self.operands(self.depth()).first() == Some(&Value::True);
                Some(finishing(self.program[frame.node].kind, frame.stage, holds))
            }
            Control::Return(_) | Control::Done(_) => None,
        }
    }
}

fn starting(kind: JavaKind) -> Rule {
    Rule::from(match kind {
        JavaKind::Int(_) | JavaKind::Bool(_) | JavaKind::Null | JavaKind::Block => {
            return Rule::Form(Variant::Core(CoreForm::Const));
        }
        JavaKind::Call(_) => return Rule::Form(Variant::Core(CoreForm::Call)),
        JavaKind::Variable(_, Storage::Local) => JavaRule::FindLocal,
        JavaKind::Variable(_, Storage::Parameter) => JavaRule::FindParameter,
        JavaKind::Variable(_, Storage::Field(_)) => JavaRule::FindField,
        JavaKind::Not | JavaKind::Negate | JavaKind::Binary(_) => JavaRule::Operation,
        JavaKind::Field(..) | JavaKind::Length | JavaKind::Element => JavaRule::Select,
        JavaKind::New(_) => JavaRule::FindClass,
        JavaKind::NewArray(_) => JavaRule::NewArray,
        JavaKind::Declare(_) => JavaRule::Declaration,
        JavaKind::SetVariable(..) | JavaKind::SetField(..) | JavaKind::SetElement => {
            JavaRule::Assignment
        }
        JavaKind::If(..) => JavaRule::If,
        JavaKind::While(_) => JavaRule::While,
        JavaKind::Print => JavaRule::Print,
        JavaKind::Return => JavaRule::Return,
    })
}

fn finishing(kind: JavaKind, stage: JavaStage, holds: bool) -> Rule {
    match (kind, holds) {
        (JavaKind::Binary(Binary::And), true) => Reduction::AndNext.into(),
        (JavaKind::Binary(Binary::And), false) => Reduction::AndStop.into(),
        (JavaKind::Binary(Binary::Or), true) => Reduction::OrStop.into(),
        (JavaKind::Binary(Binary::Or), false) => Reduction::OrNext.into(),
        (JavaKind::If(..), true) => Reduction::IfTrue.into(),
        (JavaKind::If(..), false) => Reduction::IfFalse.into(),
        (JavaKind::While(_), true) => JavaRule::WhileTrue.into(),
        (JavaKind::While(_), false) => JavaRule::WhileFalse.into(),
        (JavaKind::Field(..), _) => JavaRule::FindField.into(),
        (JavaKind::Length, _) => JavaRule::ArrayLength.into(),
        (JavaKind::Element, _) => Reduction::ReadCell.into(),
        (JavaKind::Call(_), _) if stage == JavaStage::Operands => JavaRule::FindMethod.into(),
        (JavaKind::Call(_), _) => JavaRule::EnterMethod.into(),
        (JavaKind::New(_), _) => JavaRule::AllocateObject.into(),
        (JavaKind::NewArray(_), _) => JavaRule::AllocateArray.into(),
        (JavaKind::Declare(_), _) => JavaRule::DeclareLocal.into(),
        (JavaKind::SetVariable(..) | JavaKind::SetField(..) | JavaKind::SetElement, _) => {
            Reduction::WriteCell.into()
        }
        (JavaKind::Print, _) => JavaRule::Println.into(),
        (JavaKind::Return, _) => JavaRule::LeaveMethod.into(),
        (JavaKind::Not | JavaKind::Negate | JavaKind::Binary(_), _) => JavaRule::Operate.into(),
        // These take one step, so they are never ready for a second.
        (JavaKind::Int(_) | JavaKind::Bool(_) | JavaKind::Null, _) => starting(kind),
        (JavaKind::Block | JavaKind::Variable(..), _) => starting(kind),
    }
}
