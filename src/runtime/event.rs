//! What a step did, for whoever is watching.

use super::{Env, Handle, Value};
use crate::support::Name;

/// A place that a step can write to.
#[derive(Clone, Copy, Debug)]
pub enum Site {
    Cell(Handle),
    Variable(Name),
    Field(Handle, Name),
    Element(Handle, usize),
    /// Of a vector or a record.
    Slot(usize),
    Car,
    Cdr,
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Bind(Env),
    Define(Name, Value),
    Allocate(Handle, Value),
    /// So many consecutive cells from this one, all with this value.
    AllocateRun(Handle, usize, Value),
    /// A new object or array of MicroJava.
    Create(Handle),
    Read(Handle, Value),
    Write {
        site: Site,
        old: Value,
        new: Value,
    },
}
