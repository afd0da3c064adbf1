//! A list of ribs, each with its names beside its values: `(((d x) (6 7)) ((y) (8)))`.
//!
//! A rib of up to two names is a single object, which makes this the fastest representation. A
//! longer rib is a chain of such objects, each but the last marked as `joined` to the next.

use super::representation::{EnvFrame, Found, Representation, Show};
use crate::runtime::{Env, Heap, Object, Value};
use crate::support::Name;

pub struct Ribcage;

impl Representation for Ribcage {
    fn empty(_: &mut Heap) -> Env {
        Env::NIL
    }

    #[inline(always)]
    fn extend(heap: &mut Heap, names: &[Name], values: &[Value], env: Env) -> Env {
        // The chain is built from its end, where an odd name is left alone in its object.
        let mut rest = env;
        let mut end = names.len();
        if end % 2 == 1 {
            end -= 1;
            let names = [names[end], Name::NONE];
            let values = [values[end], Value::Void];
            rest = Env(heap.add_small(|| Object::Rib {
                names,
                values,
                rest,
                joined: false,
            }));
        }
        while end > 0 {
            end -= 2;
            let names = [names[end], names[end + 1]];
            let values = [values[end], values[end + 1]];
            rest = Env(heap.add_small(|| Object::Rib {
                names,
                values,
                rest,
                joined: rest != env,
            }));
        }
        rest
    }

    #[inline(always)]
    fn apply(heap: &Heap, mut env: Env, name: Name) -> Option<Found> {
        let mut home = env;
        while let Object::Rib {
            names,
            values,
            rest,
            joined,
        } = &heap[env.0]
        {
            if names[0] == name {
                return Some((values[0], home));
            }
            if names[1] == name {
                return Some((values[1], home));
            }
            env = *rest;
            if !joined {
                home = env;
            }
        }
        None
    }

    fn frame(heap: &Heap, env: Env) -> Option<EnvFrame> {
        let mut frame = EnvFrame {
            bindings: Default::default(),
            parent: env,
        };
        while let Object::Rib {
            names,
            values,
            rest,
            joined,
        } = heap[frame.parent.0]
        {
            frame.bindings.push((names[0], values[0]));
            if names[1] != Name::NONE {
                frame.bindings.push((names[1], values[1]));
            }
            frame.parent = rest;
            if !joined {
                return Some(frame);
            }
        }
        None
    }

    fn show(heap: &Heap, env: Env, show: Show) -> String {
        let rib = |frame: EnvFrame| {
            let (names, values) = frame.columns(show);
            format!("(({names}) ({values}))")
        };
        format!(
            "({})",
            Self::frames(heap, env)
                .map(rib)
                .collect::<Vec<_>>()
                .join(" ")
        )
    }
}
