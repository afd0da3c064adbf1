//! What the player shows beside a row of a trace.

use std::collections::HashMap;
use std::rc::Rc;

use super::graph::{Graph, Key, OLDER, Reach, Shape, graph_within};
use crate::runtime::{Closure, World};
use crate::term::{Builder, Envs, Look, Term};
use crate::text::Limit;
use crate::text::Place;
use crate::text::limit::room_for;
use crate::view::doc::Doc;
use crate::view::notation;
use crate::view::shown::Shown;

/// The pending operations that are listed, and whose frames are drawn.
const PENDING: usize = 8;

pub struct Moment {
    pub step: u64,
    pub depth: usize,
    pub focus: Option<Place>,
    /// The innermost of them first, and then the queues of threads.
    pub pending: Vec<Doc>,
    pub queues: Vec<String>,
    /// With a number for each node, which it keeps for the whole run.
    pub graph: Rc<(Graph, Vec<usize>)>,
}

/// Gives each frame, closure and object the same number and title at every step.
#[derive(Default)]
pub struct Moments {
    /// A frame is another node while it stands for all the older ones.
    known: HashMap<(Key, bool), (usize, String)>,
    count: usize,
    taken: usize,
    letters: HashMap<char, usize>,
    last: Option<Rc<(Graph, Vec<usize>)>>,
}

impl Moments {
    /// A page is held until its trace ends, and takes as much again to write.
    pub fn make_room(&mut self) -> Result<(), Limit> {
        self.taken += 1;
        if self.taken.is_multiple_of(64) {
            room_for((32 << 20) + self.taken * (12 << 10))
        } else {
            Ok(())
        }
    }

    pub fn at(&mut self, machine: &dyn Shown, look: &Look) -> Moment {
        // The diagram shows what procedures hold.
        let look = &Look { envs: Envs::Short, ..*look };
        let operation = |level| {
            let mut b = Builder::new(machine.scene(look));
            b.unsaid = Some(Vec::new());
            notation::document(b.scene, &machine.operation(&mut b, level, Some(&|_| Term::Hole)))
        };
        Moment {
            step: machine.steps(),
            depth: machine.depth(),
            focus: machine.focus(),
            pending: (0..machine.depth()).rev().take(PENDING).map(operation).collect(),
            queues: machine.queues(),
            graph: self.numbered(graph_within(
                machine,
                look,
                Reach { callers: PENDING, procedures: 6 },
            )),
        }
    }

    fn numbered(&mut self, mut graph: Graph) -> Rc<(Graph, Vec<usize>)> {
        let mut numbers = Vec::new();
        for node in &mut graph.nodes {
            let letter = node.title.chars().next().filter(|letter| {
                letter.is_ascii_uppercase() && matches!(node.shape, Shape::Frame | Shape::Closure)
            });
            let (number, title) =
                self.known.entry((node.key, node.title == OLDER)).or_insert_with(|| {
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
        let same = self.last.take().filter(|last| last.0 == graph && last.1 == numbers);
        Rc::clone(self.last.insert(same.unwrap_or_else(|| Rc::new((graph, numbers)))))
    }

    /// Forgets what has been collected, whose addresses will be used again.
    pub fn prune(&mut self, world: &World) {
        self.known.retain(|key, _| {
            let value = match key.0 {
                Key::Frame(env) | Key::Procedure(Closure { env, .. }) => env.value(),
                Key::Value(value) => value,
            };
            value.handle().is_none_or(|handle| world.heap.contains(handle))
        });
    }
}
