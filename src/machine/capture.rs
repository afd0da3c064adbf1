//! Continuations as values. Each frame is copied to the heap once, and shared from then on, so a
//! `letcc` at every level of a recursion costs no more than the recursion.

use std::rc::Rc;

use super::control::Continuation;
use super::state::State;
use crate::runtime::{Closure, Native, Object, Value};
use crate::support::Limit;

/// The heap counts this much memory for the copy of one pending operation.
const BYTES_PER_LEVEL: usize = 192;

struct Captured {
    frame: Continuation,
    /// The frame's form and environment as a thunk, which a change of representation rebuilds.
    site: Value,
    /// The frame's operands, as a list.
    operands: Value,
    level: usize,
    outer: Value,
}

impl Native for Captured {
    fn holds(&self) -> Vec<Value> {
        vec![self.site, self.operands, self.outer]
    }
}

impl State {
    pub fn capture(&mut self) -> Result<Value, Limit> {
        let levels = self.captured.len()..self.stacks.continuation.len();
        let base = self.frame(levels.start).map(|frame| frame.base as usize);
        let operands = base.map_or(0, |base| self.stacks.operands.len() - base);
        self.world.heap.reserve(
            2 * levels.len() + operands + 1,
            BYTES_PER_LEVEL * levels.len(),
        )?;
        for level in levels {
            let frame = self.stacks.continuation[level];
            let outer = self.captured.last();
            let link = Captured {
                frame,
                site: self.world.thunk(frame.form, frame.env),
                operands: self
                    .world
                    .heap
                    .list(self.stacks.operands(level, None), Value::Nil),
                level,
                outer: outer.copied().unwrap_or(Value::Nil),
            };
            self.captured.push(Value::Object(
                self.world.heap.add(Object::Native(Rc::new(link))),
            ));
        }
        let innermost = self.captured.last().copied().unwrap_or(Value::Nil);
        Ok(Value::Object(
            self.world.heap.add(Object::Continuation(innermost)),
        ))
    }

    /// How many frames `continuation` shares with the machine, and its other frames, innermost
    /// first.
    pub fn divergence(&self, continuation: Value) -> Option<(usize, Vec<Value>)> {
        let &Object::Continuation(mut next) = self.world.heap.object(continuation)? else {
            return None;
        };
        let mut others = Vec::new();
        while let Some(link) = self.world.heap.native::<Captured>(next) {
            if self.captured.get(link.level) == Some(&next) {
                return Some((link.level + 1, others));
            }
            others.push(std::mem::replace(&mut next, link.outer));
        }
        Some((0, others))
    }

    /// Drops the frames from `level` on, together with their operands.
    pub fn unwind(&mut self, level: usize) {
        if let Some(frame) = self.frame(level) {
            self.stacks.operands.truncate(frame.base as usize);
        }
        self.stacks.continuation.truncate(level);
        self.captured.truncate(level);
    }

    /// Makes the frames of `links`, which are innermost first, pending again.
    pub fn rewind(&mut self, links: &[Value]) {
        for &value in links.iter().rev() {
            let Some(link) = self.world.heap.native::<Captured>(value) else {
                continue;
            };
            let env = self
                .world
                .thunk_of(link.site)
                .map_or(link.frame.env, |site: Closure| site.env);
            self.stacks
                .continuation
                .push(Continuation { env, ..link.frame });
            self.stacks
                .operands
                .extend(self.world.heap.walk(link.operands).map(|(_, item)| item));
            self.captured.push(value);
        }
    }
}
