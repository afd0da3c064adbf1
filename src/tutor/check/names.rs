//! What a person's names for environments stand for.

use std::collections::{HashMap, HashSet};

use crate::runtime::Env;
use crate::show::term::Environment;
use crate::support::Name;
use crate::tutor::read::EnvDefinition;

/// The one spelling of a name for an environment: `ρ1`, `p1` and `rho1` all become `ρ1`.
pub fn key(name: Name) -> Name {
    let text = name.text().to_lowercase();
    match text.strip_prefix("rho").or(text.strip_prefix('p')) {
        Some(suffix) => Name::new(&format!("ρ{suffix}")),
        None => Name::new(&text),
    }
}

/// The definitions of a text. A name may have several, as when each question has its own ρ1.
#[derive(Default)]
pub struct EnvDefinitions {
    all: Vec<EnvDefinition>,
    /// For each name, the indexes of its definitions in `all`.
    by_key: HashMap<Name, Vec<usize>>,
}

impl EnvDefinitions {
    pub fn add(&mut self, definitions: Vec<EnvDefinition>) {
        for definition in definitions {
            self.by_key
                .entry(key(definition.name))
                .or_default()
                .push(self.all.len());
            self.all.push(definition);
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The index of the definition that a use at `offset` means. In `ρ = [x=1]ρ`, the second ρ is an
    /// earlier one, so `extended` gives the definition, if any, at whose end this use stands.
    pub fn find(&self, name: Name, offset: u32, extended: Option<usize>) -> Option<usize> {
        let all = self.by_key.get(&key(name))?;
        let position = all
            .partition_point(|&index| self.all[index].from <= offset)
            .saturating_sub(1);
        if Some(all[position]) == extended {
            all[..position].last().copied()
        } else {
            Some(all[position])
        }
    }

    pub fn env(&self, index: usize) -> &Environment {
        &self.all[index].env
    }
}

/// What the steps so far have shown of the names.
#[derive(Default)]
pub struct NameMeanings {
    /// For each name that is never defined, by its key: the environment that its first use needed.
    pub guessed: HashMap<Name, Env>,
    /// The indexes of definitions, with environments that they have been found to describe.
    pub fits: HashSet<(usize, Env)>,
    /// For the index of a definition: the last such environment.
    pub meant: HashMap<usize, Env>,
    /// The person's name for an environment, to explain things in.
    pub called: HashMap<Env, Name>,
}

impl NameMeanings {
    pub fn define(&mut self, index: usize, name: Name, env: Env) {
        self.fits.insert((index, env));
        self.meant.insert(index, env);
        self.called.entry(env).or_insert(name);
    }

    pub fn guess(&mut self, name: Name, env: Env) {
        self.guessed.insert(key(name), env);
        self.called.entry(env).or_insert(name);
    }
}
