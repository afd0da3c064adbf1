//! Scheme's `eqv?` and `equal?`.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::{Handle, Object, Value, World};
use crate::support::limit::deeper;

/// The number of pairs that `equal?` compares before it starts to check for cycles.
const UNWARY_PAIRS: usize = 1 << 21;

impl World {
    /// Each lookup of a `letrec` name makes a closure, so procedures are compared by their parts.
    pub fn eqv(&self, left: Value, right: Value) -> bool {
        if left == right {
            return true;
        }
        match (self.heap.object(left), self.heap.object(right)) {
            (Some(Object::Number(one)), Some(Object::Number(other))) => one == other,
            (Some(Object::Real(one)), Some(Object::Real(other))) => one.is_same(other),
            _ => self
                .closure(left)
                .is_some_and(|closure| self.closure(right) == Some(closure)),
        }
    }

    /// Scheme's `equal?`, and the work that it took. It ends on cycles too, because objects that
    /// are already taken to be equal are not compared again.
    pub fn equal(&self, left: Value, right: Value) -> (bool, usize) {
        /// To compare more parts than this for each object of the heap is a sign of a cycle.
        const PARTS_PER_OBJECT: usize = 4;
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[(left, right)]);
        let mut compared = 0;
        let mut taken_equal = UnionFind::default();
        while let Some((left, right)) = pending.pop() {
            if self.eqv(left, right) || self.is_same_text(left, right) {
                continue;
            }
            let Some(parts) = self.parts_to_compare(left, right) else {
                return (false, compared);
            };
            compared += 1 + parts.len();
            let suspects_cycle = compared > UNWARY_PAIRS.min(PARTS_PER_OBJECT * self.heap.extent());
            if suspects_cycle && let (Some(one), Some(other)) = (left.handle(), right.handle()) {
                let were_apart = taken_equal.join(one, other);
                if !were_apart {
                    continue;
                }
            }
            pending.extend(parts.into_iter().rev());
        }
        (true, compared)
    }

    fn is_same_text(&self, left: Value, right: Value) -> bool {
        self.heap
            .text(left)
            .is_some_and(|text| self.heap.text(right) == Some(text))
    }

    /// Two tables are compared key by key, whatever order their entries were made in.
    fn parts_to_compare(&self, left: Value, right: Value) -> Option<SmallVec<[(Value, Value); 2]>> {
        let left_object = self.heap.object(left)?;
        let right_object = self.heap.object(right)?;
        let Some(one) = self.table(left) else {
            return alike(left_object, right_object);
        };
        let other = self.table(right)?;
        if one.count != other.count || one.comparison != other.comparison {
            return None;
        }
        let mut parts = SmallVec::new();
        for entry in self.entries(one) {
            let (key, value) = self.heap.pair(entry)?;
            let other_entry = deeper(|| self.entry(other, key))?;
            parts.push((value, self.heap.cdr(other_entry)?));
        }
        // The second field of a table says whether it is mutable.
        parts.push((
            left_object.record()?.fields[1],
            right_object.record()?.fields[1],
        ));
        Some(parts)
    }
}

/// The parts to compare, if the two have one shape.
fn alike(one: &Object, other: &Object) -> Option<SmallVec<[(Value, Value); 2]>> {
    let (these, those) = match (one, other) {
        (&Object::Pair(car1, cdr1), &Object::Pair(car2, cdr2)) => {
            return Some([(car1, car2), (cdr1, cdr2)].into());
        }
        (Object::Vector(these), Object::Vector(those)) => (&these[..], &those[..]),
        _ => {
            let one = one.record()?;
            let other = other.record()?;
            if one.is_opaque || one.tag != other.tag {
                return None;
            }
            (one.fields, other.fields)
        }
    };
    if these.len() != those.len() {
        return None;
    }
    Some(these.iter().copied().zip(those.iter().copied()).collect())
}

/// Union-find over pairs.
#[derive(Default)]
struct UnionFind {
    parents: HashMap<Handle, Handle>,
}

impl UnionFind {
    fn find(&mut self, mut member: Handle) -> Handle {
        while let Some(&parent) = self.parents.get(&member) {
            if let Some(&grandparent) = self.parents.get(&parent) {
                self.parents.insert(member, grandparent);
            }
            member = parent;
        }
        member
    }

    /// Whether the two were apart until now.
    fn join(&mut self, one: Handle, other: Handle) -> bool {
        let one = self.find(one);
        let other = self.find(other);
        if one != other {
            self.parents.insert(one, other);
        }
        one != other
    }
}
