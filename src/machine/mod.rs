//! The small-step machines, behind one trait.
//!
//! A step is `fire`, which applies one rule, and then `settle` for as long as a value is on its
//! way back to what was waiting for it. Whoever watches a run may look at the state between any
//! two of these calls. Whoever does not calls [`Machine::run`], which takes the same steps.
//!
//! This folder also holds the machine of the book's languages and of Scheme.
//!
//! - `state` is its state, which is made of a `control` and the `stacks`.
//! - `rules` has a function for each form. `rule` and `reduction` name the steps that they take.
//! - `expression` puts the state and the rules behind the trait.
//! - `front_end` is the trait through which a language hands it programs.
//! - `primitive` applies a primitive, `capture` makes a continuation into a value, and `threads`
//!   is the scheduler.
//! - `redex` applies one rule to a part of a term, for the checker of derivations.
//! - `fast` and `descent` take the same steps more quickly, and `agreement` tests that they do.

#[cfg(test)]
mod agreement;
mod capture;
mod control;
pub mod descent;
mod expression;
mod fast;
mod front_end;
mod primitive;
mod redex;
mod reduction;
mod rule;
pub mod rules;
pub mod stacks;
mod state;
mod threads;

use std::rc::Rc;

pub use control::{Continuation, Control, Task};
pub use expression::ExpressionMachine;
pub use front_end::{FrontEnd, ProgramText, QueuedForm};
pub use redex::Reduct;
pub use reduction::Reduction;
pub use rule::Rule;
pub use rules::method_name;
pub use state::State;
pub use threads::Pause;

use crate::runtime::{Env, Object, Outcome, Semantics, Value, World};
use crate::support::host::Host;
use crate::support::{Limit, Place, Result, Source};
use crate::syntax::Goal;

/// The number of steps between two checks of the limits, the collector and Ctrl-C.
pub const SLICE: u64 = 65_536;

/// One use of the rules takes about as long as this many steps of a fast evaluator.
pub const RULE_EFFORT: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// `value-of` is about to be called.
    Evaluating,
    /// An operation has its operands.
    Reducing,
    Returning(Value),
    Done(Value),
}

/// What a step of `letcc`, `raise` or `throw` does to the continuation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    Captures,
    /// It drops the pending operations from this level on.
    Discards(usize),
}

pub trait Machine {
    fn world(&self) -> &World;

    fn world_mut(&mut self) -> &mut World;

    /// Parses `source` and queues its forms, in place of any run. A failure changes nothing.
    /// The files that it requires come from `host`.
    fn load(&mut self, source: &Rc<Source>, goal: Goal, host: &dyn Host) -> Result<()>;

    /// Moves to step 0 of the next form, if there is one.
    fn start(&mut self) -> Option<TopLevelForm>;

    /// Drops the run and the queue.
    fn abandon(&mut self);

    fn phase(&self) -> Phase;

    /// The rule that applies now.
    fn rule(&self) -> Option<Rule>;

    /// Applies that rule. After a fault, the state is as it was before.
    fn fire(&mut self) -> Outcome<()>;

    /// Hands the value that is returning to the innermost pending operation.
    fn settle(&mut self);

    /// Takes steps up to the one numbered `until`, or fewer if they are hard work.
    fn run(&mut self, until: u64) -> Outcome<()>;

    /// Collects garbage if it is time, and makes room for another [`SLICE`]. A run that is
    /// `watched` keeps its first cells. The result says whether anything was collected.
    fn upkeep(&mut self, watched: bool) -> Result<bool, Limit>;

    fn steps(&self) -> u64;

    /// The number of pending operations.
    fn depth(&self) -> usize;

    /// Whether it is in the middle of a library procedure or a derived form, which are shown as one step.
    fn is_hidden(&self) -> bool {
        false
    }

    fn jump(&self) -> Option<Jump> {
        None
    }

    /// The thread that is running, in a language that has them. The main one is 0.
    fn thread(&self) -> Option<u32> {
        None
    }

    /// The depth at which the innermost procedure call will return.
    fn call_depth(&self) -> Option<usize>;

    /// The number of the program part being evaluated, or of the one that is pending at `level`.
    fn subject(&self, level: Option<usize>) -> Option<u32>;

    /// The program parts that the run could reach from step 0, including those of the procedures
    /// that it can call.
    fn subjects(&self) -> Vec<u32>;

    fn place(&self, subject: u32) -> Place;

    /// Where the operand at `position` of the operation that is ready was written.
    fn operand_place(&self, _position: usize) -> Option<Place> {
        None
    }

    /// The current environment, or that of the pending operation at `level`.
    fn env(&self, level: Option<usize>) -> Env;

    /// The values that the run holds.
    fn roots(&self) -> Box<dyn Iterator<Item = Value> + '_>;

    /// The memory of the threads that are not running.
    fn parked_bytes(&self) -> usize {
        0
    }

    /// About the memory that a copy would take.
    fn bytes(&self) -> usize {
        /// A pending operation, with its operands so far, takes about this much.
        const BYTES_PER_OPERATION: usize = 40;
        let heap = &self.world().heap;
        let heap_bytes = heap.bytes().max(heap.extent() * size_of::<Object>());
        heap_bytes + BYTES_PER_OPERATION * self.depth() + self.parked_bytes()
    }

    /// Ends an input: drops its run, and frees what it left behind.
    fn tidy(&mut self) {
        self.abandon();
        let roots = self.roots().collect();
        self.world_mut().tidy(roots);
    }

    /// Changes the settings between inputs, keeping the bindings.
    fn configure(&mut self, semantics: Semantics) -> Result<(), Limit> {
        self.world_mut().migrate(semantics)?;
        self.abandon();
        Ok(())
    }

    fn is_done(&self) -> bool {
        matches!(self.phase(), Phase::Done(_))
    }

    fn focus(&self) -> Option<Place> {
        self.subject(None).map(|subject| self.place(subject))
    }
}

/// One of the top-level forms of an input.
#[derive(Clone, Copy, Debug)]
pub struct TopLevelForm {
    /// The form only names a procedure or a constant, which is not worth a trace.
    pub is_declaration: bool,
    /// It belongs to a required module, so it is neither traced nor printed.
    pub is_silent: bool,
    pub is_last: bool,
}
