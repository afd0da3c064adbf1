//! Lexical addresses in the ribcage, with which a run that nobody watches looks no name up.

use crate::runtime::{Env, Heap, Object, Value};
use crate::support::Name;

/// Twice the number of ribs to skip, plus 1 for the second name of a rib.
#[derive(Clone, Copy, Debug)]
pub struct Address(u32);

/// The nearest ribs of one environment, side by side, for a loop that would walk them each time round.
pub struct Display {
    env: Env,
    values: [Value; 16],
}

impl Display {
    pub fn new() -> Display {
        Display {
            env: Env::NIL,
            values: [Value::Void; 16],
        }
    }

    /// Records the nearest ribs of `env`. The record is valid until the next collection.
    #[inline(always)]
    pub fn show(&mut self, heap: &Heap, mut env: Env) {
        if std::mem::replace(&mut self.env, env) == env {
            return;
        }
        for pair in self.values.as_chunks_mut().0 {
            let Object::Rib { values, rest, .. } = heap[env.0] else {
                return;
            };
            *pair = values;
            env = rest;
        }
    }

    /// What is at `address` in `env`. That takes no walk if `env` is the one recorded.
    #[inline(always)]
    pub fn at(&self, heap: &Heap, env: Env, address: Address) -> Option<Value> {
        match self.values.get(address.0 as usize) {
            Some(&value) if env == self.env => Some(value),
            _ => Some(heap.at(env, address)?.0),
        }
    }
}

impl Heap {
    /// Where the first binding is that is `wanted`, given its position and its name.
    pub fn address(&self, mut env: Env, wanted: impl Fn(u32, Name) -> bool) -> Option<Address> {
        let mut address = 0;
        let mut position = 0;
        while let Object::Rib { names, rest, .. } = self[env.0] {
            for name in names {
                if name != Name::NONE && wanted(position, name) {
                    return Some(Address(address));
                }
                address += 1;
                if name != Name::NONE {
                    position += 1;
                }
            }
            env = rest;
        }
        None
    }

    /// What is at `address`, and the rib that holds it.
    #[inline(always)]
    pub fn at(&self, mut env: Env, Address(mut address): Address) -> Option<(Value, Env)> {
        loop {
            let Object::Rib { values, rest, .. } = &self[env.0] else {
                return None;
            };
            if address < 2 {
                return Some((values[address as usize], env));
            }
            env = *rest;
            address -= 2;
        }
    }

    /// What `name` denotes, if one of the first few ribs binds it.
    #[inline(always)]
    pub fn near(&self, mut env: Env, name: Name) -> Option<Value> {
        for _ in 0..8 {
            let Object::Rib {
                names,
                values,
                rest,
                ..
            } = &self[env.0]
            else {
                return None;
            };
            if let Some(position) = names.iter().position(|&own| own == name) {
                return Some(values[position]);
            }
            env = *rest;
        }
        None
    }

    /// `extend-env` for one name or two.
    #[inline(always)]
    pub fn rib(&mut self, names: [Name; 2], values: [Value; 2], rest: Env) -> Env {
        Env(self.add_small(|| Object::Rib {
            names,
            values,
            rest,
            joined: false,
        }))
    }
}
