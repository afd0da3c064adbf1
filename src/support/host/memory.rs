//! A host whose files are in memory. An empty one serves a program that may read no file.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use super::{Existing, FileKind, Host, WriteContents};

/// A folder exists for as long as some file is inside it.
#[derive(Default)]
pub struct MemoryHost {
    files: RefCell<BTreeMap<PathBuf, Vec<u8>>>,
}

/// `path` without its `.` and `..`.
fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => normal.push(name),
            Component::ParentDir => drop(normal.pop()),
            Component::CurDir | Component::RootDir | Component::Prefix(_) => {}
        }
    }
    normal
}

fn missing() -> io::Error {
    io::Error::new(ErrorKind::NotFound, "no such file")
}

impl Host for MemoryHost {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        let files = self.files.borrow();
        let path = normalized(path);
        match files.get(&path) {
            Some(contents) => Some(FileKind::File {
                bytes: contents.len() as u64,
            }),
            None => files
                .keys()
                .any(|file| file.starts_with(&path))
                .then_some(FileKind::Folder),
        }
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let contents = self.files.borrow().get(&normalized(path)).cloned();
        Ok(Box::new(Cursor::new(contents.ok_or_else(missing)?)))
    }

    fn write(&self, path: &Path, existing: Existing, contents: WriteContents) -> io::Result<()> {
        if existing == Existing::Keep && self.kind(path).is_some() {
            return Err(ErrorKind::AlreadyExists.into());
        }
        let mut bytes = Vec::new();
        contents(&mut bytes)?;
        self.files.borrow_mut().insert(normalized(path), bytes);
        Ok(())
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let files = self.files.borrow();
        let folder = normalized(folder);
        let inside = files
            .keys()
            .filter_map(|file| file.strip_prefix(&folder).ok()?.iter().next());
        Ok(inside
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(OsString::from)
            .collect())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.kind(path)
            .map(|_| normalized(path))
            .ok_or_else(missing)
    }
}
