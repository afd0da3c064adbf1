//! The prompt's history, kept between starts in rustyline's format.

use std::io;
use std::path::{Path, PathBuf};

use rustyline::Config;
use rustyline::error::ReadlineError;
use rustyline::history::{FileHistory, History as _};

use crate::render::Screen;
use crate::session::files::{self, Existing};
use crate::text::Diagnostic;
use crate::text::words::reason;

pub struct History {
    /// `None` once it has failed, so that the user is told only once.
    path: Option<PathBuf>,
}

fn as_io(error: ReadlineError) -> io::Error {
    if let ReadlineError::Io(error) = error { error } else { io::Error::other(error) }
}

fn load(entries: &mut FileHistory, path: &Path) -> io::Result<()> {
    entries
        .load(path)
        .map_err(as_io)
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

impl History {
    pub const SIZE: usize = 5_000;

    pub fn open(entries: &mut FileHistory, screen: &mut Screen) -> History {
        let usual = || Some(dirs::data_dir()?.join("valueof").join("history"));
        let mut history =
            History { path: std::env::var_os("VALUEOF_HISTORY").map(PathBuf::from).or_else(usual) };
        history.attempt(screen, |path| {
            load(entries, path)
                .map_err(|error| format!("cannot read `{}`: {}", path.display(), reason(&error)))
        });
        history
    }

    /// The file is read again first, since another prompt may have added to it.
    pub fn add(&mut self, entry: &str, screen: &mut Screen) {
        self.attempt(screen, |path| {
            drop(path.parent().map(std::fs::create_dir_all));
            let written = files::write_with(path, Existing::Replace, |_, new| {
                let mut entries = FileHistory::with_config(
                    &Config::builder()
                        .max_history_size(History::SIZE)
                        .map_err(as_io)?
                        .history_ignore_dups(false)
                        .map_err(as_io)?
                        .build(),
                );
                load(&mut entries, path)?;
                entries.add(entry).and_then(|_| entries.save(new)).map_err(as_io)
            });
            written.map_err(|error| error.message)
        });
    }

    fn attempt(&mut self, screen: &mut Screen, action: impl FnOnce(&Path) -> Result<(), String>) {
        if let Some(Err(reason)) = self.path.as_deref().map(action) {
            screen.error(&Diagnostic::usage(format!("history is not being kept: {reason}")));
            self.path = None;
        }
    }
}
