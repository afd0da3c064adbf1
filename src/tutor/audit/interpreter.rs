//! A student's interpreter, loaded once and asked about many programs.

use std::rc::Rc;

use crate::host::Host;
use crate::machine::expression::ExpressionMachine;
use crate::machine::{Machine, Phase, SLICE};
use crate::runtime::print::symbol;
use crate::runtime::{Scope, Semantics, Value};
use crate::syntax::{Goal, Language};
use crate::term::{TermOptions, ToTerm};
use crate::text::words::{clipped, grouped};
use crate::text::{Diagnostic, Failure, Limit, Name, Result, Source};
use crate::tutor::trial::Answer;
use crate::view::explain::diagnose;

/// The steps that a file may take to load, with any tests that it runs.
const LOADING: u64 = 200_000_000;
/// The steps that one program usually gets, and the steps after which it is called endless.
pub const HASTY: u64 = 100_000;
pub const PATIENT: u64 = 10_000_000;

/// The variable that holds the program, which no file defines.
const PROGRAM: &str = "the audited program";

pub struct Interpreter {
    /// The machine, about to call `run`. Each program gets a copy, so none can affect another.
    machine: ExpressionMachine,
}

/// The interpreter's answer to one program.
#[derive(Clone)]
pub struct Reply {
    pub answer: Answer,
    /// The answer as it would be printed, or the message of an error.
    pub text: String,
    /// Whether the answer comes in a `num-val` or the like.
    pub is_tagged: bool,
}

/// Runs the current form. A slice that hard work cuts short still costs a part of a slice.
fn finish(machine: &mut ExpressionMachine, left: &mut u64, limit: u64) -> Result<Value> {
    loop {
        if let Phase::Done(value) = machine.phase() {
            return Ok(value);
        } else if *left == 0 {
            return Err(Diagnostic::new(Failure::Limit, Limit::Steps(limit).to_string())
                .at(machine.focus()));
        }
        let before = machine.steps();
        machine.upkeep(false)?;
        let outcome = machine.run(before + SLICE);
        (machine.world_mut().output, machine.world_mut().complaints) = Default::default();
        outcome.map_err(|fault| diagnose(machine, *fault, &TermOptions::default()))?;
        *left = left.saturating_sub((machine.steps() - before).max(SLICE / 16));
    }
}

impl Interpreter {
    pub fn load(
        source: &Rc<Source>,
        entry: &str,
        semantics: Semantics,
        host: &dyn Host,
    ) -> Result<Interpreter> {
        let mut machine = ExpressionMachine::new(Semantics {
            language: Language::Scheme,
            scope: Scope::Lexical,
            ..semantics
        });
        machine.load(source, Goal::Program, host)?;
        let mut left = LOADING;
        while machine.start().is_some() {
            match finish(&mut machine, &mut left, LOADING) {
                Err(error) if matches!(error.failure, Failure::Exit(_)) => machine.abandon(),
                outcome => drop(outcome?),
            }
        }
        let input = |text: String| Rc::new(Source::new(None, text));
        let (name, mut probe) = (symbol(Name::new(entry)), machine.clone());
        let is_procedure = probe.load(&input(name.to_string()), Goal::Input, host).is_ok()
            && probe.start().is_some()
            && finish(&mut probe, &mut { HASTY }, HASTY)
                .is_ok_and(|value| probe.world().is_procedure(value));
        if !is_procedure {
            let file = source.path.as_deref().unwrap_or("the file");
            return Err(Diagnostic::program(format!(
                "{file} has no procedure `{}`",
                clipped(entry, 40)
            ))
            .hint(Some("`--entry NAME` names the one that takes a program as a string")));
        }
        machine.tidy();
        machine.load(&input(format!("({name} |{PROGRAM}|)")), Goal::Input, host)?;
        machine.start();
        Ok(Interpreter { machine })
    }

    pub fn reply(&self, program: &str, limit: u64) -> Reply {
        let mut machine = self.machine.clone();
        let text = machine.world_mut().heap.string(program);
        machine.world_mut().define_built_in(Name::new(PROGRAM), text);
        let (answer, text, is_tagged) = match finish(&mut machine, &mut { limit }, limit) {
            Err(error) if error.failure == Failure::Limit => {
                (Answer::Endless, format!("no answer within {} steps", grouped(limit)), false)
            }
            Err(error) => {
                let place = error.place.as_ref().and_then(|place| {
                    Some(format!(" ({}:{})", place.source.path.as_ref()?, place.position().0))
                });
                let message =
                    clipped(&error.message.split_whitespace().collect::<Vec<_>>().join(" "), 200);
                (Answer::Error, format!("error: {message}{}", place.unwrap_or_default()), false)
            }
            Ok(value) => {
                let inside = untagged(&machine, value);
                match Answer::from(inside.unwrap_or(value)) {
                    Answer::Other => (
                        Answer::Other,
                        machine.scene(&TermOptions::default()).datum(value, 100),
                        false,
                    ),
                    answer => (answer, answer.to_string(), inside.is_some()),
                }
            }
        };
        Reply { answer, text, is_tagged }
    }
}

/// What is inside `(num-val 7)`, whether that is an instance or a list.
fn untagged(machine: &ExpressionMachine, value: Value) -> Option<Value> {
    let heap = &machine.world().heap;
    match (heap.as_record(value), heap.pair(value)) {
        (Some(record), _) => <[Value; 1]>::try_from(record.fields).ok().map(|[only]| only),
        (_, Some((Value::Symbol(_), rest))) => match heap.pair(rest) {
            Some((only, Value::Nil)) => Some(only),
            _ => Some(rest),
        },
        _ => None,
    }
}
