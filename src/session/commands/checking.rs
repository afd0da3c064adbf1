//! The commands that check a student's own derivation.

use std::path::PathBuf;

use regex_lite::Regex;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::session::Session;
use crate::session::limits::RunLimits;
use crate::show::render::{Format, Screen};
use crate::show::view::{Doc, OutputRecord, Role, notation};
use crate::support::words::count;
use crate::support::{Diagnostic, Failure, Result, paths};
use crate::syntax::Goal;
use crate::tutor::documents::Document;
use crate::tutor::handed_in::files as submissions;
use crate::tutor::read::unclosed;
use crate::tutor::{self, Assignment, Derive, Report, Tally, documents as document};

#[derive(Default)]
pub struct CheckRequest {
    pub paths: Vec<PathBuf>,
    pub program: Option<String>,
    pub given: Option<String>,
    /// Whether to print what was read, and not to check it.
    pub shows_text: bool,
}

fn check_one(
    name: &str,
    bytes: &[u8],
    request: &CheckRequest,
    assignment: Assignment,
    screen: &mut Screen,
) -> Result<u8> {
    let report = match document::read(bytes) {
        Ok(document) if request.shows_text => {
            show_text(name, &document, screen);
            return Ok(0);
        }
        Ok(document) => tutor::check(document, assignment)?,
        Err(error) if error.failure == Failure::Limit || request.shows_text => return Err(error),
        Err(error) => {
            let why = match error.hint {
                Some(hint) => format!("{}; {hint}", error.message),
                None => error.message,
            };
            Report::refused(&why, assignment.options)
        }
    };
    for step in &report.steps() {
        screen.record(step);
    }
    screen.record(&report.summary(name));
    Ok(report.verdict().exit_status())
}

/// `--text`: each line that was read, under the number that a report gives it.
fn show_text(name: &str, document: &Document, screen: &mut Screen) {
    let margin = document.text.lines().count().to_string().len().max(2);
    for (at, line) in document.text.trim_end().lines().enumerate() {
        let line = line.trim_start_matches('\x0c');
        let position = document.positions.get(at);
        let mut record = OutputRecord::of([
            ("file", json!(name)),
            ("line", json!(at + 1)),
            ("text", json!(line)),
        ]);
        record
            .fields
            .extend(position.map(|position| ("place", json!(position.to_string()))));
        match screen.page.format {
            Format::Json => screen.record(&record),
            _ => screen.flat(
                &Doc::of(Role::Faint, &format!("{:>margin$}  ", at + 1))
                    .with(Role::Plain, &line.replace('\t', "    ")),
            ),
        }
    }
}

impl Session {
    /// Shows each step of one file, or a line for each of several. The result is the exit status.
    pub fn check(&self, request: &CheckRequest, screen: &mut Screen) -> Result<u8> {
        let program = request.program.as_deref();
        let given = request.given.as_deref();
        let semantics = self.settings.semantics;
        let options = self.settings.options();
        let assignment = Assignment {
            program,
            given,
            semantics,
            options,
        };
        // A fault in the language, the program or the environment is no file's, and is said once.
        tutor::check(Document::default(), assignment).map_err(|error| match error.failure {
            Failure::Limit => error,
            _ => Diagnostic {
                failure: Failure::Usage,
                ..error
            },
        })?;
        let files: Vec<_> = request
            .paths
            .iter()
            .flat_map(|path| submissions::files_at(&*self.host, path))
            .collect();
        if files.is_empty() {
            return Err(Diagnostic::usage(
                "there is no file to check in that folder",
            ));
        }
        let mut first = Some(submissions::bytes_of(&*self.host, &files[0]));
        let is_one = files == request.paths
            && files.len() == 1
            && !first
                .iter()
                .flatten()
                .any(|bytes| submissions::is_archive(bytes));
        let is_table = screen.page.format == Format::Csv && !request.shows_text;
        if let Some(bytes) = first.take_if(|_| is_one && !is_table) {
            return check_one(
                &files[0].display().to_string(),
                &bytes?,
                request,
                assignment,
                screen,
            );
        }
        let mut tally = Tally::default();
        let mut limits = RunLimits::new(u64::MAX, &self.host, false);
        let mut width = files
            .iter()
            .map(|path| path.display().to_string().width())
            .max()
            .unwrap_or(0);
        let mut visit = |name: &str, bytes: Result<Vec<u8>>| {
            limits
                .check(0)
                .map_err(|_| Diagnostic::new(Failure::Interrupted, "interrupted"))?;
            let document = bytes.and_then(|bytes| document::read(&bytes));
            if request.shows_text {
                screen.flat(&Doc::of(Role::Heading, name));
                match document {
                    Ok(document) => show_text(name, &document, screen),
                    Err(error) => screen.error(&error),
                }
                return screen.status();
            }
            let report = document.and_then(|document| tutor::check(document, assignment));
            let report = report.unwrap_or_else(|error| Report::refused(&error.message, options));
            width = width.max(name.width());
            screen.table_row(&Report::COLUMNS, &report.row(name, width));
            tally.add(&report);
            screen.status()
        };
        for path in &files {
            let bytes = first
                .take()
                .unwrap_or_else(|| submissions::bytes_of(&*self.host, path));
            submissions::each_file(&path.display().to_string(), bytes, &mut visit)?;
        }
        if request.shows_text {
            return Ok(0);
        }
        if !is_table {
            screen.record(&tally.record());
        }
        Ok(tally.exit_status())
    }

    /// Takes an input as the next term of the derivation. An open bracket waits for more lines.
    pub(in crate::session) fn derive_next(
        &mut self,
        text: &str,
        is_whole: bool,
        screen: &mut Screen,
    ) -> Result<()> {
        if !is_whole && unclosed(text) > 0 && !text.ends_with('\n') {
            return Err(Diagnostic::new(
                Failure::Unfinished,
                "a bracket is still open",
            ));
        }
        let derive = deriving(self)?;
        if derive.restart(text)? {
            screen.say("The derivation starts from that environment.");
            show_last(derive, screen);
            return Ok(());
        }
        let (records, is_taken) = derive.take(text)?;
        for record in &records {
            screen.record(record);
        }
        if !is_taken {
            screen.guide("That was not taken. Try again, or ask for a `:hint`.");
        } else if !records.is_empty() && derive.is_finished() {
            screen.say(&format!(
                "The derivation is complete, in {}.",
                count(derive.steps(), "step")
            ));
            self.derive = None;
        }
        Ok(())
    }
}

fn deriving(session: &mut Session) -> Result<&mut Derive> {
    let options = session.settings.options();
    let derive = session.derive.as_mut().ok_or_else(|| {
        Diagnostic::usage("no derivation is being written")
            .hint(Some("start one with `:derive EXPR`"))
    })?;
    derive.set_options(options);
    Ok(derive)
}

fn show_last(derive: &Derive, screen: &mut Screen) {
    let mut line = Doc::plain(if derive.steps() == 0 { "  " } else { "= " });
    line.append(&derive.term());
    screen.doc(&line);
}

pub fn check(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    // At the prompt, standard input is the keyboard, so `-` is a file's name.
    let path = if argument == "-" {
        PathBuf::from("./-")
    } else {
        paths::source(&*session.host, argument)
    };
    session
        .check(
            &CheckRequest {
                paths: vec![path],
                ..CheckRequest::default()
            },
            screen,
        )
        .map(drop)
}

/// A question's program, and the `Let ρ = [x=33]` or `where ρ = [x=33]` that comes with it.
fn apart_from_definition(question: &str) -> (String, Option<&str>) {
    let pattern =
        r"(?:\b(?:Let|[Ww]here|[Ww]ith) +(?:ρ|rho|p)|(?:let +)?ρ) *= *\[.*\] *(?:ρ0?|rho)?";
    match Regex::new(pattern)
        .ok()
        .and_then(|pattern| pattern.find(question))
    {
        None => (question.into(), None),
        Some(found) => {
            let after = question[found.end()..].trim_start_matches(['.', ',', ';', ':', ' ', '\n']);
            let program = format!(
                "{} {}",
                question[..found.start()].trim_end_matches([',', ' ']),
                after.strip_prefix("in ").unwrap_or(after)
            );
            (program.trim().into(), Some(found.as_str().trim()))
        }
    }
}

pub fn derive(session: &mut Session, program: &str, screen: &mut Screen) -> Result<()> {
    let (program, definition) = apart_from_definition(program);
    let source = session.program_in(&program, screen)?.source;
    let options = session.settings.options();
    let mut derive = Derive::new(session.machine().scene(&options), &source.text)
        .map_err(|error| session.with_hint(error, &source, Goal::Input))?;
    match definition {
        Some(definition) if derive.restart(definition)? => screen.say(definition),
        _ => screen.docs(&notation::preamble(session.machine().scene(&options))),
    }
    show_last(&derive, screen);
    screen.guide("Type the next term. Tab offers the last one to edit; `:hint`, `:back`, `:stop`.");
    session.derive = Some(derive);
    session.stepper = None;
    Ok(())
}

pub fn hint(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    match &session.quiz {
        Some(round) if session.is_asking() => screen.say(round.hint()),
        _ => screen.docs(&deriving(session)?.hint()),
    }
    Ok(())
}

pub fn back(session: &mut Session, steps: u64, screen: &mut Screen) -> Result<()> {
    let derive = deriving(session)?;
    derive.back(usize::try_from(steps).unwrap_or(usize::MAX));
    show_last(derive, screen);
    Ok(())
}
