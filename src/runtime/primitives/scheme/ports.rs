//! The primitives that print, and that read the console.
//!
//! An output port is a record. That of a string holds the pieces written so far, newest first, and
//! the console's two hold a symbol.

use crate::runtime::primitives::apply::{Application, HARD_WORK};
use crate::runtime::{Console, Fault, Manner, Outcome, Primitive, Value, Wanted, World};
use crate::support::Name;
use crate::support::number::effort;

/// Printing takes about this many steps, besides one for each byte.
const EFFORT_PER_WRITE: usize = 48;

impl World {
    /// What `parameterize` has made the output port, if anything.
    fn current_output_port(&self) -> Option<Value> {
        for (_, entry) in self.heap.walk(self.scheme.dynamic) {
            if let Some((Value::Symbol(key), port)) = self.heap.pair(entry)
                && key.text() == "current-output-port"
            {
                return Some(port);
            }
        }
        None
    }
}

impl Application<'_> {
    /// Sends `text` to the port at `position`, or else to the current one.
    pub fn output(&mut self, text: &str, position: usize) -> Outcome<Value> {
        self.effort += EFFORT_PER_WRITE + text.len() + effort::of_digits(text);
        let Some(port) = self
            .arguments
            .get(position)
            .copied()
            .or_else(|| self.world.current_output_port())
        else {
            self.world.output += text;
            return Ok(Value::Void);
        };
        match (
            self.world.heap.record(port, Name::new("output-port")),
            port.handle(),
        ) {
            (Some(&[Value::Symbol(console)]), _) if console.text() == "stderr" => {
                self.world.scheme.complaints += text;
            }
            (Some(&[Value::Symbol(_)]), _) => self.world.output += text,
            (Some(&[earlier]), Some(handle)) => {
                let piece = self.world.heap.string(text);
                let pieces = self.world.heap.cons(piece, earlier);
                self.world.heap[handle].slots_mut()[0] = pieces;
            }
            _ => {
                let primitive = self.primitive;
                let wanted = Wanted::Port;
                return Fault::Operand {
                    primitive,
                    position,
                    wanted,
                    found: port,
                }
                .raise();
            }
        }
        Ok(Value::Void)
    }

    pub fn on_ports(&mut self, first: Value) -> Outcome<Value> {
        use Primitive::*;
        Ok(match self.primitive {
            Eof => Value::Eof,
            Console => self.console(),
            Dynamic => self.world.scheme.dynamic,
            SetDynamic => std::mem::replace(&mut self.world.scheme.dynamic, first),
            PrintsExpressions => (self.world.scheme.racket_manner == Some(Manner::Print)).into(),
            // Racket's `trace` prints expressions in each of its languages.
            Traced => {
                let manner = self
                    .world
                    .scheme
                    .racket_manner
                    .map_or(Manner::Write, |_| Manner::Print);
                let text = self.world.print(first, manner)?;
                self.world.heap.string(&text)
            }
            FailCheck => {
                let report = self.string(0)?;
                self.world.scheme.complaints += &report;
                self.world.scheme.failed_checks += 1;
                Value::Void
            }
            _ => self.misplaced()?,
        })
    }

    /// The next line, the end of the input, or `#f` if it is to be asked again.
    fn console(&mut self) -> Value {
        let (value, next) = match &self.world.scheme.console {
            Console::Closed => (Value::Eof, Console::Closed),
            Console::Line(line) => (self.world.heap.string(line), Console::Open),
            Console::Open | Console::Wanted => (Value::False, Console::Wanted),
        };
        // Hard work ends the slice of steps, and the session then reads the line.
        self.world.scheme.console = next;
        self.effort = HARD_WORK + 1;
        value
    }
}
