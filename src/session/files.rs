//! Reading files as people save them, and writing them so that a failure leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use crate::text::decode::{decode, utf16};
use crate::text::limit::room_for;
use crate::text::words::reason;
use crate::text::{Diagnostic, Limit, Result};

/// The text of `reader`, which may have `most` bytes once decoded.
pub fn read_from(reader: impl Read, name: &str, most: usize) -> Result<String> {
    let (mut bytes, mut reader) = (Vec::new(), reader.take(most as u64 + 4));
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

pub fn read(path: &Path, most: usize) -> Result<String> {
    let name = path.display().to_string();
    read_from(File::open(path).map_err(|error| unreadable(&name, &error))?, &name, most)
}

/// The same, where `-` is standard input.
pub fn read_or_input(path: &Path, most: usize) -> Result<String> {
    if path == Path::new("-") {
        read_from(io::stdin(), "standard input", most)
    } else {
        read(path, most)
    }
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::usage(format!("cannot read `{name}`: {}", reason(error)))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

pub fn write(path: &Path, existing: Existing, text: &str) -> Result<()> {
    write_with(path, existing, |file| file.write_all(text.as_bytes()))
}

/// The file that `path` leads to, which need not exist. Replacing that leaves the links in place.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// Has `fill` write a new file beside `path`, and puts that in its place once it is whole.
pub fn write_with(
    path: &Path,
    existing: Existing,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<()> {
    let attempt = || -> io::Result<()> {
        let target = if existing == Existing::Replace { follow_links(path)? } else { path.into() };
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
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut new = tempfile::Builder::new()
            .prefix(".valueof")
            .make_in(folder, |path| File::create_new(path))?;
        fill(new.as_file_mut())?;
        old.map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
        new.as_file().sync_all()?;
        if existing == Existing::Keep {
            new.persist_noclobber(&target)
        } else {
            new.persist(&target)
        }?;
        Ok(())
    };
    attempt().map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            Diagnostic::usage(format!("`{}` already exists", path.display()))
                .hint(Some("add `--force` to replace it"))
        }
        _ => Diagnostic::usage(format!("cannot write `{}`: {}", path.display(), reason(&error))),
    })
}
