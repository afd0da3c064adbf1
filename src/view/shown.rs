//! A machine as a session holds it: one that can be run, shown, explained and copied.

use super::explain::Explained;

pub trait Shown: Explained + 'static {
    fn fork(&self) -> Box<dyn Shown>;
}

impl<M: Explained + Clone + 'static> Shown for M {
    fn fork(&self) -> Box<dyn Shown> {
        Box::new(self.clone())
    }
}
