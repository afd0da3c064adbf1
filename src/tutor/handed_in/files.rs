//! The files that were handed in. A folder or a zip archive stands for the files in it.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::support::files::unreadable;
use crate::support::host::{FileKind, Host};
use crate::support::limit::{ARCHIVE_BYTES, ARCHIVE_FILES, FILE_BYTES, room_for};
use crate::support::{Diagnostic, Limit, Result};
use crate::tutor::documents::archive::{Zip, is_litter, is_zip};

/// How deeply archives may be inside each other. A course's site often packs each student's own.
const DEPTH: usize = 3;

/// Takes a file's name, and its bytes or the reason why it has none. An error ends the walk.
pub type VisitFile<'a> = &'a mut dyn FnMut(&str, Result<Vec<u8>>) -> Result<()>;

/// The paths of the files at `path`, in order. Hidden files inside a folder are left out.
pub fn files_at(host: &dyn Host, path: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut pending = vec![path.to_owned()];
    let mut seen = HashSet::new();
    while let Some(next) = pending.pop() {
        match (host.kind(&next), host.list(&next)) {
            // A link may lead back to a folder that has been listed.
            (Some(FileKind::Folder), Ok(_)) if !seen.insert(host.canonical(&next).ok()) => {}
            (Some(FileKind::Folder), Ok(mut names)) => {
                names.retain(|name| !is_litter(&name.to_string_lossy()));
                names.sort();
                pending.extend(names.iter().rev().map(|name| next.join(name)));
            }
            // Reading a pipe that nobody named would wait for ever.
            (Some(FileKind::Other), _) if next != path => {}
            _ => files.push(next),
        }
    }
    files
}

/// The bytes of a file, where `-` is standard input. Only an archive may be over a file's limit.
pub fn bytes_of(host: &dyn Host, path: &Path) -> Result<Vec<u8>> {
    let failed = |error| unreadable(&path.display().to_string(), &error);
    let mut reader: Box<dyn Read> = if path == Path::new("-") {
        host.standard_input()
    } else {
        host.open(path).map_err(failed)?
    };
    let mut bytes = Vec::new();
    reader
        .by_ref()
        .take(4)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    let (most, limit) = if is_zip(&bytes) {
        (ARCHIVE_BYTES, Limit::ArchiveBytes)
    } else {
        (FILE_BYTES, Limit::File)
    };
    if let Some(FileKind::File { bytes: size }) = host.kind(path) {
        if size > most as u64 {
            return Err(limit.into());
        }
        room_for(size as usize)?;
        bytes.reserve_exact(size as usize);
    }
    reader
        .take(most as u64)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    if bytes.len() > most {
        Err(limit.into())
    } else {
        Ok(bytes)
    }
}

/// Whether `bytes` are an archive of files, and not one document.
pub fn is_archive(bytes: &[u8]) -> bool {
    is_zip(bytes) && Zip::open(bytes).is_ok_and(|zip| !zip.is_package())
}

/// Visits the file `name`, or each file inside it if it is an archive.
pub fn each_file(name: &str, bytes: Result<Vec<u8>>, visit: VisitFile) -> Result<()> {
    unpack(name, bytes, 0, &mut Unpacking::default(), visit)
}

/// What the outermost archive has unpacked to so far, with the archives inside it.
#[derive(Default)]
struct Unpacking {
    files: usize,
    bytes: u64,
}

fn unpack(
    name: &str,
    bytes: Result<Vec<u8>>,
    depth: usize,
    used: &mut Unpacking,
    visit: VisitFile,
) -> Result<()> {
    let bytes = match bytes {
        Ok(bytes) if is_archive(&bytes) => bytes,
        other => return visit(name, other),
    };
    let mut zip = Zip::open(&bytes)?;
    let files = zip.files();
    if depth == DEPTH {
        return visit(
            name,
            Err(Diagnostic::program(
                "the file is an archive inside too many others",
            )),
        );
    }
    if files.is_empty() {
        return visit(
            name,
            Err(Diagnostic::program("the file is an empty archive")),
        );
    }
    if used.files + files.len() > ARCHIVE_FILES {
        return visit(name, Err(Limit::ArchiveFiles.into()));
    }
    let total = files
        .iter()
        .fold(used.bytes, |sum, &(_, _, size)| sum.saturating_add(size));
    if total > ARCHIVE_BYTES as u64 {
        return visit(name, Err(Limit::ArchiveBytes.into()));
    }
    used.files += files.len();
    used.bytes = total;
    for (inner, index, _) in files {
        unpack(
            &format!("{name}/{inner}"),
            zip.bytes_of(index),
            depth + 1,
            used,
            visit,
        )?;
    }
    Ok(())
}
