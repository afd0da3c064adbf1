//! Rebuilds the bindings when a setting changes how they are represented.

use std::collections::HashMap;

use super::{Closure, Env, Handle, Object, Semantics, Value, World};
use crate::support::Limit;

impl World {
    /// Rebuilds every environment and procedure as `semantics` would have made it. Variables gain
    /// or lose their cells if the language says so.
    pub fn migrate(&mut self, semantics: Semantics) -> Result<(), Limit> {
        let old = self.semantics;
        let recell = old.language.variables_are_cells() != semantics.language.variables_are_cells();
        let has_new_start = old.language.has_modules() != semantics.language.has_modules();
        if !recell
            && !has_new_start
            && (old.env_repr, old.proc_repr) == (semantics.env_repr, semantics.proc_repr)
        {
            self.semantics = semantics;
            return Ok(());
        }
        self.collect(std::iter::empty(), 0, false)?;
        self.heap
            .reserve(self.heap.extent(), self.heap.bytes() * 4)?;
        let closure = |(handle, _)| Some((handle, self.closure(Value::Object(handle))?));
        let closures: Vec<(Handle, Closure)> = self.heap.iter().filter_map(closure).collect();
        let thunks: Vec<_> = self
            .heap
            .iter()
            .filter_map(|(cell, _)| self.thunk_in(cell))
            .collect();
        let first_new = self.next_location;

        self.semantics = semantics;
        let mut rebuilder = Rebuilder {
            old,
            recell,
            rebuilt: HashMap::new(),
        };
        if has_new_start {
            rebuilder.rebuilt.insert(self.initial, self.init_env());
        }
        self.initial = rebuilder.rebuild(self, self.initial);
        self.prompt = rebuilder.rebuild(self, self.prompt);
        for (handle, Closure { exp, env }) in closures {
            let closure = Closure {
                exp,
                env: rebuilder.rebuild(self, env),
            };
            self.heap[handle] = semantics.proc_repr.procedure(closure);
        }
        for thunk in thunks {
            if let Some(closure) = self.closure(Value::Object(thunk)) {
                self.heap[thunk] = Object::Closure(closure);
            }
        }
        self.collect(std::iter::empty(), 0, false)?;
        if recell {
            self.renumber(first_new);
        }
        Ok(())
    }

    fn thunk_in(&self, cell: Handle) -> Option<Handle> {
        if let Value::Thunk(thunk) = self.peek(cell) {
            Some(thunk)
        } else {
            None
        }
    }

    /// Numbers the cells again from 0. Those from `first_new` on come first, so `i v x` are 0 1 2.
    fn renumber(&mut self, first_new: u64) {
        let numbered = |(cell, object): (Handle, &Object)| Some((cell, object.location()?));
        let mut cells: Vec<_> = self.heap.iter().filter_map(numbered).collect();
        cells.sort_by_key(|&(_, location)| (location < first_new, location));
        self.next_location = 0;
        for (cell, _) in cells {
            self.heap[cell] = Object::Cell {
                value: self.peek(cell),
                location: Some(self.next_location()),
            };
        }
        self.first_location = self.next_location;
    }
}

struct Rebuilder {
    old: Semantics,
    recell: bool,
    /// What was shared stays shared.
    rebuilt: HashMap<Env, Env>,
}

impl Rebuilder {
    fn rebuild(&mut self, world: &mut World, mut env: Env) -> Env {
        let mut frames = Vec::new();
        while !self.rebuilt.contains_key(&env) {
            match self.old.env_repr.frame(&world.heap, env) {
                Some(frame) => frames.push((std::mem::replace(&mut env, frame.parent), frame)),
                None => {
                    self.rebuilt
                        .insert(env, world.semantics.env_repr.empty(&mut world.heap));
                }
            }
        }
        frames
            .into_iter()
            .rfold(self.rebuilt[&env], |parent, (old, frame)| {
                let binding = |(name, denoted)| (name, self.denoted(world, denoted));
                let (names, values): (Vec<_>, Vec<_>) =
                    frame.bindings.into_iter().map(binding).unzip();
                let new = world.extend(&names, &values, parent);
                self.rebuilt.insert(old, new);
                new
            })
    }

    fn denoted(&self, world: &mut World, denoted: Value) -> Value {
        match world.contents(denoted) {
            Value::Unclosed(_) | Value::Thunk(_) => denoted,
            value if self.recell => world.denote(value),
            _ => denoted,
        }
    }
}
