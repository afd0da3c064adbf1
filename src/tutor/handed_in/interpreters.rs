//! What is handed in for an audit: a file, a folder or a zip archive, alone or for a whole class.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use super::files::{bytes_of, each_file, files_at};
use crate::languages::scheme::defines;
use crate::support::decode::decode;
use crate::support::files::unreadable;
use crate::support::host::{ConfinedHost, Existing, FileKind, Host, MemoryHost, folder_of};
use crate::support::paths::extension;
use crate::support::{Diagnostic, Result};
use crate::tutor::documents::archive::is_litter;

const REFUSAL: &str = "a submission may read only its own files";

/// The Scheme files of an archive, each under the path of the archive.
type Unpacked = Vec<(PathBuf, Vec<u8>)>;

#[derive(Clone)]
pub struct Submission {
    pub path: PathBuf,
    /// The canonical path of what it may read, and of what is barred inside that.
    home: PathBuf,
    barred: Vec<PathBuf>,
    /// Its files or the reason why it has none, if it is an entry of a class's archive.
    unpacked: Option<Result<Unpacked, String>>,
}

/// A submission's files, through a host that has no others.
pub struct OpenSubmission {
    pub host: ConfinedHost,
    /// The file that was named, if it was a file.
    pub named: Option<PathBuf>,
    /// Its Scheme files. For a file that was named, they are those beside it.
    pub files: Vec<PathBuf>,
}

pub fn is_scheme(path: &Path) -> bool {
    matches!(
        &extension(path)[..],
        "scm" | "rkt" | "ss" | "sls" | "rktl" | "sch"
    )
}

fn is_zip(path: &Path) -> bool {
    extension(path) == "zip"
}

/// Visits the Scheme files of an archive, and each other file with no bytes.
fn unpack(
    host: &dyn Host,
    archive: &Path,
    visit: &mut dyn FnMut(PathBuf, Result<Vec<u8>>),
) -> Result<()> {
    let outer = archive.display().to_string();
    each_file(&outer, Ok(bytes_of(host, archive)?), &mut |name, bytes| {
        let Some(inner) = name
            .strip_prefix(&outer)
            .and_then(|rest| rest.strip_prefix('/'))
        else {
            return bytes.and(Err(Diagnostic::usage(format!(
                "`{outer}` is not a zip archive"
            ))));
        };
        // An entry such as `ann/../bob/top.scm` would take the place of a classmate's file.
        let inner = PathBuf::from(inner.replace('\\', "/"));
        if inner
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        {
            let is_wanted = is_scheme(&inner) || is_zip(&inner);
            visit(
                archive.join(inner),
                if is_wanted { bytes } else { Ok(Vec::new()) },
            );
        }
        Ok(())
    })
}

impl Submission {
    /// One that is named by itself. A file may read the others of its folder.
    pub fn named(host: &dyn Host, path: &Path) -> Submission {
        let is_whole = host.kind(path) == Some(FileKind::Folder) || is_zip(path);
        let home = host
            .canonical(if is_whole { path } else { folder_of(path) })
            .unwrap_or_else(|_| path.into());
        Submission {
            path: path.into(),
            home,
            barred: Vec::new(),
            unpacked: None,
        }
    }

    /// Each entry of a folder or an archive, in the order of their names.
    pub fn each_in(host: &dyn Host, class: &Path, entry: &str) -> Result<Vec<Submission>> {
        let failed = |error| unreadable(&class.display().to_string(), &error);
        let canonical = host.canonical(class).map_err(failed)?;
        if host.kind(class) != Some(FileKind::Folder) {
            return Submission::each_in_archive(host, class, entry);
        }
        let mut names = host.list(class).map_err(failed)?;
        names.retain(|name| !is_litter(&name.to_string_lossy()));
        names.sort();
        // If an entry is a link, its home is not where the link leads, so it can read nothing.
        let submission = |name| {
            let path = class.join(name);
            let home = canonical.join(name);
            Submission {
                path,
                home,
                barred: Vec::new(),
                unpacked: None,
            }
        };
        Ok(names.iter().map(submission).collect())
    }

    /// Whether `folder` is one student's project, and not a class: all the Scheme files lie directly
    /// in it, and at most one of them defines `entry`.
    fn is_one_project(folder: &Path, files: &[(PathBuf, Result<Vec<u8>>)], entry: &str) -> bool {
        let mut readable = 0;
        let mut interpreters = 0;
        for (path, bytes) in files.iter().filter(|(path, _)| is_scheme(path)) {
            if path.parent() != Some(folder) {
                return false;
            }
            if let Ok(bytes) = bytes {
                readable += 1;
                if defines(&decode(bytes), entry) {
                    interpreters += 1;
                }
            }
        }
        readable > 0 && interpreters <= 1
    }

    fn each_in_archive(host: &dyn Host, class: &Path, entry: &str) -> Result<Vec<Submission>> {
        let mut files = Vec::new();
        let mut root = class.to_owned();
        unpack(host, class, &mut |path, bytes| files.push((path, bytes)))?;
        let entry_of = |root: &Path, path: &Path| {
            Some(root.join(path.strip_prefix(root).ok()?.iter().next()?))
        };
        // The archive of a folder has that folder as its only entry.
        while let Some(only) = files.first().and_then(|(path, _)| entry_of(&root, path)) {
            let holds_all = files
                .iter()
                .all(|(path, _)| *path != only && path.starts_with(&only));
            if !holds_all || Self::is_one_project(&only, &files, entry) {
                break;
            }
            root = only;
        }
        let mut entries = BTreeMap::<PathBuf, Result<Unpacked, String>>::new();
        for (path, bytes) in files {
            let own = entries
                .entry(entry_of(&root, &path).unwrap_or_default())
                .or_insert(Ok(Vec::new()));
            match (bytes, &mut *own) {
                (Ok(bytes), Ok(own)) => own.push((path, bytes)),
                (Err(error), _) => {
                    *own = Err(format!(
                        "cannot read `{}`: {}",
                        path.display(),
                        error.message
                    ));
                }
                (Ok(_), Err(_)) => {}
            }
        }
        let submission = |(path, files): (PathBuf, _)| Submission {
            home: path.clone(),
            path,
            barred: Vec::new(),
            unpacked: Some(files),
        };
        Ok(entries.into_iter().map(submission).collect())
    }

    /// Keeps it from reading `other`, which is the solution or a classmate's work.
    pub fn bar(&mut self, host: &dyn Host, other: &Submission) {
        if !self.home.starts_with(&other.home) {
            self.barred.push(other.home.clone());
        } else if let Ok(file) = host.canonical(&other.path)
            && host.is_file(&file)
            && host.canonical(&self.path).is_ok_and(|own| own != file)
            && (self.home != other.home || host.is_file(&self.path))
        {
            self.barred.push(file);
        }
    }

    pub fn open(&self, host: &Rc<dyn Host>) -> Result<OpenSubmission> {
        /// A student may have sent a few versions. More than this are not looked into.
        const MOST_ARCHIVES: usize = 3;
        let allowed = vec![self.home.clone()];
        let barred = self.barred.clone();
        let host = ConfinedHost {
            inner: Rc::clone(host),
            allowed,
            barred,
            refusal: REFUSAL,
        };
        if let Some(unpacked) = &self.unpacked {
            return self.in_memory(unpacked.as_ref().map_err(Diagnostic::program)?);
        }
        if host.kind(&self.path) != Some(FileKind::Folder) && !is_zip(&self.path) {
            let mut beside = host.list(folder_of(&self.path)).unwrap_or_default();
            beside.sort();
            let mut files: Vec<_> = beside
                .iter()
                .map(|name| self.path.with_file_name(name))
                .collect();
            files.retain(|file| is_scheme(file) && host.is_file(file));
            return Ok(OpenSubmission {
                host,
                named: Some(self.path.clone()),
                files,
            });
        }
        let (archives, mut files): (Vec<_>, Vec<_>) = files_at(&host, &self.path)
            .into_iter()
            .partition(|file| is_zip(file));
        files.retain(|file| is_scheme(file));
        if !files.is_empty() {
            return Ok(OpenSubmission {
                host,
                named: None,
                files,
            });
        }
        // A course's site gives each student a folder, which holds the archive that was sent.
        let mut unpacked = Vec::new();
        for archive in archives.iter().take(MOST_ARCHIVES) {
            let mut outcomes = Vec::new();
            unpack(&host, archive, &mut |path, bytes| {
                outcomes.push(bytes.map(|bytes| (path, bytes)));
            })?;
            unpacked.extend(outcomes.into_iter().collect::<Result<Unpacked>>()?);
        }
        self.in_memory(&unpacked)
    }

    fn in_memory(&self, unpacked: &Unpacked) -> Result<OpenSubmission> {
        let memory = MemoryHost::default();
        let mut files = Vec::new();
        for (path, bytes) in unpacked.iter().filter(|file| is_scheme(&file.0)) {
            // Writing to memory cannot fail.
            drop(memory.write(path, Existing::Replace, &mut |file| file.write_all(bytes)));
            files.push(path.clone());
        }
        let allowed = memory.canonical(&self.path).into_iter().collect();
        let host = ConfinedHost {
            inner: Rc::new(memory),
            allowed,
            barred: Vec::new(),
            refusal: REFUSAL,
        };
        Ok(OpenSubmission {
            host,
            named: None,
            files,
        })
    }
}
