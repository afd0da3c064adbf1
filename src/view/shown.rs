//! A machine as a session holds it: one that can be run, shown, explained and copied.

use super::explain::Explained;
use crate::machine::expression::ExpressionMachine;
use crate::microjava::machine::JavaMachine;
use crate::runtime::Semantics;
use crate::stack::machine::StackMachine;
use crate::syntax::Family;

pub trait Shown: Explained + 'static {
    fn fork(&self) -> Box<dyn Shown>;
}

impl<M: Explained + Clone + 'static> Shown for M {
    fn fork(&self) -> Box<dyn Shown> {
        Box::new(self.clone())
    }
}

pub fn machine_for(semantics: Semantics) -> Box<dyn Shown> {
    match semantics.language.family() {
        Family::Book | Family::Scheme => Box::new(ExpressionMachine::new(semantics)),
        Family::Stack => Box::new(StackMachine::new(semantics)),
        Family::Java => Box::new(JavaMachine::new(semantics)),
    }
}
