//! The primitives on characters, strings and symbols.

use std::rc::Rc;

use super::apply::Application;
use crate::number::real::Real;
use crate::runtime::{Fault, Object, Outcome, Primitive, Value, Wanted};
use crate::text::limit::{PRINTED_BYTES, room_for};
use crate::text::{Limit, Name, NameKind};

impl Application<'_> {
    pub fn string(&mut self, position: usize) -> Outcome<Rc<str>> {
        let Some(Object::Text(text)) = self.world.heap.object(self.arguments[position]) else {
            return self.wrong(position, Wanted::String);
        };
        self.effort += text.len() / 16;
        Ok(Rc::clone(text))
    }

    fn char(&self) -> Outcome<char> {
        if let Value::Char(c) = self.arguments[0] { Ok(c) } else { self.wrong(0, Wanted::Char) }
    }

    /// The operand at `position`, which must be less than `bound`.
    pub fn index(&self, position: usize, bound: usize) -> Outcome<usize> {
        match self.arguments[position] {
            Value::Int(index) if (index as usize) < bound => Ok(index as usize),
            _ => self.wrong(position, Wanted::InRange),
        }
    }

    /// The offset in `text` of the character that the operand at `position` counts to.
    fn offset(&self, text: &str, position: usize) -> Outcome<usize> {
        let index = self.index(position, text.len() + 1)?;
        if text.as_bytes()[..index].is_ascii() {
            return Ok(index);
        }
        let mut offsets = text.char_indices().map(|(at, _)| at).chain([text.len()]);
        offsets.nth(index).map_or_else(|| self.wrong(position, Wanted::InRange), Ok)
    }

    fn new_string(&mut self, text: &str) -> Outcome<Value> {
        self.world.heap.reserve(1, text.len())?;
        self.effort += text.len() / 16;
        Ok(self.world.heap.string(text))
    }

    pub(super) fn on_strings(&mut self, first: Value) -> Outcome<Value> {
        use Primitive::*;
        let only = |mut all: Box<dyn Iterator<Item = char>>, c| {
            Value::Char(all.next().filter(|_| all.next().is_none()).unwrap_or(c))
        };
        Ok(match self.primitive {
            IsChar => matches!(first, Value::Char(_)).into(),
            CharToInteger => Value::Int(self.char()? as i32),
            IntegerToChar => match first {
                Value::Int(code) if let Some(c) = char::from_u32(code as u32) => Value::Char(c),
                _ => return self.wrong(0, Wanted::Code),
            },
            CharUpcase => only(Box::new(self.char()?.to_uppercase()), self.char()?),
            CharDowncase => only(Box::new(self.char()?.to_lowercase()), self.char()?),
            IsAlphabetic => self.char()?.is_alphabetic().into(),
            IsNumeric => self.char()?.is_numeric().into(),
            IsWhitespace => self.char()?.is_whitespace().into(),
            StringLength => Value::Int(self.string(0)?.chars().count() as i32),
            StringRef => {
                let text = self.string(0)?;
                let found = text[self.offset(&text, 1)?..].chars().next();
                found.map_or_else(|| self.wrong(1, Wanted::InRange), |c| Ok(Value::Char(c)))?
            }
            Substring => self.substring()?,
            StringAppend => self.string_append()?,
            StringToList => {
                let text = self.string(0)?;
                self.world.heap.reserve(text.len(), 0)?;
                self.effort += text.len();
                text.chars().rfold(Value::Nil, |rest, c| self.world.heap.cons(Value::Char(c), rest))
            }
            ListToString => {
                self.length(0)?;
                let as_char = |(_, item)| if let Value::Char(c) = item { Some(c) } else { None };
                let chars = self.world.heap.walk(first).map(as_char);
                let text = chars
                    .collect::<Option<String>>()
                    .map_or_else(|| self.wrong(0, Wanted::Chars), Ok)?;
                self.new_string(&text)?
            }
            StringToSymbol => Value::Symbol(self.symbol()?),
            Uninterned => Value::Symbol(self.symbol()?.fresh(NameKind::Fresh)),
            SymbolToString => match first {
                Value::Symbol(name) => self.new_string(name.text())?,
                _ => return self.wrong(0, Wanted::Symbol),
            },
            ParseNumber => Real::parse(&self.string(0)?)?
                .map_or(Value::False, |real| self.world.heap.add_real(real)),
            CompareStrings => Value::Int(self.string(0)?.cmp(&self.string(1)?) as i32),
            SetString => self.set_string(first)?,
            Matches => {
                let regexp = regex_lite::Regex::new(&self.string(0)?);
                let regexp = regexp.map_err(|error| Fault::Raised(format!("regexp: {error}")))?;
                regexp.is_match(&self.string(1)?).into()
            }
            _ => self.misplaced()?,
        })
    }

    /// Names are never freed, so all that a program makes count against its memory.
    fn symbol(&mut self) -> Outcome<Name> {
        let (text, before) = (self.string(0)?, Name::count());
        let name = Name::new(&text);
        if Name::count() > before || self.primitive == Primitive::Uninterned {
            self.world.symbol_bytes += 128 + text.len();
        }
        if self.world.symbol_bytes > crate::text::limit::MEMORY_BYTES / 2 {
            Err(Limit::Memory.into())
        } else {
            Ok(name)
        }
    }

    fn substring(&mut self) -> Outcome<Value> {
        let text = self.string(0)?;
        let start = self.offset(&text, 1)?;
        let end = if self.arguments.len() > 2 { self.offset(&text, 2)? } else { text.len() };
        let Some(part) = text.get(start..end) else { return self.wrong(2, Wanted::InRange) };
        self.new_string(part)
    }

    fn string_append(&mut self) -> Outcome<Value> {
        let parts = (0..self.arguments.len())
            .map(|position| self.string(position))
            .collect::<Outcome<Vec<_>>>()?;
        let length = parts.iter().map(|part| part.len()).sum();
        if length > 4 * PRINTED_BYTES {
            return Err(Limit::Memory.into());
        }
        room_for(length)?;
        self.new_string(&parts.concat())
    }

    fn set_string(&mut self, string: Value) -> Outcome<Value> {
        let (old, new) = (self.string(0)?, self.string(1)?);
        match string.handle().filter(|_| self.world.literals.get(&old) != Some(&string)) {
            Some(handle) => self.world.heap[handle] = Object::Text(new),
            None => return self.wrong(0, Wanted::Mutable),
        }
        Ok(Value::Void)
    }
}
