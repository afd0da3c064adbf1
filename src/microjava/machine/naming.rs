//! Which rule applies, read off the state.

use super::{Control, JavaMachine, Stage};
use crate::machine::{Machine, Reduction, Rule};
use crate::microjava::equations::JavaRule;
use crate::microjava::syntax::{Binary, Kind, Storage};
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

fn starting(kind: Kind) -> Rule {
    Rule::from(match kind {
        Kind::Int(_) | Kind::Bool(_) | Kind::Null | Kind::Block => {
            return Rule::Form(Variant::Core(CoreForm::Const));
        }
        Kind::Call(_) => return Rule::Form(Variant::Core(CoreForm::Call)),
        Kind::Variable(_, Storage::Local) => JavaRule::FindLocal,
        Kind::Variable(_, Storage::Parameter) => JavaRule::FindParameter,
        Kind::Variable(_, Storage::Field(_)) => JavaRule::FindField,
        Kind::Not | Kind::Negate | Kind::Binary(_) => JavaRule::Operation,
        Kind::Field(..) | Kind::Length | Kind::Element => JavaRule::Select,
        Kind::New(_) => JavaRule::FindClass,
        Kind::NewArray(_) => JavaRule::NewArray,
        Kind::Declare(_) => JavaRule::Declaration,
        Kind::SetVariable(..) | Kind::SetField(..) | Kind::SetElement => JavaRule::Assignment,
        Kind::If(..) => JavaRule::If,
        Kind::While(_) => JavaRule::While,
        Kind::Print => JavaRule::Print,
        Kind::Return => JavaRule::Return,
    })
}

fn finishing(kind: Kind, stage: Stage, holds: bool) -> Rule {
    match (kind, holds) {
        (Kind::Binary(Binary::And), true) => Reduction::AndNext.into(),
        (Kind::Binary(Binary::And), false) => Reduction::AndStop.into(),
        (Kind::Binary(Binary::Or), true) => Reduction::OrStop.into(),
        (Kind::Binary(Binary::Or), false) => Reduction::OrNext.into(),
        (Kind::If(..), true) => Reduction::IfTrue.into(),
        (Kind::If(..), false) => Reduction::IfFalse.into(),
        (Kind::While(_), true) => JavaRule::WhileTrue.into(),
        (Kind::While(_), false) => JavaRule::WhileFalse.into(),
        (Kind::Field(..), _) => JavaRule::FindField.into(),
        (Kind::Length, _) => JavaRule::ArrayLength.into(),
        (Kind::Element, _) => Reduction::ReadCell.into(),
        (Kind::Call(_), _) if stage == Stage::Operands => JavaRule::FindMethod.into(),
        (Kind::Call(_), _) => JavaRule::EnterMethod.into(),
        (Kind::New(_), _) => JavaRule::AllocateObject.into(),
        (Kind::NewArray(_), _) => JavaRule::AllocateArray.into(),
        (Kind::Declare(_), _) => JavaRule::DeclareLocal.into(),
        (Kind::SetVariable(..) | Kind::SetField(..) | Kind::SetElement, _) => {
            Reduction::WriteCell.into()
        }
        (Kind::Print, _) => JavaRule::Println.into(),
        (Kind::Return, _) => JavaRule::LeaveMethod.into(),
        (Kind::Not | Kind::Negate | Kind::Binary(_), _) => JavaRule::Operate.into(),
        // These take one step, so they are never ready for a second.
        (Kind::Int(_) | Kind::Bool(_) | Kind::Null | Kind::Block | Kind::Variable(..), _) => {
            starting(kind)
        }
    }
}
