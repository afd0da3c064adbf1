//! The trait by which each machine turns its state into terms.

use super::builder::TermBuilder;
use super::options::TermOptions;
use super::scene::{Scene, Syntax};
use super::tree::{Evaluation, Form, Term};
use crate::machine::Machine;
use crate::runtime::Value;
use crate::support::Place;

/// Makes the term that a pending operation is waiting for. Parts are made in the order in which
/// they are read, so that environments are numbered in that order.
pub type Hole<'a> = &'a dyn Fn(&mut TermBuilder) -> Term;

pub trait ToTerm: Machine {
    fn syntax(&self) -> Syntax<'_>;

    fn scene<'a>(&'a self, options: &'a TermOptions) -> Scene<'a> {
        Scene {
            world: self.world(),
            syntax: self.syntax(),
            options,
        }
    }

    /// The call of `value-of` that is about to be made.
    fn evaluation(&self, builder: &mut TermBuilder) -> Option<Evaluation>;

    /// The pending operation at `level` around `hole`, or with no hole the one that is ready.
    fn operation(&self, builder: &mut TermBuilder, level: usize, hole: Option<Hole>) -> Term;

    /// The same operation as a continuation: its name, and then all but its last field.
    fn continuation_name(&self, _level: usize) -> String {
        String::new()
    }

    fn continuation(&self, _b: &mut TermBuilder, level: usize) -> Form {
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

    /// The whole state, for a machine that rewrites a program.
    fn program(&self) -> Option<Term> {
        None
    }

    /// The stack machine's stack.
    fn stack(&self, _b: &mut TermBuilder) -> Option<Term> {
        None
    }
}
