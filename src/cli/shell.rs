//! The prompt.

use std::borrow::Cow;
use std::sync::atomic::Ordering;

use anyhow::Context as _;
use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Context, Editor};

use super::history::History;
use super::{complete, highlight, terminal};
use crate::render::{Format, Screen};
use crate::session::Session;
use crate::session::pace::INTERRUPTED;
use crate::syntax::Language;
use crate::text::Failure;
use crate::text::decode::unix_lines;
use crate::view::{Doc, Role};

/// What the line editor needs to know of the session.
struct Helper {
    language: Language,
    names: Vec<&'static str>,
    is_coloured: bool,
    /// Once a line is entered, its brackets are no longer matched.
    is_entered: std::cell::Cell<bool>,
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        complete::complete(&line[..cursor], self.language, &self.names)
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        let cursor = Some(cursor).filter(|_| !self.is_entered.get());
        highlight::highlight(line, cursor, self.language, self.is_coloured).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        true
    }
}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl rustyline::validate::Validator for Helper {}

impl rustyline::Helper for Helper {}

fn banner(screen: &mut Screen) {
    screen.doc(
        &Doc::of(Role::Heading, concat!("valueof ", env!("CARGO_PKG_VERSION")))
            .with(Role::Plain, ": watch programs evaluate."),
    );
    screen.say("Type an expression, or trace one:  :trace let y = 2 in -(x,y)");
    screen.say("`:examples tour` is a first lesson, `:help` lists the commands, Ctrl-D leaves.");
}

pub fn run(session: &mut Session, screen: &mut Screen) -> anyhow::Result<()> {
    ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))
        .context("cannot catch Ctrl-C")?;
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(ColorMode::Enabled)
        .max_history_size(History::SIZE)?;
    let mut editor: Editor<Helper, FileHistory> =
        Editor::with_config(config.build()).context("cannot use the terminal")?;
    let mut history = History::open(editor.history_mut(), screen);
    if screen.page.format == Format::Text {
        banner(screen);
    }
    // An input of several lines is recalled as one.
    let mut typed: Vec<String> = Vec::new();
    while !session.has_quit {
        screen.flush();
        let (language, is_coloured) = (session.language(), session.page().colour.0);
        editor.set_helper(Some(Helper {
            language,
            names: session.names(),
            is_coloured,
            is_entered: false.into(),
        }));
        match editor.readline(&session.prompt()) {
            Ok(text) => {
                let text = unix_lines(&text);
                enter(session, &text, screen);
                typed.push(text);
            }
            Err(ReadlineError::Interrupted) => session.drop_pending(),
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                screen.say("that was not UTF-8 text")
            }
            Err(error) => return Err(error).context("cannot read from the terminal"),
        }
        let entry = if session.is_pending() {
            String::new()
        } else {
            std::mem::take(&mut typed).join("\n")
        };
        if !entry.trim().is_empty() && editor.add_history_entry(entry.trim_end())? {
            history.add(entry.trim_end(), screen);
        }
    }
    Ok(())
}

/// A paste comes as one text, which may hold several inputs. Ctrl-C drops the rest of them.
fn enter(session: &mut Session, text: &str, screen: &mut Screen) {
    session.terminal = terminal::detect();
    INTERRUPTED.store(false, Ordering::Relaxed);
    for line in text.strip_suffix('\n').unwrap_or(text).split('\n') {
        if session.line(line, screen).is_err_and(|error| error.failure == Failure::Interrupted)
            || session.has_quit
        {
            return session.drop_pending();
        }
    }
    // The session has shown any error.
    drop(session.pause(screen));
}
