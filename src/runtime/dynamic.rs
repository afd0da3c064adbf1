//! Lookup under dynamic scope, where each call adds a frame for as long as a loop runs. Walking
//! all of them for each use of an old name would take quadratic time.

use super::env::Found;
use super::world::Sightings;
use super::{Env, Scope, World};
use crate::text::Name;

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

    fn lookup_far(&mut self, env: Env, name: Name) -> Option<Found> {
        let latest = self.sightings.latest.get(name.index()).copied().flatten();
        let (mut home, mut passed) = (env, Vec::new());
        let found = loop {
            let Some(frame) = self.frame(home) else { break None };
            if let Some(value) = frame.get(name) {
                break Some((value, home));
            } else if let Some((_, found)) = latest.filter(|latest| latest.0 == home) {
                break found;
            } else if is_milestone(home) {
                match self.sightings.milestones.get(&(home, name)) {
                    Some(&found) => break found,
                    None => passed.push(home),
                }
            }
            home = frame.parent;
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
