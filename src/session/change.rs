//! Changing the settings in the middle of a session.

use super::Session;
use super::settings::Settings;
use crate::render::Screen;
use crate::text::Result;

impl Session {
    /// Changes the settings, and says what that puts an end to. A paused run goes on under a new
    /// representation, but not under a new language or scope.
    pub(super) fn change_and_tell(
        &mut self,
        settings: Settings,
        screen: &mut Screen,
    ) -> Result<()> {
        let (old, new) = (self.settings.semantics, settings.semantics);
        if let Some(position) = self.position(new.language.family()) {
            self.machines[position].configure(new)?;
        }
        self.settings = settings;
        let has_new_meaning = (old.language, old.scope) != (new.language, new.scope);
        if self.derive.take_if(|_| has_new_meaning).is_some() {
            screen
                .say("the derivation has stopped, since the program would now mean something else");
        }
        match self.stepper.take_if(|_| old != new) {
            Some(_) if has_new_meaning => {
                screen.say("stepping has stopped, since the program would now mean something else")
            }
            Some(stepper) => self.restart_stepping(stepper)?,
            None => {}
        }
        Ok(())
    }
}
