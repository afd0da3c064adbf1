//! The top level: the names that `define` binds. A lookup ends here if no frame has the name.

use std::collections::HashSet;

use super::{Event, Handle, Value, World};
use crate::support::{Name, NameKind};

#[derive(Clone, Default)]
pub struct TopLevel {
    /// The value of each name, at the name's index. A name with no value has `Unassigned`.
    values: Vec<Value>,
    /// The names that the user has defined, oldest first.
    pub defined: Vec<Name>,
    /// The names that the library has defined.
    pub built_in: HashSet<Name>,
    /// How often a name that stood for a primitive has been given another value.
    pub rebindings: u64,
}

impl World {
    /// The user's definitions, newest first.
    pub fn definitions(&self) -> impl Iterator<Item = (Name, Value)> {
        let names = self.top_level.defined.iter().rev();
        names.filter_map(|&name| Some((name, self.global(name)?)))
    }

    /// The user's definitions without the procedures of required modules, which would crowd a
    /// listing.
    pub fn own_definitions(&self) -> impl Iterator<Item = (Name, Value)> {
        self.definitions().filter(|&(name, value)| {
            name.kind() == NameKind::Plain || !self.is_procedure(self.contents(value))
        })
    }

    /// Whether a required module has defined anything.
    pub fn has_modules(&self) -> bool {
        self.top_level
            .defined
            .iter()
            .any(|name| name.kind() != NameKind::Plain)
    }

    #[inline(always)]
    pub fn global(&self, name: Name) -> Option<Value> {
        let value = self.top_level.values.get(name.index()).copied();
        value.filter(|value| !matches!(value, Value::Unassigned))
    }

    pub fn set_global(&mut self, name: Name, value: Value) {
        let values = &mut self.top_level.values;
        if values.len() <= name.index() {
            values.resize(name.index() + 1, Value::Unassigned);
        }
        let old = std::mem::replace(&mut values[name.index()], value);
        if matches!(old, Value::Primitive(_)) && old != value {
            self.top_level.rebindings += 1;
        }
    }

    pub fn define(&mut self, name: Name, value: Value) {
        let is_new = match self.global(name) {
            Some(Value::Loc(cell)) => return self.setref(cell, value),
            Some(Value::Primitive(_)) => !self.top_level.defined.contains(&name),
            // A name of the library becomes the user's own.
            Some(_) => self.top_level.built_in.remove(&name),
            None => true,
        };
        if is_new {
            self.top_level.defined.push(name);
        }
        self.set_global(name, value);
        self.record(|| Event::Define(name, value));
    }

    /// Defines a name of the library, which no listing shows.
    pub fn define_built_in(&mut self, name: Name, value: Value) {
        self.top_level.built_in.insert(name);
        self.set_global(name, value);
    }

    /// The cell of a top-level variable, which gets one when it is first assigned.
    pub fn global_cell(&mut self, name: Name) -> Option<Handle> {
        let value = self.global(name)?;
        if let Value::Loc(cell) = value {
            return Some(cell);
        }
        if matches!(value, Value::Primitive(_)) && !self.top_level.defined.contains(&name) {
            self.top_level.defined.push(name);
        }
        let cell = self.newref(value);
        self.set_global(name, Value::Loc(cell));
        Some(cell)
    }

    /// The values that the top level keeps alive.
    pub(super) fn top_level_roots(&self) -> impl Iterator<Item = Value> {
        let of_library = self
            .top_level
            .built_in
            .iter()
            .filter_map(|&name| self.global(name));
        of_library.chain(self.definitions().map(|(_, value)| value))
    }
}
