//! Lexical addresses in the ribcage, with which a run that nobody watches looks no name up.

use crate::runtime::{Env, Heap, Object, Value};
use crate::text::Name;

/// Twice the number of ribs to pass, and 1 more for the second name of a rib.
#[derive(Clone, Copy, Debug)]
pub struct Address(u32);

impl Heap {
    /// Where the first binding is that is `wanted`, given its position and its name.
    pub fn address(&self, mut env: Env, wanted: impl Fn(u32, Name) -> bool) -> Option<Address> {
        let (mut address, mut position) = (0, 0);
        while let Object::Rib { names, rest, .. } = self[env.0] {
            for name in names {
                if name != Name::NONE && wanted(position, name) {
                    return Some(Address(address));
                }
                (address, position) = (address + 1, position + u32::from(name != Name::NONE));
            }
            env = rest;
        }
        None
    }

    /// What is at `address`, and the rib that holds it.
    #[inline(always)]
    pub fn at(&self, mut env: Env, Address(mut address): Address) -> Option<(Value, Env)> {
        loop {
            let Object::Rib { values, rest, .. } = &self[env.0] else { return None };
            if address < 2 {
                return Some((values[address as usize], env));
            }
            (env, address) = (*rest, address - 2);
        }
    }

    /// `extend-env` for one name or two.
    #[inline(always)]
    pub fn rib(&mut self, names: [Name; 2], values: [Value; 2], rest: Env) -> Env {
        Env(self.add(Object::Rib { names, values, rest, joined: false }))
    }
}
