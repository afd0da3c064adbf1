//! The three machines that run programs. This is the only file that lists them.

use crate::languages::microjava::{JavaMachine, JavaRule};
use crate::languages::stack::{Opcode, StackMachine};
use crate::languages::translate::cps::CpsRule;
use crate::machine::ExpressionMachine;
use crate::machine::Rule;
use crate::runtime::Semantics;
use crate::show::view::Inspect;
use crate::show::view::explain::rules;
use crate::support::choice::Choice;
use crate::syntax::Family;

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
