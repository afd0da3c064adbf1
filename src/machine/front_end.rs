//! What the expression machine asks of a language: to turn text into trees that it can run.

use std::rc::Rc;

use super::state::State;
use crate::runtime::{Env, World};
use crate::support::host::Host;
use crate::support::{Place, Result, Source};
use crate::syntax::Goal;
use crate::syntax::tree::{Code, ExprId};

/// A text to be run, and where it will run.
pub struct ProgramText<'a> {
    pub source: &'a Rc<Source>,
    pub goal: Goal,
    /// The environment that it will be evaluated in.
    pub env: Env,
    /// Where the run stands, if the text is evaluated in the middle of one.
    pub paused_at: Option<Place>,
    /// The files that it requires come from here.
    pub host: &'a dyn Host,
}

/// A top-level form that is ready to run.
pub struct QueuedForm {
    pub exp: ExprId,
    /// It belongs to a required module, so it is neither traced nor printed.
    pub is_silent: bool,
    pub is_last: bool,
}

pub trait FrontEnd {
    /// Adds the forms of `text` to `code`, and queues them in place of any others. The result is
    /// the definitions of the language's library that must run first. A failure changes nothing.
    fn load(
        &mut self,
        text: ProgramText,
        code: &mut Code,
        state: &mut State,
    ) -> Result<Vec<ExprId>>;

    /// Takes the next form from the queue.
    fn next_form(&mut self, world: &mut World) -> Option<QueuedForm>;

    /// Empties the queue, and forgets what an input that was cut short left behind.
    fn abandon(&mut self, world: &mut World);

    fn fork(&self) -> Box<dyn FrontEnd>;
}

impl Clone for Box<dyn FrontEnd> {
    fn clone(&self) -> Self {
        self.fork()
    }
}
