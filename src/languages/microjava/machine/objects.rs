//! The operations on objects and arrays.

use super::JavaMachine;
use crate::languages::microjava::syntax::{
    ClassId, JavaKind, JavaProgram, JavaType, MethodId, Scalar,
};
use crate::runtime::{Event, Fault, Handle, Object, Outcome, Site, Value};
use crate::support::Name;

pub fn default_value(typ: JavaType) -> Value {
    match typ {
        JavaType::INT => Value::Int(0),
        JavaType::BOOLEAN => Value::False,
        _ => Value::Nil,
    }
}

/// The fault for which Java throws the exception `name`, with the operand that is to blame.
#[cold]
fn exception(name: &str, why: &str, operand: (usize, Value)) -> Fault {
    let message = format!("{name}Exception: {why}");
    Fault::Described {
        message,
        operand: Some(operand),
        label: "",
    }
}

fn null_pointer() -> Fault {
    exception(
        "NullPointer",
        "this is null, where an object or array is needed",
        (0, Value::Nil),
    )
}

impl JavaMachine {
    /// The fault to report when `operate` gives no value.
    #[cold]
    pub(super) fn why_not(&self, kind: &JavaKind, first: Value, second: Value) -> Fault {
        match (kind, self.world.heap.object(first), second) {
            (JavaKind::Binary(_), ..) => Fault::DivisionByZero,
            (_, Some(Object::Array { of, items, .. }), Value::Int(index)) => {
                let length = items.len() / of.bytes();
                let why = format!("index {index} is out of bounds for length {length}");
                exception("ArrayIndexOutOfBounds", &why, (1, second))
            }
            _ => null_pointer(),
        }
    }

    /// Walks up from the class of the object itself.
    #[inline(always)]
    pub(super) fn find_method(
        &self,
        program: &JavaProgram,
        receiver: Value,
        name: Name,
    ) -> Outcome<MethodId> {
        let method = match self.world.heap.object(receiver) {
            Some(Object::Instance { class, .. }) => program.find_method(*class, name),
            _ => None,
        };
        match method {
            Some(method) => Ok(method),
            None => null_pointer().raise(),
        }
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
            self.world.record(|| Event::Write {
                site: Site::Field(handle, name),
                old,
                new,
            });
            return Ok(());
        }
        null_pointer().raise()
    }

    #[inline(always)]
    pub(super) fn set_element(&mut self, array: Value, index: Value, new: Value) -> Outcome<()> {
        if let (Value::Object(handle), Value::Int(index)) = (array, index)
            && let Object::Array { of, items, .. } = &mut self.world.heap[handle]
            && let Some(old) = of.item(items, index as usize)
        {
            Scalar::set_item(items, index as usize, new);
            let site = Site::Element(handle, index as usize);
            self.world.record(|| Event::Write { site, old, new });
            return Ok(());
        }
        self.why_not(&JavaKind::Element, array, index).raise()
    }

    /// An object has a slot for each field of its class and of every superclass.
    #[inline(never)]
    pub(super) fn allocate_object(&mut self, program: &JavaProgram, class: ClassId) -> Handle {
        let mut fields = vec![Value::Nil; program[class].inherited + program[class].fields.len()];
        for class in program.lineage(class).map(|class| &program[class]) {
            for (slot, field) in fields[class.inherited..].iter_mut().zip(&class.fields) {
                *slot = default_value(field.typ);
            }
        }
        let serial = self.world.next_location();
        self.create(Object::Instance {
            class,
            serial,
            fields: fields.into(),
        })
    }

    #[inline(never)]
    pub(super) fn allocate_array(&mut self, of: Scalar, size: Value) -> Outcome<Handle> {
        let size = if let Value::Int(size) = size { size } else { 0 };
        let Ok(length) = usize::try_from(size) else {
            let why = format!("an array cannot have size {size}");
            return exception("NegativeArraySize", &why, (0, Value::Int(size))).raise();
        };
        self.world.heap.reserve(1, length * of.bytes())?;
        let items = vec![0; length * of.bytes()].into();
        let serial = self.world.next_location();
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
