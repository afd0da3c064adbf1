//! `--output FILE`: results go to a file, which is replaced only once it is whole.

use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use super::interrupts::{self, Repeated};
use crate::show::render::Format;
use crate::support::host::{Existing, SystemHost, system};
use crate::support::paths::extension;
use crate::support::{Diagnostic, Failure, Result, files};

/// A file or a pipe is read and written in pieces of this size.
pub const BUFFER_BYTES: usize = 1 << 16;

/// The format that the extension of `path` asks for.
pub fn format_for(path: &Path) -> Result<Format> {
    let extension = extension(path);
    let hint = match extension.as_str() {
        "csv" => return Ok(Format::Csv),
        "pdf" => "write a `.tex` file, and run `pdflatex` on it",
        "svg" | "dot" | "png" => "at the prompt, `:export FILE.svg` draws the diagram",
        _ => return Ok(Format::for_extension(&extension).unwrap_or(Format::Text)),
    };
    Err(
        Diagnostic::usage(format!("`--output` cannot write a `.{extension}` file"))
            .hint(Some(hint)),
    )
}

/// Has `work` write to `path`. The result of `work` is its exit status, and it has shown its own
/// errors. If it could not start, or was interrupted, a file that was there stays as it is.
pub fn write(
    host: &SystemHost,
    path: &Path,
    inputs: &[PathBuf],
    work: impl FnOnce(&mut dyn Write) -> Result<u8, Failure>,
) -> Result<u8> {
    let target = path.canonicalize().ok();
    if target.is_some()
        && inputs
            .iter()
            .any(|input| input.canonicalize().ok() == target)
    {
        let message = format!(
            "`{}` is an input, and `--output` would replace it",
            path.display()
        );
        return Err(Diagnostic::usage(message));
    }
    // The first Ctrl-C lets the unfinished file be removed, and a second ends the process at once.
    drop(interrupts::catch(host, Repeated::Exits));

    let mut status = 0;
    let mut is_given_up = false;
    let written = system::write_whole(path, Existing::Replace, |file| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        let outcome = work(&mut out);
        status = outcome.unwrap_or_else(Failure::exit_status);
        is_given_up = matches!(outcome, Err(Failure::Usage | Failure::Interrupted))
            || host.stop.load(Ordering::Relaxed)
            || (status != 0 && out.stream_position()? == 0);
        if is_given_up {
            Err(io::ErrorKind::Interrupted.into())
        } else {
            out.flush()
        }
    });
    if is_given_up {
        Ok(status.max(1))
    } else {
        written
            .map(|()| status)
            .map_err(|error| files::unwritable(path, &error))
    }
}
