//! The front end of the book's languages: it parses a program, and checks it if the language does.

use super::translate::translate;
use crate::machine::{FrontEnd, ProgramText, QueuedForm, State};
use crate::runtime::{Env, World};
use crate::support::Result;
use crate::syntax::book;
use crate::syntax::tree::{Code, ExprId};

/// Refuses a program that must not run. It is given the environment that the program would run in.
pub type CheckProgram = fn(&Code, ExprId, &World, Env) -> Result<()>;

#[derive(Clone)]
pub struct BookFrontEnd {
    check: CheckProgram,
    /// The program that has been loaded and not yet started. It is a single form.
    queued: Option<ExprId>,
}

impl BookFrontEnd {
    pub fn new(check: CheckProgram) -> BookFrontEnd {
        BookFrontEnd {
            check,
            queued: None,
        }
    }
}

impl FrontEnd for BookFrontEnd {
    fn load(
        &mut self,
        text: ProgramText,
        code: &mut Code,
        state: &mut State,
    ) -> Result<Vec<ExprId>> {
        let world = &state.world;
        let language = world.semantics.language;
        let outer: Vec<_> = world.names(text.env).collect();
        let earlier_classes = code.classes.declared().len();
        let root = book::parse(code, text.source, language, text.goal, &outer)?;
        if language.uses_addresses() {
            translate(code, root, &outer)?;
        }
        if let Err(error) = (self.check)(code, root, world, text.env) {
            code.classes.keep_first(earlier_classes);
            return Err(error);
        }
        self.queued = Some(root);
        Ok(Vec::new())
    }

    fn next_form(&mut self, _world: &mut World) -> Option<QueuedForm> {
        let exp = self.queued.take()?;
        Some(QueuedForm {
            exp,
            is_silent: false,
            is_last: true,
        })
    }

    fn abandon(&mut self, _world: &mut World) {
        self.queued = None;
    }

    fn fork(&self) -> Box<dyn FrontEnd> {
        Box::new(self.clone())
    }
}
