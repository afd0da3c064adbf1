//! An interpreter in Scheme, loaded once and asked about many programs.

use std::rc::Rc;

use super::meter::Meter;
use super::reply::{Reply, ReplyKind};
use crate::languages::scheme::sllgen::TableParser;
use crate::machine::{ExpressionMachine, Machine};
use crate::runtime::{Fault, Value, World};
use crate::show::term::{TermOptions, ToTerm};
use crate::support::words::clipped;
use crate::support::{Diagnostic, Name, Source};
use crate::syntax::scheme::datum::Datum;

/// The variable that holds the program, which no file defines.
pub const PROGRAM: &str = "the audited program";

/// This many bytes of the machine are copied in the time of one step.
const BYTES_PER_STEP: usize = 32;

/// A report quotes this many characters of an error or of a value.
const QUOTED_LENGTH: usize = 200;

/// A number of more bytes than this comes of a runaway, and is not compared.
const LARGEST_NUMBER: usize = 1_000;

pub struct Interpreter {
    /// The machine, about to call `run`. Each program gets a copy, so none can affect another.
    machine: ExpressionMachine,
    /// Which procedure is called, and of which file, in words.
    pub entry: String,
    pub notes: Vec<String>,
    /// The work that loading took.
    pub work: u64,
}

/// The message of `error`, with the file and the line that it points at.
pub fn in_one_line(error: &Diagnostic) -> String {
    let words: Vec<_> = error
        .message
        .split_whitespace()
        .take(QUOTED_LENGTH)
        .collect();
    let message = clipped(&words.join(" "), QUOTED_LENGTH);
    match &error.place {
        Some(place) if let Some(path) = &place.source.path => {
            let (line, _) = place.position();
            format!("{message} ({path}:{line})")
        }
        _ => message,
    }
}

impl Interpreter {
    pub fn new(mut machine: ExpressionMachine, notes: Vec<String>, work: u64) -> Interpreter {
        // Nothing prints a procedure's name here, and the table would be copied for each program.
        machine.world_mut().scheme.procedure_names = Default::default();
        Interpreter {
            machine,
            entry: String::new(),
            notes,
            work,
        }
    }

    /// The files that it was loaded from.
    pub fn sources(&self) -> Vec<Rc<Source>> {
        let mut sources: Vec<_> = self
            .machine
            .code
            .sources()
            .filter(|source| source.path.is_some())
            .collect();
        sources.sort_by_key(|source| &source.path);
        sources.dedup_by_key(|source| &source.path);
        sources.into_iter().cloned().collect()
    }

    /// The parsers that it has made with SLLGEN.
    pub fn parsers(&self) -> Vec<Rc<TableParser>> {
        let parser = |(datum, _): &(Datum, _)| match datum {
            Datum::Parser(parser) => Rc::clone(parser).downcast().ok(),
            _ => None,
        };
        self.machine.code.data.iter().filter_map(parser).collect()
    }

    fn started(&self, program: &str) -> ExpressionMachine {
        let mut machine = self.machine.clone();
        let text = machine.world_mut().heap.string(program);
        machine
            .world_mut()
            .define_built_in(Name::new(PROGRAM), text);
        machine
    }

    /// Runs the interpreter on `program`, for at most `limit` steps.
    pub fn reply(&self, program: &str, limit: u64) -> Reply {
        let mut machine = self.started(program);
        let mut meter = Meter::new(limit);
        let reply = match meter.run(&mut machine) {
            Ok(value) => reply_with(&machine, value),
            Err(fault) if matches!(*fault, Fault::Limit(_)) => Reply::new(ReplyKind::Endless, ""),
            Err(_) => Reply::new(ReplyKind::Error, ""),
        };
        let words: Vec<_> = meter.printed.split_whitespace().collect();
        Reply {
            printed: Some(words.join(" ")),
            work: meter.spent(),
            ..reply
        }
    }

    /// What each program costs before its first step.
    pub fn overhead(&self) -> u64 {
        (self.machine.bytes() / BYTES_PER_STEP) as u64
    }

    /// The error that it stops with on `program`, if it does.
    pub fn error(&self, program: &str, limit: u64) -> Option<Diagnostic> {
        Meter::new(limit)
            .run_and_diagnose(&mut self.started(program))
            .err()
    }
}

fn reply_with(machine: &ExpressionMachine, value: Value) -> Reply {
    let world = machine.world();
    let options = TermOptions::default();
    let (tag, inside) = untagged(world, value);
    let (kind, shown) = match inside {
        Some(truth @ (Value::True | Value::False)) => (ReplyKind::Bool, truth),
        Some(number)
            if world
                .heap
                .real(number)
                .is_some_and(|real| real.bytes() < LARGEST_NUMBER) =>
        {
            (ReplyKind::Number, number)
        }
        _ if value == Value::Void => (ReplyKind::Nothing, value),
        _ => (ReplyKind::Other, value),
    };
    Reply {
        tag: tag.map(Name::text),
        ..Reply::new(kind, machine.scene(&options).datum(shown, QUOTED_LENGTH))
    }
}

/// The two parts of `(num-val 7)`, whether that is an instance or a list. A bare value has no tag.
fn untagged(world: &World, value: Value) -> (Option<Name>, Option<Value>) {
    if let Some(record) = world.heap.as_record(value) {
        let inside = if let [only] = record.fields {
            Some(*only)
        } else {
            None
        };
        return (Some(record.tag), inside);
    }
    let Some((Value::Symbol(tag), rest)) = world.heap.pair(value) else {
        return (None, Some(value));
    };
    match world.heap.pair(rest) {
        Some((only, Value::Nil)) => (Some(tag), Some(only)),
        _ => (Some(tag), Some(rest)),
    }
}
