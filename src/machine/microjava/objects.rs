//! The operations on numbers, objects and arrays.

use super::JavaMachine;
use crate::runtime::{Event, Fault, Handle, Object, Outcome, Site, Value};
use crate::syntax::java::{Binary, ClassId, Kind, MethodId, Program, Scalar, Type};
use crate::text::Name;

pub fn default_value(typ: Type) -> Value {
    match typ {
        Type::INT => Value::Int(0),
        Type::BOOLEAN => Value::False,
        _ => Value::Nil,
    }
}

impl JavaMachine {
    #[inline(always)]
    pub(super) fn operate(&self, kind: &Kind, a: Value, b: Value) -> Option<Value> {
        use Binary::*;
        Some(match (*kind, a, b) {
            (
                Kind::Binary(operator @ (Add | Subtract | Multiply | Divide | Remainder | Both)),
                Value::Int(a),
                Value::Int(b),
            ) => Value::Int(operator.apply(a, b)?),
            (Kind::Binary(operator), Value::Int(a), Value::Int(b)) => {
                (operator.apply(a, b)? != 0).into()
            }
            (Kind::Binary(Equal), ..) => (a == b).into(),
            (Kind::Binary(Unequal), ..) => (a != b).into(),
            (Kind::Binary(_), ..) => (a == Value::True && b == Value::True).into(),
            (Kind::Not, ..) => (a == Value::False).into(),
            (Kind::Negate, Value::Int(a), _) => Value::Int(a.wrapping_neg()),
            _ => match (*kind, self.world.heap.object(a)?, b) {
                (Kind::Field(_, slot), Object::Instance { fields, .. }, _) => fields[slot as usize],
                (Kind::Element, Object::Array { items, .. }, Value::Int(index)) => {
                    *items.get(index as usize)?
                }
                (Kind::Length, Object::Array { items, .. }, _) => Value::Int(items.len() as i32),
                _ => return None,
            },
        })
    }

    /// Why [`JavaMachine::operate`] has no answer.
    #[cold]
    pub(super) fn why_not(&self, kind: &Kind, a: Value, b: Value) -> Fault {
        match (kind, self.world.heap.object(a), b) {
            (Kind::Binary(_), ..) => Fault::DivisionByZero,
            (_, Some(Object::Array { items, .. }), Value::Int(index)) => {
                Fault::Index { index, length: items.len() }
            }
            _ => Fault::Null,
        }
    }

    /// Walks up from the class of the object itself.
    #[inline(always)]
    pub(super) fn find_method(
        &self,
        program: &Program,
        receiver: Value,
        name: Name,
    ) -> Outcome<MethodId> {
        let method = match self.world.heap.object(receiver) {
            Some(Object::Instance { class, .. }) => program.find_method(*class, name),
            _ => None,
        };
        method.map_or_else(|| Fault::Null.raise(), Ok)
    }

    pub(super) fn set_field(
        &mut self,
        object: Value,
        name: Name,
        slot: u32,
        new: Value,
    ) -> Outcome<()> {
        if let Value::Object(handle) = object
            && let Object::Instance { fields, .. } = &mut self.world.heap[handle]
        {
            let old = std::mem::replace(&mut fields[slot as usize], new);
            self.world.record(|| Event::Write { site: Site::Field(handle, name), old, new });
            return Ok(());
        }
        Fault::Null.raise()
    }

    #[inline(always)]
    pub(super) fn set_element(&mut self, array: Value, index: Value, new: Value) -> Outcome<()> {
        if let (Value::Object(handle), Value::Int(index)) = (array, index)
            && let Object::Array { items, .. } = &mut self.world.heap[handle]
            && let Some(item) = items.get_mut(index as usize)
        {
            let old = std::mem::replace(item, new);
            self.world.record(|| Event::Write {
                site: Site::Element(handle, index as usize),
                old,
                new,
            });
            return Ok(());
        }
        self.why_not(&Kind::Element, array, index).raise()
    }

    /// An object has a slot for each field of its class and of every superclass.
    #[inline(never)]
    pub(super) fn allocate_object(&mut self, program: &Program, class: ClassId) -> Handle {
        let mut fields = vec![Value::Nil; program[class].inherited + program[class].fields.len()];
        for class in program.lineage(class).map(|class| &program[class]) {
            fields[class.inherited..]
                .iter_mut()
                .zip(&class.fields)
                .for_each(|(slot, field)| *slot = default_value(field.typ));
        }
        let serial = self.world.next_location();
        self.create(Object::Instance { class, serial, fields: fields.into() })
    }

    #[inline(never)]
    pub(super) fn allocate_array(&mut self, of: Scalar, size: Value) -> Outcome<Handle> {
        let size = if let Value::Int(size) = size { size } else { 0 };
        let Ok(length) = usize::try_from(size) else { return Fault::Size(size).raise() };
        self.world.heap.reserve(1, length * size_of::<Value>())?;
        let (items, serial) =
            (vec![default_value(Type::Scalar(of)); length].into(), self.world.next_location());
        Ok(self.create(Object::Array { of, serial, items }))
    }

    fn create(&mut self, object: Object) -> Handle {
        let handle = self.world.heap.add(object);
        self.world.record(|| Event::Create(handle));
        if self.world.heap.is_due() {
            self.until = 0;
        }
        handle
    }
}
