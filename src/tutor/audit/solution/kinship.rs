//! Which sort of value a form is meant for.
//!
//! If a solution keeps its stacks in vectors, then `read-vector(newstack(3),0)` runs. A student whose
//! stacks are lists is not wrong, so such a program must not be made.

use super::model::Provenance;
use super::phrase::{Phrase, PhraseKind};

/// The words with which the name of a form says that it makes something.
const MAKING: [&str; 6] = ["create", "make", "new", "empty", "init", "exp"];

pub struct Kinship<'a> {
    /// The name of each production, and the solution's own tests.
    pub productions: &'a [&'static str],
    pub seeds: &'a [Phrase],
}

impl Kinship<'_> {
    /// The first keyword of a form if that is a word, and then the name of its production.
    fn names(&self, template: &Phrase) -> Vec<String> {
        let word = |part: &Phrase| match part.kind {
            PhraseKind::Keyword(word) if word.contains(char::is_alphabetic) => Some(word),
            _ => None,
        };
        let (own, clause) = template.operation();
        let names = template.all().into_iter().find_map(word).into_iter();
        names.chain([self.productions[clause.unwrap_or(own)]]).map(str::to_lowercase).collect()
    }

    /// What a form makes, by its name: `stack`, for `newstack` or `empty-stack`.
    pub fn noun(&self, template: &Phrase) -> String {
        let mut noun = self.names(template).swap_remove(0);
        noun.retain(char::is_alphabetic);
        MAKING.iter().fold(noun, |noun, word| noun.replace(word, ""))
    }

    /// Whether the name of a form has `noun` in it, or is the start of it, as `vec` is.
    pub fn mentions(&self, template: &Phrase, noun: &str) -> bool {
        let abbreviates = |word: &str| word.len() >= 3 && noun.starts_with(word);
        let mentions =
            |name: &String| name.contains(noun) || name.split(['-', '_']).any(abbreviates);
        !noun.is_empty() && self.names(template).iter().any(mentions)
    }

    /// Whether `template` is meant for `origins[own]`, rather than for another sort of that variant.
    pub fn is_meant_for(&self, template: &Phrase, own: usize, origins: &[Provenance]) -> bool {
        let is_rival =
            |it: &usize| origins[*it].tag == origins[own].tag && origins[*it].procedure.is_none();
        let rivals: Vec<_> = (0..origins.len()).filter(is_rival).collect();
        if !rivals.contains(&own) || rivals.len() == 1 {
            return true;
        }
        let production =
            |template: &Phrase| template.operation().1.unwrap_or(template.operation().0);
        let maker = |rival: usize| production(&origins[rival].template);
        // The solution's tests are the best evidence, and the names come next.
        let mut meant = Vec::new();
        for seed in self.seeds.iter().filter(|seed| seed.has_production(production(template))) {
            let made: Vec<_> =
                rivals.iter().copied().filter(|&it| seed.has_production(maker(it))).collect();
            meant.extend(made.first().filter(|_| made.len() == 1));
        }
        meant.extend(rivals.iter().filter(|&&it| self.mentions(template, &origins[it].noun)));
        if !meant.is_empty() {
            return meant.contains(&own);
        }
        // A grammar lists the forms for a sort after the one that makes it.
        let distance = |&rival: &usize| {
            (maker(rival) > production(template), maker(rival).abs_diff(production(template)))
        };
        rivals.into_iter().min_by_key(distance) == Some(own)
    }
}
