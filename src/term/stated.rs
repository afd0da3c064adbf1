//! What a machine says about its state, from which every term is made.

use super::builder::Builder;
use super::look::Look;
use super::scene::{Scene, Syntax};
use super::tree::{Evaluation, Form, Term};
use crate::machine::Machine;
use crate::runtime::Value;
use crate::text::Place;

/// Makes the term that a pending operation is waiting for. Parts are made in the order in which
/// they are read, so that environments are numbered in that order.
pub type Hole<'a> = &'a dyn Fn(&mut Builder) -> Term;

pub trait Stated: Machine {
    fn syntax(&self) -> Syntax<'_>;

    fn scene<'a>(&'a self, look: &'a Look) -> Scene<'a> {
        Scene { world: self.world(), syntax: self.syntax(), look }
    }

    /// The call of `value-of` that is about to be made.
    fn evaluation(&self, b: &mut Builder) -> Option<Evaluation>;

    /// The pending operation at `level` around `hole`, or with no hole the one that is ready.
    fn operation(&self, b: &mut Builder, level: usize, hole: Option<Hole>) -> Term;

    /// The same operation as a continuation: its name, and then all but its last field.
    fn continuation_name(&self, _level: usize) -> String {
        String::new()
    }

    fn continuation(&self, _b: &mut Builder, level: usize) -> Form {
        Form::new(self.continuation_name(level), Vec::new(), Vec::new())
    }

    /// The name of the procedure that the next step enters, and its operator and arguments.
    fn call(&self) -> Option<(String, &[Value])> {
        None
    }

    /// The nearest calls of Scheme whose values are awaited, innermost first.
    fn callers(&self) -> Vec<Place> {
        Vec::new()
    }

    /// Whether the procedure that the next step enters is one that the user did not write.
    fn calls_library(&self) -> bool {
        false
    }

    /// Whether that call is of `initialize`, whose value `new` waits for and drops.
    fn is_initializing(&self) -> bool {
        false
    }

    /// How many of the outermost pending operations a term leaves out, unless asked for all.
    fn horizon(&self) -> usize {
        0
    }

    /// The stack machine's stack.
    fn stack(&self, _b: &mut Builder) -> Option<Term> {
        None
    }
}
