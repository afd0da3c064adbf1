//! A machine as a session holds it: one that can be run, shown, explained and copied.

use super::explain::ExplainStep;

pub trait Inspect: ExplainStep + 'static {
    fn fork(&self) -> Box<dyn Inspect>;
}

impl<M: ExplainStep + Clone + 'static> Inspect for M {
    fn fork(&self) -> Box<dyn Inspect> {
        Box::new(self.clone())
    }
}
