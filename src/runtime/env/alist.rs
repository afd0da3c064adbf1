//! An association list, made of real pairs: `((d . 6) (x . 7) (y . 8))`.

use super::representation::{EnvFrame, EnvLink, Found, Representation, Show};
use crate::runtime::{Env, Heap, Value};
use crate::support::Name;

pub struct Alist;

fn first(heap: &Heap, env: Env) -> Option<EnvLink> {
    let (binding, rest) = heap.pair(env.value())?;
    let (symbol, value) = heap.pair(binding)?;
    EnvLink::from_items(symbol, value, rest)
}

impl Representation for Alist {
    fn empty(_: &mut Heap) -> Env {
        Env::NIL
    }

    // (extend-env var val env) = (cons (cons var val) env)
    #[inline(never)]
    fn extend(heap: &mut Heap, names: &[Name], values: &[Value], env: Env) -> Env {
        EnvLink::extend(names, values, env, |link| {
            let binding = heap.cons(link.symbol(), link.value);
            Env::of(heap.cons(binding, link.rest.value()))
        })
    }

    #[inline(never)]
    fn apply(heap: &Heap, env: Env, name: Name) -> Option<Found> {
        EnvLink::apply(env, name, |env| first(heap, env))
    }

    fn frame(heap: &Heap, env: Env) -> Option<EnvFrame> {
        EnvLink::frame(env, |env| first(heap, env))
    }

    fn show(heap: &Heap, env: Env, show: Show) -> String {
        let bindings = Self::frames(heap, env).flat_map(|frame| frame.bindings);
        let pairs: Vec<_> = bindings
            .map(|(name, value)| format!("({name} . {})", show(value)))
            .collect();
        format!("({})", pairs.join(" "))
    }
}
