//! The prompt, with the page as its terminal.

use std::io::{self, Write};

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::host::{self, Files};
use super::reply::settings_in;
use crate::session::Session;
use crate::session::complete::{Completion, complete};
use crate::session::settings::{SETTINGS, Settings};
use crate::show::render::Screen;
use crate::show::view::{Doc, Role};
use crate::support::Failure;
use crate::support::decode::unix_lines;
use crate::support::host::{InColour, Terminal};

/// Hands output to the page as it is made. A session writes only whole characters.
struct PageOutput;

impl Write for PageOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        host::print(&String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[wasm_bindgen]
pub struct Prompt {
    session: Session,
    /// Whether the last input ended at one of the limits.
    pub has_reached_limit: bool,
}

#[wasm_bindgen]
impl Prompt {
    #[wasm_bindgen(constructor)]
    pub fn new(files: &Files) -> Prompt {
        Prompt {
            session: Session::new(Settings::default(), files.host()),
            has_reached_limit: false,
        }
    }

    /// Takes the settings that were chosen elsewhere on the page, as `:set` would.
    pub fn configure(&mut self, settings: &str) -> String {
        let wanted = settings_in(settings).unwrap_or(self.session.settings);
        let mut unseen = io::sink();
        let screen = &mut Screen::new(&mut unseen, None, self.session.page());
        // One setting may be refused until a later one has changed, so there are two rounds.
        for setting in SETTINGS.iter().chain(&SETTINGS) {
            let value = (setting.get)(&wanted);
            if value != (setting.get)(&self.session.settings) {
                drop(
                    self.session
                        .input(&format!(":set {} {value}", setting.name), screen),
                );
            }
        }
        self.state()
    }

    pub fn enter(&mut self, text: &str, columns: usize, rows: usize) -> String {
        let width = Some(columns);
        let height = Some(rows);
        let colour = Some(InColour::BOTH);
        self.session.terminal = Terminal {
            width,
            height,
            colour,
            shows_progress: true,
        };
        let mut output = PageOutput;
        let screen = &mut Screen::new(&mut output, None, self.session.page());
        screen.is_prompt = true;
        let outcome = self.session.enter(&unix_lines(text), screen);
        self.has_reached_limit = outcome.is_err_and(|error| error.failure == Failure::Limit);
        // The page scrolls, so nothing waits to be paged.
        screen.stream.release();
        if text.trim().is_empty()
            && let Some(advice) = self.session.advice()
        {
            screen.doc(&Doc::prose(Role::Faint, &advice));
        }
        if self.session.has_quit {
            self.session = Session::new(self.session.settings, self.session.host.clone());
            screen.say("That session is over, and a new one has started.");
        }
        self.state()
    }

    /// Drops an input that is not finished.
    pub fn cancel(&mut self) -> String {
        self.session.drop_pending();
        self.state()
    }

    /// The line up to the word that is being completed, and what that word could become.
    pub fn complete(&mut self, line: &str) -> String {
        let (start, found) = if matches!(line.trim(), "" | "=")
            && let Some(term) = self.session.last_term()
        {
            (
                line.len(),
                vec![Completion {
                    display: String::new(),
                    replacement: term,
                }],
            )
        } else {
            let names = self.session.names();
            complete(&*self.session.host, line, self.session.language(), &names)
        };
        let choice = |found: &Completion| json!({ "display": found.display, "replacement": found.replacement });
        json!({ "kept": line[..start], "choices": found.iter().map(choice).collect::<Value>() })
            .to_string()
    }

    fn state(&self) -> String {
        let settings = SETTINGS
            .iter()
            .map(|setting| (setting.name, (setting.get)(&self.session.settings)));
        let state = json!({
            "prompt": self.session.prompt(), "isPending": self.session.is_pending(),
            "offersTerm": self.session.last_term().is_some(), "settings": settings.collect::<Value>(),
        });
        state.to_string()
    }
}
