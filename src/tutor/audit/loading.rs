//! Runs the top level of an interpreter's file, and finds the procedure that takes a program.

use std::rc::Rc;

use super::interpreter::{Interpreter, PROGRAM, in_one_line};
use super::meter::{Meter, collect};
use crate::languages::scheme;
use crate::machine::{ExpressionMachine, Machine};
use crate::runtime::scheme::literals::{quoted, symbol};
use crate::runtime::{InRacket, Semantics};
use crate::support::host::Host;
use crate::support::{Failure, Name, Result, Source};
use crate::syntax::{Goal, Language};

/// The work that the forms of a file may take in all, and that one may take once `run` is defined.
const LOADING: u64 = 50_000_000;
const TEST: u64 = 10_000_000;
/// What each form may take when that is used up, which is enough for a definition.
const DEFINITION: u64 = 2_000;

/// A file whose top level has run.
pub struct LoadedFile<'a> {
    machine: ExpressionMachine,
    host: &'a dyn Host,
    notes: Vec<String>,
    /// The work that it took, with that of any file that was tried before it.
    work: &'a mut u64,
}

impl<'a> LoadedFile<'a> {
    /// Once `wanted` is defined, a failing form is most likely a test, so it is only noted.
    pub fn new(
        source: &Rc<Source>,
        wanted: &str,
        host: &'a dyn Host,
        work: &'a mut u64,
    ) -> Result<Self> {
        let machine = scheme::machine(Semantics::of(Language::Scheme));
        let mut file = LoadedFile {
            machine,
            host,
            notes: Vec::new(),
            work,
        };
        file.machine.load(source, Goal::Program, host)?;
        file.run_forms(Name::new(wanted))?;
        Ok(file)
    }

    fn run_forms(&mut self, wanted: Name) -> Result<()> {
        let mut is_defined = false;
        // How many of the definitions have been looked at for the name `wanted`.
        let mut seen = 0;
        let mut live_bytes = 0;
        while self.machine.start().is_some() {
            let world = self.machine.world();
            if world.scheme.in_racket == Some(InRacket::Skipped) {
                continue;
            }
            let defined = &world.top_level.defined;
            is_defined |= defined[seen..].iter().any(|name| name.plain() == wanted);
            seen = defined.len();

            let most = if is_defined { TEST } else { LOADING };
            let limit = LOADING.saturating_sub(*self.work).clamp(DEFINITION, most);
            let mut meter = Meter::for_loading(limit, live_bytes);
            let outcome = self.run_form(&mut meter, is_defined);
            *self.work += meter.spent();
            outcome?;
            live_bytes = meter.live_bytes.unwrap_or(0);
            self.machine.abandon_form();
        }
        self.machine.abandon();
        Ok(collect(&mut self.machine)?)
    }

    /// Runs the form that has been started. If it `may_be_test`, its error is only noted.
    fn run_form(&mut self, meter: &mut Meter, may_be_test: bool) -> Result<()> {
        // Only the first error is noted, so the others need no words.
        if may_be_test && !self.notes.is_empty() {
            drop(meter.run(&mut self.machine));
            return Ok(());
        }
        let Err(error) = meter.run_and_diagnose(&mut self.machine) else {
            return Ok(());
        };
        if matches!(error.failure, Failure::Exit(_)) {
            self.machine.abandon();
        } else if may_be_test {
            self.notes.push(format!(
                "a form at the top level fails: {}",
                in_one_line(&error)
            ));
        } else {
            return Err(error);
        }
        Ok(())
    }

    fn input(&self, machine: &mut ExpressionMachine, text: String) -> Result<()> {
        machine.load(&Rc::new(Source::new(None, text)), Goal::Input, self.host)
    }

    /// Whether the file defines or imports a procedure of that name.
    pub fn has(&self, name: &str) -> bool {
        let mut probe = self.machine.clone();
        self.input(&mut probe, symbol(Name::new(name)).into_owned())
            .is_ok()
            && probe.start().is_some()
            && Meter::new(DEFINITION)
                .run(&mut probe)
                .is_ok_and(|value| probe.world().is_procedure(value))
    }

    /// Goes on as if the file ended with `(require "path")`.
    pub fn require(&mut self, path: &str) -> Result<()> {
        let source = Source::new(None, format!("(require {})", quoted(path.chars())));
        self.machine
            .load(&Rc::new(source), Goal::Input, self.host)?;
        self.run_forms(Name::NONE)
    }

    /// The interpreter that passes a program through `procedures`, from the last to the first.
    pub fn interpreter(self, procedures: &[&str]) -> Result<Interpreter> {
        let mut call = format!("|{PROGRAM}|");
        for name in procedures.iter().rev() {
            call = format!("({} {call})", symbol(Name::new(name)));
        }
        let mut machine = self.machine.clone();
        self.input(&mut machine, call)?;
        machine.start();
        Ok(Interpreter::new(machine, self.notes, *self.work))
    }
}
