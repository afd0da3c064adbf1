//! The three machines that run programs. This is the only file that lists them.

use crate::machine::Rule;
use crate::machine::expression::ExpressionMachine;
use crate::microjava::{JavaMachine, JavaRule};
use crate::runtime::Semantics;
use crate::show::view::Inspect;
use crate::show::view::explain::rules;
use crate::stack::{Opcode, StackMachine};
use crate::support::choice::Choice;
use crate::syntax::Family;
use crate::translate::cps::CpsRule;

pub fn machine_for(semantics: Semantics) -> Box<dyn Inspect> {
    match semantics.language.family() {
        Family::Book | Family::Scheme => Box::new(ExpressionMachine::new(semantics)),
        Family::Stack => Box::new(StackMachine::new(semantics)),
        Family::Java => Box::new(JavaMachine::new(semantics)),
    }
}

/// The rules of every machine. Names may repeat: `add` is both an instruction and a reduction.
pub fn all_rules() -> impl Iterator<Item = Rule> {
    let instructions = Opcode::ALL.iter().map(|&opcode| opcode.into());
    rules::all()
        .chain(instructions)
        .chain(JavaRule::ALL.iter().map(|&rule| rule.into()))
        .chain(CpsRule::ALL.iter().map(|&rule| rule.into()))
}
