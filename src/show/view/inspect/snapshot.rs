//! A snapshot of the machine, which the player shows beside a row of a trace.

use std::rc::Rc;

use super::graph::Graph;
use super::numbering::{Numbering, PENDING};
use crate::runtime::{Env, Value};
use crate::show::term::{Envs, Scene, Term, TermBuilder, TermOptions};
use crate::show::view::card::Panel;
use crate::show::view::doc::{Doc, Role};
use crate::show::view::machine::Inspect;
use crate::show::view::notation;
use crate::support::limit::room_for;
use crate::support::{Limit, Name, NameKind, Place};

/// The characters of a binding that a row of the diagram has room for.
pub const ROW_COLUMNS: usize = 26;
/// How many long values a step shows, and the bytes of each.
const LONG_VALUES: usize = 6;
const LONG_VALUE_BYTES: usize = 3_000;

pub struct Snapshot {
    pub step: u64,
    pub depth: usize,
    pub focus: Option<Place>,
    /// The innermost first.
    pub pending: Vec<Doc>,
    pub panel: Option<Panel>,
    /// The visible bindings whose values are too long for the diagram, newest first.
    pub long_values: Vec<(Name, Doc)>,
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
        /// Asking the system is slow, so it is asked once for this many snapshots.
        const SNAPSHOTS_PER_CHECK: usize = 64;
        const SPARE_BYTES: usize = 32 << 20;
        const BYTES_PER_SNAPSHOT: usize = 12 << 10;
        self.taken += 1;
        if self.taken.is_multiple_of(SNAPSHOTS_PER_CHECK) {
            room_for(SPARE_BYTES + self.taken * BYTES_PER_SNAPSHOT)
        } else {
            Ok(())
        }
    }

    pub fn at(&mut self, machine: &dyn Inspect, options: &TermOptions) -> Snapshot {
        // The diagram shows what procedures hold.
        let options = &TermOptions {
            envs: Envs::Short,
            ..*options
        };
        let operation = |level| {
            let mut b = TermBuilder::new(machine.scene(options));
            b.unsaid = Some(Vec::new());
            notation::document(
                b.scene,
                &machine.operation(&mut b, level, Some(&|_| Term::Hole)),
            )
        };
        Snapshot {
            step: machine.steps(),
            depth: machine.depth(),
            focus: machine.focus(),
            pending: (0..machine.depth())
                .rev()
                .take(PENDING)
                .map(operation)
                .collect(),
            panel: machine.panel(machine.scene(options)),
            long_values: long_values(machine.scene(options), machine.env(None)),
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

fn long_values(scene: Scene, env: Env) -> Vec<(Name, Doc)> {
    /// This runs at every step, so it looks only at the newest frames and bindings.
    const FRAMES_SEARCHED: usize = 24;
    const BINDINGS_SEARCHED: usize = 100;
    let world = scene.world;
    let local = world
        .frames(env)
        .take(FRAMES_SEARCHED)
        .flat_map(|(_, frame)| frame.bindings);
    let mut seen = Vec::new();
    let mut found = Vec::new();
    for (name, value) in local.chain(world.own_definitions()).take(BINDINGS_SEARCHED) {
        let value = world.contents(value);
        let is_data = matches!(value, Value::Object(_)) && !world.is_procedure(value);
        if is_data && !seen.contains(&name) && name.kind() != NameKind::Temporary {
            let text = scene.datum(value, LONG_VALUE_BYTES);
            if name.text().len() + " = ".len() + text.len() > ROW_COLUMNS && !text.starts_with("#<")
            {
                found.push((name, laid_out(scene, value, &text)));
            }
        }
        seen.push(name);
        if found.len() == LONG_VALUES {
            break;
        }
    }
    found
}

/// The value as a term, which breaks into lines by its structure, unless that would leave parts out.
fn laid_out(scene: Scene, value: Value, text: &str) -> Doc {
    let term = (text.len() < LONG_VALUE_BYTES).then(|| notation::value(scene, value));
    term.filter(|term| !term.text.contains("..."))
        .unwrap_or_else(|| Doc::prose(Role::Plain, text))
}
