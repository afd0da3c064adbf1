//! Lookup under dynamic scope, where each call adds a frame for as long as a loop runs. Walking
//! all of them for each use of an old name would take quadratic time, so results are cached.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::env::Found;
use super::{Env, Object, Scope, Value, World};
use crate::support::Name;

/// The results of earlier lookups. A collection clears them, since addresses are reused.
#[derive(Clone, Default)]
pub struct LookupCache {
    /// For each name, by its index: where its last lookup started, and what it found.
    latest: Vec<Option<(Env, Option<Found>)>>,
    /// What a lookup finds if it goes on from a milestone.
    milestones: HashMap<(Env, Name), Option<Found>>,
}

/// About one environment in this many is a milestone, which remembers the lookups that passed it.
const SPACING: u32 = 32;

/// Multiplying by this scatters addresses, which otherwise come at regular strides.
const GOLDEN_RATIO: u32 = 0x9e37_79b9;

fn is_milestone(env: Env) -> bool {
    let handle = env.value().handle();
    handle.is_some_and(|handle| handle.0.wrapping_mul(GOLDEN_RATIO) < u32::MAX / SPACING)
}

impl World {
    /// Does what [`World::lookup`] does, at about the same cost under either scope.
    pub fn apply_env(&mut self, env: Env, name: Name) -> Option<Found> {
        match self.semantics.scope {
            Scope::Lexical => self.lookup(env, name),
            Scope::Dynamic => self.cached_lookup(env, name),
        }
    }

    /// What the first frame of `env` binds `name` to, if anything, and the environment behind that frame.
    #[inline(always)]
    fn in_first_frame(&self, env: Env, name: Name) -> Option<(Option<Value>, Env)> {
        match self.heap[env.0] {
            Object::Rib {
                names,
                values,
                rest,
                joined: false,
            } => {
                let position = names.iter().position(|&own| own == name);
                Some((position.map(|position| values[position]), rest))
            }
            _ => self.frame(env).map(|frame| (frame.get(name), frame.parent)),
        }
    }

    fn cached_lookup(&mut self, env: Env, name: Name) -> Option<Found> {
        let latest = self
            .lookup_cache
            .latest
            .get(name.index())
            .copied()
            .flatten();
        let mut current = env;
        let mut passed = SmallVec::<[Env; 4]>::new();
        let found = loop {
            let Some((value, parent)) = self.in_first_frame(current, name) else {
                break None;
            };
            if let Some(value) = value {
                break Some((value, current));
            }
            if let Some((start, found)) = latest
                && start == current
            {
                break found;
            }
            if is_milestone(current) {
                // The first milestone is passed by, since a short walk is quicker than the table.
                if !passed.is_empty()
                    && let Some(&found) = self.lookup_cache.milestones.get(&(current, name))
                {
                    break found;
                }
                passed.push(current);
            }
            current = parent;
        };
        let LookupCache { latest, milestones } = &mut self.lookup_cache;
        latest.resize(latest.len().max(name.index() + 1), None);
        latest[name.index()] = Some((env, found));
        if passed.len() > 1 && milestones.try_reserve(passed.len()).is_ok() {
            milestones.extend(passed.into_iter().map(|env| ((env, name), found)));
        }
        found.or_else(|| Some((self.global(name)?, self.initial)))
    }
}
