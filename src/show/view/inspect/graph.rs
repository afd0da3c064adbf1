//! The frames, closures, cells and objects of a state, each once, with the pointers between them.

use std::collections::HashMap;

use crate::runtime::{Closure, Env, Object, Value};
use crate::show::term::{Scene, Syntax, TermOptions, ToTerm};
use crate::show::view::notation;
use crate::support::words::{clipped, count};
use crate::support::{Name, NameKind};
use crate::syntax::classes::ClassId;

/// A diagram draws the environments of this many pending operations.
const USUAL_CALLERS: usize = 12;

/// This many are looked at to tell whether the diagram leaves anything out.
const LEVELS_SEARCHED: usize = 1_000;

/// How much a box shows: of an array, of a name, and of a procedure's source.
const MOST_ITEMS: usize = 16;

const NAME_COLUMNS: usize = 24;

const SOURCE_CHARS: usize = 80;

/// A little more source is written than is shown, so that the cut is marked.
const SOURCE_BYTES: usize = 200;

/// What a drawing holds before the rest is left out.
const NODES: usize = 60;
const CHAIN: usize = 24;
const SLOTS: usize = 24;

pub const OLDER: &str = "older frames";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Frame,
    /// A procedure or a thunk: its source, and then its environment.
    Closure,
    Cell,
    Object,
}

#[derive(Clone, PartialEq)]
pub struct GraphNode {
    pub key: Key,
    pub shape: NodeKind,
    pub title: String,
    pub slots: Vec<NodeLine>,
    pub parent: Option<usize>,
    /// Whether the run has done with it. Only the player keeps such nodes.
    pub is_dead: bool,
}

/// A line of a node: a value written out, or a pointer to another node.
#[derive(Clone, PartialEq)]
pub struct NodeLine {
    pub label: String,
    pub text: String,
    pub target: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub struct Graph {
    /// A frame comes after its parent.
    pub nodes: Vec<GraphNode>,
    pub current: usize,
    /// Whether there is more to the state than it has room for.
    pub is_partial: bool,
}

/// What a node stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Frame(Env),
    /// Every lookup of a recursive procedure makes the same closure.
    Procedure(Closure),
    Value(Value),
}

struct GraphBuilder<'a> {
    scene: Scene<'a>,
    reach: Reach,
    nodes: Vec<GraphNode>,
    known: HashMap<Key, usize>,
}

/// How many pending operations have their frames drawn, and how many procedures Scheme's top level
/// may have before they are only counted.
#[derive(Clone, Copy)]
pub struct Reach {
    pub callers: usize,
    pub procedures: usize,
    /// Whether cells and classes are only named in rows, which leaves the boxes to objects.
    pub has_only_objects: bool,
}

pub fn graph(machine: &dyn ToTerm, options: &TermOptions) -> Graph {
    graph_within(
        machine,
        options,
        Reach {
            callers: USUAL_CALLERS,
            procedures: usize::MAX,
            has_only_objects: false,
        },
    )
}

pub fn graph_within(machine: &dyn ToTerm, options: &TermOptions, reach: Reach) -> Graph {
    let scene = machine.scene(options);
    let nodes = Vec::new();
    let known = HashMap::new();
    let mut builder = GraphBuilder {
        scene,
        reach,
        nodes,
        known,
    };
    // Callers first, so that frames are numbered in about the order they were made.
    for level in machine.depth().saturating_sub(reach.callers)..machine.depth() {
        if builder.nodes.len() < NODES / 2 {
            builder.frame(machine.env(Some(level)));
        }
    }
    let current = builder.frame(machine.env(None));
    let mut filled = 0;
    while let Some(&GraphNode { key, .. }) = builder.nodes.get(filled) {
        builder.nodes[filled].slots = builder.slots(machine, key);
        filled += 1;
    }
    let is_drawn = |level| {
        builder
            .known
            .contains_key(&Key::Frame(machine.env(Some(level))))
    };
    let is_partial = builder.nodes.len() >= NODES
        || builder.nodes.iter().any(|node| node.title == OLDER)
        || !(0..machine.depth())
            .rev()
            .take(LEVELS_SEARCHED)
            .all(is_drawn);
    Graph {
        nodes: builder.nodes,
        current,
        is_partial,
    }
}

impl GraphBuilder<'_> {
    fn add(&mut self, key: Key, shape: NodeKind, title: impl FnOnce(&Self) -> String) -> usize {
        if let Some(&node) = self.known.get(&key) {
            return node;
        }
        let title = title(self);
        self.nodes.push(GraphNode {
            key,
            shape,
            title,
            slots: Vec::new(),
            parent: None,
            is_dead: false,
        });
        *self.known.entry(key).or_insert(self.nodes.len() - 1)
    }

    fn numbered(&self, letter: char) -> String {
        let is_like =
            |node: &&GraphNode| node.shape != NodeKind::Object && node.title.starts_with(letter);
        format!("{letter}{}", self.nodes.iter().filter(is_like).count() + 1)
    }

    /// The node of `env`, after those of the frames that it extends.
    fn frame(&mut self, env: Env) -> usize {
        let world = self.scene.world;
        let is_new =
            |env: &Env| *env != world.initial && !self.known.contains_key(&Key::Frame(*env));
        let chain: Vec<_> = world
            .frames(env)
            .take_while(|(env, _)| is_new(env))
            .take(CHAIN)
            .collect();
        let oldest = chain.last().map_or(env, |(_, frame)| frame.parent);
        let is_cut = is_new(&oldest);
        let title = if is_cut {
            OLDER
        } else {
            self.scene.options.rho()
        };
        // A method's environment does not extend ρ.
        let is_apart = is_cut && world.frame(oldest).is_none();
        let mut newest = None;
        if !is_apart {
            newest = Some(self.add(Key::Frame(oldest), NodeKind::Frame, |_| title.to_owned()));
        }
        for (env, _) in chain.into_iter().rev() {
            let node = self.add(Key::Frame(env), NodeKind::Frame, |this| this.numbered('E'));
            self.nodes[node].parent = newest;
            newest = Some(node);
        }
        newest.unwrap_or(0)
    }

    /// A slot for `value`, which stands in the frame at the front of `home`.
    fn slot(&mut self, label: String, value: Value, home: Env) -> NodeLine {
        let world = self.scene.world;
        let value = match value {
            Value::Loc(cell) if world.heap[cell].location().is_none() => world.peek(cell),
            _ => value,
        };
        if self.reach.has_only_objects
            && let Value::Loc(cell) | Value::Ref(cell) = value
            && !matches!(world.peek(cell), Value::Loc(_) | Value::Ref(_))
        {
            let line = self.slot(label, world.peek(cell), home);
            let text = format!("{} at {}", line.text, self.scene.location_name(cell));
            return NodeLine { text, ..line };
        }
        let closure = if let Value::Unclosed(exp) = value {
            Some(Closure { exp, env: home })
        } else {
            world.closure(value)
        };
        let text = self.scene.brief(value);
        let target = match (closure, value) {
            _ if self.nodes.len() >= NODES => None,
            (Some(closure), _) if matches!(self.scene.syntax, Syntax::Code(code) if code.is_hidden(closure.exp)) => {
                None
            }
            (Some(closure), _) => Some(self.add(
                Key::Procedure(closure),
                NodeKind::Closure,
                |this| this.numbered('P'),
            )),
            (_, Value::Thunk(_)) => Some(self.add(Key::Value(value), NodeKind::Closure, |this| {
                this.numbered('T')
            })),
            (_, Value::Loc(cell) | Value::Ref(cell)) => {
                let title = self.scene.location_name(cell);
                Some(self.add(Key::Value(Value::Loc(cell)), NodeKind::Cell, |_| title))
            }
            _ => self
                .object_title(value, &text)
                .map(|title| self.add(Key::Value(value), NodeKind::Object, |_| title)),
        };
        NodeLine {
            label,
            text,
            target,
        }
    }

    /// The title of the box for `value`, which is written as `text`, if it gets a box.
    fn object_title(&self, value: Value, text: &str) -> Option<String> {
        // The class `object` has nothing to show.
        if let Value::Class(ClassId(1..)) = value {
            return (!self.reach.has_only_objects).then(|| format!("class {text}"));
        }
        Some(String::from(match self.scene.world.heap.object(value)? {
            Object::MutPair(..) => "pair",
            &Object::Fields { class, .. } if self.reach.has_only_objects => {
                return Some(format!("new {}", self.scene.class_name(class)));
            }
            Object::Fields { .. } => "object",
            Object::Cells(_) => "array",
            Object::Mutex { .. } => "mutex",
            Object::Pair(..) if self.has_parts(value) => "cons",
            Object::Instance { .. } | Object::Array { .. } => text,
            _ => return None,
        }))
    }

    /// Whether the start of a list holds something that deserves a node of its own.
    fn has_parts(&self, list: Value) -> bool {
        let world = self.scene.world;
        let mut pending = vec![list];
        for _ in 0..64 {
            let Some(value) = pending.pop() else { break };
            match world.heap.pair(value) {
                Some((car, cdr)) => pending.extend([cdr, car]),
                None if matches!(value, Value::Ref(_)) || world.closure(value).is_some() => {
                    return true;
                }
                None => {}
            }
        }
        false
    }

    fn slots(&mut self, machine: &dyn ToTerm, key: Key) -> Vec<NodeLine> {
        let scene = self.scene;
        let world = self.scene.world;
        match key {
            Key::Procedure(closure) => self.closure(closure),
            Key::Frame(_) if !world.semantics.language.has_variables() => {
                vec![note(format!(
                    "stack {}",
                    notation::stack(machine, scene.options).text
                ))]
            }
            Key::Frame(env)
                if env != world.initial && self.nodes[self.known[&key]].title == OLDER =>
            {
                vec![note("...")]
            }
            Key::Frame(env) => self.bindings(env),
            Key::Value(value) if let Some(thunk) = world.thunk_of(value) => self.closure(thunk),
            Key::Value(Value::Class(class)) => self.class(class),
            Key::Value(value) if let Some(Object::Array { .. }) = world.heap.object(value) => {
                vec![note(scene.contents(value, MOST_ITEMS))]
            }
            Key::Value(value) => self.lines(self.parts(value), world.initial, Vec::new()),
        }
    }

    fn bindings(&mut self, env: Env) -> Vec<NodeLine> {
        let world = self.scene.world;
        let mut notes = Vec::new();
        let mut bindings = world
            .frame(env)
            .map(|frame| frame.bindings)
            .unwrap_or_default();
        bindings.retain(|(name, _)| name.kind() != NameKind::Temporary);
        if env == world.initial {
            let is_procedure = |&(_, value): &(Name, Value)| world.is_procedure(value);
            let procedures = world.own_definitions().filter(is_procedure).count();
            let are_listed = procedures <= self.reach.procedures;
            bindings.extend(
                world
                    .own_definitions()
                    .filter(|own| are_listed || !is_procedure(own)),
            );
            if !are_listed {
                notes.push(note(count(procedures, "procedure")));
            }
            if world.semantics.language.is_scheme() {
                notes.push(note("primitives"));
            }
            if world.semantics.language.is_java() {
                notes.push(note("empty"));
            }
        }
        let named = bindings
            .into_iter()
            .map(|(name, value)| (clipped(name.text(), NAME_COLUMNS), value));
        self.lines(named.collect(), env, notes)
    }

    /// The labelled parts of a cell or an object.
    fn parts(&self, value: Value) -> Vec<(String, Value)> {
        let world = self.scene.world;
        let fields = || self.scene.slots(value, usize::MAX);
        match (value, world.heap.object(value)) {
            (Value::Loc(cell), _) => vec![(String::new(), world.peek(cell))],
            (_, Some(&Object::MutPair(left, right))) => {
                vec![
                    ("left".into(), Value::Loc(left)),
                    ("right".into(), Value::Loc(right)),
                ]
            }
            (_, Some(Object::Cells(cells))) => {
                let label = |index: usize| {
                    if index < SLOTS {
                        index.to_string()
                    } else {
                        String::new()
                    }
                };
                cells
                    .iter()
                    .enumerate()
                    .map(|(index, &cell)| (label(index), cell))
                    .collect()
            }
            (_, Some(&Object::Fields { class, .. })) if !self.reach.has_only_objects => {
                [vec![("class".into(), Value::Class(class))], fields()].concat()
            }
            (_, Some(&Object::Mutex { closed, .. })) => vec![("closed".into(), Value::Loc(closed))],
            (_, Some(&Object::Pair(car, cdr))) => vec![("car".into(), car), ("cdr".into(), cdr)],
            _ => fields(),
        }
    }

    /// A line for each of the first `parts`, then the `notes`, and then a count of the other parts.
    fn lines(
        &mut self,
        parts: Vec<(String, Value)>,
        home: Env,
        notes: Vec<NodeLine>,
    ) -> Vec<NodeLine> {
        let more = parts.len().saturating_sub(SLOTS);
        let shown = parts
            .into_iter()
            .take(SLOTS)
            .map(|(label, part)| self.slot(label, part, home));
        shown
            .chain(notes)
            .chain((more > 0).then(|| note(format!("and {}", count(more, "other")))))
            .collect()
    }

    fn class(&mut self, class: ClassId) -> Vec<NodeLine> {
        let Syntax::Code(code) = self.scene.syntax else {
            return Vec::new();
        };
        let class = &code.classes[class];
        let home = self.scene.world.initial;
        let method =
            |&(name, _): &(Name, _)| note(format!("{}()", clipped(name.text(), NAME_COLUMNS)));
        let parent = class
            .parent
            .map(|parent| self.slot("extends".into(), Value::Class(parent), home));
        parent
            .into_iter()
            .chain(class.methods.iter().take(SLOTS).map(method))
            .collect()
    }

    fn closure(&mut self, Closure { exp, env }: Closure) -> Vec<NodeLine> {
        let source = notation::source(self.scene, exp, SOURCE_BYTES);
        let saved = self.frame(env);
        vec![
            note(clipped(&source.text, SOURCE_CHARS)),
            NodeLine {
                label: "env".into(),
                text: String::new(),
                target: Some(saved),
            },
        ]
    }
}

fn note(text: impl Into<String>) -> NodeLine {
    NodeLine {
        label: String::new(),
        text: text.into(),
        target: None,
    }
}
