//! The bytes that a session writes, with the copy that is kept of them.

use std::io::{ErrorKind, Write};

use crate::support::words::reason;
use crate::support::{Diagnostic, Failure, Result};

/// The most of one input's output that is kept for `:save`.
const COPY_BYTES: usize = 8 << 20;

/// Output that waits to be read, in sections that are best kept whole.
#[derive(Default)]
pub struct Held {
    pub sections: Vec<String>,
    /// Whether the reader is to get one section at a time, and not as many as fit a screen.
    pub is_one_at_a_time: bool,
    bytes: usize,
}

pub struct Stream<'a> {
    out: &'a mut dyn Write,
    /// What has been shown, without colour. It is given up if it grows too long.
    pub copy: Option<String>,
    pub held: Held,
    /// The number of lines written, while they are being counted.
    pub lines: Option<usize>,
    /// A program has printed part of a line.
    mid_line: bool,
    failure: Option<std::io::Error>,
}

impl<'a> Stream<'a> {
    pub fn new(out: &'a mut dyn Write) -> Stream<'a> {
        let held = Held::default();
        Stream {
            out,
            copy: None,
            held,
            lines: None,
            mid_line: false,
            failure: None,
        }
    }

    /// Gives an error if writing the output has failed.
    pub fn status(&self) -> Result<()> {
        match &self.failure {
            None => Ok(()),
            Some(error) if error.kind() == ErrorKind::BrokenPipe => {
                Err(Diagnostic::new(Failure::Closed, "the output was closed"))
            }
            Some(error) => Err(Diagnostic::usage(format!(
                "cannot write the output: {}",
                reason(error)
            ))),
        }
    }

    pub fn into_result(self) -> std::io::Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    /// Remembers the first write that failed.
    pub fn note(&mut self, written: std::io::Result<()>) {
        self.failure = self.failure.take().or(written.err());
    }

    pub fn flush(&mut self) {
        let flushed = self.out.flush();
        self.note(flushed);
    }

    pub fn keep(&mut self, text: &str) {
        let copy = self
            .copy
            .take()
            .filter(|copy| copy.len() + text.len() <= COPY_BYTES);
        self.copy = copy.map(|copy| copy + text);
    }

    /// Writes what has been laid out already, and keeps no copy.
    pub fn send(&mut self, text: &str) {
        self.lines = self.lines.map(|lines| lines + text.matches('\n').count());
        // Nobody pages through that much, and a program may print without end.
        if self.held.bytes > COPY_BYTES {
            self.release();
        }
        match self.held.sections.last_mut() {
            Some(section) => {
                *section += text;
                self.held.bytes += text.len();
            }
            None if self.failure.is_none() => {
                self.failure = self.out.write_all(text.as_bytes()).err();
            }
            None => {}
        }
    }

    /// Writes all that is held, without waiting for a reader.
    pub fn release(&mut self) {
        let held = std::mem::take(&mut self.held).sections.concat();
        let written = self.out.write_all(held.as_bytes());
        self.note(written);
    }

    pub fn write(&mut self, text: &str) {
        self.keep(text);
        self.send(text);
    }

    /// Writes text that may stop in the middle of a line.
    pub fn write_part(&mut self, text: &str) {
        self.write(text);
        self.mid_line = !text.ends_with('\n');
    }

    pub fn end_line(&mut self) {
        if std::mem::take(&mut self.mid_line) {
            self.write("\n");
        }
    }
}
