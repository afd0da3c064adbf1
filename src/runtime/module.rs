//! The value of a module of chapter 8: a record that holds each name beside its value.

use super::{Heap, Object, Value};
use crate::support::Name;

/// No program can make a record with this tag.
fn tag() -> Name {
    Name::new("simple-module").of_module()
}

impl Heap {
    pub fn add_module(&mut self, bindings: &[(Name, Value)]) -> Value {
        let fields = bindings
            .iter()
            .flat_map(|&(name, value)| [Value::Symbol(name), value])
            .collect();
        Value::Object(self.add(Object::Record {
            is_opaque: false,
            tag: tag(),
            family: tag(),
            fields,
        }))
    }

    /// The bindings of `value`, if it is a module.
    pub fn module(&self, value: Value) -> Option<impl Iterator<Item = (Name, Value)>> {
        let fields = self
            .as_record(value)
            .filter(|record| record.tag == tag())?
            .fields;
        Some(
            fields
                .as_chunks()
                .0
                .iter()
                .filter_map(|binding| match *binding {
                    [Value::Symbol(name), value] => Some((name, value)),
                    _ => None,
                }),
        )
    }
}
