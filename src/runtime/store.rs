//! The store: numbered cells.

use super::{Event, Handle, Object, Site, Value, World};
use crate::support::Limit;

/// Less garbage than this is left until a later input.
const WORTH_TIDYING: usize = 1 << 20;

/// An input's first cells, up to this many, stay in `:store` even when they are garbage.
const EARLY_CELLS: u64 = 100;

impl Object {
    /// Its number in the store, if it has one.
    pub fn location(&self) -> Option<u64> {
        match *self {
            Object::Cell { location, .. } => location,
            Object::Instance { serial, .. } | Object::Array { serial, .. } => Some(serial),
            _ => None,
        }
    }
}

impl World {
    #[inline(always)]
    pub fn next_location(&mut self) -> u64 {
        self.next_location += 1;
        self.next_location - 1
    }

    #[inline(always)]
    pub fn newref(&mut self, value: Value) -> Handle {
        let location = Some(self.next_location());
        let cell = self.heap.add_small(|| Object::Cell { value, location });
        self.record(|| Event::Allocate(cell, value));
        cell
    }

    /// Makes `count` consecutive cells, and records that as one event.
    pub fn new_cells(&mut self, count: usize, value: Value) -> Result<Box<[Value]>, Limit> {
        self.heap.reserve(count + 1, count * size_of::<Value>())?;
        let events = self.events.take();
        let cells: Box<[Value]> = (0..count).map(|_| Value::Ref(self.newref(value))).collect();
        self.events = events;
        if let Some(&Value::Ref(first)) = cells.first() {
            self.record(|| Event::AllocateRun(first, count, value));
        }
        Ok(cells)
    }

    /// A cell that takes no location.
    #[inline(always)]
    pub fn hidden_cell(&mut self, value: Value) -> Value {
        Value::Loc(self.heap.add_small(|| Object::Cell {
            value,
            location: None,
        }))
    }

    /// Reads a cell without recording an event.
    #[inline(always)]
    pub fn peek(&self, cell: Handle) -> Value {
        match self.heap[cell] {
            Object::Cell { value, .. } => value,
            _ => Value::Unassigned,
        }
    }

    /// What a variable holds, given what it denotes.
    #[inline(always)]
    pub fn contents(&self, denoted: Value) -> Value {
        if let Value::Loc(cell) = denoted {
            self.peek(cell)
        } else {
            denoted
        }
    }

    #[inline(always)]
    pub fn deref(&mut self, cell: Handle) -> Value {
        let value = self.peek(cell);
        if self.events.is_some() && self.heap[cell].location().is_some() {
            self.record(|| Event::Read(cell, value));
        }
        value
    }

    pub fn setref(&mut self, cell: Handle, new: Value) {
        self.assign(Site::Cell(cell), cell, new);
    }

    /// Writes `cell`, which the user knows as `site`.
    #[inline(always)]
    pub fn assign(&mut self, site: Site, cell: Handle, new: Value) {
        if let Object::Cell { value, .. } = &mut self.heap[cell] {
            let old = std::mem::replace(value, new);
            self.record(|| Event::Write { site, old, new });
        }
    }

    pub fn is_early(&self, object: &Object) -> bool {
        object
            .location()
            .is_some_and(|location| location < self.first_location + EARLY_CELLS)
    }

    /// Frees what the last input left behind, so that the next input numbers its cells as a student
    /// starting afresh would.
    pub fn tidy(&mut self, roots: Vec<Value>) {
        if self.next_location != self.first_location
            || self.heap.bytes() > 2 * self.tidy_bytes + WORTH_TIDYING
        {
            // If the bindings are themselves past the limit, the run that made them has said so.
            let _ = self.collect(roots.into_iter(), 0, false);
            let last = self
                .heap
                .iter()
                .filter_map(|(_, object)| object.location())
                .max();
            self.next_location = last.map_or(0, |last| last + 1);
            self.first_location = self.next_location;
            self.tidy_bytes = self.heap.bytes();
        }
    }
}
