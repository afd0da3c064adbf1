//! Scheme's `eqv?` and `equal?`.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::{Handle, Object, Value, World};
use crate::support::limit::deeper;

/// The number of pairs that `equal?` compares before it starts to check for cycles.
const UNWARY_PAIRS: usize = 1 << 21;

impl World {
    /// Each lookup of a `letrec` name makes a closure, so procedures are compared by their parts.
    pub fn eqv(&self, a: Value, b: Value) -> bool {
        a == b
            || match (self.heap.object(a), self.heap.object(b)) {
                (Some(Object::Number(a)), Some(Object::Number(b))) => a == b,
                (Some(Object::Real(a)), Some(Object::Real(b))) => a.is_same(b),
                _ => self.closure(a).is_some_and(|closure| self.closure(b) == Some(closure)),
            }
    }

    /// Ends on any structure: pairs already taken to be equal are not compared again.
    /// The second result is the work done.
    pub fn equal(&self, a: Value, b: Value) -> (bool, usize) {
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[(a, b)]);
        let mut compared = 0;
        let mut classes = UnionFind::default();
        while let Some((a, b)) = pending.pop() {
            match (self.heap.object(a), self.heap.object(b)) {
                _ if self.eqv(a, b) => {}
                _ if self.heap.text(a).is_some_and(|text| self.heap.text(b) == Some(text)) => {}
                (Some(one), Some(other))
                    if let Some(parts) = self.parts_to_compare((a, one), (b, other)) =>
                {
                    compared += 1 + parts.len();
                    let wary = compared > UNWARY_PAIRS.min(4 * self.heap.extent());
                    if !wary || a.handle().zip(b.handle()).is_some_and(|(a, b)| classes.join(a, b))
                    {
                        pending.extend(parts.into_iter().rev());
                    }
                }
                _ => return (false, compared),
            }
        }
        (true, compared)
    }

    /// Two tables are compared key by key, whatever order their entries were made in.
    fn parts_to_compare(
        &self,
        a: (Value, &Object),
        b: (Value, &Object),
    ) -> Option<SmallVec<[(Value, Value); 2]>> {
        let Some(one) = self.table(a.0) else { return alike(a.1, b.1) };
        let other = self
            .table(b.0)
            .filter(|it| (it.count, it.comparison) == (one.count, one.comparison))?;
        let values = |entry| {
            let (key, value) = self.heap.pair(entry)?;
            Some((value, self.heap.pair(deeper(|| self.entry(other, key))?)?.1))
        };
        let mutability = (a.1.record()?.fields[1], b.1.record()?.fields[1]);
        self.entries(one).into_iter().map(values).chain([Some(mutability)]).collect()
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
            (!one.is_opaque && one.tag == other.tag).then_some((one.fields, other.fields))?
        }
    };
    (these.len() == those.len()).then(|| these.iter().copied().zip(those.iter().copied()).collect())
}

/// Union-find over pairs.
#[derive(Default)]
struct UnionFind(HashMap<Handle, Handle>);

impl UnionFind {
    fn find(&mut self, mut member: Handle) -> Handle {
        while let Some(&parent) = self.0.get(&member) {
            if let Some(&grandparent) = self.0.get(&parent) {
                self.0.insert(member, grandparent);
            }
            member = parent;
        }
        member
    }

    /// Whether the two were apart until now.
    fn join(&mut self, a: Handle, b: Handle) -> bool {
        let a = self.find(a);
        let b = self.find(b);
        a != b && self.0.insert(a, b).is_none()
    }
}
