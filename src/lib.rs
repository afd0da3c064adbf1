//! Shows how programs evaluate, one `value-of` rule at a time.
//!
//! A [`Session`] takes what the prompt takes, and writes what the prompt would show.
//!
//! ```
//! use valueof::{Session, Settings};
//!
//! let mut settings = Settings::default();
//! settings.set("lang", "proc")?;
//! let mut session = Session::new(settings);
//!
//! let mut output = Vec::new();
//! session.input(":let y = 200", &mut output)?;
//! session.input("(proc (z) -(z,y) 1)", &mut output)?;
//! assert_eq!(String::from_utf8_lossy(&output), "[y=[200]]ρ\n-199\n");
//!
//! let error = session.input("-(y,nothing)", &mut output).unwrap_err();
//! assert_eq!(error.to_string(), "no binding for `nothing`");
//! assert_eq!(error.exit_status(), 1);
//! # Ok::<(), valueof::Error>(())
//! ```

// Each module imports only from those before it in this order:
// support, syntax, runtime, machine, show, languages, tutor, session, cli, web.
// Without a front end, the parts of a session that only a front end calls are unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
mod languages;
mod machine;
mod runtime;
mod session;
mod show;
mod support;
mod syntax;
mod tutor;
#[cfg(feature = "web")]
mod web;

use std::fmt;
use std::io::Write;
use std::rc::Rc;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;

/// The settings that a session starts with.
#[derive(Clone, Debug, Default)]
pub struct Settings(session::settings::Settings);

impl Settings {
    /// Changes one setting, under the name and value that `:set` takes.
    ///
    /// # Errors
    ///
    /// If there is no such setting or value, or it makes no sense with the others.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        self.0 = self.0.with(name, value).map_err(Error::new)?;
        Ok(())
    }
}

/// A prompt's bindings and settings, without the terminal.
pub struct Session(session::Session);

impl Default for Session {
    fn default() -> Session {
        Session(session::Session::new(
            Default::default(),
            Rc::new(support::host::SystemHost::default()),
        ))
    }
}

impl Session {
    /// A session with the initial environment.
    pub fn new(settings: Settings) -> Session {
        let mut session =
            session::Session::new(settings.0, Rc::new(support::host::SystemHost::default()));
        session.terminal.colour = Some(support::host::InColour::default());
        Session(session)
    }

    /// Takes one whole program or command, which may have several lines.
    ///
    /// # Errors
    ///
    /// If it fails. The error has then been written to `output` in full, and the session goes on.
    pub fn input(&mut self, text: &str, output: &mut dyn Write) -> Result<(), Error> {
        let mut screen = show::render::Screen::new(output, None, self.0.page());
        self.0
            .input(&support::decode::unix_lines(text), &mut screen)
            .map_err(Error::new)
    }
}

/// Why an input or a setting was refused.
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    exit_status: u8,
}

impl Error {
    fn new(diagnostic: support::Diagnostic) -> Error {
        Error {
            exit_status: diagnostic.failure.exit_status(),
            message: diagnostic.message,
        }
    }

    /// What the command would exit with: 1 for a program's error, 2 for wrong usage, 3 for a limit.
    pub fn exit_status(&self) -> u8 {
        self.exit_status
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
