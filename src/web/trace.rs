//! A program's run, as the player's data.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::host::Files;
use super::reply::{problem, reply, settings_in};
use crate::session::settings::Settings;
use crate::session::{Session, Watch};
use crate::show::render::{Format, Packaging, Screen};
use crate::support::choice::Choice;
use crate::support::words::clipped;
use crate::support::{Limit, files, limit, paths};
use crate::syntax::Language;

/// The page shows this much of a value.
const VALUE_CHARS: usize = 2_000;

/// The steps that a run gets to find its value, once its trace has been cut short. It starts by
/// itself as a person types, so an endless one must end within a moment.
const STEPS_AFTER_TRACE: u64 = 20_000_000;

#[wasm_bindgen]
pub fn trace(settings: &str, program: &str) -> String {
    let settings = match settings_in(settings) {
        Ok(settings) => Settings {
            format: Format::Html,
            ..settings
        },
        Err(error) => return reply(|| Err(error)),
    };
    let mut session = Session::new(settings, Files::new().host());
    let mut data = Vec::new();
    let mut errors = io::sink();
    let mut screen = Screen::new(&mut data, Some(&mut errors), session.page());
    screen.packaging = Packaging::Data;
    let error = session
        .program(program, None, Watch::Asked, &mut screen)
        .err();
    if let Some(error) = &error {
        screen.error(error);
    }
    let limits = [Limit::TraceLength, Limit::PageLength].map(|limit| limit.to_string());
    let is_cut = error
        .as_ref()
        .is_some_and(|error| limits.contains(&error.message));
    let error = error.as_ref().map_or(Value::Null, problem);
    let run = String::from_utf8_lossy(&data);
    // The data are JSON already, and may be large.
    let run = if run.trim().is_empty() { "null" } else { &run };
    format!(r#"{{"error":{error},"isCut":{is_cut},"run":{run}}}"#)
}

/// The text of a program's file, and the language that its name implies.
#[wasm_bindgen]
pub fn open_program(path: &str, bytes: &[u8]) -> String {
    reply(|| {
        let text = files::read_from(bytes, path, limit::SOURCE_BYTES)?;
        let language = Language::for_extension(&paths::extension(Path::new(path)));
        Ok(json!({ "text": text, "lang": language.map(Language::name) }))
    })
}

/// Keeps only the last line that is written, which is a run's value.
#[derive(Default)]
struct LastLine {
    bytes: Vec<u8>,
}

/// A longer line is no value that the page would show, so only its end is kept.
const LONGEST_LINE: usize = 1 << 20;

impl Write for LastLine {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            if self.bytes.ends_with(b"\n") || self.bytes.len() > LONGEST_LINE {
                self.bytes.clear();
            }
            self.bytes.extend(line);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The value of a program that is too long to trace.
#[wasm_bindgen]
pub fn value(settings: &str, program: &str) -> String {
    reply(|| {
        let settings = settings_in(settings)?;
        let max_steps = settings.max_steps.or(Some(STEPS_AFTER_TRACE));
        let settings = Settings {
            format: Format::Text,
            max_steps,
            ..settings
        };
        let mut session = Session::new(settings, Files::new().host());
        session.terminal.shows_progress = true;
        let mut last = LastLine::default();
        let screen = &mut Screen::new(&mut last, None, session.page());
        session.program(program, None, Watch::Nothing, screen)?;
        Ok(
            json!({ "value": clipped(String::from_utf8_lossy(&last.bytes).trim_end(), VALUE_CHARS) }),
        )
    })
}
