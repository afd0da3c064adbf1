//! The primitives on vectors and records.

use crate::runtime::primitives::apply::Application;
use crate::runtime::{Event, Heap, Object, Outcome, Primitive, Site, Value, Wanted};
use crate::support::Limit;

impl Heap {
    /// `(%record 'tag 'family opaque? field ...)`
    #[inline(always)]
    pub fn add_record(&mut self, arguments: &[Value]) -> Option<Value> {
        let [
            Value::Symbol(tag),
            Value::Symbol(family),
            is_opaque,
            ref fields @ ..,
        ] = *arguments
        else {
            return None;
        };
        let is_opaque = is_opaque != Value::False;
        let count = fields.len() as u8;
        let (a, b) = match *fields {
            [] => (Value::Void, Value::Void),
            [only] => (only, Value::Void),
            [first, second] => (first, second),
            _ => {
                return Some(Value::Object(self.add(Object::Record {
                    is_opaque,
                    tag,
                    family,
                    fields: fields.into(),
                })));
            }
        };
        Some(Value::Object(self.add_small(|| Object::SmallRecord {
            is_opaque,
            count,
            tag,
            family,
            fields: [a, b],
        })))
    }

    pub fn add_vector(&mut self, items: Box<[Value]>) -> Value {
        Value::Object(self.add(Object::Vector(items)))
    }
}

impl Application<'_> {
    /// The items of the first operand.
    fn slots(&self) -> Outcome<&[Value]> {
        let is_of_record = matches!(self.primitive, Primitive::Field | Primitive::SetField);
        match self.world.heap.object(self.arguments[0]) {
            Some(Object::Vector(items)) => Ok(items),
            Some(object) if is_of_record && let Some(record) = object.record() => Ok(record.fields),
            _ => self.wrong(
                0,
                if is_of_record {
                    Wanted::Record
                } else {
                    Wanted::Vector
                },
            ),
        }
    }

    pub fn on_records(&mut self, first: Value, last: Value) -> Outcome<Value> {
        use Primitive::*;
        Ok(match self.primitive {
            Vector => self.new_vector(self.arguments.to_vec())?,
            IsVector => matches!(self.world.heap.object(first), Some(Object::Vector(_))).into(),
            MakeVector => {
                let size = self.number(0)?;
                if size.is_negative() {
                    return self.wrong(0, Wanted::Size);
                }
                let size = size.to_i32().ok_or(Limit::Memory)? as usize;
                self.world.heap.reserve(1, size * size_of::<Value>())?;
                self.new_vector(vec![
                    self.arguments.get(1).copied().unwrap_or(Value::Int(0));
                    size
                ])?
            }
            VectorLength => Value::Int(self.slots()?.len() as i32),
            VectorRef | Field => self.slots()?[self.index(1, self.slots()?.len())?],
            VectorSet | SetField => self.set_slot(first, last)?,
            VectorToList => {
                let items = self.slots()?.to_vec();
                self.world.heap.reserve(items.len(), 0)?;
                self.effort += items.len();
                self.world.heap.list(&items, Value::Nil)
            }
            ListToVector => {
                let mut items = Vec::new();
                self.gather(0, &mut items)?;
                self.new_vector(items)?
            }
            Record => self
                .world
                .heap
                .add_record(self.arguments)
                .map_or_else(|| self.wrong(0, Wanted::Symbol), Ok)?,
            Is => {
                matches!(last, Value::Symbol(kind) if self.world.heap.record(first, kind).is_some())
                    .into()
            }
            RecordToList => match self.world.heap.as_record(first) {
                Some(record) => {
                    let items = [&[Value::Symbol(record.tag.plain())], record.fields].concat();
                    self.world.heap.list(&items, Value::Nil)
                }
                _ => Value::False,
            },
            _ => self.misplaced()?,
        })
    }

    fn new_vector(&mut self, items: Vec<Value>) -> Outcome<Value> {
        self.effort += items.len();
        Ok(self.world.heap.add_vector(items.into()))
    }

    fn set_slot(&mut self, owner: Value, new: Value) -> Outcome<Value> {
        let index = self.index(1, self.slots()?.len())?;
        if let Value::Object(handle) = owner {
            let old = std::mem::replace(&mut self.world.heap[handle].slots_mut()[index], new);
            self.world.heap.may_cycle = true;
            self.world.record(|| Event::Write {
                site: Site::Slot(index),
                old,
                new,
            });
        }
        Ok(Value::Void)
    }
}
