//! The commands that read and write files.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::machine::Goal;
use crate::render::{Format, Page, Screen, dot};
use crate::session::examples::EXAMPLES;
use crate::session::files::{self, Existing};
use crate::session::replay::Replay;
use crate::session::run::Run;
use crate::session::settings::Settings;
use crate::session::{Session, Watch, complete};
use crate::syntax::{Family, Language, clean};
use crate::text::words::{clipped, count, did_you_mean};
use crate::text::{Diagnostic, Failure, Result, limit};
use crate::view::{Doc, Role, inspect, table};

/// A path as people type or drag it in: perhaps in quotes, perhaps from `~`.
fn path(argument: &str) -> PathBuf {
    let unquoted =
        ['"', '\''].into_iter().find_map(|quote| argument.strip_prefix(quote)?.strip_suffix(quote));
    let path = unquoted.unwrap_or(argument);
    path.strip_prefix("~/")
        .and_then(|rest| Some(dirs::home_dir()?.join(rest)))
        .unwrap_or_else(|| path.into())
}

/// The file to write, and whether `--force` or `!` allows replacing it.
fn destination(argument: &str) -> (PathBuf, Existing) {
    let forced = argument
        .strip_prefix('!')
        .or(argument.strip_prefix("--force "))
        .or(argument.strip_suffix(" --force"));
    (
        path(forced.unwrap_or(argument).trim()),
        if forced.is_some() { Existing::Replace } else { Existing::Keep },
    )
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn load(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let path = path(argument);
    let text = files::read(&path, limit::SOURCE_BYTES)?;
    if let Some(language) = Language::for_extension(&extension(&path)) {
        super::help::language(session, &language.to_string(), screen)?;
    }
    let source = clean(&text, Some(path.display().to_string()), session.language())?;
    // A file of classes need not have a `main`, but a stack program does need its `halt`.
    let goal =
        if session.language().family() == Family::Java { Goal::Input } else { Goal::Program };
    let watch = if session.is_tracing { Watch::Expressions } else { Watch::Nothing };
    session.evaluate(&source, goal, watch, screen).map_err(complete)
}

pub fn save(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let (path, existing) = destination(argument);
    files::write(&path, existing, &session.log.transcript())?;
    screen.say(&format!("saved {} to {}", count(session.log.inputs, "input"), path.display()));
    if session.log.omitted > 0 {
        screen.say(&format!(
            "left out {} that a replay could not repeat",
            count(session.log.omitted, "input")
        ));
    }
    Ok(())
}

pub fn replay(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let text = files::read(&path(argument), limit::TRANSCRIPT_BYTES)?;
    Replay::new(argument, &text, &session.replaying)?.show(false, screen)
}

pub fn examples(session: &mut Session, name: &str, screen: &mut Screen) -> Result<()> {
    if name.is_empty() {
        let rows: Vec<_> = EXAMPLES
            .iter()
            .map(|example| {
                vec![Doc::of(Role::Heading, example.name), Doc::prose(Role::Plain, example.about())]
            })
            .collect();
        screen.docs(&table(&rows));
        screen.say("Replay one with `:examples NAME`.");
        return Ok(());
    }
    let example = EXAMPLES
        .iter()
        .find(|example| example.name == name.trim_end_matches(".transcript"))
        .ok_or_else(|| {
            let hint = did_you_mean(name, EXAMPLES.iter().map(|example| example.name))
                .unwrap_or("`:examples` lists them".into());
            Diagnostic::usage(format!("there is no example `{}`", clipped(name, 40)))
                .hint(Some(hint))
        })?;
    Replay::new(&format!("example {name}"), example.text, &session.replaying)?
        .show(screen.page.colour.0, screen)
}

pub fn export(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let (path, existing) = destination(argument);
    let (what, format) = match extension(&path).as_str() {
        "dot" => ("diagram", None),
        "txt" => ("trace", Some(Format::Text)),
        "jsonl" => ("trace", Some(Format::Json)),
        "tex" => ("trace", Some(Format::Latex)),
        _ => {
            return Err(Diagnostic::usage(
                "the file's name must end in .txt, .jsonl or .tex for the trace, or .dot for the diagram",
            ));
        }
    };
    match format {
        Some(format) => export_trace(session, &path, existing, format)?,
        None => {
            let look = session.settings.look;
            files::write(&path, existing, &dot::dot(&inspect::graph(session.shown(), &look)))?;
        }
    }
    screen.say(&format!("wrote the {what} to {}", path.display()));
    Ok(())
}

/// Runs the last trace again, into a file. An error that ended it is part of it.
fn export_trace(session: &Session, path: &Path, existing: Existing, format: Format) -> Result<()> {
    let nothing = || {
        Diagnostic::usage("there is no trace to export yet")
            .hint(Some("make one with `:trace EXPR`"))
    };
    let mut machine = session.last_trace.as_ref().ok_or_else(nothing)?.fork();
    let mut run = Run::new(Settings { format, ..session.settings }, session.pace());
    files::write_with(path, existing, |file, _| {
        let mut out = BufWriter::new(file);
        let mut screen =
            Screen::new(&mut out, None, Page { format, colour: (false, false), ..session.page() });
        match run.forms(&mut *machine, Watch::Asked, &mut screen) {
            Err(error) if error.failure == Failure::Interrupted => {
                return Err(std::io::Error::other(error.message));
            }
            Err(error) => screen.error(&error),
            Ok(()) => {}
        }
        screen.into_result()?;
        out.flush()
    })
}
