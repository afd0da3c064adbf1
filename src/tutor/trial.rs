//! Runs a generated program, and gives its answer.

use std::fmt;
use std::rc::Rc;

use crate::languages::book_machine;
use crate::machine::{ExpressionMachine, Machine, Phase};
use crate::runtime::{Semantics, Value};
use crate::support::Source;
use crate::support::host::MemoryHost;
use crate::syntax::Goal;

/// Far more than any program takes that could be traced by hand.
pub const STEPS: u64 = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Number(i32),
    Bool(bool),
    /// A procedure, or another value that interpreters write in their own ways.
    Other,
    Error,
    Endless,
}

impl From<Value> for Answer {
    fn from(value: Value) -> Answer {
        match value {
            Value::Int(number) => Answer::Number(number),
            Value::True | Value::False => Answer::Bool(value == Value::True),
            _ => Answer::Other,
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Number(number) => write!(f, "{number}"),
            Answer::Bool(truth) => f.write_str(if *truth { "#t" } else { "#f" }),
            Answer::Other => f.write_str("another kind of value"),
            Answer::Error => f.write_str("error"),
            Answer::Endless => f.write_str("no answer"),
        }
    }
}

/// A machine at step 0 of `program`, unless that is refused.
pub fn started(program: &str, semantics: Semantics) -> Option<ExpressionMachine> {
    let mut machine = book_machine(semantics);
    let source = Rc::new(Source::new(None, program.to_owned()));
    machine
        .load(&source, Goal::Program, &MemoryHost::default())
        .ok()?;
    machine.start().map(|_| machine)
}

pub fn answer(program: &impl fmt::Display, semantics: Semantics) -> Answer {
    let Some(mut machine) = started(&program.to_string(), semantics) else {
        return Answer::Error;
    };
    match (machine.run(STEPS), machine.phase()) {
        (Err(_), _) => Answer::Error,
        (_, Phase::Done(value)) => value.into(),
        _ => Answer::Endless,
    }
}
