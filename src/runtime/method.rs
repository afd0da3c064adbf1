//! The environment of a method of chapter 9.

use smallvec::SmallVec;

use super::{Env, Object, Value, World};
use crate::support::Name;
use crate::syntax::classes::{ClassId, Classes};

/// The steps that building a method's environment takes as long as.
const EFFORT_PER_CALL: usize = 4;

const EFFORT_PER_CELL: usize = 8;

impl World {
    /// `[self=obj,super=parent][field-names=fields of obj]`, for a method that the class `host` declares.
    /// It sees only as many of the object's fields as that class has.
    pub fn method_env(&mut self, classes: &Classes, host: ClassId, obj: Value) -> Env {
        let class = &classes[host];
        let mut cells = SmallVec::<[Value; 8]>::new();
        if let Some(Object::Fields { fields, .. }) = self.heap.object(obj) {
            cells.extend(
                fields[..class.field_count]
                    .iter()
                    .filter_map(|field| field.handle())
                    .map(Value::Loc),
            );
        }
        self.spend(EFFORT_PER_CALL + EFFORT_PER_CELL * cells.len());
        let empty = self.empty_env();
        let env = self.extend(&classes.field_names(host), &cells, empty);
        self.extend(
            &[Name::SELF, Name::SUPER],
            &[obj, Value::Class(class.parent.unwrap_or(host))],
            env,
        )
    }
}
