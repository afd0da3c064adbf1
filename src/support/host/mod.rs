//! What the core asks of the world: files, the clock, the stop request, standard input and the
//! screen. Nothing else in the core may touch them, and `clippy.toml` enforces that.
//!
//! - `system` is the operating system, and `memory` keeps its files in memory.
//! - `confined` lets another host read only in certain places.
//! - `threads` does jobs side by side.

mod confined;
mod memory;
pub mod system;
pub mod threads;

use std::ffi::OsString;
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub use confined::{ConfinedHost, folder_of};
pub use memory::MemoryHost;
pub use system::SystemHost;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    File {
        bytes: u64,
    },
    Folder,
    /// A device, a pipe or a socket.
    Other,
}

/// What to do if a file that is being written exists already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

/// Whether each of the two streams is coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct InColour {
    pub output: bool,
    pub errors: bool,
}

impl InColour {
    pub const BOTH: InColour = InColour {
        output: true,
        errors: true,
    };
}

/// The screen that a session writes to. The default is a file or a pipe.
#[derive(Clone, Copy, Default)]
pub struct Terminal {
    pub width: Option<usize>,
    /// Present whenever the output goes to a terminal.
    pub height: Option<usize>,
    /// What would be shown in colour. `None` rules colour out.
    pub colour: Option<InColour>,
    /// Whether a long run may show how far it has come.
    pub shows_progress: bool,
}

/// Writes the contents of a file.
pub type WriteContents<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

/// A host must have files, even if it has no file. By default it has nothing else.
pub trait Host {
    /// What is at `path`, if anything, after following links.
    fn kind(&self, path: &Path) -> Option<FileKind>;

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    /// Writes a whole file. If that fails, a file that was there stays as it was.
    fn write(&self, path: &Path, existing: Existing, contents: WriteContents) -> io::Result<()>;

    /// The names in a folder, in any order.
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>>;

    /// The one path, with no links or `..`, of a file that exists.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;

    /// The folder that `~` stands for.
    fn home(&self) -> Option<PathBuf> {
        None
    }

    /// The time since 1970.
    fn now(&self) -> Duration {
        Duration::ZERO
    }

    /// Whether the user has asked for the run to stop. Each request is reported once.
    fn take_stop_request(&self) -> bool {
        false
    }

    fn standard_input(&self) -> Box<dyn BufRead> {
        Box::new(io::empty())
    }

    fn terminal(&self) -> Terminal {
        Terminal::default()
    }

    /// Shows a passing message during a long run, or with `None` takes it away.
    fn show_progress(&self, _message: Option<&str>) {}

    /// How many threads can work at once. It is at least 1.
    fn processors(&self) -> usize {
        1
    }

    /// The same host for another thread, if there can be others.
    fn for_thread(&self) -> Option<Box<dyn Host + Send>> {
        None
    }

    fn is_file(&self, path: &Path) -> bool {
        matches!(self.kind(path), Some(FileKind::File { .. }))
    }
}
