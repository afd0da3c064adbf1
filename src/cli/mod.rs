//! The command line and the prompt. Both only feed a session.
//!
//! - `arguments` reads the command line, and `wildcards` expands `*` where the shell does not.
//! - `shell` is the prompt, and `piped` is the same for input from a pipe.
//! - `keyboard` reads lines, with `helper` to complete and colour them and `history` to keep them.
//! - `interrupts` catches Ctrl-C.
//! - `pager` shows long output a screen at a time, and `output` sends it to a file.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod arguments;
mod helper;
mod history;
mod interrupts;
mod keyboard;
mod output;
mod pager;
mod piped;
mod shell;
mod wildcards;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;

use arguments::{Arguments, Job, ProgramArgument, ReplayMode, Subcommand};

use crate::session::replay::Replay;
use crate::session::{Session, Watch};
use crate::show::render::Screen;
use crate::support::decode::{Legacy, decode};
use crate::support::host::{Existing, Host, InColour, SystemHost, Terminal};
use crate::support::words::count;
use crate::support::{Diagnostic, Failure, Result, files, limit};

/// Runs the `valueof` command.
pub fn main() -> ExitCode {
    // A library that panics on a damaged document is caught, and the file is reported as unreadable.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic
            .location()
            .is_none_or(|at| at.file().starts_with("src"))
        {
            usual(panic);
        }
    }));
    let Arguments {
        settings,
        task,
        output,
    } = arguments::parse();
    let system = SystemHost::default();
    let mut session = Session::new(
        settings.as_ref().copied().unwrap_or_default(),
        Rc::new(system.clone()),
    );
    session.terminal = system.terminal();
    let status = match (settings, output) {
        (Ok(_), Some(path)) => {
            let colour = session.terminal.colour.map(|colour| InColour {
                output: false,
                ..colour
            });
            session.terminal = Terminal {
                width: None,
                height: None,
                colour,
                ..session.terminal
            };
            let inputs = task.inputs().to_vec();
            output::write(&system, &path, &inputs, |out| {
                perform_to(out, Ok(task), &mut session, &system)
            })
            .or_else(|error| perform_to(&mut io::sink(), Err(error), &mut session, &system))
        }
        (settings, _) => {
            // A terminal is given each line as it is made; a file or a pipe is given blocks.
            let capacity = if io::stdout().is_terminal() {
                0
            } else {
                output::BUFFER_BYTES
            };
            let out = &mut BufWriter::with_capacity(capacity, io::stdout());
            perform_to(out, settings.map(|_| task), &mut session, &system)
        }
    };
    // The system frees a large heap faster than dropping it would.
    std::mem::forget(session);
    ExitCode::from(status.unwrap_or_else(Failure::exit_status))
}

/// Does `task`, with its results on `out` and its errors on standard error.
fn perform_to(
    out: &mut dyn Write,
    task: Result<Job>,
    session: &mut Session,
    system: &SystemHost,
) -> Result<u8, Failure> {
    let mut err = io::stderr();
    let screen = &mut Screen::new(out, Some(&mut err), session.page());
    let outcome = task.and_then(|task| perform(task, session, system, screen));
    screen.stream.flush();
    match outcome.and_then(|status| screen.status().map(|()| status)) {
        Ok(status) => Ok(status),
        Err(error) if error.failure == Failure::Closed => Ok(0),
        Err(error) => {
            screen.error(&error);
            screen.stream.flush();
            Err(error.failure)
        }
    }
}

/// The result is the exit status, for a task that has shown its own errors.
fn perform(
    task: Job,
    session: &mut Session,
    system: &SystemHost,
    screen: &mut Screen,
) -> Result<u8> {
    match task {
        Job::Prompt if io::stdin().is_terminal() => converse(session, system, None, screen)?,
        Job::Prompt => return piped::run(session, screen),
        Job::Program(verb, program) => {
            let (text, path) = match program {
                ProgramArgument::Inline(text) => (decode(text.as_bytes()), None),
                ProgramArgument::File(path) => {
                    let name = (path != Path::new("-")).then(|| path.display().to_string());
                    (
                        files::read_or_input(system, &path, limit::SOURCE_BYTES)?,
                        name,
                    )
                }
            };
            match verb {
                Subcommand::Run => {
                    session.reads_input = true;
                    session.program(&text, path, Watch::Nothing, screen)?;
                }
                Subcommand::Trace => session.program(&text, path, Watch::Asked, screen)?,
                Subcommand::Type => session.type_of(&text, path, screen)?,
                Subcommand::Translate => session.translate(&text, path, screen)?,
            }
        }
        Job::Check(request) => return session.check(&request, screen),
        Job::Quiz(quiz) => {
            let set = session.quiz_set(&quiz.arguments, quiz.is_language_chosen)?;
            if io::stdin().is_terminal() && screen.is_watched() && !quiz.has_key {
                converse(
                    session,
                    system,
                    Some(&format!(":quiz {}", quiz.arguments)),
                    screen,
                )?;
            } else {
                Session::worksheet(set, quiz.has_key, screen)?;
            }
        }
        Job::Audit(request) => return session.audit(&request, screen),
        Job::Replay(mode, paths) => return replay_all(&session.host, mode, &paths, screen),
        Job::Completions(shell) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut arguments::command(), "valueof", &mut script);
            screen.stream.send(&String::from_utf8_lossy(&script));
        }
        Job::Tell(text) => screen.stream.note(text.print()),
    }
    Ok(0)
}

fn converse(
    session: &mut Session,
    system: &SystemHost,
    quiz: Option<&str>,
    screen: &mut Screen,
) -> Result<()> {
    shell::run(session, system, quiz, screen)
        .map_err(|error| Diagnostic::usage(format!("{error:#}")))
}

/// One transcript that fails does not hide the others.
fn replay_all(
    host: &Rc<dyn Host>,
    mode: ReplayMode,
    paths: &[PathBuf],
    screen: &mut Screen,
) -> Result<u8> {
    let mut status = 0;
    for path in paths {
        if let Err(error) = replay(host, mode, path, screen) {
            screen.status()?;
            screen.error(&error);
            status = status.max(error.failure.exit_status());
        }
    }
    Ok(status)
}

fn replay(host: &Rc<dyn Host>, mode: ReplayMode, path: &Path, screen: &mut Screen) -> Result<()> {
    let name = path.display().to_string();
    let text = files::read_or_input(&**host, path, limit::TRANSCRIPT_BYTES)?;
    let replay = Replay::new(path, &text, &[], host)?;
    if mode == ReplayMode::Show {
        return replay.show(false, screen);
    }
    let verdict = replay.check()?;
    let show_diffs = |screen: &mut Screen| {
        for line in verdict.diffs.iter().flatten() {
            screen.flat(line);
        }
    };
    if let Some(encoding) = verdict.encoding {
        if mode == ReplayMode::Check {
            show_diffs(screen);
        }
        // Updating would garble the transcript's comments, unless they were decoded correctly.
        if mode == ReplayMode::Check || encoding != Legacy::Western {
            let message =
                format!("{name} is not in UTF-8: it was saved in the {encoding} encoding");
            let error =
                Diagnostic::program(message).note("so its `ρ` and other symbols do not match");
            return Err(error.hint(Some("save it again as UTF-8")));
        }
    }
    if verdict.mismatches == 0 {
        return Ok(());
    }
    let outputs = count(verdict.mismatches, "output");
    match mode {
        ReplayMode::Update if path == Path::new("-") => screen.output(&verdict.updated),
        ReplayMode::Update => {
            files::write(&**host, path, Existing::Replace, &verdict.updated)?;
            screen.say(&format!("{name}: updated {outputs}"));
        }
        _ => {
            show_diffs(screen);
            let hint = "if the new output is right, `valueof replay --update` records it";
            return Err(
                Diagnostic::program(format!("{name}: {outputs} did not match")).hint(Some(hint)),
            );
        }
    }
    Ok(())
}
