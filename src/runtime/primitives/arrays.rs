//! The arrays of exercises 4.29 and 4.30.

use super::apply::Application;
use crate::runtime::{Fault, Handle, Object, Outcome, Value, Wanted};
use crate::support::Limit;

impl Application<'_> {
    pub(super) fn newarray(&mut self, value: Value) -> Outcome<Value> {
        let size = self.number(0)?;
        if size.is_negative() {
            return self.wrong(0, Wanted::Size);
        }
        let size = size.to_i32().ok_or(Limit::Memory)? as usize;
        let cells = self.world.new_cells(size, value)?;
        self.effort += size;
        self.world.heap.may_cycle = true;
        Ok(Value::Object(self.world.heap.add(Object::Cells(cells))))
    }

    pub(super) fn cells(&self) -> Outcome<&[Value]> {
        match self.world.heap.object(self.arguments[0]) {
            Some(Object::Cells(cells)) => Ok(cells),
            _ => self.wrong(0, Wanted::Array),
        }
    }

    pub(super) fn element(&self) -> Outcome<Handle> {
        let cells = self.cells()?;
        let index = self.number(1)?.to_i32();
        match index.and_then(|index| cells.get(usize::try_from(index).ok()?)) {
            Some(&Value::Ref(cell)) => Ok(cell),
            _ => Fault::Bounds {
                index: self.arguments[1],
                length: cells.len(),
            }
            .raise(),
        }
    }
}
