//! Everything that outlasts one evaluation: the heap, the top-level bindings and the choices
//! that give programs their meaning.

use super::dynamic::LookupCache;
use super::env::{EnvFrame, Found};
use super::scheme::state::SchemeState;
use super::top_level::TopLevel;
use super::{Env, Event, Heap, Semantics, Value};
use crate::support::Name;
use crate::syntax::Family;

#[derive(Clone)]
pub struct World {
    pub semantics: Semantics,
    pub heap: Heap,
    /// The environment that traces call ρ.
    pub initial: Env,
    /// ρ with what the prompt has added.
    pub prompt: Env,
    /// The names that `define` has bound. It stays empty in the book's languages.
    pub top_level: TopLevel,
    /// What Scheme's primitives keep between calls. No other language uses it.
    pub scheme: SchemeState,
    /// What a run may still spend beyond its steps, counted in ordinary steps. Whoever limits a run sets this.
    pub effort_left: u64,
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
    pub(super) lookup_cache: LookupCache,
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
            top_level: TopLevel::default(),
            scheme: SchemeState::default(),
            effort_left: u64::MAX,
            output: String::new(),
            events: None,
            next_location: 0,
            first_location: 0,
            tidy_bytes: 0,
            lookup_cache: LookupCache::default(),
        };
        if semantics.language.family() == Family::Book {
            world.initial = world.init_env();
            world.prompt = world.initial;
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
        if self.semantics.language.variables_are_cells() {
            Value::Loc(self.newref(value))
        } else {
            value
        }
    }

    #[inline(always)]
    pub fn extend(&mut self, names: &[Name], values: &[Value], env: Env) -> Env {
        let extended = self
            .semantics
            .env_repr
            .extend(&mut self.heap, names, values, env);
        if !names.is_empty() {
            self.record(|| Event::Bind(extended));
        }
        extended
    }

    /// `apply-env`. A name that `env` does not bind is looked for at the top level.
    #[inline(always)]
    pub fn lookup(&self, env: Env, name: Name) -> Option<Found> {
        let found = self.semantics.env_repr.apply(&self.heap, env, name);
        found.or_else(|| Some((self.global(name)?, self.initial)))
    }

    /// Charges the run for work that is worth `effort` ordinary steps.
    pub fn spend(&mut self, effort: usize) {
        self.effort_left = self.effort_left.saturating_sub(effort as u64);
    }

    pub fn empty_env(&mut self) -> Env {
        self.semantics.env_repr.empty(&mut self.heap)
    }

    pub fn lookup_at(&self, env: Env, address: u32) -> Option<Found> {
        self.semantics
            .env_repr
            .apply_at(&self.heap, env, address as usize)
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
        let bindings = self.frames(env).flat_map(|(_, frame)| frame.bindings);
        let local = bindings.map(|(name, _)| name);
        local.chain(self.top_level.defined.iter().rev().copied())
    }

    /// Notes what the current step did. The event is made only if somebody is watching.
    #[inline(always)]
    pub fn record(&mut self, event: impl FnOnce() -> Event) {
        if let Some(events) = &mut self.events {
            events.push(event());
        }
    }
}
