//! The primitives on a hash table's contents, with which the library makes its tables.

use crate::runtime::primitives::apply::Application;
use crate::runtime::scheme::hash::{HashTable, Update};
use crate::runtime::{Event, Outcome, Primitive, Site, Value, Wanted};
use crate::support::choice::Choice;
use crate::syntax::scheme::datum::Equivalence;

impl Application<'_> {
    pub fn on_tables(&mut self, first: Value, last: Value) -> Outcome<Value> {
        use Primitive::*;
        if self.primitive == EmptyTable {
            let comparison = Equivalence::ALL[self.index(0, Equivalence::ALL.len())?];
            return Ok(self.world.contents_of(HashTable::empty(comparison)));
        }
        let Some(table) = self.world.table_in(first) else {
            return self.wrong(0, Wanted::Record);
        };
        let search = table.effort_of_search();
        self.effort += search;
        Ok(match self.primitive {
            Entry => self.world.entry(table, last).unwrap_or(Value::False),
            WithEntry | WithoutEntry => {
                // Copying the nodes on the way takes about as long again.
                self.effort += search;
                self.world
                    .heap
                    .reserve(HashTable::OBJECTS_PER_CHANGE, HashTable::BYTES_PER_CHANGE)?;
                let value = (self.primitive == WithEntry).then_some(last);
                let changed = self
                    .world
                    .changed(table, self.arguments[1], value, Update::Copy);
                self.world.contents_of(changed)
            }
            SetEntry | RemoveEntry | ClearEntries => {
                if self.world.events.is_some() {
                    self.change_in_a_trace(table, last)?;
                } else {
                    self.change_in_place(table, last)?;
                }
                Value::Void
            }
            Entries => self.entry_list(table)?,
            _ => self.misplaced()?,
        })
    }

    fn entry_list(&mut self, table: HashTable) -> Outcome<Value> {
        self.world.heap.reserve(table.count as usize, 0)?;
        self.effort += table.count as usize;
        let entries = self.world.entries(table);
        Ok(self.world.heap.list(&entries, Value::Nil))
    }

    fn change_in_place(&mut self, table: HashTable, last: Value) -> Outcome<HashTable> {
        self.world
            .heap
            .reserve(HashTable::OBJECTS_PER_CHANGE, HashTable::BYTES_PER_CHANGE)?;
        let value = (self.primitive == Primitive::SetEntry).then_some(last);
        let changed = match self.arguments.get(1) {
            Some(&key) => self.world.changed(table, key, value, Update::InPlace),
            None => HashTable::empty(table.comparison),
        };
        self.world.set_contents(self.arguments[0], changed);
        Ok(changed)
    }

    /// Makes the change, and records it as if the table were an association list.
    fn change_in_a_trace(&mut self, table: HashTable, last: Value) -> Outcome<()> {
        if self.primitive == Primitive::SetEntry
            && let Some(entry) = self.world.entry(table, self.arguments[1])
            && let Some((_, old)) = self.world.heap.pair(entry)
        {
            self.change_in_place(table, last)?;
            self.world.record(|| Event::Write {
                site: Site::Cdr,
                old,
                new: last,
            });
            return Ok(());
        }
        // There must be room for both lists before anything changes.
        self.world.heap.reserve(
            2 * table.count as usize + 2 * HashTable::OBJECTS_PER_CHANGE,
            HashTable::BYTES_PER_CHANGE,
        )?;
        let old = self.entry_list(table)?;
        let changed = self.change_in_place(table, last)?;
        let new = self.entry_list(changed)?;
        self.world.record(|| Event::Write {
            site: Site::Slot(0),
            old,
            new,
        });
        Ok(())
    }
}
