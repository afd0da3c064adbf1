//! What the two fast evaluators share. They recurse on the native stack for as long as they can.
//! When one has to stop, each level pushes the continuation that the rules would have had.

use super::stacks::{Pending, Stacks};
use crate::runtime::Value;
use crate::support::limit::{IN_BROWSER, with_stack};

/// The native stack that a descent may use.
const NATIVE_BYTES: usize = if IN_BROWSER { 96 << 10 } else { 1 << 20 };

/// The stack must have this much more for what a descent calls. If it has not, one of this size is made.
const SPARE_BYTES: usize = 256 << 10;
const NEW_STACK_BYTES: usize = 4 << 20;

/// Does `work` on a stack that has room for a descent.
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    with_stack(NATIVE_BYTES + SPARE_BYTES, NEW_STACK_BYTES, work)
}

/// One stretch of recursion, from where the rules hand a run over to where they get it back.
pub struct Descent {
    /// What may still be spent, less what is reserved by forms that have started.
    pub fuel: u64,
    /// The address below which the native stack may not grow.
    floor: usize,
    /// The sizes of the machine's stacks when it began.
    depth: usize,
    height: usize,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

impl Descent {
    pub fn begin<F>(stacks: &Stacks<F>, fuel: u64) -> Descent {
        Descent {
            fuel,
            floor: stack_address().saturating_sub(NATIVE_BYTES),
            depth: stacks.continuation.len(),
            height: stacks.operands.len(),
        }
    }

    #[inline(always)]
    pub fn is_too_deep(&self) -> bool {
        stack_address() < self.floor
    }

    /// Reserves `cost`, if that much is left.
    #[inline(always)]
    pub fn pay(&mut self, cost: impl Into<u64>) -> bool {
        let Some(left) = self.fuel.checked_sub(cost.into()) else {
            return false;
        };
        self.fuel = left;
        true
    }

    #[inline(always)]
    pub fn refund(&mut self, cost: impl Into<u64>) {
        self.fuel += cost.into();
    }

    /// Pushes a continuation. They arrive innermost first, so until `end` runs, `base` holds the
    /// number of its operands.
    #[inline(always)]
    pub fn leave<F: Pending>(stacks: &mut Stacks<F>, mut frame: F, known: &[Value]) {
        frame.set_base(known.len());
        stacks.continuation.push(frame);
        for &value in known.iter().rev() {
            stacks.operands.push(value);
        }
    }

    /// Reverses the continuations that were pushed, and gives each its true base.
    pub fn end<F: Pending>(&self, stacks: &mut Stacks<F>) {
        stacks.continuation[self.depth..].reverse();
        stacks.operands[self.height..].reverse();
        let mut base = self.height;
        for frame in &mut stacks.continuation[self.depth..] {
            let known = frame.base();
            frame.set_base(base);
            base += known;
        }
    }
}
