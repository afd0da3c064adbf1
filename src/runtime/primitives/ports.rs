//! The primitives that print, read and parse.
//!
//! An output port is a record. That of a string holds the pieces written so far, newest first, and
//! the console's two hold a symbol.

use std::rc::Rc;

use super::apply::Application;
use crate::number::real::Real;
use crate::runtime::{Console, Fault, Host, Object, Outcome, Primitive, Value, Wanted, World};
use crate::scheme;
use crate::scheme::sllgen::{self, Parser, Piece, Token};
use crate::syntax::tree::Code;
use crate::text::words::clipped;
use crate::text::{Failure, Limit, Name};

impl Host for Parser {
    fn holds(&self) -> Vec<Value> {
        Vec::new()
    }
}

impl World {
    /// What `parameterize` has made the output port, if anything.
    fn current_output_port(&self) -> Option<Value> {
        let entries = self.heap.walk(self.dynamic).filter_map(|(_, entry)| self.heap.pair(entry));
        let mut ports = entries.filter(
            |entry| matches!(entry.0, Value::Symbol(key) if key.text() == "current-output-port"),
        );
        ports.next().map(|entry| entry.1)
    }
}

impl Application<'_> {
    /// Sends `text` to the port at `position`, or else to the current one.
    pub(super) fn output(&mut self, text: &str, position: usize) -> Outcome<Value> {
        self.effort += text.len();
        let Some(port) =
            self.arguments.get(position).copied().or_else(|| self.world.current_output_port())
        else {
            self.world.output += text;
            return Ok(Value::Void);
        };
        match (self.world.heap.record(port, Name::new("output-port")), port.handle()) {
            (Some(&[Value::Symbol(console)]), _) if console.text() == "stderr" => {
                self.world.complaints += text
            }
            (Some(&[Value::Symbol(_)]), _) => self.world.output += text,
            (Some(&[earlier]), Some(handle)) => {
                let piece = self.world.heap.string(text);
                let pieces = self.world.heap.cons(piece, earlier);
                self.world.heap[handle].slots_mut()[0] = pieces;
            }
            _ => {
                return Fault::Operand {
                    primitive: self.primitive,
                    position,
                    wanted: Wanted::Port,
                    found: port,
                }
                .raise();
            }
        }
        Ok(Value::Void)
    }

    /// `None` if the primitive is about something else.
    pub(super) fn on_ports(&mut self, first: Value) -> Outcome<Option<Value>> {
        use Primitive::*;
        Ok(Some(match self.primitive {
            Eof => Value::Eof,
            Console => self.console(),
            Dynamic => self.world.dynamic,
            SetDynamic => std::mem::replace(&mut self.world.dynamic, first),
            IsRacket => self.world.is_racket.into(),
            FailCheck => {
                let report = self.string(0)?;
                self.world.complaints += &report;
                self.world.failed_checks += 1;
                Value::Void
            }
            Read => self.read()?,
            Scan => self.scan()?,
            Parse => self.parse()?,
            _ => return Ok(None),
        }))
    }

    /// The next line, the end of the input, or `#f` if it is to be asked again.
    fn console(&mut self) -> Value {
        let (value, next) = match &self.world.console {
            Console::Closed => (Value::Eof, Console::Closed),
            Console::Line(line) => (self.world.heap.string(line), Console::Open),
            Console::Open | Console::Wanted => (Value::False, Console::Wanted),
        };
        // That much effort ends the slice, after which the line is read.
        (self.world.console, self.effort) = (next, usize::MAX);
        value
    }

    /// `(%read text start)` is the datum there, paired with where it ends.
    fn read(&mut self) -> Outcome<Value> {
        let (text, mut code) = (self.string(0)?, Code::default());
        let start = self.index(1, text.len() + 1)?;
        let rest = &text[text.char_indices().nth(start).map_or(text.len(), |(at, _)| at)..];
        let (datum, end) =
            scheme::read_first(&mut code, rest).map_err(|error| match error.failure {
                Failure::Limit => Fault::Limit(Limit::Nesting),
                _ => Fault::Raised(format!("read: {}", error.message)),
            })?;
        self.world.heap.reserve(2 * code.data.len(), end)?;
        self.effort += end;
        let value = datum.map_or(Value::Eof, |datum| self.world.datum(&code, datum));
        Ok(self.world.heap.cons(value, Value::Int((start + rest[..end].chars().count()) as i32)))
    }

    fn parser(&mut self) -> Outcome<(Rc<Parser>, Rc<str>)> {
        let text = self.string(1)?;
        self.world.heap.reserve(4 * text.len(), 0)?;
        self.effort += 16 * text.len();
        match self.world.heap.object(self.arguments[0]) {
            Some(Object::Host(host))
                if let Ok(parser) = (Rc::clone(host) as Rc<dyn std::any::Any>).downcast() =>
            {
                Ok((parser, text))
            }
            _ => self.wrong(0, Wanted::Procedure),
        }
    }

    fn token(&mut self, token: Token) -> Outcome<Value> {
        Ok(match token.outcome {
            sllgen::Outcome::Symbol => Value::Symbol(Name::new(token.text)),
            sllgen::Outcome::Number => {
                Real::parse(token.text)?.map_or(Value::False, |real| self.world.heap.add_real(real))
            }
            sllgen::Outcome::String | sllgen::Outcome::Skip => self.world.heap.string(token.text),
        })
    }

    /// A list of `(class datum line)`.
    fn scan(&mut self) -> Outcome<Value> {
        let ((parser, text), mut all) = (self.parser()?, Vec::new());
        for token in parser.scanner.scan(&text).0 {
            let class = Value::Symbol(token.class.unwrap_or_else(|| Name::new("literal-string")));
            let parts = [class, self.token(token)?, Value::Int(token.line as i32)];
            all.push(self.world.heap.list(&parts, Value::Nil));
        }
        Ok(self.world.heap.list(&all, Value::Nil))
    }

    /// `(%parse parser text whole?)` is a tree of `#(production field ...)`, paired with the rest
    /// of the text if that has a token.
    fn parse(&mut self) -> Outcome<Value> {
        let (parser, text) = self.parser()?;
        let (pieces, next) = parser.parse(&text).map_err(Fault::Raised)?;
        if let Some(Token { text, line, .. }) = next.filter(|_| self.arguments[2] == Value::True) {
            let text = clipped(text, 30);
            return Fault::Raised(format!(
                "parsing: at line {line}: `{text}` is left over after a whole program"
            ))
            .raise();
        }
        let mut values = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Token(token) => values.push(self.token(token)?),
                Piece::Node { production, fields } => {
                    let node = [Value::Int(production as i32)]
                        .into_iter()
                        .chain(values.drain(values.len() - fields..))
                        .collect();
                    values.push(self.world.heap.add_vector(node));
                }
                Piece::Lists { fields, rounds } => {
                    let all = values.split_off(values.len() - fields * rounds);
                    for field in 0..fields {
                        let column: Vec<_> =
                            all.iter().copied().skip(field).step_by(fields).collect();
                        values.push(self.world.heap.list(&column, Value::Nil));
                    }
                }
            }
        }
        let rest = next.map_or(Value::False, |token| {
            self.world.heap.string(&text[token.text.as_ptr().addr() - text.as_ptr().addr()..])
        });
        Ok(self.world.heap.cons(values.pop().unwrap_or(Value::Void), rest))
    }
}
