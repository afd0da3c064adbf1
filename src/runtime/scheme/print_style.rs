//! Racket's `print`, which writes an expression for a value. Plain data are quoted once, at the
//! outside. What holds a structure cannot be quoted, and is written as the calls that make it.

use std::collections::HashMap;

use crate::runtime::{Handle, Object, Value, World};
use crate::support::limit::deeper;
use crate::support::{Name, NameKind};
use crate::syntax::scheme::datum::Prefix;

const ABBREVIATED: [(&str, Prefix); 4] = [
    ("quote", Prefix::Quote),
    ("quasiquote", Prefix::Quasiquote),
    ("unquote", Prefix::Unquote),
    ("unquote-splicing", Prefix::UnquoteSplicing),
];

/// A value that has parts.
struct Compound {
    /// The procedure that makes it from them.
    maker: String,
    parts: Vec<Value>,
    /// Whether a quotation can stand for it, if one can for each part.
    is_data: bool,
}

struct ExpressionWriter<'a> {
    world: &'a World,
    /// The most bytes to write.
    most: usize,
    atom: &'a dyn Fn(Value) -> String,
    quotable: HashMap<Handle, bool>,
    text: String,
}

/// `value` must have no cycle. `atom` writes what has no parts.
pub fn print(
    world: &World,
    value: Value,
    most: usize,
    atom: &dyn Fn(Value) -> String,
) -> Result<String, String> {
    let mut printer = ExpressionWriter {
        world,
        most,
        atom,
        quotable: HashMap::new(),
        text: String::new(),
    };
    printer.expression(value);
    if printer.text.len() > most {
        Err(printer.text)
    } else {
        Ok(printer.text)
    }
}

impl ExpressionWriter<'_> {
    fn compound(&self, value: Value) -> Option<Compound> {
        let world = self.world;
        let heap = &self.world.heap;
        let data = |maker: &str, parts| Compound {
            maker: maker.into(),
            parts,
            is_data: true,
        };
        Some(match heap.object(value)? {
            Object::Pair(..) => {
                let mut items = Vec::new();
                let mut rest = value;
                while let Some((car, cdr)) = heap.pair(rest) {
                    items.push(car);
                    rest = cdr;
                }
                let maker = if rest == Value::Nil {
                    "list"
                } else if items.len() == 1 {
                    "cons"
                } else {
                    "list*"
                };
                if rest != Value::Nil {
                    items.push(rest);
                }
                data(maker, items)
            }
            Object::Vector(items) => data("vector", items.to_vec()),
            _ if let Some(table) = world.table(value) => {
                let entries = world
                    .printed_entries(table)
                    .into_iter()
                    .filter_map(|entry| heap.pair(entry));
                data(
                    &table.comparison.to_string()[1..],
                    entries.flat_map(<[Value; 2]>::from).collect(),
                )
            }
            object => {
                let record = object.record().filter(|record| !record.is_opaque)?;
                let parts = world
                    .members(value)
                    .unwrap_or_else(|| record.fields.to_vec());
                let is_data = record.tag.kind() == NameKind::Plain && record.tag.text() == "box";
                Compound {
                    maker: record.tag.to_string(),
                    parts,
                    is_data,
                }
            }
        })
    }

    fn is_quotable(&mut self, value: Value) -> bool {
        let Some(handle) = value.handle() else {
            return true;
        };
        if let Some(&known) = self.quotable.get(&handle) {
            return known;
        }
        let is_quotable = self.compound(value).is_none_or(|compound| {
            compound.is_data
                && compound
                    .parts
                    .iter()
                    .all(|&part| deeper(|| self.is_quotable(part)))
        });
        *self.quotable.entry(handle).or_insert(is_quotable)
    }

    fn each(&mut self, parts: &[Value], gap: &str, write: fn(&mut Self, Value)) {
        for (position, &part) in parts.iter().enumerate() {
            if self.text.len() <= self.most {
                self.text += if position > 0 { gap } else { "" };
                deeper(|| write(self, part));
            }
        }
    }

    fn expression(&mut self, value: Value) {
        let is_several = self.world.heap.record(value, Name::new("values")).is_some();
        match self.compound(value) {
            Some(compound) if is_several => self.each(&compound.parts, "\n", Self::expression),
            Some(compound) if !self.is_quotable(value) => {
                self.text.extend([
                    "(",
                    &compound.maker,
                    if compound.parts.is_empty() { "" } else { " " },
                ]);
                self.each(&compound.parts, " ", Self::expression);
                self.text.push(')');
            }
            compound => {
                if compound.is_some() || matches!(value, Value::Symbol(_) | Value::Nil) {
                    self.text.push('\'');
                }
                self.quoted(value);
            }
        }
    }

    /// `(quote x)` is written `'x`, and so on.
    fn abbreviation(&self, list: Value) -> Option<(Prefix, Value)> {
        let heap = &self.world.heap;
        let (Value::Symbol(head), rest) = heap.pair(list)? else {
            return None;
        };
        let (only, Value::Nil) = heap.pair(rest)? else {
            return None;
        };
        let &(_, prefix) = ABBREVIATED.iter().find(|(word, _)| *word == head.text())?;
        Some((prefix, only))
    }

    fn quoted(&mut self, value: Value) {
        let world = self.world;
        let heap = &self.world.heap;
        if let Some((prefix, inside)) = self.abbreviation(value) {
            self.text += &prefix.to_string();
            return deeper(|| self.quoted(inside));
        }
        let (opening, parts, write): (_, _, fn(&mut Self, Value)) =
            match (heap.object(value), world.table(value)) {
                (Some(Object::Pair(..)), _) => return self.quoted_list(value),
                (Some(Object::Vector(items)), _) => ("#".to_owned(), items.to_vec(), Self::quoted),
                (_, Some(table)) => (
                    table.comparison.to_string(),
                    world.printed_entries(table),
                    Self::entry,
                ),
                _ if let Some(boxed) = self.compound(value) => {
                    self.text += "#&";
                    return self.each(&boxed.parts, "", Self::quoted);
                }
                _ => return self.text += &(self.atom)(value),
            };
        self.text.extend([&opening, "("]);
        self.each(&parts, " ", write);
        self.text.push(')');
    }

    fn entry(&mut self, entry: Value) {
        let (key, value) = self.world.heap.pair(entry).unwrap_or((entry, entry));
        self.text.push('(');
        self.each(&[key, value], " . ", Self::quoted);
        self.text.push(')');
    }

    fn quoted_list(&mut self, mut rest: Value) {
        let mut items = Vec::new();
        while let Some((car, cdr)) = self.world.heap.pair(rest)
            && self.abbreviation(rest).is_none()
        {
            items.push(car);
            rest = cdr;
        }
        self.text.push('(');
        self.each(&items, " ", Self::quoted);
        if rest != Value::Nil {
            self.text += " . ";
            self.each(&[rest], "", Self::quoted);
        }
        self.text.push(')');
    }
}
