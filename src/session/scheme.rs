//! What a run of Scheme needs from the session besides its steps.

use std::io::{BufRead, Read};

use crate::runtime::{Console, InRacket, Manner, Value, World};
use crate::show::render::Screen;
use crate::support::host::Host;
use crate::support::words::count;
use crate::support::{Diagnostic, Result};

/// A program that reads standard input gets a longer line in pieces.
const LONGEST_LINE: u64 = 1 << 20;

/// Whether `racket FILE` would pass over the form that has been started.
pub fn is_skipped_by_racket(world: &World) -> bool {
    world.scheme.in_racket == Some(InRacket::Skipped)
}

/// Whether the form stands in one of Racket's languages, which says if its value is printed.
pub fn is_in_racket(world: &World) -> bool {
    world.scheme.in_racket.is_some()
}

/// The text that `racket FILE` would print for the value of the form, if any.
pub fn printed_by_racket(world: &World, value: Value) -> Result<Option<String>> {
    if world.scheme.in_racket != Some(InRacket::Printed) || value == Value::Void {
        return Ok(None);
    }
    let manner = world.scheme.racket_manner.unwrap_or(Manner::Print);
    Ok(Some(world.print_naming(value, manner, true)?))
}

/// Passes on what the program has written to its error port.
pub fn deliver_complaints(world: &mut World, screen: &mut Screen) {
    screen.complain(&std::mem::take(&mut world.scheme.complaints));
}

/// Gives the program a line of standard input, if it is waiting for one.
pub fn supply_input(world: &mut World, host: &dyn Host) {
    if world.scheme.console != Console::Wanted {
        return;
    }
    let mut line = Vec::new();
    let mut input = host.standard_input().take(LONGEST_LINE);
    world.scheme.console = match input.read_until(b'\n', &mut line) {
        Ok(0) | Err(_) => Console::Closed,
        Ok(_) => Console::Line(String::from_utf8_lossy(&line).into_owned()),
    };
}

/// Makes the input fail if any of rackunit's checks has.
pub fn require_passed_checks(world: &World) -> Result<()> {
    match world.scheme.failed_checks {
        0 => Ok(()),
        failed => Err(Diagnostic::program(format!(
            "{} failed",
            count(failed, "check")
        ))),
    }
}
