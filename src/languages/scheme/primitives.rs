//! The primitives that run Scheme's reader, or a parser that SLLGEN has made.

use std::any::Any;
use std::rc::Rc;

use super::read::read_first;
use super::sllgen::{self, ParseNode, ScannedToken, TableParser};
use crate::runtime::primitives::Application;
use crate::runtime::{Fault, Outcome, Primitive, Value, Wanted, World};
use crate::support::number::real::Real;
use crate::support::words::{TOKEN_CHARS, clipped};
use crate::support::{Failure, Limit, Name};
use crate::syntax::tree::Code;

/// What scanning and parsing one byte of text can take, in steps and in objects.
const EFFORT_PER_BYTE: usize = 16;

const OBJECTS_PER_BYTE: usize = 4;

/// Applies `%read`, `%scan` or `%parse`.
pub fn apply_parser(
    world: &mut World,
    primitive: Primitive,
    arguments: &[Value],
) -> (Outcome<Value>, usize) {
    let mut application = Application {
        world,
        primitive,
        arguments,
        effort: 0,
    };
    let outcome = match primitive {
        Primitive::Read => application.read(),
        Primitive::Scan => application.scan(),
        _ => application.parse(),
    };
    (outcome, application.effort)
}

impl Application<'_> {
    /// `(%read text start)` is the datum there, paired with where it ends.
    fn read(&mut self) -> Outcome<Value> {
        let text = self.string(0)?;
        let mut code = Code::default();
        let start = self.index(1, text.len() + 1)?;
        let rest = &text[text
            .char_indices()
            .nth(start)
            .map_or(text.len(), |(at, _)| at)..];
        let (datum, end) = read_first(&mut code, rest).map_err(|error| match error.failure {
            Failure::Limit => Fault::Limit(Limit::Nesting),
            _ => Fault::Raised(format!("read: {}", error.message)),
        })?;
        self.world.heap.reserve(2 * code.data.len(), end)?;
        self.effort += end;
        let value = datum.map_or(Value::Eof, |datum| self.world.datum(&code, datum));
        Ok(self.world.heap.cons(
            value,
            Value::Int((start + rest[..end].chars().count()) as i32),
        ))
    }

    fn parser(&mut self) -> Outcome<(Rc<TableParser>, Rc<str>)> {
        let text = self.string(1)?;
        self.world.heap.reserve(OBJECTS_PER_BYTE * text.len(), 0)?;
        self.effort += EFFORT_PER_BYTE * text.len();
        let native = self.world.heap.native::<Rc<dyn Any>>(self.arguments[0]);
        match native.and_then(|native| Rc::clone(native).downcast().ok()) {
            Some(parser) => Ok((parser, text)),
            None => self.wrong(0, Wanted::Procedure),
        }
    }

    fn token(&mut self, token: ScannedToken) -> Outcome<Value> {
        Ok(match token.outcome {
            sllgen::TokenAction::Symbol => Value::Symbol(Name::new(token.text)),
            sllgen::TokenAction::Number => {
                Real::parse(token.text)?.map_or(Value::False, |real| self.world.heap.add_real(real))
            }
            sllgen::TokenAction::String | sllgen::TokenAction::Skip => {
                self.world.heap.string(token.text)
            }
        })
    }

    /// A list of `(class datum line)`.
    fn scan(&mut self) -> Outcome<Value> {
        let (parser, text) = self.parser()?;
        let mut all = Vec::new();
        let (tokens, _) = parser.scanner.scan(&text);
        for token in tokens {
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
        let must_be_whole = self.arguments[2] == Value::True;
        if must_be_whole && let Some(ScannedToken { text, line, .. }) = next {
            let text = clipped(text, TOKEN_CHARS);
            let message =
                format!("parsing: at line {line}: `{text}` is left over after a whole program");
            return Fault::Raised(message).raise();
        }
        let mut values = Vec::new();
        for piece in pieces {
            match piece {
                ParseNode::Token(token) => values.push(self.token(token)?),
                ParseNode::Node { production, fields } => {
                    let mut node = vec![Value::Int(production as i32)];
                    node.extend(values.drain(values.len() - fields..));
                    values.push(self.world.heap.add_vector(node.into()));
                }
                ParseNode::Lists { fields, rounds } => {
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
            self.world
                .heap
                .string(&text[token.text.as_ptr().addr() - text.as_ptr().addr()..])
        });
        Ok(self
            .world
            .heap
            .cons(values.pop().unwrap_or(Value::Void), rest))
    }
}
