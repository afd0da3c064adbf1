//! Lookup under dynamic scope, where each call adds a frame for as long as a loop runs. Walking
//! all of them for each use of an old name would take quadratic time.

use smallvec::SmallVec;

use super::env::Found;
use super::world::Sightings;
use super::{Env, Object, Scope, Value, World};
use crate::support::Name;

/// About one environment in this many remembers the walks that passed it.
const SPACING: u32 = 32;

fn is_milestone(env: Env) -> bool {
    // Multiplying scatters addresses, which otherwise come at regular strides.
    env.value()
        .handle()
        .is_some_and(|handle| handle.0.wrapping_mul(0x9e37_79b9) < u32::MAX / SPACING)
}

impl World {
    /// [`World::lookup`], at about the same cost under either scope.
    pub fn apply_env(&mut self, env: Env, name: Name) -> Option<Found> {
        match self.semantics.scope {
            Scope::Lexical => self.lookup(env, name),
            Scope::Dynamic => self.lookup_far(env, name),
        }
    }

    /// What the first frame of `env` binds `name` to, if anything, and the environment behind that frame.
    #[inline(always)]
    fn in_front(&self, env: Env, name: Name) -> Option<(Option<Value>, Env)> {
        match self.heap[env.0] {
            Object::Rib { names, values, rest, joined: false } => {
                Some((names.iter().position(|&own| own == name).map(|at| values[at]), rest))
            }
            _ => self.frame(env).map(|frame| (frame.get(name), frame.parent)),
        }
    }

    fn lookup_far(&mut self, env: Env, name: Name) -> Option<Found> {
        let latest = self.sightings.latest.get(name.index()).copied().flatten();
        let (mut home, mut passed) = (env, SmallVec::<[Env; 4]>::new());
        let found = loop {
            let Some((own, parent)) = self.in_front(home, name) else { break None };
            if let Some(value) = own {
                break Some((value, home));
            } else if let Some((_, found)) = latest.filter(|latest| latest.0 == home) {
                break found;
            } else if is_milestone(home) {
                // A short walk is quicker than a search of the table.
                match passed.first().and_then(|_| self.sightings.milestones.get(&(home, name))) {
                    Some(&found) => break found,
                    None => passed.push(home),
                }
            }
            home = parent;
        };
        let Sightings { latest, milestones } = &mut self.sightings;
        latest.resize(latest.len().max(name.index() + 1), None);
        latest[name.index()] = Some((env, found));
        if passed.len() > 1 && milestones.try_reserve(passed.len()).is_ok() {
            milestones.extend(passed.into_iter().map(|env| ((env, name), found)));
        }
        found.or_else(|| Some((self.global(name)?, self.initial)))
    }
}
