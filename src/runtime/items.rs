//! The items of a MicroJava array, packed as Java packs them: a large one then stays in the cache.

use super::{Scalar, Value};

impl Scalar {
    pub fn bytes(self) -> usize {
        if self == Scalar::Int {
            size_of::<i32>()
        } else {
            1
        }
    }

    #[inline(always)]
    pub fn item(self, items: &[u8], index: usize) -> Option<Value> {
        Some(match self {
            Scalar::Int => Value::Int(i32::from_ne_bytes(*items.as_chunks().0.get(index)?)),
            Scalar::Boolean => (*items.get(index)? != 0).into(),
        })
    }

    /// `None` if there is no such item.
    #[inline(always)]
    pub fn set_item(items: &mut [u8], index: usize, new: Value) -> Option<()> {
        match new {
            Value::Int(int) => *items.as_chunks_mut().0.get_mut(index)? = int.to_ne_bytes(),
            truth => *items.get_mut(index)? = (truth == Value::True).into(),
        }
        Some(())
    }
}
