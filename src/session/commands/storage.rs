//! The commands that read and write files.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::help::grouped;
use crate::session::examples::{EXAMPLES, Example};
use crate::session::program::Program;
use crate::session::replay::Replay;
use crate::session::run::Run;
use crate::session::settings::Settings;
use crate::session::{Session, Watch, typing};
use crate::show::render::{Format, Page, Screen, dot, svg};
use crate::show::term::View;
use crate::show::view::{Doc, Role};
use crate::support::choice::Choice;
use crate::support::host::{Existing, InColour};
use crate::support::paths::{self, extension};
use crate::support::words::{NAME_CHARS, clipped, count, did_you_mean};
use crate::support::{Diagnostic, Failure, Result, files, limit};
use crate::syntax::Chapter;

pub fn load(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let Program { source, goal } =
        session.open(&paths::source(&*session.host, argument), screen)?;
    let watch = if session.is_tracing {
        Watch::Expressions
    } else {
        Watch::Nothing
    };
    session
        .evaluate(&source, goal, watch, screen)
        .map_err(Diagnostic::complete)
}

pub fn save(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let (path, existing) = paths::destination(&*session.host, argument)?;
    files::write(&*session.host, &path, existing, &session.log.transcript())?;
    screen.say(&format!(
        "saved {} to {}",
        count(session.log.inputs, "input"),
        path.display()
    ));
    if session.log.omitted > 0 {
        let inputs = count(session.log.omitted, "input");
        screen.say(&format!("left out {inputs} that a replay could not repeat"));
    }
    Ok(())
}

pub fn replay(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let path = paths::source(&*session.host, argument);
    let text = files::read(&*session.host, &path, limit::TRANSCRIPT_BYTES)?;
    let replay = Replay::new(&path, &text, &session.replaying, &session.host)?;
    screen.hold();
    // A transcript that is being shown already keeps its own pace.
    screen.stream.held.is_one_at_a_time |= session.replaying.is_empty();
    replay.show(screen.is_watched() && screen.page.colour.output, screen)
}

pub fn examples(session: &mut Session, name: &str, screen: &mut Screen) -> Result<()> {
    screen.hold();
    if name.is_empty() {
        let row = |example: &Example| {
            let cells = vec![
                Doc::of(Role::Heading, example.name),
                Doc::prose(Role::Plain, example.about()),
            ];
            (
                example.chapter.map_or("Using valueof", Chapter::name),
                cells,
            )
        };
        grouped(EXAMPLES.iter().map(row).collect(), screen);
        screen.say("Replay one with `:examples NAME`.");
        return Ok(());
    }
    let example = Example::named(name.trim_end_matches(".transcript")).ok_or_else(|| {
        let hint = did_you_mean(name, EXAMPLES.iter().map(|example| example.name))
            .unwrap_or("`:examples` lists them".into());
        Diagnostic::usage(format!(
            "there is no example `{}`",
            clipped(name, NAME_CHARS)
        ))
        .hint(Some(hint))
    })?;
    let title = format!("example {name}");
    let replay = Replay::new(
        Path::new(&title),
        example.text,
        &session.replaying,
        &session.host,
    )?;
    replay.show(screen.page.colour.output, screen)
}

pub fn export(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let (path, existing) = paths::destination(&*session.host, argument)?;
    let (what, format) = match extension(&path).as_str() {
        "dot" | "svg" => ("diagram", None),
        other if let Some(format) = Format::for_extension(other) => ("trace", Some(format)),
        _ => {
            return Err(Diagnostic::usage(
                "the file's name must end in .html, .txt, .jsonl or .tex for the trace, or .svg \
                 or .dot for the diagram",
            ));
        }
    };
    let mut ending = None;
    if let Some(format) = format {
        ending = export_trace(session, &path, existing, format)?;
    } else {
        let options = session.settings.options;
        let draw = if extension(&path) == "svg" {
            svg::svg
        } else {
            dot::dot
        };
        let picture = draw(&session.graph(&options));
        files::write(&*session.host, &path, existing, &picture)?;
    }
    screen.say(&format!("wrote the {what} to {}", path.display()));
    match ending {
        Some(Diagnostic {
            failure: Failure::Limit,
            message,
            hint,
            ..
        }) => {
            let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
            screen.guide(&format!("The trace is cut short ({message}){hint}."));
        }
        Some(error) => screen.guide(&format!("The trace ends in an error: {}.", error.message)),
        None if format.is_none() => super::bindings::explain_diagram(session, screen),
        None => {}
    }
    Ok(())
}

/// Runs the last trace again, into a file. An error that ended it is part of it, and is returned.
fn export_trace(
    session: &Session,
    path: &Path,
    existing: Existing,
    format: Format,
) -> Result<Option<Diagnostic>> {
    let nothing = || {
        Diagnostic::usage("there is no trace to export yet")
            .hint(Some("make one with `:trace EXPR`"))
    };
    let traced = session.last_trace.as_ref().ok_or_else(nothing)?;
    // A web page is read as a terminal is, so it gets the short environments too.
    let shown = if format == Format::Html {
        session.effective()
    } else {
        session.settings
    };
    let mut machine = traced.machine.fork();
    let mut settings = Settings { format, ..shown };
    let mut run = Run::new(settings, session.limits());
    let mut ending = None;
    let written = session.host.write(path, existing, &mut |file| {
        let mut out = BufWriter::new(file);
        let page = Page {
            format,
            colour: InColour::default(),
            height: None,
            ..session.page()
        };
        let mut screen = Screen::new(&mut out, None, page);
        settings.options.view = View::Typing;
        let outcome = match &traced.typed {
            Some(source) => typing::show_type(&*machine, source, settings, &mut screen),
            None => run.forms(&mut *machine, Watch::Asked, &mut screen),
        };
        match outcome {
            Err(error) if error.failure == Failure::Interrupted => {
                return Err(std::io::Error::other(error.message));
            }
            Err(error) => screen.error(ending.insert(error)),
            Ok(()) => {}
        }
        screen.stream.into_result()?;
        out.flush()
    });
    written.map_err(|error| files::unwritable(path, &error))?;
    Ok(ending)
}
