//! Inputs and commands from a pipe: the prompt, without banner, prompts or history.

use std::io::{self, BufRead, BufReader, Read};

use crate::session::Session;
use crate::show::render::Screen;
use crate::support::decode::{decode, utf16};
use crate::support::words::reason;
use crate::support::{Diagnostic, Limit, Result, files, limit};

/// A line is read a little past the limit on a source, so that the limit is seen to be passed.
const LONGEST_LINE: usize = limit::SOURCE_BYTES + 8;

/// The result is the highest exit status that any input earned.
pub fn run(session: &mut Session, screen: &mut Screen) -> Result<u8> {
    let unreadable =
        |error| Diagnostic::usage(format!("cannot read standard input: {}", reason(&error)));
    let mut reader = BufReader::with_capacity(super::output::BUFFER_BYTES, io::stdin());
    let is_wide = utf16(reader.fill_buf().map_err(unreadable)?).is_some();
    let mut status = 0;
    let mut note = |outcome: Result<()>| {
        status = status.max(outcome.err().map_or(0, |error| error.failure.exit_status()));
    };
    while !session.has_quit {
        // Flush before waiting, since the sender may want an answer before it sends more.
        if reader.buffer().is_empty() {
            screen.stream.flush();
        }
        let text = if is_wide {
            files::read_from(&mut reader, "standard input", limit::TRANSCRIPT_BYTES)?
        } else {
            let mut line = Vec::new();
            let mut limited = reader.by_ref().take(LONGEST_LINE as u64);
            limited.read_until(b'\n', &mut line).map_err(unreadable)?;
            if line.len() >= LONGEST_LINE && !line.ends_with(b"\n") {
                note(screen.reported(Limit::Source.into()));
                reader.skip_until(b'\n').map_err(unreadable)?;
                continue;
            }
            decode(&line)
        };
        if text.is_empty() {
            break;
        }
        for line in text.lines() {
            if !session.has_quit {
                note(session.line(line, screen));
                screen.status()?;
            }
        }
    }
    note(session.finish(screen));
    Ok(status)
}
