//! Numbers frames and closures in the order in which a run makes them, so that each has one name
//! at every step, in `:diagram` and on a page.

use std::collections::HashMap;

use super::graph::{Graph, Key, NodeKind, OLDER, Reach, graph_within};
use crate::runtime::{Closure, World};
use crate::show::term::{TermOptions, ToTerm};

/// A top level with more procedures than this shows only their number.
const MOST_PROCEDURES: usize = 6;

/// The pending operations that a page lists, and whose frames it draws.
pub const PENDING: usize = 8;

#[derive(Default)]
pub struct Numbering {
    /// Each node's number and title. A frame is another node while it stands for all the older ones.
    known: HashMap<(Key, bool), (usize, String)>,
    count: usize,
    /// How many titles start with each letter.
    letters: HashMap<char, usize>,
}

impl Numbering {
    /// Numbers what is new at this step. The result is the step's graph, and each node's number.
    pub fn observe(&mut self, machine: &dyn ToTerm, options: &TermOptions) -> (Graph, Vec<usize>) {
        let language = machine.world().semantics.language;
        let has_only_objects = language.has_classes() || language.has_threads();
        let reach = Reach {
            callers: PENDING,
            procedures: MOST_PROCEDURES,
            has_only_objects,
        };
        let mut graph = graph_within(machine, options, reach);
        let numbers = self.rename(&mut graph);
        (graph, numbers)
    }

    /// Gives each node of `graph` the title that it has had before, or else a new one.
    pub fn rename(&mut self, graph: &mut Graph) -> Vec<usize> {
        let mut numbers = Vec::new();
        for node in &mut graph.nodes {
            let letter = node.title.chars().next().filter(|letter| {
                letter.is_ascii_uppercase()
                    && matches!(node.shape, NodeKind::Frame | NodeKind::Closure)
            });
            let (number, title) = self
                .known
                .entry((node.key, node.title == OLDER))
                .or_insert_with(|| {
                    self.count += 1;
                    (self.count, String::new())
                });
            if let Some(letter) = letter {
                if title.is_empty() {
                    let count = self.letters.entry(letter).or_default();
                    *count += 1;
                    *title = format!("{letter}{count}");
                }
                node.title.clone_from(title);
            }
            numbers.push(*number);
        }
        numbers
    }

    /// Forgets what has been collected, whose addresses will be used again.
    pub fn prune(&mut self, world: &World) {
        self.known.retain(|key, _| {
            let value = match key.0 {
                Key::Frame(env) | Key::Procedure(Closure { env, .. }) => env.value(),
                Key::Value(value) => value,
            };
            value
                .handle()
                .is_none_or(|handle| world.heap.contains(handle))
        });
    }
}
