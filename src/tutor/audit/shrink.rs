//! Finds the programs that are a little simpler than a given one, for either kind of audit.

use std::collections::HashSet;
use std::hash::Hash;

use crate::tutor::tree::ProgramTree;

/// What a language knows about making its programs simpler.
pub trait Simplify {
    type Kind: Copy + Eq + Hash;

    /// What could stand in the place of `node`.
    fn replacements(&self, node: &ProgramTree<Self::Kind>) -> Vec<ProgramTree<Self::Kind>>;

    /// The size of a program, and then the size of its constants. A simpler program weighs less.
    fn weight(&self, program: &ProgramTree<Self::Kind>) -> (usize, i64);

    /// Whether any one part of `node` may be left out.
    fn has_optional_parts(&self, _node: &ProgramTree<Self::Kind>) -> bool {
        false
    }

    /// Programs that differ from `program` in several places at once.
    fn joint_changes(&self, _program: &ProgramTree<Self::Kind>) -> Vec<ProgramTree<Self::Kind>> {
        Vec::new()
    }
}

/// The programs that are a little simpler than `program`, simplest first.
pub fn simpler<S: Simplify>(
    language: &S,
    program: &ProgramTree<S::Kind>,
) -> Vec<ProgramTree<S::Kind>> {
    let limit = language.weight(program);
    let mut candidates = single_changes(language, program);
    candidates.extend(language.joint_changes(program));
    let mut seen = HashSet::new();
    let mut lighter = Vec::new();
    for candidate in candidates {
        let weight = language.weight(&candidate);
        if weight < limit && seen.insert(candidate.clone()) {
            lighter.push((weight, candidate));
        }
    }
    lighter.sort_by_key(|(weight, _)| *weight);
    lighter.into_iter().map(|(_, program)| program).collect()
}

/// Each copy of `node` that has one change somewhere in it.
fn single_changes<S: Simplify>(
    language: &S,
    node: &ProgramTree<S::Kind>,
) -> Vec<ProgramTree<S::Kind>> {
    let mut all = language.replacements(node);
    for (position, part) in node.parts.iter().enumerate() {
        if language.has_optional_parts(node) {
            all.push(node.without_part(position));
        }
        for changed in single_changes(language, part) {
            all.push(node.with_part(position, changed));
        }
    }
    all
}
