//! The primitives on characters, strings and symbols.

use std::rc::Rc;

use crate::runtime::primitives::apply::Application;
use crate::runtime::{Object, Outcome, Primitive, Value, Wanted};
use crate::support::limit::{PRINTED_BYTES, room_for};
use crate::support::number::real::Real;
use crate::support::{Limit, Name, NameKind};

/// How much of a string is read, or is converted from characters, in the time of one step.
const BYTES_READ_PER_STEP: usize = 128;

const BYTES_COPIED_PER_STEP: usize = 2;

/// The characters of a string this short are simply counted each time.
const SHORT_TEXT: usize = 64;

/// What a new symbol takes, in steps and in memory, besides its text.
const EFFORT_PER_SYMBOL: usize = 128;

const BYTES_PER_SYMBOL: usize = 128;

impl Application<'_> {
    pub fn string(&mut self, position: usize) -> Outcome<Rc<str>> {
        let Some(text) = self.world.heap.text(self.arguments[position]) else {
            return self.wrong(position, Wanted::String);
        };
        // Characters that are kept by position have had to be put together.
        let is_copied = matches!(
            self.world.heap.object(self.arguments[position]),
            Some(Object::Chars { .. })
        );
        self.effort += text.len()
            / if is_copied {
                BYTES_COPIED_PER_STEP
            } else {
                BYTES_READ_PER_STEP
            };
        Ok(text)
    }

    fn char(&self) -> Outcome<char> {
        if let Value::Char(c) = self.arguments[0] {
            Ok(c)
        } else {
            self.wrong(0, Wanted::Char)
        }
    }

    /// The operand at `position`, which must be less than `bound`.
    pub fn index(&self, position: usize, bound: usize) -> Outcome<usize> {
        match self.arguments[position] {
            Value::Int(index) if (index as usize) < bound => Ok(index as usize),
            _ => self.wrong(position, Wanted::InRange),
        }
    }

    /// The first operand's characters, and whether it is a literal. From now on it is kept in that form.
    fn chars(&mut self) -> Outcome<(&mut [char], bool)> {
        let string = self.arguments[0];
        let Value::Object(handle) = string else {
            return self.wrong(0, Wanted::String);
        };
        if !matches!(self.world.heap[handle], Object::Chars { .. }) {
            let text = self.string(0)?;
            self.world.heap.reserve(0, 4 * text.len())?;
            self.world.heap.charge(3 * text.len());
            let is_literal = self.world.scheme.literals.get(&text) == Some(&string);
            self.world.heap[handle] = Object::Chars {
                chars: text.chars().collect(),
                is_literal,
            };
        }
        match &mut self.world.heap[handle] {
            Object::Chars { chars, is_literal } => Ok((chars, *is_literal)),
            _ => Ok((&mut [], true)),
        }
    }

    fn length_of_string(&mut self) -> Outcome<usize> {
        match self.world.heap.object(self.arguments[0]) {
            // A short string costs less to count than to convert.
            Some(Object::Text(text)) if text.len() < SHORT_TEXT => Ok(text.chars().count()),
            _ => Ok(self.chars()?.0.len()),
        }
    }

    fn new_string(&mut self, text: &str) -> Outcome<Value> {
        self.world.heap.reserve(1, text.len())?;
        self.effort += text.len() / BYTES_READ_PER_STEP;
        Ok(self.world.heap.string(text))
    }

    pub fn on_strings(&mut self, first: Value) -> Outcome<Value> {
        use Primitive::*;
        // A character whose other case has several characters, as `ß` has `SS`, stays as it is.
        let in_one_char =
            |converted: String, original| Value::Char(converted.parse().unwrap_or(original));
        Ok(match self.primitive {
            IsChar => matches!(first, Value::Char(_)).into(),
            CharToInteger => Value::Int(self.char()? as i32),
            IntegerToChar => match first {
                Value::Int(code) if let Some(c) = char::from_u32(code as u32) => Value::Char(c),
                _ => return self.wrong(0, Wanted::Code),
            },
            CharUpcase => in_one_char(self.char()?.to_uppercase().collect(), self.char()?),
            CharDowncase => in_one_char(self.char()?.to_lowercase().collect(), self.char()?),
            IsAlphabetic => self.char()?.is_alphabetic().into(),
            IsNumeric => self.char()?.is_numeric().into(),
            IsWhitespace => self.char()?.is_whitespace().into(),
            StringLength => Value::Int(self.length_of_string()? as i32),
            StringRef => {
                let length = self.length_of_string()?;
                let index = self.index(1, length)?;
                let (chars, _) = self.chars()?;
                Value::Char(chars[index])
            }
            SetChar => self.set_char()?,
            Split => self.split()?,
            Substring => self.substring()?,
            StringAppend => self.string_append()?,
            StringToList => {
                let text = self.string(0)?;
                self.world.heap.reserve(text.len(), 0)?;
                self.effort += text.len();
                text.chars().rfold(Value::Nil, |rest, c| {
                    self.world.heap.cons(Value::Char(c), rest)
                })
            }
            ListToString => {
                self.length(0)?;
                let as_char = |(_, item)| {
                    if let Value::Char(c) = item {
                        Some(c)
                    } else {
                        None
                    }
                };
                let chars = self.world.heap.walk(first).map(as_char);
                let Some(text) = chars.collect::<Option<String>>() else {
                    return self.wrong(0, Wanted::Chars);
                };
                self.new_string(&text)?
            }
            StringToSymbol => Value::Symbol(self.symbol()?),
            Uninterned => Value::Symbol(self.symbol()?.fresh(NameKind::Fresh)),
            SymbolToString => match first {
                Value::Symbol(name) => self.new_string(name.text())?,
                _ => return self.wrong(0, Wanted::Symbol),
            },
            ParseNumber => {
                const LARGEST_RADIX: usize = 16;
                let text = self.string(0)?;
                let radix = self.index(1, LARGEST_RADIX + 1)?.max(2);
                match Real::parse_prefixed(&text, radix as u32, None)? {
                    Some(real) => self.world.heap.add_real(real),
                    None => Value::False,
                }
            }
            CompareStrings => Value::Int(self.string(0)?.cmp(&self.string(1)?) as i32),
            _ => self.misplaced()?,
        })
    }

    /// Names are never freed, so all that a program makes count against its memory.
    fn symbol(&mut self) -> Outcome<Name> {
        let text = self.string(0)?;
        let before = Name::count();
        let name = Name::new(&text);
        self.effort += EFFORT_PER_SYMBOL;
        if Name::count() > before || self.primitive == Primitive::Uninterned {
            self.world.scheme.symbol_bytes += BYTES_PER_SYMBOL + text.len();
        }
        if self.world.scheme.symbol_bytes > crate::support::limit::MEMORY_BYTES / 2 {
            Err(Limit::Memory.into())
        } else {
            Ok(name)
        }
    }

    fn substring(&mut self) -> Outcome<Value> {
        let length = self.length_of_string()?;
        let start = self.index(1, length + 1)?;
        let end = if self.arguments.len() > 2 {
            self.index(2, length + 1)?
        } else {
            length
        };
        let part = self.chars()?.0.get(start..end).map(String::from_iter);
        let Some(part) = part else {
            return self.wrong(2, Wanted::InRange);
        };
        self.new_string(&part)
    }

    /// `(%split text separator)` lists the pieces between the separators.
    fn split(&mut self) -> Outcome<Value> {
        let text = self.string(0)?;
        let separator = self.string(1)?;
        self.world
            .heap
            .reserve(2 * text.split(&*separator).count(), text.len())?;
        self.effort += text.len();
        let pieces: Vec<_> = text
            .split(&*separator)
            .map(|piece| self.world.heap.string(piece))
            .collect();
        Ok(self.world.heap.list(&pieces, Value::Nil))
    }

    fn set_char(&mut self) -> Outcome<Value> {
        let length = self.length_of_string()?;
        let index = self.index(1, length)?;
        let Value::Char(new) = self.arguments[2] else {
            return self.wrong(2, Wanted::Char);
        };
        match self.chars()? {
            (chars, false) => chars[index] = new,
            (_, true) => return self.wrong(0, Wanted::Mutable),
        }
        Ok(Value::Void)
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
}
