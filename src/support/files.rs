//! Reads and writes text files through the host, and puts what goes wrong into words.

use std::io::{self, ErrorKind, Read};
use std::path::Path;

use crate::support::decode::{decode, utf16};
use crate::support::host::{Existing, Host};
use crate::support::limit::room_for;
use crate::support::words::reason;
use crate::support::{Diagnostic, Limit, Result};

/// The text of `reader`, which may have `most` bytes once decoded.
pub fn read_from(reader: impl Read, name: &str, most: usize) -> Result<String> {
    let mut bytes = Vec::new();
    let mut reader = reader.take(most as u64 + 4);
    let mut outcome = reader.read_to_end(&mut bytes);
    if outcome.is_ok() && bytes.len() > most && utf16(&bytes).is_some() {
        reader.set_limit(most as u64);
        outcome = reader.read_to_end(&mut bytes);
    }
    outcome.map_err(|error| {
        if error.kind() == ErrorKind::OutOfMemory {
            Limit::Memory.into()
        } else {
            unreadable(name, &error)
        }
    })?;
    room_for(bytes.len() * 4)?;
    Some(decode(&bytes))
        .filter(|text| text.len() <= most && reader.limit() > 0)
        .ok_or_else(|| Limit::Source.into())
}

pub fn read(host: &dyn Host, path: &Path, most: usize) -> Result<String> {
    let name = path.display().to_string();
    read_from(
        host.open(path).map_err(|error| unreadable(&name, &error))?,
        &name,
        most,
    )
}

/// The same, where `-` is standard input.
pub fn read_or_input(host: &dyn Host, path: &Path, most: usize) -> Result<String> {
    if path == Path::new("-") {
        read_from(host.standard_input(), "standard input", most)
    } else {
        read(host, path, most)
    }
}

pub fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::usage(format!("cannot read `{name}`: {}", reason(error)))
}

pub fn write(host: &dyn Host, path: &Path, existing: Existing, text: &str) -> Result<()> {
    let written = host.write(path, existing, &mut |file| file.write_all(text.as_bytes()));
    written.map_err(|error| unwritable(path, &error))
}

pub fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    if error.kind() == ErrorKind::AlreadyExists {
        let message = format!("`{}` already exists", path.display());
        return Diagnostic::usage(message).hint(Some("add `--force` to replace it"));
    }
    Diagnostic::usage(format!(
        "cannot write `{}`: {}",
        path.display(),
        reason(error)
    ))
}
