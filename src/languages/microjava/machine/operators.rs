//! The operations that only read and compute.

use crate::languages::microjava::syntax::{Binary, JavaKind};
use crate::runtime::{Heap, Object, Value};

#[inline(always)]
pub fn operate(heap: &Heap, kind: &JavaKind, a: Value, b: Value) -> Option<Value> {
    use Binary::*;
    Some(match (*kind, a, b) {
        (
            JavaKind::Binary(operator @ (Add | Subtract | Multiply | Divide | Remainder | Both)),
            Value::Int(a),
            Value::Int(b),
        ) => Value::Int(operator.apply(a, b)?),
        (JavaKind::Binary(operator), Value::Int(a), Value::Int(b)) => {
            (operator.apply(a, b)? != 0).into()
        }
        (JavaKind::Binary(Equal), ..) => (a == b).into(),
        (JavaKind::Binary(Unequal), ..) => (a != b).into(),
        (JavaKind::Binary(_), ..) => (a == Value::True && b == Value::True).into(),
        (JavaKind::Not, ..) => (a == Value::False).into(),
        (JavaKind::Negate, Value::Int(a), _) => Value::Int(a.wrapping_neg()),
        _ => match (*kind, heap.object(a)?, b) {
            (JavaKind::Field(_, slot), Object::Instance { fields, .. }, _) => fields[slot as usize],
            (JavaKind::Element, Object::Array { of, items, .. }, Value::Int(index)) => {
                of.item(items, index as usize)?
            }
            (JavaKind::Length, Object::Array { of, items, .. }, _) => {
                Value::Int((items.len() / of.bytes()) as i32)
            }
            _ => return None,
        },
    })
}
