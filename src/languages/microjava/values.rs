//! How MicroJava's values are written.

use super::syntax::JavaProgram;
use crate::runtime::{Heap, Object, Value};
use crate::show::term::DescribeObjects;
use crate::support::Name;

impl DescribeObjects for JavaProgram {
    fn brief(&self, heap: &Heap, value: Value) -> Option<String> {
        Some(match (value, heap.object(value)) {
            (Value::True | Value::False, _) => (value == Value::True).to_string(),
            (Value::Nil, _) => "null".into(),
            (_, Some(Object::Instance { class, serial, .. })) => {
                format!("{}@{serial}", self[*class].name)
            }
            (_, Some(Object::Array { of, serial, .. })) => format!("{of}[]@{serial}"),
            _ => return None,
        })
    }

    fn slots(&self, heap: &Heap, value: Value, most: usize) -> Vec<(String, Value)> {
        let mut slots = Vec::new();
        match heap.object(value) {
            Some(Object::Instance { class, fields, .. }) => {
                for (slot, (owner, field)) in self.fields(*class).into_iter().enumerate().take(most)
                {
                    let visible = self.find_field(*class, field.name);
                    let name = if visible.is_some_and(|found| found.0 as usize != slot) {
                        format!("{}.{}", self[owner].name, field.name)
                    } else {
                        field.name.to_string()
                    };
                    slots.push((name, fields[slot]));
                }
            }
            Some(Object::Array { of, items, .. }) => {
                slots.extend(
                    (0..most).map_while(|index| Some((String::new(), of.item(items, index)?))),
                );
            }
            _ => {}
        }
        slots
    }

    fn class_names(&self) -> Vec<Name> {
        self.named.keys().copied().collect()
    }
}
