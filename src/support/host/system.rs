//! The host that is the operating system: the real files, clock and terminal.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, ErrorKind, IsTerminal, Read, Write, stderr, stdout};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use super::{Existing, FileKind, Host, InColour, Terminal, WriteContents, folder_of};

/// Each job may take much memory, so no more than this many run at once.
const MOST_THREADS: usize = 8;

#[derive(Clone, Default)]
pub struct SystemHost {
    /// Whoever catches Ctrl-C sets this flag.
    pub stop: Arc<AtomicBool>,
}

impl Host for SystemHost {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        Some(match fs::metadata(path).ok()? {
            found if found.is_file() => FileKind::File { bytes: found.len() },
            found if found.is_dir() => FileKind::Folder,
            _ => FileKind::Other,
        })
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(File::open(path)?))
    }

    fn write(&self, path: &Path, existing: Existing, contents: WriteContents) -> io::Result<()> {
        write_whole(path, existing, |file| contents(file))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        folder
            .read_dir()?
            .map(|entry| Ok(entry?.file_name()))
            .collect()
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        path.canonicalize()
    }

    fn home(&self) -> Option<PathBuf> {
        std::env::home_dir()
    }

    fn now(&self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn take_stop_request(&self) -> bool {
        // A trace asks at every step, and reading is cheaper than swapping.
        self.stop.load(Ordering::Relaxed) && self.stop.swap(false, Ordering::Relaxed)
    }

    fn standard_input(&self) -> Box<dyn BufRead> {
        Box::new(io::stdin().lock())
    }

    fn terminal(&self) -> Terminal {
        /// The rows of a terminal that does not tell its size.
        const USUAL_HEIGHT: usize = 24;
        let shows_output = stdout().is_terminal();
        let shows_errors = stderr().is_terminal();
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        // A Windows console must be told to read escapes, whichever of the two streams goes to it.
        #[cfg(windows)]
        let is_dumb = is_dumb
            || (shows_output || shows_errors)
                && enable_ansi_support::enable_ansi_support().is_err();
        let allows_colour =
            !is_dumb && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        #[cfg(feature = "cli")]
        let size =
            terminal_size::terminal_size_of(stdout()).map(|(width, height)| (width.0, height.0));
        #[cfg(not(feature = "cli"))]
        let size: Option<(u16, u16)> = None;
        Terminal {
            width: size.map(|(width, _)| width.into()),
            height: shows_output.then(|| size.map_or(USUAL_HEIGHT, |(_, height)| height.into())),
            colour: Some(InColour {
                output: allows_colour && shows_output,
                errors: allows_colour && shows_errors,
            }),
            shows_progress: !is_dumb && shows_errors,
        }
    }

    fn processors(&self) -> usize {
        // Each thread may take a run's whole allowance of memory.
        std::thread::available_parallelism().map_or(1, |count| count.get().min(MOST_THREADS))
    }

    fn for_thread(&self) -> Option<Box<dyn Host + Send>> {
        Some(Box::new(self.clone()))
    }

    fn show_progress(&self, message: Option<&str>) {
        drop(stdout().flush());
        // The cursor goes back to where it was, so that output goes on from there.
        drop(write!(
            stderr(),
            "\x1b7\x1b[K{}\x1b8",
            message.unwrap_or_default()
        ));
    }
}

/// The file that `path` leads to, which need not exist. Replacing that leaves the links in place.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else {
            return Ok(path);
        };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// Has `fill` write a new file beside `path`, and puts that in its place once it is whole.
pub fn write_whole(
    path: &Path,
    existing: Existing,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let target = if existing == Existing::Replace {
        follow_links(path)?
    } else {
        path.into()
    };
    let old = fs::metadata(&target).ok();
    match &old {
        Some(old) if !old.is_file() => {
            return Err(io::Error::other("it is not a regular file"));
        }
        Some(_) if existing == Existing::Keep => return Err(ErrorKind::AlreadyExists.into()),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::other("it is read-only"));
        }
        _ => {}
    }
    let mut new = tempfile::Builder::new()
        .prefix(".valueof")
        .make_in(folder_of(&target), |path| File::create_new(path))?;
    fill(new.as_file_mut())?;
    old.map_or(Ok(()), |old| {
        new.as_file().set_permissions(old.permissions())
    })?;
    new.as_file().sync_all()?;
    if existing == Existing::Keep {
        new.persist_noclobber(&target)
    } else {
        new.persist(&target)
    }?;
    Ok(())
}
