//! A snapshot of the machine, which the player shows beside a row of a trace.

use std::rc::Rc;

use super::graph::Graph;
use super::numbering::{Numbering, PENDING};
use crate::term::{Envs, Term, TermBuilder, TermOptions};
use crate::text::limit::room_for;
use crate::text::{Limit, Place};
use crate::view::doc::Doc;
use crate::view::machine::Inspect;
use crate::view::notation;

pub struct Snapshot {
    pub step: u64,
    pub depth: usize,
    pub focus: Option<Place>,
    /// The innermost of them first, and then the queues of threads.
    pub pending: Vec<Doc>,
    pub queues: Vec<String>,
    /// With a number for each node, which it keeps for the whole run.
    pub graph: Rc<(Graph, Vec<usize>)>,
}

/// Makes the snapshots of one page.
#[derive(Default)]
pub struct Snapshots {
    pub numbering: Numbering,
    taken: usize,
    last: Option<Rc<(Graph, Vec<usize>)>>,
}

impl Snapshots {
    /// A page is held until its trace ends, and takes as much again to write.
    pub fn make_room(&mut self) -> Result<(), Limit> {
        self.taken += 1;
        if self.taken.is_multiple_of(64) {
            room_for((32 << 20) + self.taken * (12 << 10))
        } else {
            Ok(())
        }
    }

    pub fn at(&mut self, machine: &dyn Inspect, options: &TermOptions) -> Snapshot {
        // The diagram shows what procedures hold.
        let options = &TermOptions { envs: Envs::Short, ..*options };
        let operation = |level| {
            let mut b = TermBuilder::new(machine.scene(options));
            b.unsaid = Some(Vec::new());
            notation::document(b.scene, &machine.operation(&mut b, level, Some(&|_| Term::Hole)))
        };
        Snapshot {
            step: machine.steps(),
            depth: machine.depth(),
            focus: machine.focus(),
            pending: (0..machine.depth()).rev().take(PENDING).map(operation).collect(),
            queues: machine.queues(),
            graph: self.graph(machine, options),
        }
    }

    /// A graph that has not changed is shared with the previous snapshot.
    fn graph(&mut self, machine: &dyn Inspect, options: &TermOptions) -> Rc<(Graph, Vec<usize>)> {
        let graph = self.numbering.observe(machine, options);
        let same = self.last.take().filter(|last| **last == graph);
        Rc::clone(self.last.insert(same.unwrap_or_else(|| Rc::new(graph))))
    }
}
