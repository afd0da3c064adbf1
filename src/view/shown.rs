//! What a machine says about itself, from which every view of a run is made.

use super::writer::{Hole, Slot, Syntax, Writer};
use crate::machine::Machine;
use crate::machine::expression::ExpressionMachine;
use crate::machine::microjava::JavaMachine;
use crate::machine::stack::StackMachine;
use crate::runtime::{Semantics, Value};
use crate::syntax::Family;
use crate::text::Place;

/// What the next step will do, in a sentence.
pub enum Sentence {
    Whole(String),
    /// To be ended with the value that the step yields.
    BeforeValue(String),
}

pub trait Shown: Machine + 'static {
    fn fork(&self) -> Box<dyn Shown>;

    fn syntax(&self) -> Syntax<'_>;

    /// The function that is about to be called, such as `value-of`, and its arguments.
    fn verb(&self) -> &'static str;

    fn write_arguments(&self, w: &mut Writer);

    /// The pending operation at `level` around `hole`, or with no hole the one that is ready.
    fn write_operation(&self, _w: &mut Writer, _level: usize, _slot: Slot, _hole: Option<Hole>) {}

    /// The same operation as a continuation: its name, and its fields but the last.
    fn continuation_name(&self, _level: usize) -> String {
        String::new()
    }

    fn write_continuation(&self, _w: &mut Writer, _level: usize) {}

    /// The name of the procedure that the next step enters, and its operator and arguments.
    fn call(&self) -> Option<(String, &[Value])> {
        None
    }

    /// How many of the outermost pending operations a term leaves out, unless asked for all.
    fn horizon(&self) -> usize {
        0
    }

    /// What the last step found that its term does not show.
    fn remark(&self) -> Option<String> {
        None
    }

    fn explain(&self, w: &mut Writer) -> Sentence;

    /// Where the operand at `position` of the operation that is ready was written.
    fn operand_place(&self, _position: usize) -> Option<Place> {
        None
    }
}

pub fn machine_for(semantics: Semantics) -> Box<dyn Shown> {
    match semantics.language.family() {
        Family::Book | Family::Scheme => Box::new(ExpressionMachine::new(semantics)),
        Family::Stack => Box::new(StackMachine::new(semantics)),
        Family::Java => Box::new(JavaMachine::new(semantics)),
    }
}
