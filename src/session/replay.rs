//! Runs a transcript again: to show it, to check it, or to bring it up to date.

use std::path::Path;
use std::rc::Rc;

use similar::algorithms::{Capture, Compact, Replace, myers};
use similar::{ChangeTag, DiffOp, group_diff_ops};

use super::Session;
use super::settings::Settings;
use super::transcript::{self, HEADER, TranscriptEntry};
use crate::show::render::{Format, Page, Screen};
use crate::show::view::{Doc, Role};
use crate::support::choice::Choice;
use crate::support::decode::Legacy;
use crate::support::host::{ConfinedHost, Host, InColour, Terminal, folder_of};
use crate::support::{Diagnostic, Failure, Result};

pub struct Replay {
    name: String,
    entries: Vec<TranscriptEntry>,
    session: Session,
}

/// What a check found.
#[derive(Default)]
pub struct ReplayReport {
    pub mismatches: usize,
    /// The encoding that is the cause of some, and a diff for each of the others.
    pub encoding: Option<Legacy>,
    pub diffs: Vec<Vec<Doc>>,
    /// The transcript with the output that it has now.
    pub updated: String,
}

impl Replay {
    /// `outer` names the transcripts that are being replayed already.
    pub fn new(path: &Path, text: &str, outer: &[String], host: &Rc<dyn Host>) -> Result<Replay> {
        let name = &*path.display().to_string();
        if outer.len() >= 4 || outer.iter().any(|outer| outer == name) {
            return Err(Diagnostic::usage(format!(
                "`{name}` is not replayed, since transcripts would replay each other without end"
            )));
        }
        let entries = transcript::parse(text).map_err(|error| Diagnostic {
            message: format!("{name}: {}", error.message),
            ..error
        })?;
        // A transcript may come from anybody, so its `:load` must not show the user's other files.
        let folders = [folder_of(path), Path::new(".")];
        let confined = ConfinedHost {
            inner: Rc::clone(host),
            allowed: folders
                .iter()
                .filter_map(|folder| host.canonical(folder).ok())
                .collect(),
            barred: Vec::new(),
            refusal: "a transcript reads only under its own folder or the working folder",
        };
        let mut session = Session::new(Settings::default(), Rc::new(confined));
        session.replaying = [outer, &[name.to_owned()]].concat();
        Ok(Replay {
            name: name.into(),
            entries,
            session,
        })
    }

    /// Shows the comments, the inputs, and the output that they give now.
    pub fn show(mut self, colour: bool, screen: &mut Screen) -> Result<()> {
        self.session.terminal = Terminal {
            colour: colour.then_some(InColour::BOTH),
            ..Terminal::default()
        };
        let is_json = screen.page.format == Format::Json;
        screen.together(|screen| {
            for entry in &self.entries {
                if is_json {
                    self.session.settings.format = Format::Json;
                }
                let format = if is_json { Format::Json } else { Format::Text };
                screen.page = Page {
                    format,
                    ..self.session.page()
                };
                screen.section();
                for line in entry.lead.iter().filter(|line| line.trim() != HEADER) {
                    if !(is_json && line.trim().is_empty()) {
                        screen.flat(&Doc::of(Role::Faint, line));
                    }
                }
                if self.session.has_quit {
                    continue;
                }
                let Some(input) = &entry.input else { continue };
                screen.echo(
                    entry.language.unwrap_or(self.session.language()).name(),
                    input,
                );
                perform(&mut self.session, entry, screen)?;
            }
            Ok(())
        })
    }

    pub fn check(mut self) -> Result<ReplayReport> {
        let mut verdict = ReplayReport::default();
        for entry in &self.entries {
            let mut sink = std::io::sink();
            let mut screen = Screen::new(&mut sink, None, self.session.page());
            screen.stream.copy = Some(String::new());
            perform(&mut self.session, entry, &mut screen)?;
            let too_long = || {
                let why = "transcript size limit reached: this input prints more than 8 MiB";
                Diagnostic::new(
                    Failure::Limit,
                    format!("{}:{}: {why}", self.name, entry.line),
                )
            };
            let actual = transcript::lines(&screen.stream.copy.ok_or_else(too_long)?);
            if actual != entry.expected {
                verdict.mismatches += 1;
                match Legacy::garbling(&actual.join("\n"), &entry.expected.join("\n")) {
                    // Every old encoding writes `?` for a symbol that it lacks, so keep the more
                    // specific guess.
                    Some(Legacy::Western) if verdict.encoding.is_some() => {}
                    Some(encoding) => verdict.encoding = Some(encoding),
                    None => verdict.diffs.push(diff(&self.name, entry, &actual)),
                }
            }
            for line in entry.lead.iter().chain(&entry.written) {
                verdict.updated.extend([line, "\n"]);
            }
            if entry.input.is_some() {
                transcript::write_output(&mut verdict.updated, &actual);
            } else {
                // Text before the first input is a person's note, so it is kept as a comment.
                for line in &entry.expected {
                    verdict.updated.extend([";; ", line, "\n"]);
                }
            }
        }
        Ok(verdict)
    }
}

/// An error in a transcript is part of its output. Only what stops the replay itself is returned.
fn perform(session: &mut Session, entry: &TranscriptEntry, screen: &mut Screen) -> Result<()> {
    let other = entry
        .language
        .filter(|&language| language != session.language());
    let switch = other.map(|language| format!(":lang {language}"));
    for input in switch.iter().chain(&entry.input) {
        match if session.has_quit {
            Ok(())
        } else {
            session.input(input, screen)
        } {
            Err(error) if matches!(error.failure, Failure::Interrupted | Failure::Closed) => {
                return Err(error);
            }
            _ => screen.status()?,
        }
    }
    Ok(())
}

/// The edits that turn `old` into `new`. The crate's `TextDiff` would compile each of its
/// algorithms, which is a tenth of valueof's build.
fn edits(old: &[String], new: &[String]) -> Vec<DiffOp> {
    let mut found = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff(&mut found, old, 0..old.len(), new, 0..new.len());
    found.into_inner().into_inner().into_ops()
}

fn diff(name: &str, entry: &TranscriptEntry, actual: &[String]) -> Vec<Doc> {
    /// The equal lines that are shown around each change.
    const CONTEXT_LINES: usize = 3;
    let heading = &format!(
        "{name}:{}: the output differs (- expected, + actual)",
        entry.line
    );
    let mut lines = vec![Doc::of(Role::Heading, heading)];
    lines.extend(
        entry
            .written
            .iter()
            .map(|line| Doc::plain(&format!(" {line}"))),
    );
    let expected = &entry.expected[..];
    let hunks = group_diff_ops(edits(expected, actual), CONTEXT_LINES);
    for (number, hunk) in hunks.iter().enumerate() {
        if number > 0 {
            lines.push(Doc::of(Role::Faint, " ..."));
        }
        for change in hunk.iter().flat_map(|op| op.iter_changes(expected, actual)) {
            let role = match change.tag() {
                ChangeTag::Delete => Role::Error,
                ChangeTag::Insert => Role::String,
                ChangeTag::Equal => Role::Faint,
            };
            lines.push(Doc::of(
                role,
                &format!("{}{}", change.tag(), change.value()),
            ));
        }
    }
    lines
}
