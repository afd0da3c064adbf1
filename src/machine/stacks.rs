//! The continuation and the operands, for the machines that have them.

use super::SLICE;
use crate::runtime::{Env, Value, World};
use crate::support::Limit;
use crate::support::limit::{PENDING, grow};

const SHALLOW: usize = 256;

/// An operation that is waiting for a value.
pub trait Pending: Copy {
    fn env(&self) -> Env;

    /// Where its operands start.
    fn base(&self) -> usize;

    fn set_base(&mut self, base: usize);
}

#[derive(Clone)]
pub struct Stacks<F> {
    /// The pending operations, innermost last.
    pub continuation: Vec<F>,
    /// The operands that they have so far.
    pub operands: Vec<Value>,
}

impl<F> Default for Stacks<F> {
    fn default() -> Self {
        Stacks {
            continuation: Vec::new(),
            operands: Vec::new(),
        }
    }
}

impl<F: Pending> Stacks<F> {
    /// The frame at `level`. One that is `ready` lies just above the others.
    pub fn frame(&self, level: usize, ready: Option<F>) -> Option<F> {
        if level == self.continuation.len() {
            return ready;
        }
        self.continuation.get(level).copied()
    }

    /// The operands of that frame.
    pub fn operands(&self, level: usize, ready: Option<F>) -> &[Value] {
        let base = |level| {
            self.frame(level, ready)
                .map_or(self.operands.len(), |frame| frame.base())
        };
        &self.operands[base(level)..base(level + 1)]
    }

    /// Moves the stacks out for a waiting thread. Short ones are copied, to keep their capacity
    /// here.
    pub fn park(&mut self) -> Stacks<F> {
        if self.continuation.len() + self.operands.len() > SHALLOW {
            return std::mem::take(self);
        }
        let parked = self.clone();
        self.continuation.clear();
        self.operands.clear();
        parked
    }

    /// Puts back what was parked.
    pub fn unpark(&mut self, mut parked: Stacks<F>) {
        if parked.continuation.len() + parked.operands.len() > SHALLOW {
            *self = parked;
        } else {
            self.continuation.append(&mut parked.continuation);
            self.operands.append(&mut parked.operands);
        }
    }

    pub fn roots(&self) -> impl Iterator<Item = Value> {
        let envs = self.continuation.iter().map(|frame| frame.env().value());
        envs.chain(self.operands.iter().copied())
    }

    /// Does [`super::Machine::upkeep`], given the run's other roots and the memory that they take.
    pub fn upkeep(
        &mut self,
        world: &mut World,
        (held, held_bytes): (impl Iterator<Item = Value>, usize),
        watched: bool,
    ) -> Result<bool, Limit> {
        if self.continuation.len() > PENDING {
            return Err(Limit::Pending);
        }
        let room = SLICE as usize;
        let before = self.capacity();
        grow(&mut self.continuation, room)?;
        grow(&mut self.operands, room)?;
        if before > 0 {
            world.heap.charge(self.capacity() - before);
        }
        let collects = world.heap.is_due();
        if collects {
            let bytes =
                held_bytes + size_of_val(&self.continuation[..]) + size_of_val(&self.operands[..]);
            world.collect(self.roots().chain(held), bytes, watched)?;
        }
        world.heap.reserve(room, 0)?;
        Ok(collects)
    }

    pub fn capacity(&self) -> usize {
        self.continuation.capacity() * size_of::<F>()
            + self.operands.capacity() * size_of::<Value>()
    }
}
