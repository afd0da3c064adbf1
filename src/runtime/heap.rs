//! The heap: a vector of objects, with a mark-and-sweep collector.
//!
//! Objects refer to each other by index, so cycles are collected, nothing is dropped by
//! recursion, and a copy of the vector is a copy of the whole state. Collection happens only when
//! a machine asks, between steps, when all that it needs is among the roots that it names.

use std::any::Any;
use std::ops::{Index, IndexMut};

use super::{Handle, Native, Object, Record, Value};
use crate::support::limit::{MEMORY_BYTES, grow, room_for};
use crate::support::number::Number;
use crate::support::number::real::Real;
use crate::support::{Limit, Name};

/// A heap that has stopped growing gets at most this much extra room before its next collection.
const SPARE_WHEN_STEADY: usize = MEMORY_BYTES / 32;

/// The least that is allocated between collections. It is small enough to stay in the cache.
const LEAST_ALLOWANCE: usize = 512 << 10;

/// Enough for one slice of a run, so that a prompt whose bindings fill the heap goes on.
const ALWAYS_ALLOWED: usize = 2 << 20;

/// The memory that the system must still have free, to cover the steps until the next check.
const HEADROOM: usize = 16 << 20;

/// The system is asked again long before the headroom can be used up.
const BYTES_PER_PROBE: usize = HEADROOM / 8;

/// A full heap may gather half as much again before it is collected. An eighth more is slack.
const MEMORY_WITH_GARBAGE: usize = MEMORY_BYTES / 8 * 13;

#[derive(Clone)]
pub struct Heap {
    /// The first is never used, so that 0 can end the free list and stand for no object.
    objects: Vec<Object>,
    free: u32,
    /// The bytes that survived the last collection, those allocated since, and the next trigger.
    live: usize,
    fresh: usize,
    allowance: usize,
    /// The value of `fresh` when the system was last asked for headroom.
    probed: usize,
    /// Whether any pair has been changed, without which no value contains itself.
    pub may_cycle: bool,
}

impl Default for Heap {
    fn default() -> Heap {
        let objects = vec![Object::Free(0)];
        let allowance = LEAST_ALLOWANCE;
        Heap {
            objects,
            free: 0,
            live: 0,
            fresh: 0,
            allowance,
            probed: 0,
            may_cycle: false,
        }
    }
}

impl Heap {
    #[inline(always)]
    pub fn add(&mut self, object: Object) -> Handle {
        self.fresh += object.bytes() - size_of::<Object>();
        self.add_small(|| object)
    }

    /// The same for an object that owns no memory. It is made in its place, since a copy of what has
    /// just been written is slow.
    #[inline(always)]
    pub fn add_small(&mut self, make: impl FnOnce() -> Object) -> Handle {
        self.fresh += size_of::<Object>();
        if self.free == 0 {
            self.open_place();
        }
        let place = Handle(self.free);
        let slot = &mut self.objects[place.0 as usize];
        self.free = if let Object::Free(next) = *slot {
            next
        } else {
            0
        };
        // A free slot owns no memory, so there is nothing to drop.
        std::mem::forget(std::mem::replace(slot, make()));
        place
    }

    #[inline(never)]
    fn open_place(&mut self) {
        self.free = self.objects.len() as u32;
        self.objects.push(Object::Free(0));
    }

    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        Value::Object(self.add_small(|| Object::Pair(car, cdr)))
    }

    /// `items` in front of `tail`.
    pub fn list(&mut self, items: &[Value], tail: Value) -> Value {
        items
            .iter()
            .rfold(tail, |rest, &item| self.cons(item, rest))
    }

    pub fn integer(&mut self, number: Number) -> Value {
        number.to_i32().map_or_else(
            || Value::Object(self.add(Object::Number(number))),
            Value::Int,
        )
    }

    #[inline(always)]
    pub fn object(&self, value: Value) -> Option<&Object> {
        match value {
            Value::Object(handle) => Some(&self[handle]),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn pair(&self, value: Value) -> Option<(Value, Value)> {
        match self.object(value)? {
            Object::Pair(car, cdr) => Some((*car, *cdr)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn car(&self, value: Value) -> Option<Value> {
        self.pair(value).map(|(car, _)| car)
    }

    #[inline(always)]
    pub fn cdr(&self, value: Value) -> Option<Value> {
        self.pair(value).map(|(_, cdr)| cdr)
    }

    pub fn number(&self, value: Value) -> Option<Number> {
        match (value, self.object(value)) {
            (Value::Int(int), _) => Some(Number::Word(int.into())),
            (_, Some(Object::Number(number))) => Some(number.clone()),
            _ => None,
        }
    }

    pub fn real(&self, value: Value) -> Option<Real> {
        match self.object(value) {
            Some(Object::Real(real)) => Some(real.clone()),
            _ => self.number(value).map(Real::Integer),
        }
    }

    pub fn add_real(&mut self, real: Real) -> Value {
        match real {
            Real::Integer(integer) => self.integer(integer),
            _ => Value::Object(self.add(Object::Real(real))),
        }
    }

    /// The characters of `value`, if it is a string.
    pub fn text(&self, value: Value) -> Option<std::rc::Rc<str>> {
        match self.object(value)? {
            Object::Text(text) => Some(text.clone()),
            Object::Chars { chars, .. } => Some(chars.iter().collect::<String>().into()),
            _ => None,
        }
    }

    pub fn string(&mut self, text: &str) -> Value {
        Value::Object(self.add(Object::Text(text.into())))
    }

    /// The fields of `value`, if it is a record of the variant or the type `kind`.
    #[inline(always)]
    pub fn record(&self, value: Value, kind: Name) -> Option<&[Value]> {
        let record = self.as_record(value)?;
        (kind == record.tag || kind == record.family).then_some(record.fields)
    }

    #[inline(always)]
    pub fn as_record(&self, value: Value) -> Option<Record<'_>> {
        self.object(value)?.record()
    }

    pub fn native<T: Native>(&self, value: Value) -> Option<&T> {
        match self.object(value)? {
            Object::Native(native) => (&**native as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    /// The objects in use, and those that died since the last collection.
    pub fn iter(&self) -> impl Iterator<Item = (Handle, &Object)> {
        let all = (0..).map(Handle).zip(&self.objects);
        all.filter(|(_, object)| !matches!(object, Object::Free(_)))
    }

    pub fn contains(&self, handle: Handle) -> bool {
        !matches!(
            self.objects.get(handle.0 as usize),
            None | Some(Object::Free(_))
        )
    }

    /// One more than the highest address.
    pub fn extent(&self) -> usize {
        self.objects.len()
    }

    pub fn bytes(&self) -> usize {
        self.live + self.fresh
    }

    /// Counts memory that is held on the program's behalf outside the heap.
    pub fn charge(&mut self, bytes: usize) {
        self.fresh += bytes;
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.fresh > self.allowance
    }

    /// Makes sure that `objects` more, holding `bytes` besides, can be added.
    pub fn reserve(&mut self, objects: usize, bytes: usize) -> Result<(), Limit> {
        let wanted = objects * size_of::<Object>() + bytes;
        let would_keep_too_much = self.live + wanted > MEMORY_BYTES;
        let would_hold_too_much = self.bytes() + wanted > MEMORY_WITH_GARBAGE;
        if wanted > ALWAYS_ALLOWED && (would_keep_too_much || would_hold_too_much) {
            return Err(Limit::Memory);
        }
        let capacity = self.objects.capacity();
        grow(&mut self.objects, objects)?;
        let grown = (self.objects.capacity() - capacity) * size_of::<Object>();
        let unprobed = self.fresh - self.probed + grown + bytes;
        if unprobed > BYTES_PER_PROBE {
            room_for(HEADROOM + bytes)?;
            self.probed = self.fresh;
        }
        Ok(())
    }

    /// Which objects `roots` lead to.
    pub fn mark(&self, mut roots: impl Iterator<Item = Value>) -> Result<Marks, Limit> {
        /// An object other than a vector or an array is counted as holding this many values.
        const USUAL_PARTS: usize = 4;
        let mut marks = Vec::new();
        grow(&mut marks, self.objects.len())?;
        marks.resize(self.objects.len(), false);
        let mut pending = Vec::new();
        let mut bytes = 0;
        let mut visits = 0;
        // Marks an object, and says whether it had no mark yet.
        let mut mark = |handle: Handle| !std::mem::replace(&mut marks[handle.0 as usize], true);
        roots.try_for_each(|root| {
            let mut next = root.handle().filter(|&handle| mark(handle));
            while let Some(handle) = next.take().or_else(|| pending.pop()) {
                let object = &self[handle];
                bytes += object.bytes();
                let parts = match object {
                    Object::Cells(cells) | Object::Vector(cells) => cells.len(),
                    _ => USUAL_PARTS,
                };
                visits += parts;
                grow(&mut pending, parts)?;
                // The last part is followed at once, so that a chain never touches `pending`.
                object.holds(|value| {
                    if let Some(part) = value.handle()
                        && mark(part)
                    {
                        if let Some(earlier) = next {
                            pending.push(earlier);
                        }
                        next = Some(part);
                    }
                });
            }
            Ok(())
        })?;
        Ok(Marks {
            marks,
            bytes,
            visits,
        })
    }

    /// Frees all that is not marked, and says how many of those objects owned memory. `stacks` is the
    /// memory of the roots themselves.
    pub fn sweep(
        &mut self,
        Marks { marks, bytes, .. }: Marks,
        stacks: usize,
    ) -> Result<usize, Limit> {
        // Room to reuse is kept, but the remains of a large run are given back.
        let used = marks
            .iter()
            .rposition(|&marked| marked)
            .map_or(1, |last| last + 1);
        if self.objects.len() > used * 4 + LEAST_ALLOWANCE / 8 {
            self.objects.truncate(used);
            self.objects.shrink_to_fit();
        }
        let mut free = 0;
        let marks = &marks[..self.objects.len()];
        let mut place = marks.len();
        let mut owners = 0;
        while place > 1 {
            place -= 1;
            if !marks[place] {
                let object = &mut self.objects[place];
                match object {
                    // These objects own no memory either, and they are nearly all of the garbage.
                    Object::Free(_)
                    | Object::Pair(..)
                    | Object::Rib { .. }
                    | Object::Closure(_)
                    | Object::SmallRecord { .. }
                    | Object::Cell { .. } => {
                        std::mem::forget(std::mem::replace(object, Object::Free(free)));
                    }
                    _ => (*object, owners) = (Object::Free(free), owners + 1),
                }
                free = place as u32;
            }
        }
        let is_growing = bytes + stacks > self.live + self.fresh / 8;
        self.free = free;
        self.live = bytes + stacks;
        self.fresh = 0;
        self.probed = 0;
        let left = MEMORY_BYTES.checked_sub(self.live).ok_or(Limit::Memory)?;
        // Collections come seldom while memory is no concern, or while they free little.
        let spare = if is_growing {
            MEMORY_BYTES
        } else {
            SPARE_WHEN_STEADY
        };
        let wanted = self.live + (3 * self.live).min(spare);
        self.allowance = wanted.clamp(LEAST_ALLOWANCE, left + MEMORY_BYTES / 2);
        Ok(owners)
    }
}

pub struct Marks {
    marks: Vec<bool>,
    bytes: usize,
    /// About how many values were looked at.
    pub visits: usize,
}

impl Marks {
    pub fn has(&self, handle: Handle) -> bool {
        self.marks[handle.0 as usize]
    }
}

impl Index<Handle> for Heap {
    type Output = Object;

    #[inline(always)]
    fn index(&self, handle: Handle) -> &Object {
        &self.objects[handle.0 as usize]
    }
}

impl IndexMut<Handle> for Heap {
    #[inline(always)]
    fn index_mut(&mut self, handle: Handle) -> &mut Object {
        &mut self.objects[handle.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn collect(heap: &mut Heap, roots: &[Value]) {
        let marks = heap.mark(roots.iter().copied()).unwrap();
        heap.sweep(marks, 0).unwrap();
    }

    fn survives(heap: &Heap, value: Value) -> bool {
        heap.contains(value.handle().unwrap())
    }

    #[test]
    fn what_a_root_leads_to_is_kept_and_the_rest_is_freed() {
        let mut heap = Heap::default();
        let text = heap.string("kept");
        let garbage = heap.cons(text, Value::Nil);
        let inner = heap.cons(Value::Int(1), Value::Nil);
        let root = heap.add_vector([text, inner].into());
        collect(&mut heap, &[root]);
        assert!(!survives(&heap, garbage));
        assert_eq!(heap.text(text).as_deref(), Some("kept"));
        assert_eq!(heap.pair(inner), Some((Value::Int(1), Value::Nil)));
    }

    #[test]
    fn a_cycle_lives_only_while_a_root_leads_to_it() {
        let mut heap = Heap::default();
        let last = heap.cons(Value::Int(2), Value::Nil);
        let first = heap.cons(Value::Int(1), last);
        heap[last.handle().unwrap()] = Object::Pair(Value::Int(2), first);
        collect(&mut heap, &[last]);
        assert!(survives(&heap, first));
        collect(&mut heap, &[]);
        assert_eq!(heap.iter().count(), 0);
    }

    #[test]
    fn a_freed_place_is_used_again() {
        let mut heap = Heap::default();
        let garbage = heap.cons(Value::Int(1), Value::Nil);
        let root = heap.cons(Value::Int(2), Value::Nil);
        collect(&mut heap, &[root]);
        assert_eq!(heap.cons(Value::Int(3), Value::Nil), garbage);
    }

    #[test]
    fn a_deep_value_needs_no_deep_stack_and_its_room_is_given_back() {
        const DEPTH: usize = 300_000;
        let mut heap = Heap::default();
        let mut nested = Value::Nil;
        for _ in 0..DEPTH {
            nested = heap.cons(nested, Value::Nil);
        }
        assert!(heap.is_due());
        collect(&mut heap, &[nested]);
        assert!(!heap.is_due());
        assert_eq!(heap.iter().count(), DEPTH);
        collect(&mut heap, &[]);
        assert_eq!(heap.extent(), 1);
    }

    #[test]
    fn a_request_past_the_limit_is_refused() {
        assert!(matches!(
            Heap::default().reserve(1, MEMORY_BYTES),
            Err(Limit::Memory)
        ));
    }
}
