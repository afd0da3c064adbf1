//! Guesses which sort of value a form is meant for, from the solution's tests and its names.
//!
//! If a solution keeps its stacks in vectors, then `read-vector(newstack(3),0)` runs. A student whose
//! stacks are lists is not wrong, so such a program must not be made.

use super::model::Provenance;
use super::phrase::{Phrase, PhraseKind};

/// The words with which the name of a form says that it makes something.
const MAKING: [&str; 6] = ["create", "make", "new", "empty", "init", "exp"];

/// A word of at least this many letters may stand for a longer one, as `vec` does.
const SHORTEST_ABBREVIATION: usize = 3;

/// What the solution shows of its author's intentions.
pub struct Intentions<'a> {
    /// The name of each production.
    pub productions: &'a [&'static str],
    /// The solution's own tests.
    pub seeds: &'a [Phrase],
}

impl Intentions<'_> {
    /// The first keyword of a form if that is a word, and then the name of its production.
    fn names(&self, template: &Phrase) -> Vec<String> {
        let word = |part: &Phrase| match part.kind {
            PhraseKind::Keyword(word) if word.contains(char::is_alphabetic) => Some(word),
            _ => None,
        };
        let keyword = template.all().into_iter().find_map(word);
        let production = self.productions[template.operation().innermost()];
        keyword
            .into_iter()
            .chain([production])
            .map(str::to_lowercase)
            .collect()
    }

    /// What a form makes, by its name: `stack`, for `newstack` or `empty-stack`.
    pub fn noun(&self, template: &Phrase) -> String {
        let mut noun = self.names(template).swap_remove(0);
        noun.retain(char::is_alphabetic);
        MAKING
            .iter()
            .fold(noun, |noun, word| noun.replace(word, ""))
    }

    /// Whether the name of a form has `noun` in it, or is the start of it, as `vec` is.
    pub fn mentions(&self, template: &Phrase, noun: &str) -> bool {
        let abbreviates =
            |word: &str| word.len() >= SHORTEST_ABBREVIATION && noun.starts_with(word);
        let mentions =
            |name: &String| name.contains(noun) || name.split(['-', '_']).any(abbreviates);
        !noun.is_empty() && self.names(template).iter().any(mentions)
    }

    /// Whether `template` is meant for `origins[own]`, rather than for another sort of that variant.
    pub fn is_meant_for(&self, template: &Phrase, own: usize, origins: &[Provenance]) -> bool {
        // The rivals are the sorts of data that come in the same variant.
        let is_rival = |&other: &usize| {
            origins[other].tag == origins[own].tag && origins[other].procedure.is_none()
        };
        let rivals: Vec<_> = (0..origins.len()).filter(is_rival).collect();
        if !rivals.contains(&own) || rivals.len() == 1 {
            return true;
        }
        let production = template.operation().innermost();
        let maker = |rival: usize| origins[rival].template.operation().innermost();
        // A test that has the form, and makes just one of the rivals, shows that they go together.
        let mut meant = Vec::new();
        for seed in self
            .seeds
            .iter()
            .filter(|seed| seed.has_production(production))
        {
            let made: Vec<_> = rivals
                .iter()
                .filter(|&&rival| seed.has_production(maker(rival)))
                .collect();
            if let [&only] = made[..] {
                meant.push(only);
            }
        }
        meant.extend(
            rivals
                .iter()
                .filter(|&&rival| self.mentions(template, &origins[rival].noun)),
        );
        if !meant.is_empty() {
            return meant.contains(&own);
        }
        // A grammar lists the forms for a sort after the one that makes it.
        let distance =
            |&rival: &usize| (maker(rival) > production, maker(rival).abs_diff(production));
        rivals.into_iter().min_by_key(distance) == Some(own)
    }
}
