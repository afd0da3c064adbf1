//! The prompt.

use std::io::{self, IsTerminal};

use super::helper::Helper;
use super::history::History;
use super::keyboard::{Keyboard, Typed};
use super::pager;
use crate::session::Session;
use crate::show::render::{Format, Page, Screen};
use crate::show::view::{Doc, Role};
use crate::support::host::{Host, InColour, SystemHost};

/// Speaks to the person at the keyboard, even if the output goes to a file.
fn tell(screen: &mut Screen, show: impl FnOnce(&mut Screen)) {
    if io::stdout().is_terminal() {
        return screen.aside(show);
    }
    let page = Page {
        format: Format::Text,
        colour: InColour::default(),
        ..screen.page
    };
    show(&mut Screen::new(&mut io::stderr(), None, page));
}

fn banner(screen: &mut Screen) {
    screen.doc(
        &Doc::of(
            Role::Heading,
            concat!("valueof ", env!("CARGO_PKG_VERSION")),
        )
        .with(Role::Plain, ": watch programs evaluate."),
    );
    screen.say("Type an expression, or trace one:  :trace let y = 2 in -(x,y)");
    screen.say("`:examples tour` is a first lesson, `:help` lists the commands, Ctrl-D leaves.");
}

/// With a `quiz`, it starts with that command, and ends when the quiz does.
pub fn run(
    session: &mut Session,
    host: &SystemHost,
    quiz: Option<&str>,
    screen: &mut Screen,
) -> anyhow::Result<()> {
    let mut keyboard = Keyboard::open(host)?;
    let mut history = History::open(keyboard.editor.history_mut(), screen);
    screen.is_prompt = true;
    match quiz {
        Some(command) => enter(session, command, screen),
        None => tell(screen, banner),
    }
    screen.stream.flush();
    // An input of several lines is recalled as one.
    let mut lines: Vec<String> = Vec::new();
    // What was typed at a pause, in place of Enter.
    let mut ahead = None;
    while !session.has_quit && (quiz.is_none() || session.is_in_quiz()) && screen.status().is_ok() {
        keyboard.editor.set_helper(Some(Helper::of(session)));
        let typed = match ahead.take() {
            Some(typed) => typed,
            None => keyboard.read(&session.prompt())?,
        };
        if matches!(typed, Typed::Interrupt) || host.take_stop_request() {
            session.drop_pending();
            remember(&mut lines, &mut history, &mut keyboard, screen);
        }
        match typed {
            Typed::Text(text) => {
                enter(session, &text, screen);
                lines.push(text);
            }
            Typed::Interrupt => {}
            Typed::NotText => tell(screen, |screen| screen.say("that was not UTF-8 text")),
            Typed::End => break,
        }
        let held = std::mem::take(&mut screen.stream.held);
        if !session.is_pending() {
            remember(&mut lines, &mut history, &mut keyboard, screen);
        }
        ahead = pager::show(&held, &mut keyboard, screen)?;
        screen.stream.flush();
    }
    remember(&mut lines, &mut history, &mut keyboard, screen);
    Ok(())
}

fn remember(
    lines: &mut Vec<String>,
    history: &mut History,
    keyboard: &mut Keyboard,
    screen: &mut Screen,
) {
    let entry = std::mem::take(lines).join("\n");
    history.add(keyboard.editor.history_mut(), entry.trim_end(), screen);
}

fn enter(session: &mut Session, text: &str, screen: &mut Screen) {
    session.terminal = session.host.terminal();
    // The session has shown any error.
    drop(session.enter(text, screen));
    if text.trim().is_empty()
        && let Some(advice) = session.advice()
    {
        tell(screen, |screen| {
            screen.doc(&Doc::prose(Role::Faint, &advice));
        });
    }
}
