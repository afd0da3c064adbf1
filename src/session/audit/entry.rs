//! Finds the procedure of a submission that takes a program.
//!
//! `run` is usually in `top.scm` or `tests.rkt`, and not in the `interp.scm` that a newcomer names.
//! If no file has one that loads, the parser and `value-of-program` are put together.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::languages::scheme::defines;
use crate::support::words::{NAME_CHARS, clipped, listed};
use crate::support::{Diagnostic, Failure, Result, Source, files, limit};
use crate::syntax::{Language, clean};
use crate::tutor::audit::{Interpreter, LoadedFile, in_one_line};
use crate::tutor::handed_in::interpreters::OpenSubmission;

/// The files that are tried first, since the book's own layout has `run` in them.
const USUAL: [&str; 5] = ["top", "interp", "interpreter", "main", "tests"];
/// The most files that are searched, the most of their text, and the most that are loaded.
const SEARCHED: usize = 200;
const SEARCHED_BYTES: usize = 1 << 20;
const LOADED: usize = 3;

const PARSE: &str = "scan&parse";
const TRANSLATE: &str = "translation-of-program";
const EVALUATE: [&str; 2] = ["value-of-translation", "value-of-program"];

fn mentions(source: &Source, file: &Path) -> bool {
    file.file_name()
        .is_some_and(|name| source.text.contains(&format!("{}\"", name.display())))
}

fn path_of(source: &Source) -> &Path {
    Path::new(source.path.as_deref().unwrap_or_default())
}

impl OpenSubmission {
    fn read(&self, path: &Path, most: usize) -> Result<Rc<Source>> {
        let text = files::read_or_input(&self.host, path, most)?;
        clean(&text, Some(path.display().to_string()), Language::Scheme)
    }

    /// The texts of its Scheme files, with those that are likeliest to have `run` first.
    pub fn sources(&self) -> Vec<Rc<Source>> {
        let mut files: Vec<&PathBuf> = self.files.iter().collect();
        files.sort_by_key(|file| {
            let stem = file.file_stem().unwrap_or_default();
            (
                file.iter().count(),
                USUAL
                    .iter()
                    .position(|usual| stem == *usual)
                    .unwrap_or(USUAL.len()),
            )
        });
        let mut sources = Vec::new();
        let mut room = 4 * SEARCHED_BYTES;
        for file in files.into_iter().take(SEARCHED) {
            if let Ok(source) = self.read(file, SEARCHED_BYTES.min(room)) {
                room = room.saturating_sub(source.text.len());
                sources.push(source);
            }
        }
        sources
    }

    pub fn interpreter(&self, name: &Path, entry: &str) -> Result<Interpreter> {
        let named = self
            .named
            .as_ref()
            .map(|path| self.read(path, limit::SOURCE_BYTES))
            .transpose()?;
        let is_whole = named
            .as_ref()
            .is_some_and(|named| defines(&named.text, entry));
        let mut others = if is_whole { Vec::new() } else { self.sources() };
        if let Some(named) = &named {
            // The other files of its folder may be other exercises.
            others
                .retain(|other| mentions(other, path_of(named)) || mentions(named, path_of(other)));
        }
        let defining = |name| {
            others
                .iter()
                .filter(move |source| defines(&source.text, name))
        };
        let mut work = 0;
        let mut first_error = None;
        for source in named.iter().chain(defining(entry)).take(LOADED) {
            match self.calling(source, entry, &mut work) {
                Ok(Some(mut interpreter)) => {
                    if named.is_none() {
                        interpreter
                            .notes
                            .extend(passed_over(defining(entry), entry));
                    }
                    return Ok(with_note(interpreter, first_error));
                }
                Ok(None) => {}
                Err(error) if error.failure == Failure::Limit => return Err(error),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        let evaluates =
            |source: &&Rc<Source>| EVALUATE.iter().any(|name| defines(&source.text, name));
        // Many projects leave `run` to a file of tests. It can be put together from its parts.
        let lacks_run = entry == "run" && !is_whole;
        if lacks_run && let Some(source) = named.iter().chain(&others).find(evaluates) {
            match self.assembled(source, &others, &mut work) {
                Ok(Some(interpreter)) => return Ok(with_note(interpreter, first_error)),
                Ok(None) => {}
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error.unwrap_or_else(|| self.lacks(name, entry)))
    }

    fn calling(
        &self,
        source: &Rc<Source>,
        entry: &str,
        work: &mut u64,
    ) -> Result<Option<Interpreter>> {
        let file = LoadedFile::new(source, entry, &self.host, work)?;
        if !file.has(entry) {
            return Ok(None);
        }
        let mut interpreter = file.interpreter(&[entry])?;
        interpreter.entry = format!(
            "`{}` of {}",
            clipped(entry, NAME_CHARS),
            path_of(source).display()
        );
        Ok(Some(interpreter))
    }

    fn assembled(
        &self,
        source: &Rc<Source>,
        others: &[Rc<Source>],
        work: &mut u64,
    ) -> Result<Option<Interpreter>> {
        let [usual, other] = EVALUATE;
        let evaluate = if defines(&source.text, usual) {
            usual
        } else {
            other
        };
        let mut file = LoadedFile::new(source, evaluate, &self.host, work)?;
        let mut procedures = vec![evaluate];
        for name in [TRANSLATE, PARSE] {
            let is_beside =
                |other: &&Rc<Source>| path_of(other).parent() == path_of(source).parent();
            let home = others
                .iter()
                .filter(is_beside)
                .find(|other| defines(&other.text, name));
            if !file.has(name)
                && let Some(home) = home
            {
                file.require(&path_of(home).display().to_string())?;
            }
            if file.has(name) {
                procedures.push(name);
            }
        }
        if !procedures.contains(&PARSE) {
            return Ok(None);
        }
        let mut interpreter = file.interpreter(&procedures)?;
        let names: Vec<_> = procedures
            .iter()
            .rev()
            .map(|name| format!("`{name}`"))
            .collect();
        interpreter.entry = format!("{} of {}", listed(&names, "and"), path_of(source).display());
        Ok(Some(interpreter))
    }

    fn lacks(&self, name: &Path, entry: &str) -> Diagnostic {
        if self.named.is_none() && self.files.is_empty() {
            return Diagnostic::program(format!("{} has no `.scm` or `.rkt` file", name.display()));
        }
        // A file that could not be searched may be the one.
        let mut unread = self
            .files
            .iter()
            .take(SEARCHED)
            .filter_map(|path| self.read(path, SEARCHED_BYTES).err());
        match unread.next() {
            Some(error) if self.named.is_none() => error,
            _ => Diagnostic::program(format!(
                "{} has no procedure `{}`",
                name.display(),
                clipped(entry, NAME_CHARS)
            ))
            .hint(Some(
                "`--entry NAME` names the one that takes a program as a string",
            )),
        }
    }
}

/// The note for a folder that holds several interpreters, as that of a whole class does.
fn passed_over<'a>(sources: impl Iterator<Item = &'a Rc<Source>>, entry: &str) -> Option<String> {
    let folders = sources
        .map(|source| path_of(source).parent())
        .collect::<HashSet<_>>()
        .len();
    (folders > 1).then(|| {
        format!(
            "{folders} folders define `{}`, and only one was audited; name the one that you mean, \
             or give `--each` the folder that holds them",
            clipped(entry, NAME_CHARS)
        )
    })
}

fn with_note(mut interpreter: Interpreter, error: Option<Diagnostic>) -> Interpreter {
    let note = |error| format!("another file does not load: {}", in_one_line(&error));
    interpreter.notes.extend(error.map(note));
    interpreter
}
