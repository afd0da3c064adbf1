//! Runs a transcript again: to show it, to check it, or to bring it up to date.

use similar::{ChangeTag, TextDiff};

use super::transcript::{self, Entry, HEADER};
use super::{Session, Terminal};
use crate::render::{Format, Page, Screen};
use crate::text::{Diagnostic, Failure, Result};
use crate::view::{Doc, Role};

pub struct Replay {
    name: String,
    entries: Vec<Entry>,
    session: Session,
}

/// What a check found.
pub struct Verdict {
    /// A diff for each mismatch.
    pub diffs: Vec<Vec<Doc>>,
    /// The transcript with the output that it has now.
    pub updated: String,
}

impl Replay {
    /// `outer` names the transcripts that are being replayed already.
    pub fn new(name: &str, text: &str, outer: &[String]) -> Result<Replay> {
        if outer.len() >= 4 || outer.iter().any(|outer| outer == name) {
            return Err(Diagnostic::usage(format!(
                "`{name}` is not replayed, since transcripts would replay each other without end"
            )));
        }
        let entries = transcript::parse(text).map_err(|error| Diagnostic {
            message: format!("{name}: {}", error.message),
            ..error
        })?;
        let session =
            Session { replaying: [outer, &[name.to_owned()]].concat(), ..Session::default() };
        Ok(Replay { name: name.into(), entries, session })
    }

    /// Shows the comments, the inputs, and the output that they give now.
    pub fn show(mut self, colour: bool, screen: &mut Screen) -> Result<()> {
        self.session.terminal =
            Terminal { colour: colour.then_some((true, true)), ..Terminal::default() };
        screen.together(|screen| {
            for entry in &self.entries {
                screen.page = Page { format: Format::Text, ..self.session.page() };
                entry
                    .lead
                    .iter()
                    .filter(|line| line.trim() != HEADER)
                    .for_each(|line| screen.flat(&Doc::of(Role::Faint, line)));
                let Some(input) = entry.input.as_ref().filter(|_| !self.session.has_quit) else {
                    continue;
                };
                let prompt = format!("{}> ", entry.language.unwrap_or(self.session.language()));
                for (number, line) in input.split('\n').enumerate() {
                    let prompt = if number == 0 {
                        prompt.clone()
                    } else {
                        format!("{:>1$}", ">> ", prompt.len())
                    };
                    screen.flat(&Doc::of(Role::Rule, &prompt).with(Role::Heading, line));
                }
                perform(&mut self.session, entry, screen)?;
            }
            Ok(())
        })
    }

    pub fn check(mut self) -> Result<Verdict> {
        let mut verdict = Verdict { diffs: Vec::new(), updated: String::new() };
        for entry in &self.entries {
            let mut sink = std::io::sink();
            let mut screen = Screen::new(&mut sink, None, self.session.page());
            screen.copy = Some(String::new());
            perform(&mut self.session, entry, &mut screen)?;
            let too_long = || {
                Diagnostic::new(
                    Failure::Limit,
                    format!(
                        "{}:{}: transcript size limit reached: this input prints more than 8 MiB",
                        self.name, entry.line
                    ),
                )
            };
            let actual = transcript::lines(&screen.copy.ok_or_else(too_long)?);
            if actual != entry.expected {
                verdict.diffs.push(diff(&self.name, entry, &actual));
            }
            entry
                .lead
                .iter()
                .chain(&entry.written)
                .for_each(|line| verdict.updated.extend([line, "\n"]));
            match entry.input {
                Some(_) => transcript::write_output(&mut verdict.updated, &actual),
                // Text before the first input is somebody's words, so it becomes a comment.
                None => entry
                    .expected
                    .iter()
                    .for_each(|line| verdict.updated.extend([";; ", line, "\n"])),
            }
        }
        Ok(verdict)
    }
}

/// An error in a transcript is part of its output. Only what stops the replay itself is returned.
fn perform(session: &mut Session, entry: &Entry, screen: &mut Screen) -> Result<()> {
    let switch = entry
        .language
        .filter(|&language| language != session.language())
        .map(|language| format!(":lang {language}"));
    for input in switch.iter().chain(&entry.input) {
        match if session.has_quit { Ok(()) } else { session.input(input, screen) } {
            Err(error) if matches!(error.failure, Failure::Interrupted | Failure::Closed) => {
                return Err(error);
            }
            _ => screen.status()?,
        }
    }
    Ok(())
}

fn diff(name: &str, entry: &Entry, actual: &[String]) -> Vec<Doc> {
    let mut lines = vec![Doc::of(
        Role::Heading,
        &format!("{name}:{}: the output differs (- expected, + actual)", entry.line),
    )];
    lines.extend(entry.written.iter().map(|line| Doc::plain(&format!(" {line}"))));
    let [expected, actual] = [&entry.expected[..], actual]
        .map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
    let diff = TextDiff::configure()
        .timeout(std::time::Duration::from_secs(1))
        .diff_slices(&expected, &actual);
    for (number, hunk) in diff.grouped_ops(3).iter().enumerate() {
        lines.extend((number > 0).then(|| Doc::of(Role::Faint, " ...")));
        lines.extend(hunk.iter().flat_map(|op| diff.iter_changes(op)).map(|change| {
            let role = match change.tag() {
                ChangeTag::Delete => Role::Error,
                ChangeTag::Insert => Role::String,
                ChangeTag::Equal => Role::Faint,
            };
            Doc::of(role, &format!("{}{}", change.tag(), change.value()))
        }));
    }
    lines
}
