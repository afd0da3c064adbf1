//! The primitives on pairs and lists.

use super::apply::Application;
use crate::runtime::{Event, Heap, Object, Outcome, Primitive, Site, Value, Wanted};
use crate::support::Name;
use crate::support::choice::Choice;
use crate::support::limit::grow;

impl Heap {
    /// The pairs of `list`, each with its car. A circular list ends once it has surely come round.
    pub fn walk(&self, list: Value) -> impl Iterator<Item = (Value, Value)> {
        let at = |list| self.pair(list).map(|(car, cdr)| (list, car, cdr));
        let pairs = std::iter::successors(at(list), move |&(_, _, cdr)| at(cdr));
        pairs.take(self.extent()).map(|(pair, car, _)| (pair, car))
    }

    /// The length of a proper list.
    pub fn length(&self, list: Value) -> Option<usize> {
        let last = self.walk(list).enumerate().last();
        let (length, end) = last.map_or(Some((0, list)), |(index, (pair, _))| {
            Some((index + 1, self.cdr(pair)?))
        })?;
        (end == Value::Nil).then_some(length)
    }
}

impl Application<'_> {
    pub fn length(&mut self, position: usize) -> Outcome<usize> {
        let length = self.world.heap.length(self.arguments[position]);
        self.effort += length.unwrap_or(self.world.heap.extent());
        length.map_or_else(|| self.wrong(position, Wanted::List), Ok)
    }

    /// Adds the items of the list at `position` to `items`.
    pub fn gather(&mut self, position: usize, items: &mut Vec<Value>) -> Outcome<()> {
        let length = self.length(position)?;
        self.world.heap.reserve(items.len() + length, 0)?;
        grow(items, length)?;
        items.extend(
            self.world
                .heap
                .walk(self.arguments[position])
                .map(|(_, item)| item),
        );
        Ok(())
    }

    pub(super) fn on_lists(&mut self, first: Value, last: Value) -> Outcome<Value> {
        use Primitive::*;
        Ok(match self.primitive {
            Cons => self.world.heap.cons(first, last),
            List => {
                self.world.heap.reserve(self.arguments.len(), 0)?;
                self.effort += self.arguments.len();
                self.world.heap.list(self.arguments, Value::Nil)
            }
            IsList => self.length(0).is_ok().into(),
            Length => Value::Int(self.length(0)? as i32),
            Append if self.arguments.is_empty() => Value::Nil,
            Append => {
                let mut items = Vec::new();
                (0..self.arguments.len() - 1)
                    .try_for_each(|position| self.gather(position, &mut items))?;
                self.world.heap.list(&items, last)
            }
            Reverse => {
                let mut items = Vec::new();
                self.gather(0, &mut items)?;
                items
                    .into_iter()
                    .fold(Value::Nil, |rest, item| self.world.heap.cons(item, rest))
            }
            ListRef => self.list_ref(first)?,
            Member | Memq | Memv | Assoc | Assq | Assv => self.search(first, last)?,
            SetCar | SetCdr => self.set_part(first, last)?,
            _ => self.select(first)?,
        })
    }

    /// `car`, `cadr` and the rest, which spell their own paths.
    fn select(&self, pair: Value) -> Outcome<Value> {
        let path = self.primitive.name().trim_matches(['c', 'r']);
        let step = |value, letter| {
            self.world
                .heap
                .pair(value)
                .map(|(car, cdr)| if letter == b'a' { car } else { cdr })
        };
        let wanted = if self.world.heap.pair(pair).is_some() {
            Wanted::Longer
        } else {
            Wanted::Pair
        };
        path.bytes()
            .rev()
            .try_fold(pair, step)
            .map_or_else(|| self.wrong(0, wanted), Ok)
    }

    fn list_ref(&mut self, mut list: Value) -> Outcome<Value> {
        let Some(index) = self.number(1)?.to_i32().filter(|&index| index >= 0) else {
            return self.wrong(1, Wanted::Index);
        };
        for _ in 0..index {
            let Some((_, rest)) = self.world.heap.pair(list) else {
                break;
            };
            list = rest;
            self.effort += 1;
        }
        let pair = self.world.heap.pair(list);
        pair.map_or_else(|| self.wrong(1, Wanted::Index), |(item, _)| Ok(item))
    }

    fn search(&mut self, key: Value, mut list: Value) -> Outcome<Value> {
        let by_car = matches!(
            self.primitive,
            Primitive::Assoc | Primitive::Assq | Primitive::Assv
        );
        for _ in 0..self.world.heap.extent() {
            let Some((item, rest)) = self.world.heap.pair(list) else {
                break;
            };
            let (candidate, answer) = match self.world.heap.pair(item) {
                _ if !by_car => (item, list),
                Some((car, _)) => (car, item),
                None => return self.wrong(1, Wanted::Pairs),
            };
            if self.same(key, candidate) {
                return Ok(answer);
            }
            list = rest;
        }
        if list == Value::Nil {
            Ok(Value::False)
        } else {
            self.wrong(1, Wanted::List)
        }
    }

    fn set_part(&mut self, pair: Value, new: Value) -> Outcome<Value> {
        let is_mutable_pair = self.world.heap.record(pair, Name::new("mcons")).is_some();
        let (site, part) = match (
            self.primitive,
            pair.handle().map(|pair| &mut self.world.heap[pair]),
        ) {
            (Primitive::SetCar, Some(own)) if is_mutable_pair => {
                (Site::Car, &mut own.slots_mut()[0])
            }
            (_, Some(own)) if is_mutable_pair => (Site::Cdr, &mut own.slots_mut()[1]),
            (Primitive::SetCar, Some(Object::Pair(car, _))) => (Site::Car, car),
            (_, Some(Object::Pair(_, cdr))) => (Site::Cdr, cdr),
            _ => return self.wrong(0, Wanted::Pair),
        };
        let old = std::mem::replace(part, new);
        self.world.heap.may_cycle = true;
        self.world.record(|| Event::Write { site, old, new });
        Ok(Value::Void)
    }
}
