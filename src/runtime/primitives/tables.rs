//! The primitives on a hash table's contents, with which the library makes its tables.

use super::apply::Application;
use crate::runtime::hash::HashTable;
use crate::runtime::{Outcome, Primitive, Value, Wanted};
use crate::syntax::datum::Equivalence;
use crate::text::choice::Choice;

impl Application<'_> {
    pub(super) fn on_tables(&mut self, first: Value, last: Value) -> Outcome<Value> {
        use Primitive::*;
        if self.primitive == EmptyTable {
            let comparison = Equivalence::ALL[self.index(0, Equivalence::ALL.len())?];
            return Ok(self.world.contents_of(HashTable::empty(comparison)));
        }
        let Some(table) = self.world.table_in(first) else { return self.wrong(0, Wanted::Record) };
        // A large table is deeper, and less of it is in the cache.
        self.effort += 16 + (table.count.max(1).ilog2() as usize).pow(2) / 2;
        Ok(match self.primitive {
            Entry => self.world.entry(table, last).unwrap_or(Value::False),
            WithEntry | WithoutEntry => {
                self.world.heap.reserve(16, 1 << 10)?;
                let value = (self.primitive == WithEntry).then_some(last);
                let changed = self.world.changed(table, self.arguments[1], value);
                self.world.contents_of(changed)
            }
            Entries => {
                self.world.heap.reserve(table.count as usize, 0)?;
                self.effort += table.count as usize;
                let entries = self.world.entries(table);
                self.world.heap.list(&entries, Value::Nil)
            }
            _ => self.misplaced()?,
        })
    }
}
