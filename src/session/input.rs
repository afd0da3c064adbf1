//! Lines to inputs: an input takes as many lines as it needs.

use super::pending::UnfinishedInput;
use super::{Session, Watch, commands, pasted};
use crate::languages::hints;
use crate::show::render::Screen;
use crate::support::words::{PHRASE_CHARS, clipped};
use crate::support::{Diagnostic, Failure, Result};
use crate::syntax::Goal;
use crate::syntax::lexer::significant;

fn is_command(text: &str) -> bool {
    text.trim_start().starts_with(':')
}

impl Session {
    pub fn is_pending(&self) -> bool {
        self.pending.is_some()
    }

    pub fn drop_pending(&mut self) {
        self.pending = None;
    }

    /// Says what the unfinished input lacks, and how to finish or drop it.
    pub fn advice(&self) -> Option<String> {
        let pending = self.pending.as_ref()?;
        let missing = pending
            .missing
            .as_deref()
            .unwrap_or("a bracket or a form is still open");
        let mut advice = format!("Not finished: {missing}. Type the rest, or drop it with Ctrl-C.");
        if let Some(word @ ("let" | "letrec")) = pending.text.split_whitespace().next() {
            advice += &format!(" To keep a binding for later inputs, write `:{word}` and no `in`.");
        }
        Some(advice)
    }

    /// Takes one line. Errors are shown, and the last one is also returned.
    pub fn line(&mut self, line: &str, screen: &mut Screen) -> Result<()> {
        let has_prompts = self.pending.as_ref().map(|pending| pending.has_prompts);
        let after_prompt = if has_prompts == Some(false) {
            None
        } else {
            self.after_prompt(line)
        };
        let line = match after_prompt {
            Some(rest) => rest,
            None if has_prompts == Some(true) => pasted::after_continuation(line),
            None => line,
        };
        let first = significant(line, self.language())
            .next()
            .map(|token| token.text);
        let may_start_class = matches!(first, None | Some("class" | "public"));
        let ends_pending = |pending: &UnfinishedInput| {
            is_command(line) || after_prompt.is_some() || (pending.awaits_class && !may_start_class)
        };
        let earlier = if self.pending.as_ref().is_some_and(ends_pending) {
            self.finish(screen)
        } else {
            Ok(())
        };
        let mut pending = self.pending.take().unwrap_or_default();
        pending.has_prompts |= after_prompt.is_some();
        pending.add(line, self.language());
        if self.derive.is_none() && !self.is_asking() && pending.plainly_goes_on(self.language()) {
            pending.awaits_class = false;
            pending.missing = None;
            self.pending = Some(pending);
            return earlier;
        }
        match self.attempt(&pending.text, false, screen) {
            Err(error) if matches!(error.failure, Failure::Unfinished | Failure::Awaiting) => {
                pending.awaits_class = error.failure == Failure::Awaiting;
                pending.missing = Some(error.message.replace(", but the program ends here", ""));
                self.pending = Some(pending);
                earlier
            }
            outcome => outcome.and(earlier),
        }
    }

    /// Takes what a person has typed or pasted, which may hold several inputs. An interruption drops
    /// the rest of them. Errors are shown, and the last one is also returned.
    pub fn enter(&mut self, text: &str, screen: &mut Screen) -> Result<()> {
        let mut outcome = Ok(());
        for line in text.strip_suffix('\n').unwrap_or(text).split('\n') {
            // Only the output of a paste's last input is paged.
            screen.stream.release();
            outcome = self.line(line, screen).and(outcome);
            if outcome
                .as_ref()
                .is_err_and(|error| error.failure == Failure::Interrupted)
                || self.has_quit
            {
                self.drop_pending();
                return outcome;
            }
        }
        self.pause(screen).and(outcome)
    }

    /// No more lines are coming for now, so a missing class is an error.
    pub fn pause(&mut self, screen: &mut Screen) -> Result<()> {
        if self
            .pending
            .as_ref()
            .is_some_and(|pending| pending.awaits_class)
        {
            self.finish(screen)
        } else {
            Ok(())
        }
    }

    /// No more lines are coming for the input that is pending.
    pub fn finish(&mut self, screen: &mut Screen) -> Result<()> {
        self.pending
            .take()
            .map_or(Ok(()), |pending| self.input(&pending.text, screen))
    }

    /// Takes one whole input. An error is shown, and also returned.
    pub fn input(&mut self, text: &str, screen: &mut Screen) -> Result<()> {
        let text = self.without_prompts(text);
        self.attempt(&text, true, screen)
    }

    fn attempt(&mut self, text: &str, is_whole: bool, screen: &mut Screen) -> Result<()> {
        let before = self.effective();
        let page = self.page();
        let is_logged = self.replaying.is_empty();
        screen.page = page;
        screen.has_header = false;
        if is_logged {
            screen.stream.copy = Some(String::new());
        }
        let mut outcome = self.dispatch(text, is_whole, screen);
        match &outcome {
            Err(error)
                if matches!(error.failure, Failure::Unfinished | Failure::Awaiting)
                    && !is_whole =>
            {
                return outcome;
            }
            // An interrupted replay is reported by the session that started it.
            Err(error) if error.failure == Failure::Interrupted && !is_logged => {}
            Err(error) if error.failure != Failure::Closed => screen.error(error),
            _ => screen.stream.end_line(),
        }
        outcome = screen.status().and(outcome.map_err(Diagnostic::complete));
        if is_logged && !commands::is_unrecorded(text) {
            let was_interrupted = outcome
                .as_ref()
                .is_err_and(|error| error.failure == Failure::Interrupted);
            let printed = screen.stream.copy.take();
            let output = if was_interrupted { None } else { printed };
            self.log
                .record(text, output, [before, self.settings], page.width);
        }
        outcome
    }

    /// Adds a hint to the error of an input that was meant as a command.
    fn with_command_hint(&mut self, error: Diagnostic, text: &str) -> Diagnostic {
        if error.failure != Failure::Program {
            error
        } else if self.file_named(text).is_some() {
            error.hint(Some(format!(
                "to run a file, write `:load {}`",
                clipped(text, PHRASE_CHARS)
            )))
        } else if let Some(command) = commands::with_colon(text)
            && !self
                .names()
                .iter()
                .any(|&name| text.split([' ', '(']).next() == Some(name))
        {
            error.hint(Some(format!("commands start with a colon: `{command}`")))
        } else {
            error
        }
    }

    fn dispatch(&mut self, text: &str, is_whole: bool, screen: &mut Screen) -> Result<()> {
        if is_command(text) {
            return commands::run(self, text, screen);
        } else if text.trim().is_empty() && self.stepper.is_some() {
            return commands::run(self, ":step", screen);
        } else if !text.trim().is_empty() && self.derive.is_some() {
            return self.derive_next(text, is_whole, screen);
        } else if !text.trim().is_empty() && self.is_asking() {
            return self.answer(text, is_whole, screen);
        }
        let source = self.source(text)?;
        if significant(&source.text, self.language()).next().is_none() {
            return Ok(());
        }
        let watch = if self.is_tracing {
            Watch::Expressions
        } else {
            Watch::Nothing
        };
        if let Err(error) = self.evaluate(&source, Goal::Input, watch, screen) {
            return Err(self.with_command_hint(error, text.trim()));
        }
        if let Some(comment) = hints::comment_like_remainder(text, self.language()) {
            screen.guide(&format!(
                "`{comment}` was a comment, since `%` starts one here."
            ));
        }
        if let (Some(_), Ok(steps)) = (&self.stepper, text.trim().parse::<u32>()) {
            screen.guide(&format!(
                "That was an expression. `:step {steps}` goes on that many steps."
            ));
        }
        Ok(())
    }
}
