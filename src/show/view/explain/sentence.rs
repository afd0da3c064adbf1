//! What a machine says in words about its next step.

use crate::show::term::{Scene, ToTerm};
use crate::show::view::card::Panel;

pub enum Sentence {
    Whole(String),
    /// To be ended with the value that the step yields.
    BeforeValue(String),
}

pub trait ExplainStep: ToTerm {
    fn explain(&self, scene: Scene) -> Sentence;

    /// The threads that are not running, a line to a queue.
    fn queues(&self) -> Vec<String> {
        Vec::new()
    }

    /// What the player shows of threads or of classes, in a language that has them.
    fn panel(&self, _scene: Scene) -> Option<Panel> {
        None
    }

    /// What the last step found that its term does not show.
    fn remark(&self) -> Option<String> {
        None
    }
}
