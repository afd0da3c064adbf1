//! The prompt's history, kept between starts in rustyline's format and with its locked append.

use std::fs::{self, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use rustyline::error::ReadlineError;
use rustyline::history::{FileHistory, History as _};

use crate::show::render::Screen;
use crate::support::Diagnostic;
use crate::support::decode::decode;
use crate::support::words::reason;

/// The entries that are kept when a file of twice as many is trimmed.
const KEPT: usize = 5_000;

pub struct History {
    /// `None` once it has failed, so that the user is told only once.
    path: Option<PathBuf>,
}

impl History {
    /// A full history is rewritten for each entry, so the file is trimmed long before this.
    pub const MOST: usize = 4 * KEPT;

    pub fn open(entries: &mut FileHistory, screen: &mut Screen) -> History {
        let usual = || Some(dirs::data_dir()?.join("valueof").join("history"));
        let mut history = History {
            path: std::env::var_os("VALUEOF_HISTORY")
                .map(PathBuf::from)
                .or_else(usual),
        };
        history.attempt(screen, |path| match fs::metadata(path) {
            Ok(found) if !found.is_file() => Err(io::Error::other("it is not a regular file")),
            // A file that cannot be mended may still be read.
            Ok(_) => mend(path).and(entries.load(path).map_err(as_io)),
            Err(_) => Ok(()),
        });
        history
    }

    pub fn add(&mut self, entries: &mut FileHistory, entry: &str, screen: &mut Screen) {
        if entry.trim().is_empty() || !entries.add(entry).unwrap_or(false) {
            return;
        }
        self.attempt(screen, |path| {
            // rustyline makes a missing file before it takes the lock, so two prompts could race.
            if !path.exists() {
                path.parent().map_or(Ok(()), fs::create_dir_all)?;
                OpenOptions::new().create(true).append(true).open(path)?;
            }
            if entries.append(path).is_err() {
                mend(path)?;
                entries.append(path).map_err(as_io)?;
            }
            Ok(())
        });
    }

    fn attempt(&mut self, screen: &mut Screen, action: impl FnOnce(&Path) -> io::Result<()>) {
        if let Some(path) = self.path.take() {
            match action(&path) {
                Ok(()) => self.path = Some(path),
                Err(error) => {
                    let path = path.display();
                    let why = reason(&error);
                    let message = format!("history is not being kept: cannot use `{path}`: {why}");
                    screen.error(&Diagnostic::usage(message));
                }
            }
        }
    }
}

fn as_io(error: ReadlineError) -> io::Error {
    if let ReadlineError::Io(error) = error {
        error
    } else {
        io::Error::other(error)
    }
}

/// Makes the file one that rustyline can append to: UTF-8, in whole lines, and not too long.
/// It is changed in place, since the lock that other prompts wait for is on this very file.
fn mend(path: &Path) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).write(true).open(path)?;
    file.lock()?;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    let text = decode(&bytes);
    let mut lines: Vec<_> = text.lines().collect();
    if lines.len() > 2 * KEPT {
        // The first line names the format.
        lines.drain(1..lines.len() - KEPT);
    }
    let mended: String = lines.iter().flat_map(|line| [line, "\n"]).collect();
    if mended.as_bytes() != bytes {
        file.rewind()?;
        file.write_all(mended.as_bytes())?;
        file.set_len(mended.len() as u64)?;
    }
    Ok(())
}
