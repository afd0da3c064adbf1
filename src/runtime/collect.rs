//! Finds the roots of a world, and frees what they do not reach. `heap` does the marking and the
//! sweeping.

use std::collections::HashSet;

use super::dynamic::LookupCache;
use super::heap::Marks;
use super::{Value, World};
use crate::support::Limit;
use crate::syntax::tree::ExprId;

/// Allocating this many bytes, and sweeping them, takes about as long as one step.
const BYTES_PER_STEP: usize = 128;

/// Freeing an object that owns memory outside the heap takes about this many steps.
const EFFORT_TO_FREE: usize = 16;

impl World {
    /// Marks what the top level and `roots` can still reach.
    pub fn reachable(&self, roots: impl Iterator<Item = Value>) -> Result<Marks, Limit> {
        let environments = [self.initial.value(), self.prompt.value()].into_iter();
        let own_roots = environments
            .chain(self.scheme.roots())
            .chain(self.top_level_roots());
        self.heap.mark(own_roots.chain(roots))
    }

    /// The expressions of the procedures and thunks that are reachable.
    pub fn reachable_code(&self, roots: impl Iterator<Item = Value>) -> HashSet<ExprId> {
        // If there is no memory for the marks, every object counts as reachable.
        let marks = self.reachable(roots).ok();
        let mut found = HashSet::new();
        for (handle, object) in self.heap.iter() {
            if marks.as_ref().is_some_and(|marks| !marks.has(handle)) {
                continue;
            }
            if let Some(closure) = self.closure(Value::Object(handle)) {
                found.insert(closure.exp);
            }
            object.holds(|value| {
                if let Value::Unclosed(exp) = value {
                    found.insert(exp);
                }
            });
        }
        found
    }

    /// Frees what is not reachable. A watched run also keeps its first cells, for `:store`.
    pub fn collect(
        &mut self,
        roots: impl Iterator<Item = Value>,
        stack_bytes: usize,
        is_watched: bool,
    ) -> Result<(), Limit> {
        let mut kept = Vec::new();
        if is_watched {
            let early = self.heap.iter().filter(|(_, object)| self.is_early(object));
            kept.extend(early.map(|(handle, _)| Value::Object(handle)));
        }
        let marks = self.reachable(roots.chain(kept))?;
        self.lookup_cache = LookupCache::default();
        self.spend(self.heap.bytes() / BYTES_PER_STEP + marks.visits);
        let owners = self.heap.sweep(marks, stack_bytes)?;
        self.spend(EFFORT_TO_FREE * owners);
        Ok(())
    }
}
