//! A cache of the waiting `value-of`s of recent terms, since the next term has most of them too.

use std::rc::Rc;

use super::tree::Evaluation;
use crate::runtime::Closure;

/// A prime, which keeps neighbouring expressions from the places of neighbouring environments.
const SCATTER: usize = 97;

const PLACES: usize = 509;

/// It must be cleared when a cell is written, and when garbage is collected.
#[derive(Default)]
pub struct Recent(Vec<Option<(Closure, Rc<Evaluation>)>>);

fn place(Closure { exp, env }: Closure) -> usize {
    (env.address() + SCATTER * exp.0 as usize) % PLACES
}

impl Recent {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn get(&self, key: Closure) -> Option<Rc<Evaluation>> {
        let (found, evaluation) = self.0.get(place(key))?.as_ref()?;
        (*found == key).then(|| Rc::clone(evaluation))
    }

    pub(super) fn put(&mut self, key: Closure, evaluation: &Rc<Evaluation>) {
        self.0.resize(PLACES, None);
        self.0[place(key)] = Some((key, Rc::clone(evaluation)));
    }
}
