//! The commands that check a student's own derivation.

use std::path::{Path, PathBuf};

use unicode_width::UnicodeWidthStr;

use crate::render::Screen;
use crate::session::{Session, files, paths};
use crate::syntax::{Goal, Language};
use crate::text::words::count;
use crate::text::{Diagnostic, Failure, Result, limit};
use crate::tutor::read::unclosed;
use crate::tutor::{self, Derive, Report, Tally};
use crate::view::{Doc, notation};

impl Session {
    fn report(&self, path: &Path, program: Option<&str>) -> Result<Report> {
        let text = files::read_or_input(&*self.host, path, limit::SOURCE_BYTES)?;
        let mut semantics = self.settings.semantics;
        // Nothing else could be meant, and a teacher's folder may hold both kinds.
        if text.contains("eval-action") && !text.contains("value-of") {
            semantics.language = Language::Stack;
        }
        tutor::check(&text, program, semantics, self.settings.options())
    }

    /// Shows each step of one file, or a line for each of several. The result is the exit status.
    pub fn check(
        &self,
        paths: &[PathBuf],
        program: Option<&str>,
        screen: &mut Screen,
    ) -> Result<u8> {
        // A fault in the language or the program is no file's, and is said once.
        tutor::check("", program, self.settings.semantics, self.settings.options()).map_err(
            |error| match error.failure {
                Failure::Limit => error,
                _ => Diagnostic { failure: Failure::Usage, ..error },
            },
        )?;
        let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        if let [path] = paths {
            let report = self.report(path, program)?;
            report.steps().for_each(|step| screen.record(&step));
            screen.record(&report.summary(&names[0]));
            return Ok(report.verdict().exit_status());
        }
        let (mut tally, width) =
            (Tally::default(), names.iter().map(|name| name.width()).max().unwrap_or(0));
        for (path, name) in paths.iter().zip(&names) {
            let (report, error) = match self.report(path, program) {
                Ok(report) => (report, None),
                Err(error) => (Report::default(), Some(error.message)),
            };
            let mut row = report.row(name, width);
            if let Some(error) = error {
                row.lines[0].text(&format!(": {error}"));
                row.fields.push(("reason", error.into()));
            }
            screen.record(&row);
            screen.status()?;
            tally.add(&report);
        }
        screen.record(&tally.record());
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
            return Err(Diagnostic::new(Failure::Unfinished, "a bracket is still open"));
        }
        let derive = deriving(self)?;
        let (records, is_taken) = derive.take(text)?;
        records.iter().for_each(|record| screen.record(record));
        if !is_taken {
            screen.guide("That was not taken. Try again, or ask for a `:hint`.");
        } else if !records.is_empty() && derive.is_finished() {
            screen
                .say(&format!("The derivation is complete, in {}.", count(derive.steps(), "step")));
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
    derive.set_look(options);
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
    session.check(&[path], None, screen).map(drop)
}

pub fn derive(session: &mut Session, program: &str, screen: &mut Screen) -> Result<()> {
    let source = session.program_in(program, screen)?.source;
    let options = session.settings.options();
    let derive = Derive::new(session.machine().scene(&options), &source.text)
        .map_err(|error| session.with_hint(error, &source, Goal::Input))?;
    screen.docs(&notation::preamble(session.machine().scene(&options)));
    show_last(&derive, screen);
    screen.guide("Type the next term. Tab offers the last one to edit; `:hint`, `:back`, `:stop`.");
    (session.derive, session.stepper) = (Some(derive), None);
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
