//! Hash tables, as tries of ordinary vectors. A change to an immutable table makes a new trie that
//! shares most of the old one. A mutable table shares no node, and is changed in place.
//!
//! A table's contents are `#(root count made comparison)`. A node is `()`, a vector of nodes, or a
//! leaf: `(code (entry . serial) ...)`. An entry is `(key . value)`, and its serial number keeps the
//! entries in the order in which they were made.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::runtime::{Object, Value, World};
use crate::support::choice::Choice;
use crate::support::{Name, NameKind};
use crate::syntax::scheme::datum::Equivalence;

/// Each level of the trie takes this many bits of a key's code.
const BITS: u32 = 3;
/// A code has bits for ten levels, and is never negative as an `i32`.
const CODE_BITS: u32 = 10 * BITS;
/// The parts of a key that its code depends on. This also ends a walk over a cycle.
const PARTS: usize = 512;

#[derive(Clone, Copy)]
pub struct HashTable {
    root: Value,
    pub count: i32,
    made: i32,
    pub comparison: Equivalence,
}

/// What a change does with the nodes on the way to its key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Update {
    Copy,
    InPlace,
}

impl HashTable {
    /// A change copies at most one node on each level, and makes a few pairs.
    pub const OBJECTS_PER_CHANGE: usize = 16;
    pub const BYTES_PER_CHANGE: usize = 1 << 10;

    /// The steps that a search takes as long as. A large table is deeper, and less of it is in the
    /// cache.
    pub fn effort_of_search(self) -> usize {
        let depth = self.count.max(1).ilog2() as usize;
        16 + depth.pow(3) / 16
    }

    pub fn empty(comparison: Equivalence) -> HashTable {
        HashTable {
            root: Value::Nil,
            count: 0,
            made: 0,
            comparison,
        }
    }

    fn parts(self) -> [Value; 4] {
        let comparison = Value::Int(self.comparison as i32);
        [
            self.root,
            Value::Int(self.count),
            Value::Int(self.made),
            comparison,
        ]
    }
}

fn branch(code: i32, level: u32) -> usize {
    (code as usize >> (BITS * level)) & ((1 << BITS) - 1)
}

impl World {
    /// The table whose contents are `contents`.
    pub fn table_in(&self, contents: Value) -> Option<HashTable> {
        let Object::Vector(parts) = self.heap.object(contents)? else {
            return None;
        };
        let [root, Value::Int(count), Value::Int(made), Value::Int(kind)] = parts[..] else {
            return None;
        };
        Some(HashTable {
            root,
            count,
            made,
            comparison: *Equivalence::ALL.get(kind as usize)?,
        })
    }

    /// The table that a program's value is. That is a record of its contents, and whether they may change.
    pub fn table(&self, value: Value) -> Option<HashTable> {
        let record = self.heap.as_record(value)?;
        let is_table = record.tag.kind() == NameKind::Plain && record.tag.text() == "hash";
        if !is_table {
            return None;
        }
        self.table_in(*record.fields.first()?)
    }

    pub fn contents_of(&mut self, table: HashTable) -> Value {
        self.heap.add_vector(table.parts().into())
    }

    /// Makes `contents`, which are those of a table already, those of `table`.
    pub fn set_contents(&mut self, contents: Value, table: HashTable) {
        if let Some(handle) = contents.handle() {
            self.heap[handle]
                .slots_mut()
                .copy_from_slice(&table.parts());
            self.heap.may_cycle = true;
        }
    }

    pub fn immutable_table(&mut self, table: HashTable) -> Value {
        let tag = Value::Symbol(Name::new("hash"));
        let contents = self.contents_of(table);
        self.heap
            .add_record(&[tag, tag, Value::False, contents, Value::False])
            .unwrap_or(Value::Void)
    }

    fn code(&self, key: Value, comparison: Equivalence) -> i32 {
        let mut hasher = DefaultHasher::new();
        let mut pending = vec![key];
        let looks_inside = comparison == Equivalence::Equal;
        for _ in 0..PARTS {
            let Some(value) = pending.pop() else { break };
            match self.heap.object(value) {
                Some(Object::Number(number)) => number.big().hash(&mut hasher),
                Some(Object::Real(real)) => real.float().to_bits().hash(&mut hasher),
                _ if let Some(closure) = self.closure(value) => closure.exp.hash(&mut hasher),
                _ if !looks_inside => value.hash(&mut hasher),
                _ if let Some(text) = self.heap.text(value) => text.hash(&mut hasher),
                _ if let Some(table) = self.table(value) => table.count.hash(&mut hasher),
                Some(&Object::Pair(car, cdr)) => pending.extend([cdr, car]),
                Some(Object::Vector(items)) => pending.extend(items.iter().take(PARTS)),
                Some(object)
                    if let Some(record) = object.record().filter(|record| !record.is_opaque) =>
                {
                    record.tag.hash(&mut hasher);
                    pending.extend(record.fields);
                }
                _ => value.hash(&mut hasher),
            }
        }
        (hasher.finish() >> (u64::BITS - CODE_BITS)) as i32
    }

    /// The leaf that has the keys with this code, if there is one.
    fn leaf(&self, mut node: Value, code: i32) -> Value {
        for level in 0.. {
            let Some(Object::Vector(children)) = self.heap.object(node) else {
                break;
            };
            node = children[branch(code, level)];
        }
        match self.heap.pair(node) {
            Some((Value::Int(own), items)) if own == code => items,
            _ => Value::Nil,
        }
    }

    /// Whether `numbered`, which is `(entry . serial)`, has this key.
    fn has_key(&self, numbered: Value, key: Value, comparison: Equivalence) -> bool {
        let entry = self
            .heap
            .car(numbered)
            .and_then(|entry| self.heap.pair(entry));
        entry.is_some_and(|(own, _)| match comparison {
            Equivalence::Equal => self.equal(own, key).0,
            Equivalence::Eq | Equivalence::Eqv => self.eqv(own, key),
        })
    }

    pub fn entry(&self, table: HashTable, key: Value) -> Option<Value> {
        let leaf = self.leaf(table.root, self.code(key, table.comparison));
        let (_, numbered) = self
            .heap
            .walk(leaf)
            .find(|&(_, item)| self.has_key(item, key, table.comparison))?;
        self.heap.car(numbered)
    }

    /// `table` with `key` bound to `value`, or with no value without `key`.
    pub fn changed(
        &mut self,
        mut table: HashTable,
        key: Value,
        value: Option<Value>,
        update: Update,
    ) -> HashTable {
        let code = self.code(key, table.comparison);
        let old_leaf = self.leaf(table.root, code);
        let mut items: Vec<_> = self.heap.walk(old_leaf).map(|(_, item)| item).collect();
        let mut old_serial = None;
        if let Some(index) = items
            .iter()
            .position(|&item| self.has_key(item, key, table.comparison))
        {
            old_serial = self.heap.cdr(items.swap_remove(index));
            table.count -= 1;
        }
        if let Some(value) = value {
            // A key that gets a new value keeps its place in the order.
            let serial = old_serial.unwrap_or(Value::Int(table.made));
            if old_serial.is_none() {
                table.made = table.made.saturating_add(1);
            }
            let entry = self.heap.cons(key, value);
            items.push(self.heap.cons(entry, serial));
            table.count += 1;
        }
        let items = self.heap.list(&items, Value::Nil);
        let leaf = if items == Value::Nil {
            items
        } else {
            self.heap.cons(Value::Int(code), items)
        };
        HashTable {
            root: self.with_leaf(table.root, 0, code, leaf, update),
            ..table
        }
    }

    fn with_leaf(
        &mut self,
        node: Value,
        level: u32,
        code: i32,
        leaf: Value,
        update: Update,
    ) -> Value {
        let mut children = [Value::Nil; 1 << BITS];
        match self.heap.object(node) {
            Some(Object::Vector(own)) => children.copy_from_slice(own),
            Some(&Object::Pair(Value::Int(other), _)) if other != code => {
                children[branch(other, level)] = node;
            }
            _ => return leaf,
        }
        let at = branch(code, level);
        children[at] = self.with_leaf(children[at], level + 1, code, leaf, update);
        if let (Update::InPlace, Some(handle)) = (update, node.handle())
            && let Object::Vector(own) = &mut self.heap[handle]
        {
            own[at] = children[at];
            return node;
        }
        self.heap.add_vector(children.into())
    }

    /// The entries, oldest first.
    pub fn entries(&self, table: HashTable) -> Vec<Value> {
        let mut pending = vec![table.root];
        let mut found = Vec::new();
        while let Some(node) = pending.pop() {
            match self.heap.object(node) {
                Some(Object::Vector(children)) => pending.extend(children),
                Some(&Object::Pair(_, items)) => {
                    found.extend(
                        self.heap
                            .walk(items)
                            .filter_map(|(_, item)| self.heap.pair(item)),
                    );
                }
                _ => {}
            }
        }
        found.sort_by_key(|&(_, serial)| {
            if let Value::Int(serial) = serial {
                serial
            } else {
                0
            }
        });
        found.into_iter().map(|(entry, _)| entry).collect()
    }

    /// The entries as Racket prints them: sorted by key, if all keys are of kinds that have an order.
    pub fn printed_entries(&self, table: HashTable) -> Vec<Value> {
        let rank = |entry: Value| {
            Some(match self.heap.car(entry)? {
                key @ (Value::False | Value::True) => {
                    (0, i32::from(key == Value::True), String::new())
                }
                Value::Char(c) => (1, c as i32, String::new()),
                Value::Int(number) => (2, number, String::new()),
                Value::Symbol(name) => (3, 0, name.text().to_owned()),
                key => (4, 0, self.heap.text(key)?.to_string()),
            })
        };
        let mut entries = self.entries(table);
        if entries.iter().all(|&entry| rank(entry).is_some()) {
            entries.sort_by_cached_key(|&entry| rank(entry));
        }
        entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Semantics;

    fn world() -> World {
        World::new(Semantics::of(crate::syntax::Language::Scheme))
    }

    fn value_at(world: &World, table: HashTable, key: Value) -> Option<Value> {
        let (_, value) = world.heap.pair(world.entry(table, key)?)?;
        Some(value)
    }

    #[test]
    fn a_table_agrees_with_a_list_of_its_entries() {
        for update in [Update::Copy, Update::InPlace] {
            let mut world = world();
            let mut table = HashTable::empty(Equivalence::Equal);
            let mut listed: Vec<(Value, Value)> = Vec::new();
            let mut random = fastrand::Rng::with_seed(2026);
            for turn in 0..3_000 {
                let key = Value::Int(random.i32(0..400));
                let known = listed.iter().position(|&(own, _)| own == key);
                assert_eq!(
                    value_at(&world, table, key),
                    known.map(|index| listed[index].1)
                );
                let value = (turn % 3 != 0).then_some(Value::Int(turn));
                table = world.changed(table, key, value, update);
                match (known, value) {
                    (Some(index), Some(value)) => listed[index] = (key, value),
                    (Some(index), None) => _ = listed.remove(index),
                    (None, Some(value)) => listed.push((key, value)),
                    (None, None) => {}
                }
                assert_eq!(table.count as usize, listed.len());
            }
            let entries = world.entries(table).into_iter();
            let entries: Vec<_> = entries.filter_map(|entry| world.heap.pair(entry)).collect();
            assert_eq!(entries, listed);
        }
    }

    #[test]
    fn a_copying_change_leaves_the_old_table_as_it_was() {
        let mut world = world();
        let mut old = HashTable::empty(Equivalence::Equal);
        for number in 0..100 {
            old = world.changed(old, Value::Int(number), Some(Value::True), Update::Copy);
        }
        let new = world.changed(old, Value::Int(7), None, Update::Copy);
        assert_eq!(value_at(&world, old, Value::Int(7)), Some(Value::True));
        assert_eq!(value_at(&world, new, Value::Int(7)), None);
    }

    #[test]
    fn only_equal_looks_inside_a_key() {
        for (comparison, wanted) in [
            (Equivalence::Equal, Some(Value::True)),
            (Equivalence::Eq, None),
        ] {
            let mut world = world();
            let key = world.heap.cons(Value::Int(1), Value::Nil);
            let copy = world.heap.cons(Value::Int(1), Value::Nil);
            let table = world.changed(
                HashTable::empty(comparison),
                key,
                Some(Value::True),
                Update::Copy,
            );
            assert_eq!(value_at(&world, table, copy), wanted);
        }
    }

    #[test]
    fn keys_with_one_code_stay_apart() {
        let mut world = world();
        let mut table = HashTable::empty(Equivalence::Equal);
        // The keys differ only after the parts that a code depends on.
        let keys = [1, 2].map(|last| world.heap.list(&[Value::Nil; PARTS], Value::Int(last)));
        assert_eq!(
            world.code(keys[0], table.comparison),
            world.code(keys[1], table.comparison)
        );
        table = world.changed(table, keys[0], Some(Value::True), Update::Copy);
        table = world.changed(table, keys[1], Some(Value::False), Update::Copy);
        assert_eq!(value_at(&world, table, keys[0]), Some(Value::True));
        assert_eq!(value_at(&world, table, keys[1]), Some(Value::False));
    }
}
