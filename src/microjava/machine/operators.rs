//! The operations that only read and compute.

use crate::microjava::syntax::{Binary, Kind};
use crate::runtime::{Heap, Object, Value};

#[inline(always)]
pub fn operate(heap: &Heap, kind: &Kind, a: Value, b: Value) -> Option<Value> {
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
        _ => match (*kind, heap.object(a)?, b) {
            (Kind::Field(_, slot), Object::Instance { fields, .. }, _) => fields[slot as usize],
            (Kind::Element, Object::Array { of, items, .. }, Value::Int(index)) => {
                of.item(items, index as usize)?
            }
            (Kind::Length, Object::Array { of, items, .. }, _) => {
                Value::Int((items.len() / of.bytes()) as i32)
            }
            _ => return None,
        },
    })
}
