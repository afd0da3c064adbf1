//! Changing the settings in the middle of a session.

use super::Session;
use super::settings::Settings;
use crate::languages::{translate, types};
use crate::show::render::Screen;
use crate::show::term::View;
use crate::support::Result;

impl Session {
    /// Changes the settings, and says what that puts an end to. A paused run goes on under a new
    /// representation, but not under a new language or scope.
    pub(super) fn change_and_tell(
        &mut self,
        settings: Settings,
        screen: &mut Screen,
    ) -> Result<()> {
        let old = self.settings.semantics;
        let new = settings.semantics;
        if let Some(position) = self.position(new.language.family()) {
            self.machines[position].configure(new)?;
        }
        self.settings = settings;
        if old.language != new.language && settings.options.view == View::Typing {
            self.leave_typing_view(screen);
        }
        if old.language != new.language
            && settings.options.view == View::Translation
            && translate::covers(new.language).is_err()
        {
            self.settings.options.view = View::Equations;
            screen.guide("Traces show the run again, since this language has no translator.");
        }
        let has_new_meaning = (old.language, old.scope) != (new.language, new.scope);
        if has_new_meaning && self.derive.is_some() {
            self.derive = None;
            screen
                .say("the derivation has stopped, since the program would now mean something else");
        }
        if old != new
            && let Some(stepper) = self.stepper.take()
        {
            if has_new_meaning {
                screen.say("stepping has stopped, since the program would now mean something else");
            } else {
                self.restart_stepping(stepper)?;
            }
        }
        Ok(())
    }

    /// Goes back to traces of runs, in a language that is not about types. A script keeps the
    /// view wherever it can be shown, since its output must not change.
    fn leave_typing_view(&mut self, screen: &mut Screen) {
        let language = self.language();
        if types::covers(language).is_err() || (screen.is_watched() && !language.is_typed()) {
            self.settings.options.view = View::Equations;
            self.log.keeps_typing_view = types::covers(language).is_ok();
            screen.guide("Traces show the run again. `:set view typing` shows the types.");
        }
    }
}
