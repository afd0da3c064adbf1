//! The frames, closures, cells and objects of a state, each once, with the pointers between them.

use std::collections::HashMap;

use crate::runtime::{Closure, Env, Object, Value};
use crate::syntax::Language;
use crate::syntax::classes::ClassId;
use crate::term::{Scene, Syntax, TermOptions, ToTerm};
use crate::text::words::{clipped, count};
use crate::text::{Name, NameKind};
use crate::view::notation;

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

#[derive(PartialEq)]
pub struct GraphNode {
    pub key: Key,
    pub shape: NodeKind,
    pub title: String,
    pub slots: Vec<NodeLine>,
    pub parent: Option<usize>,
}

/// A line of a node: a value written out, or a pointer to another node.
#[derive(PartialEq)]
pub struct NodeLine {
    pub label: String,
    pub text: String,
    pub target: Option<usize>,
}

#[derive(PartialEq)]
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
}

pub fn graph(machine: &dyn ToTerm, options: &TermOptions) -> Graph {
    graph_within(machine, options, Reach { callers: 12, procedures: usize::MAX })
}

pub fn graph_within(machine: &dyn ToTerm, options: &TermOptions, reach: Reach) -> Graph {
    let mut builder = GraphBuilder {
        reach,
        scene: machine.scene(options),
        nodes: Vec::new(),
        known: HashMap::new(),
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
    let is_drawn = |level| builder.known.contains_key(&Key::Frame(machine.env(Some(level))));
    let is_partial = builder.nodes.len() >= NODES
        || builder.nodes.iter().any(|node| node.title == OLDER)
        || !(0..machine.depth()).rev().take(1_000).all(is_drawn);
    Graph { nodes: builder.nodes, current, is_partial }
}

impl GraphBuilder<'_> {
    fn add(&mut self, key: Key, shape: NodeKind, title: impl FnOnce(&Self) -> String) -> usize {
        if let Some(&node) = self.known.get(&key) {
            return node;
        }
        self.nodes.push(GraphNode {
            key,
            shape,
            title: title(self),
            slots: Vec::new(),
            parent: None,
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
        let chain: Vec<_> =
            world.frames(env).take_while(|(env, _)| is_new(env)).take(CHAIN).collect();
        let oldest = chain.last().map_or(env, |(_, frame)| frame.parent);
        let is_cut = is_new(&oldest);
        let title = if is_cut { OLDER } else { self.scene.options.rho() };
        // A method's environment does not extend ρ.
        let is_apart = is_cut && world.frame(oldest).is_none();
        let mut newest = (!is_apart)
            .then(|| self.add(Key::Frame(oldest), NodeKind::Frame, |_| title.to_owned()));
        for (env, _) in chain.into_iter().rev() {
            let node = self.add(Key::Frame(env), NodeKind::Frame, |this| this.numbered('E'));
            self.nodes[node].parent = newest.replace(node);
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
        let closure = if let Value::Unclosed(exp) = value {
            Some(Closure { exp, env: home })
        } else {
            world.closure(value)
        };
        let text = self.scene.brief(value);
        let target = match (closure, value, world.heap.object(value)) {
            _ if self.nodes.len() >= NODES => None,
            (Some(closure), ..) if matches!(self.scene.syntax, Syntax::Code(code) if code.is_hidden(closure.exp)) => {
                None
            }
            (Some(closure), ..) => {
                Some(
                    self.add(Key::Procedure(closure), NodeKind::Closure, |this| this.numbered('P')),
                )
            }
            (_, Value::Thunk(_), _) => {
                Some(self.add(Key::Value(value), NodeKind::Closure, |this| this.numbered('T')))
            }
            (_, Value::Loc(cell) | Value::Ref(cell), _) => {
                Some(self.add(Key::Value(Value::Loc(cell)), NodeKind::Cell, |this| {
                    this.scene.location_name(cell)
                }))
            }
            (.., Some(Object::MutPair(..))) => {
                Some(self.add(Key::Value(value), NodeKind::Object, |_| "pair".into()))
            }
            // `object` has nothing to show.
            (_, Value::Class(ClassId(1..)), _) => {
                Some(self.add(Key::Value(value), NodeKind::Object, |_| format!("class {text}")))
            }
            (.., Some(Object::Fields { .. })) => {
                Some(self.add(Key::Value(value), NodeKind::Object, |_| "object".into()))
            }
            (.., Some(Object::Cells(_))) => {
                Some(self.add(Key::Value(value), NodeKind::Object, |_| "array".into()))
            }
            (.., Some(Object::Mutex { .. })) => {
                Some(self.add(Key::Value(value), NodeKind::Object, |_| "mutex".into()))
            }
            (.., Some(Object::Pair(..))) if self.has_parts(value) => {
                Some(self.add(Key::Value(value), NodeKind::Object, |_| "cons".into()))
            }
            (.., Some(Object::Instance { .. } | Object::Array { .. })) => {
                Some(self.add(Key::Value(value), NodeKind::Object, |_| text.clone()))
            }
            _ => None,
        };
        NodeLine { label, text, target }
    }

    /// Whether the start of a list holds something that deserves a node of its own.
    fn has_parts(&self, list: Value) -> bool {
        let (world, mut pending) = (self.scene.world, vec![list]);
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
        let world = self.scene.world;
        let note = |text: String| NodeLine { label: String::new(), text, target: None };
        let named = |(name, value): (Name, Value)| (clipped(name.text(), 24), value);
        let (mut home, mut parts): (_, Vec<(String, Value)>) = (world.initial, Vec::new());
        let mut counted = None;
        match key {
            Key::Procedure(closure) => return self.closure(closure),
            Key::Frame(_) if world.semantics.language == Language::Stack => {
                return vec![note(format!(
                    "stack {}",
                    notation::stack(machine, self.scene.options).text
                ))];
            }
            Key::Frame(env)
                if env != world.initial && self.nodes[self.known[&key]].title == OLDER =>
            {
                return vec![note("...".into())];
            }
            Key::Frame(env) => {
                let bindings = world.frame(env).into_iter().flat_map(|frame| frame.bindings);
                parts.extend(bindings.filter(|own| own.0.kind() != NameKind::Temporary).map(named));
                if env == world.initial {
                    let is_procedure = |defined: &(Name, Value)| world.is_procedure(defined.1);
                    counted = Some(world.own_definitions().filter(is_procedure).count())
                        .filter(|&all| all > self.reach.procedures);
                    parts.extend(
                        world
                            .own_definitions()
                            .filter(|defined| counted.is_none() || !is_procedure(defined))
                            .map(named),
                    );
                }
                home = env;
            }
            Key::Value(Value::Thunk(thunk)) => {
                return world
                    .closure(Value::Object(thunk))
                    .map(|closure| self.closure(closure))
                    .unwrap_or_default();
            }
            Key::Value(Value::Class(class)) => return self.class(class),
            Key::Value(Value::Loc(cell)) => parts.push((String::new(), world.peek(cell))),
            Key::Value(value) => match world.heap.object(value) {
                Some(&Object::MutPair(left, right)) => parts.extend([
                    ("left".into(), Value::Loc(left)),
                    ("right".into(), Value::Loc(right)),
                ]),
                Some(Object::Cells(cells)) => {
                    parts.extend(cells.iter().enumerate().map(|(index, &cell)| {
                        (if index < SLOTS { index.to_string() } else { String::new() }, cell)
                    }))
                }
                Some(&Object::Fields { class, .. }) => {
                    parts.push(("class".into(), Value::Class(class)));
                    parts.extend(self.scene.slots(value, usize::MAX));
                }
                Some(&Object::Mutex { closed, .. }) => {
                    parts.push(("closed".into(), Value::Loc(closed)))
                }
                Some(&Object::Pair(car, cdr)) => {
                    parts.extend([("car".into(), car), ("cdr".into(), cdr)])
                }
                Some(Object::Array { .. }) => return vec![note(self.scene.contents(value, 16))],
                _ => parts = self.scene.slots(value, usize::MAX),
            },
        }
        let more = parts.len().saturating_sub(SLOTS);
        let mut slots: Vec<_> = parts
            .into_iter()
            .take(SLOTS)
            .map(|(label, value)| self.slot(label, value, home))
            .collect();
        slots.extend(counted.map(|procedures| note(count(procedures, "procedure"))));
        match world.semantics.language {
            _ if key != Key::Frame(world.initial) => {}
            Language::Scheme => slots.push(note("primitives".into())),
            Language::MicroJava => slots.push(note("empty".into())),
            _ => {}
        }
        slots.extend((more > 0).then(|| note(format!("and {}", count(more, "other")))));
        slots
    }

    fn class(&mut self, class: ClassId) -> Vec<NodeLine> {
        let Syntax::Code(code) = self.scene.syntax else { return Vec::new() };
        let (class, home) = (&code.classes[class], self.scene.world.initial);
        let method = |&(name, _): &(Name, _)| NodeLine {
            label: String::new(),
            text: format!("{}()", clipped(name.text(), 24)),
            target: None,
        };
        let parent =
            class.parent.map(|parent| self.slot("extends".into(), Value::Class(parent), home));
        parent.into_iter().chain(class.methods.iter().take(SLOTS).map(method)).collect()
    }

    fn closure(&mut self, Closure { exp, env }: Closure) -> Vec<NodeLine> {
        let source = notation::source(self.scene, exp, 200);
        let saved = self.frame(env);
        vec![
            NodeLine { label: String::new(), text: clipped(&source.text, 80), target: None },
            NodeLine { label: "env".into(), text: String::new(), target: Some(saved) },
        ]
    }
}
