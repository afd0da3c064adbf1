//! The names of files, as people type them or drag them in.

use std::path::{Path, PathBuf};

use crate::support::host::{Existing, Host};
use crate::support::words::{NAME_CHARS, clipped};
use crate::support::{Diagnostic, Result};

const QUOTES: [char; 2] = ['"', '\''];

pub fn from_home(host: &dyn Host, path: &str) -> PathBuf {
    let from_home = path
        .strip_prefix("~/")
        .and_then(|rest| Some(host.home()?.join(rest)));
    from_home.unwrap_or_else(|| path.into())
}

fn unquoted(argument: &str) -> Option<&str> {
    QUOTES
        .into_iter()
        .find_map(|quote| argument.strip_prefix(quote)?.strip_suffix(quote))
}

/// Whether a command would read something else in `path` than a file's name.
pub fn needs_quotes(path: &str) -> bool {
    path.trim() != path || path.starts_with(['!', '"', '\'']) || flag(path).is_some()
}

fn flag(argument: &str) -> Option<&str> {
    argument
        .split_whitespace()
        .find(|word| *word == "-f" || (word.starts_with("--") && *word != "--"))
}

/// The file to read. If no file has exactly that name, shell escapes and an open quote are removed.
pub fn source(host: &dyn Host, argument: &str) -> PathBuf {
    let literal = from_home(host, unquoted(argument).unwrap_or(argument));
    let mut chars = argument.trim_start_matches(QUOTES).chars();
    let mut unescaped = String::new();
    while let Some(c) = chars.next() {
        unescaped.extend(if c == '\\' { chars.next() } else { Some(c) });
    }
    let meant = from_home(host, &unescaped);
    if host.kind(&literal).is_none() && host.kind(&meant).is_some() {
        meant
    } else {
        literal
    }
}

/// The file to write, and whether `--force` or `!` allows replacing it.
pub fn destination(host: &dyn Host, argument: &str) -> Result<(PathBuf, Existing)> {
    let apart = |rest: &&str| rest.is_empty() || rest.trim() != *rest;
    let forced = argument
        .strip_prefix('!')
        .or(argument.strip_prefix("--force").filter(apart))
        .or(argument.strip_suffix("--force").filter(apart));
    let name = forced.unwrap_or(argument).trim();
    let problem = match (unquoted(name), flag(name)) {
        (None, Some(flag)) => format!("there is no option `{}` here", clipped(flag, NAME_CHARS)),
        (path, _) if path.unwrap_or(name).is_empty() => "the file's name is missing".into(),
        (path, _) => {
            let existing = if forced.is_some() {
                Existing::Replace
            } else {
                Existing::Keep
            };
            return Ok((from_home(host, path.unwrap_or(name)), existing));
        }
    };
    Err(Diagnostic::usage(problem)
        .hint(Some("give a name, and then `--force` to replace that file")))
}

pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
