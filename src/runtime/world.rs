//! Everything that outlasts one evaluation: the heap, the top-level bindings and the choices
//! that give programs their meaning.

use super::scheme::manner::Manner;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::env::{EnvFrame, Found};
use super::heap::Marks;
use super::{Console, Env, Event, Handle, Heap, Object, Primitive, Semantics, Value};
use crate::support::choice::Choice;
use crate::support::{Limit, Name, NameKind};
use crate::syntax::Family;
use crate::syntax::scheme::datum::DatumId;
use crate::syntax::tree::ExprId;

#[derive(Clone)]
pub struct World {
    pub semantics: Semantics,
    pub heap: Heap,
    /// The environment that traces call ρ.
    pub initial: Env,
    /// ρ with what the prompt has added.
    pub prompt: Env,
    /// Scheme's top level, by the index of the name, and the names that the user has defined.
    globals: Vec<Value>,
    pub defined: Vec<Name>,
    /// How often a name that stood for a primitive has been given another value.
    pub rebindings: u64,
    /// A quotation yields the same object each time.
    pub quoted: HashMap<DatumId, Value>,
    pub literals: HashMap<Rc<str>, Value>,
    /// The top-level names that the library has defined.
    pub built_in: HashSet<Name>,
    /// What `parameterize` and `dynamic-wind` have entered, newest first.
    pub dynamic: Value,
    /// How `print` writes, if the program names one of Racket's languages.
    pub racket_manner: Option<Manner>,
    /// What Racket would call each procedure when it prints one.
    pub procedure_names: HashMap<ExprId, Name>,
    pub(super) symbol_bytes: usize,
    pub failed_checks: usize,
    /// What a run may still spend beyond its steps, counted in ordinary steps. Whoever limits a run sets this.
    pub effort_left: u64,
    pub console: Console,
    /// What the program has written to its error port.
    pub complaints: String,
    /// What the program has printed and nobody has taken yet.
    pub output: String,
    /// What the current step did, when somebody is watching.
    pub events: Option<Vec<Event>>,
    /// The number of the next cell, or of Java's next object.
    pub(super) next_location: u64,
    /// The first such number of the current input.
    pub(super) first_location: u64,
    /// The size of the heap when it was last tidied.
    pub(super) tidy_bytes: usize,
    pub(super) sightings: Sightings,
}

/// The results of earlier lookups under dynamic scope. A collection clears them, since addresses
/// are reused.
#[derive(Clone, Default)]
pub struct Sightings {
    /// For each name, by its index: where its last lookup started, and what it found.
    pub latest: Vec<Option<(Env, Option<Found>)>>,
    pub milestones: HashMap<(Env, Name), Option<Found>>,
}

impl World {
    pub fn new(semantics: Semantics) -> World {
        let mut heap = Heap::default();
        let empty = semantics.env_repr.empty(&mut heap);
        let mut world = World {
            semantics,
            heap,
            initial: empty,
            prompt: empty,
            globals: Vec::new(),
            defined: Vec::new(),
            rebindings: 0,
            quoted: HashMap::new(),
            literals: HashMap::new(),
            built_in: HashSet::new(),
            dynamic: Value::Nil,
            racket_manner: None,
            procedure_names: HashMap::new(),
            symbol_bytes: 0,
            failed_checks: 0,
            effort_left: u64::MAX,
            console: Console::Closed,
            complaints: String::new(),
            output: String::new(),
            events: None,
            next_location: 0,
            first_location: 0,
            tidy_bytes: 0,
            sightings: Sightings::default(),
        };
        match semantics.language.family() {
            Family::Book => {
                world.initial = world.init_env();
                world.prompt = world.initial;
            }
            Family::Scheme => {
                for primitive in Primitive::of_library() {
                    let name = Name::new(primitive.name()).in_library();
                    world.set_global(name, Value::Primitive(primitive));
                }
                for primitive in Primitive::of_scheme() {
                    world.set_global(Name::new(primitive.name()), Value::Primitive(primitive));
                }
            }
            Family::Stack | Family::Java => {}
        }
        world
    }

    /// The book's `init-env`.
    pub(super) fn init_env(&mut self) -> Env {
        let empty = self.empty_env();
        if self.semantics.language.has_modules() {
            return empty;
        }
        let values = [1, 5, 10].map(|number| self.denote(Value::Int(number)));
        self.extend(&["i", "v", "x"].map(Name::new), &values, empty)
    }

    /// What a new variable with this value denotes: the value itself, or a new cell.
    pub fn denote(&mut self, value: Value) -> Value {
        match self.semantics.language.variables_are_cells() {
            true => Value::Loc(self.newref(value)),
            false => value,
        }
    }

    #[inline(always)]
    pub fn extend(&mut self, names: &[Name], values: &[Value], env: Env) -> Env {
        let extended = self.semantics.env_repr.extend(&mut self.heap, names, values, env);
        if !names.is_empty() {
            self.record(|| Event::Bind(extended));
        }
        extended
    }

    /// `apply-env`, and after it the top level.
    #[inline(always)]
    pub fn lookup(&self, env: Env, name: Name) -> Option<Found> {
        let found = self.semantics.env_repr.apply(&self.heap, env, name);
        found.or_else(|| Some((self.global(name)?, self.initial)))
    }

    pub fn spend(&mut self, effort: usize) {
        self.effort_left = self.effort_left.saturating_sub(effort as u64);
    }

    pub fn empty_env(&mut self) -> Env {
        self.semantics.env_repr.empty(&mut self.heap)
    }

    pub fn lookup_at(&self, env: Env, address: u32) -> Option<Found> {
        self.semantics.env_repr.apply_at(&self.heap, env, address as usize)
    }

    pub fn frame(&self, env: Env) -> Option<EnvFrame> {
        self.semantics.env_repr.frame(&self.heap, env)
    }

    /// The frames of `env`, newest first, each with the environment that it is the front of.
    pub fn frames(&self, env: Env) -> impl Iterator<Item = (Env, EnvFrame)> {
        let at = |env| Some((env, self.frame(env)?));
        std::iter::successors(at(env), move |(_, frame)| at(frame.parent))
    }

    /// The names that `env` binds, newest first, and then those that the user has defined.
    pub fn names(&self, env: Env) -> impl Iterator<Item = Name> {
        let local = self.frames(env).flat_map(|(_, frame)| frame.bindings).map(|binding| binding.0);
        local.chain(self.defined.iter().rev().copied())
    }

    /// Scheme's top-level definitions, newest first.
    pub fn definitions(&self) -> impl Iterator<Item = (Name, Value)> {
        self.defined.iter().rev().filter_map(|&name| Some((name, self.global(name)?)))
    }

    /// The same definitions without the procedures of required modules, which would crowd a
    /// listing.
    pub fn own_definitions(&self) -> impl Iterator<Item = (Name, Value)> {
        self.definitions().filter(|&(name, value)| {
            name.kind() == NameKind::Plain || !self.is_procedure(self.contents(value))
        })
    }

    pub fn has_modules(&self) -> bool {
        self.defined.iter().any(|name| name.kind() != NameKind::Plain)
    }

    #[inline(always)]
    pub fn global(&self, name: Name) -> Option<Value> {
        self.globals.get(name.index()).copied().filter(|value| !matches!(value, Value::Unassigned))
    }

    pub fn set_global(&mut self, name: Name, value: Value) {
        if self.globals.len() <= name.index() {
            self.globals.resize(name.index() + 1, Value::Unassigned);
        }
        let old = std::mem::replace(&mut self.globals[name.index()], value);
        self.rebindings += u64::from(matches!(old, Value::Primitive(_)) && old != value);
    }

    pub fn define(&mut self, name: Name, value: Value) {
        let is_new = match self.global(name) {
            Some(Value::Loc(cell)) => return self.setref(cell, value),
            Some(Value::Primitive(_)) => !self.defined.contains(&name),
            old => old.is_none() || self.built_in.remove(&name),
        };
        self.defined.extend(is_new.then_some(name));
        self.set_global(name, value);
        self.record(|| Event::Define(name, value));
    }

    /// Defines a name of the library, which no listing shows.
    pub fn define_built_in(&mut self, name: Name, value: Value) {
        self.built_in.insert(name);
        self.set_global(name, value);
    }

    /// The cell of a top-level variable, which gets one when it is first assigned.
    pub fn global_cell(&mut self, name: Name) -> Option<Handle> {
        let value = self.global(name)?;
        if let Value::Loc(cell) = value {
            return Some(cell);
        }
        if matches!(value, Value::Primitive(_)) && !self.defined.contains(&name) {
            self.defined.push(name);
        }
        let cell = self.newref(value);
        self.set_global(name, Value::Loc(cell));
        Some(cell)
    }

    #[inline(always)]
    pub fn record(&mut self, event: impl FnOnce() -> Event) {
        if let Some(events) = &mut self.events {
            events.push(event());
        }
    }

    /// What the top level and `roots` can still reach.
    pub fn reachable(&self, roots: impl Iterator<Item = Value>) -> Result<Marks, Limit> {
        let own = [self.initial.value(), self.prompt.value(), self.dynamic].into_iter();
        let own = own
            .chain(self.literals.values().copied())
            .chain(self.built_in.iter().filter_map(|&name| self.global(name)));
        let globals = self.definitions().map(|definition| definition.1);
        self.heap.mark(own.chain(globals).chain(self.quoted.values().copied()).chain(roots))
    }

    /// The expressions of the procedures and thunks that are reachable.
    pub fn reachable_code(&self, roots: impl Iterator<Item = Value>) -> HashSet<ExprId> {
        let (marks, mut found) = (self.reachable(roots).ok(), HashSet::new());
        for (handle, object) in self.heap.iter() {
            if marks.as_ref().is_none_or(|marks| marks.has(handle)) {
                found.extend(self.closure(Value::Object(handle)).map(|closure| closure.exp));
                object.holds(|value| {
                    if let Value::Unclosed(exp) = value {
                        found.insert(exp);
                    }
                });
            }
        }
        found
    }

    /// Frees what is not reachable. A watched run also keeps its first cells, for `:store`.
    pub fn collect(
        &mut self,
        roots: impl Iterator<Item = Value>,
        stacks: usize,
        watched: bool,
    ) -> Result<(), Limit> {
        let early = |(handle, object): (Handle, &Object)| {
            self.is_early(object).then_some(Value::Object(handle))
        };
        let kept: Vec<_> =
            if watched { self.heap.iter().filter_map(early).collect() } else { Vec::new() };
        let marks = self.reachable(roots.chain(kept))?;
        self.sightings = Sightings::default();
        // Collecting is work too, and so was making all that has been allocated since the last time.
        self.spend(self.heap.bytes() / 128 + marks.visits);
        let owners = self.heap.sweep(marks, stacks)?;
        self.spend(16 * owners);
        Ok(())
    }
}
