//! A host that can read only in certain places, for files that somebody else wrote.

use std::ffi::OsString;
use std::io::{self, BufRead, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use super::{Existing, FileKind, Host, Terminal, WriteContents};

/// A path is judged by where it leads once `..` and links have been followed. Nothing is written.
pub struct ConfinedHost {
    pub inner: Rc<dyn Host>,
    /// The canonical paths of the files and folders that may be read, and of exceptions inside them.
    pub allowed: Vec<PathBuf>,
    pub barred: Vec<PathBuf>,
    /// The reason that an error gives for any other path.
    pub refusal: &'static str,
}

/// The folder that a file is in, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

impl ConfinedHost {
    fn allows(&self, canonical: &Path) -> bool {
        let is_under = |places: &[PathBuf]| places.iter().any(|place| canonical.starts_with(place));
        is_under(&self.allowed) && !is_under(&self.barred)
    }

    fn refused(&self) -> io::Error {
        io::Error::new(ErrorKind::PermissionDenied, self.refusal)
    }
}

impl Host for ConfinedHost {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        self.inner.kind(&self.canonical(path).ok()?)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        self.inner.open(&self.canonical(path)?)
    }

    fn write(&self, _: &Path, _: Existing, _: WriteContents) -> io::Result<()> {
        Err(ErrorKind::ReadOnlyFilesystem.into())
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        self.inner.list(&self.canonical(folder)?)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        match self.inner.canonical(path) {
            Ok(canonical) if self.allows(&canonical) => Ok(canonical),
            Ok(_) => Err(self.refused()),
            // Outside, a file that is missing gets the same error as one that is there.
            Err(error) => {
                let mut folders = path.ancestors().map(folder_of);
                match folders.find_map(|folder| self.inner.canonical(folder).ok()) {
                    Some(folder) if !self.allows(&folder) => Err(self.refused()),
                    _ => Err(error),
                }
            }
        }
    }

    fn home(&self) -> Option<PathBuf> {
        self.inner.home()
    }

    fn now(&self) -> Duration {
        self.inner.now()
    }

    fn take_stop_request(&self) -> bool {
        self.inner.take_stop_request()
    }

    fn standard_input(&self) -> Box<dyn BufRead> {
        self.inner.standard_input()
    }

    fn terminal(&self) -> Terminal {
        self.inner.terminal()
    }

    fn show_progress(&self, message: Option<&str>) {
        self.inner.show_progress(message);
    }
}
