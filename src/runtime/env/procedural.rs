//! An environment as what it does: a closure for each observer, with no data behind them.

use std::rc::Rc;

use super::representation::{EnvFrame, EnvLink, Found, Representation, Show};
use crate::runtime::{Env, Heap, Native, Object, Value};
use crate::support::Name;

pub struct Procedural;

struct Observers {
    apply: Box<dyn Fn(Name) -> Bounce>,
    /// The newest binding, for listing frames.
    first: Box<dyn Fn() -> Option<EnvLink>>,
}

/// Rust has no tail calls, so a closure returns the call of `apply-env` that it would make.
enum Bounce {
    Bound(Value),
    Ask { saved_env: Env, same_frame: bool },
    Unbound,
}

impl Native for Observers {
    fn holds(&self) -> Vec<Value> {
        (self.first)().map_or_else(Vec::new, |link| vec![link.rest.value(), link.value])
    }
}

fn env(
    heap: &mut Heap,
    apply: impl Fn(Name) -> Bounce + 'static,
    first: impl Fn() -> Option<EnvLink> + 'static,
) -> Env {
    Env(heap.add(Object::Native(Rc::new(Observers {
        apply: Box::new(apply),
        first: Box::new(first),
    }))))
}

impl Representation for Procedural {
    fn empty(heap: &mut Heap) -> Env {
        env(heap, |_| Bounce::Unbound, || None)
    }

    // (extend-env var val env)
    //   = (lambda (search-var) (if (eqv? search-var var) val (apply-env env search-var)))
    #[inline(never)]
    fn extend(heap: &mut Heap, names: &[Name], values: &[Value], saved_env: Env) -> Env {
        EnvLink::extend(names, values, saved_env, |link| {
            let apply = move |search_var| {
                if search_var == link.name {
                    Bounce::Bound(link.value)
                } else {
                    Bounce::Ask {
                        saved_env: link.rest,
                        same_frame: link.joined,
                    }
                }
            };
            env(heap, apply, move || Some(link))
        })
    }

    // (apply-env env search-var) = (env search-var)
    #[inline(never)]
    fn apply(heap: &Heap, mut env: Env, search_var: Name) -> Option<Found> {
        let mut home = env;
        loop {
            match (heap.native::<Observers>(env.value())?.apply)(search_var) {
                Bounce::Bound(value) => return Some((value, home)),
                Bounce::Ask {
                    saved_env,
                    same_frame,
                } => {
                    env = saved_env;
                    home = if same_frame { home } else { saved_env };
                }
                Bounce::Unbound => return None,
            }
        }
    }

    fn frame(heap: &Heap, env: Env) -> Option<EnvFrame> {
        EnvLink::frame(env, |env| (heap.native::<Observers>(env.value())?.first)())
    }

    fn show(_: &Heap, _: Env, _: Show) -> String {
        "#<procedure>".into()
    }
}
