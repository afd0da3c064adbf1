//! Constants and quoted data, as values.

use std::any::Any;
use std::rc::Rc;

use super::scheme::hash::{HashTable, Update};
use super::{Native, Object, Value, World};
use crate::support::limit::deeper;
use crate::syntax::scheme::datum::{Datum, DatumId};
use crate::syntax::tree::{Code, Constant};

impl Native for Rc<dyn Any> {
    fn holds(&self) -> Vec<Value> {
        Vec::new()
    }
}

impl World {
    pub fn constant(&mut self, code: &Code, constant: &Constant) -> Value {
        match *constant {
            Constant::Int(int) => Value::Int(int),
            Constant::Number(ref number) => self.heap.integer(number.clone()),
            Constant::Bool(truth) => truth.into(),
            Constant::EmptyList => Value::Nil,
            Constant::Void => Value::Void,
            Constant::Symbol(name) => Value::Symbol(name),
            Constant::Quoted(datum) => match code[datum] {
                Datum::Symbol(name) => Value::Symbol(name.plain()),
                Datum::List { ref items, .. } if items.is_empty() => Value::Nil,
                _ => self.scheme.quoted.get(&datum).copied().unwrap_or_else(|| {
                    let value = self.datum(code, datum);
                    self.scheme.quoted.insert(datum, value);
                    value
                }),
            },
        }
    }

    pub fn datum(&mut self, code: &Code, datum: DatumId) -> Value {
        match &code[datum] {
            Datum::Number(number) => self.heap.integer(number.clone()),
            Datum::Bool(truth) => (*truth).into(),
            Datum::Real(real) => self.heap.add_real(real.clone()),
            Datum::Char(c) => Value::Char(*c),
            Datum::Symbol(name) => Value::Symbol(name.plain()),
            Datum::Tag(name) => Value::Symbol(*name),
            Datum::Parser(parser) => {
                Value::Object(self.heap.add(Object::Native(Rc::new(Rc::clone(parser)))))
            }
            Datum::Table(comparison, entries) => {
                let mut table = HashTable::empty(*comparison);
                for &entry in entries.iter() {
                    let entry = deeper(|| self.datum(code, entry));
                    if let Some((key, value)) = self.heap.pair(entry) {
                        table = self.changed(table, key, Some(value), Update::InPlace);
                    }
                }
                self.immutable_table(table)
            }
            Datum::Vector(items) => {
                let items = items
                    .iter()
                    .map(|&item| deeper(|| self.datum(code, item)))
                    .collect();
                self.heap.add_vector(items)
            }
            // Equal literals are one string, as they are in Racket.
            Datum::String(text) => *self
                .scheme
                .literals
                .entry(text.clone())
                .or_insert_with(|| Value::Object(self.heap.add(Object::Text(text.clone())))),
            Datum::List { items, tail, .. } => {
                let tail = tail.map_or(Value::Nil, |tail| self.datum(code, tail));
                items.iter().rfold(tail, |rest, &item| {
                    let item = deeper(|| self.datum(code, item));
                    self.heap.cons(item, rest)
                })
            }
        }
    }
}
