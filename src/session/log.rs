//! The transcript of the session so far, for `:save`.

use super::settings::{SETTINGS, Settings, WIDTH};
use super::transcript::{self, HEADER};
use crate::support::limit::TRANSCRIPT_BYTES;

#[derive(Default)]
pub struct Log {
    text: String,
    /// The settings that a replay of `text` would end with.
    replayed: Settings,
    /// The setting that the current input changes. Setting one to `auto` may change nothing here,
    /// and still undo the value that a replay was given.
    pub sets: Option<&'static str>,
    /// What a replay needs after the current input, to do the same.
    pub addition: Option<String>,
    /// The current input has left `view typing`, which a replay of it would not do.
    pub keeps_typing_view: bool,
    pub inputs: usize,
    /// Inputs that a replay could not repeat, which are kept as comments.
    pub omitted: usize,
}

impl Log {
    /// Adds an input, given its output, the settings that it ran under and those it left, and the width it had.
    pub fn record(
        &mut self,
        input: &str,
        output: Option<String>,
        [before, after]: [Settings; 2],
        width: usize,
    ) {
        if input.trim().is_empty() && output.as_ref().is_some_and(String::is_empty) {
            return;
        }
        let Some(output) =
            output.filter(|output| self.text.len() + output.len() < TRANSCRIPT_BYTES / 2)
        else {
            self.omitted += 1;
            if self.text.len() < TRANSCRIPT_BYTES / 2 {
                self.text += ";; Left out, as it was interrupted or printed too much:\n";
                for line in input.lines() {
                    self.text.extend([";;   ", line, "\n"]);
                }
            }
            return;
        };
        let fixed = if self.replayed.width.unwrap_or(WIDTH) == width {
            self.replayed.width
        } else {
            Some(width)
        };
        let wanted = Settings {
            width: fixed,
            ..before
        };
        for setting in &SETTINGS {
            let value = (setting.get)(&wanted);
            if value != (setting.get)(&self.replayed) {
                transcript::write_input(&mut self.text, &format!(":set {} {value}", setting.name));
            }
        }
        let added = self
            .addition
            .take()
            .map(|addition| format!("{}{addition}", input.trim_end()));
        transcript::write_input(&mut self.text, added.as_deref().unwrap_or(input));
        transcript::write_output(&mut self.text, &transcript::lines(&output));
        let sets = self.sets.take();
        self.replayed = after;
        if sets != Some("width") {
            self.replayed.width = fixed;
        }
        if sets != Some("envs") {
            self.replayed.options.envs = before.options.envs;
        }
        if std::mem::take(&mut self.keeps_typing_view) {
            self.replayed.options.view = before.options.view;
        }
        self.inputs += 1;
    }

    pub fn transcript(&self) -> String {
        format!("{HEADER}\n{}", self.text)
    }
}

#[cfg(test)]
mod tests {
    use crate::session::Session;
    use crate::show::render::Screen;

    #[test]
    fn the_terminals_width_is_recorded_again_after_it_is_set_to_auto() {
        let host = std::rc::Rc::new(crate::support::host::MemoryHost::default());
        let mut session = Session::new(Default::default(), host);
        let mut sink = std::io::sink();
        session.terminal.width = Some(110);
        let screen = &mut Screen::new(&mut sink, None, session.page());
        for input in [":set width=auto", "1"] {
            session.input(input, screen).unwrap();
        }
        let inputs = "> :set width 110\n> :set width=auto\n> :set width 110\n> 1\n1\n";
        assert_eq!(session.log.text, inputs);
    }
}
