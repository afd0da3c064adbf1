//! Lists that name the constructor which made them: `(extend-env d 6 (empty-env))`.

use super::representation::{EnvFrame, EnvLink, Found, Representation, Show};
use crate::runtime::{Env, Heap, Value};
use crate::support::Name;

pub struct Tagged;

fn tag(value: Value) -> Name {
    if let Value::Unclosed(_) = value {
        Name::EXTEND_ENV_REC
    } else {
        Name::EXTEND_ENV
    }
}

fn first(heap: &Heap, env: Env) -> Option<EnvLink> {
    let (tag, fields) = heap.pair(env.value())?;
    if tag == Value::Symbol(Name::EMPTY_ENV) {
        return None;
    }
    let (symbol, fields) = heap.pair(fields)?;
    let (value, fields) = heap.pair(fields)?;
    EnvLink::from_items(symbol, value, heap.car(fields)?)
}

impl Representation for Tagged {
    fn empty(heap: &mut Heap) -> Env {
        Env::of(heap.cons(Value::Symbol(Name::EMPTY_ENV), Value::Nil))
    }

    // (extend-env var val env) = (list 'extend-env var val env)
    #[inline(never)]
    fn extend(heap: &mut Heap, names: &[Name], values: &[Value], env: Env) -> Env {
        EnvLink::extend(names, values, env, |link| {
            let items = [
                Value::Symbol(tag(link.value)),
                link.symbol(),
                link.value,
                link.rest.value(),
            ];
            Env::of(heap.list(&items, Value::Nil))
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
        let heads: Vec<_> = bindings
            .map(|(name, value)| format!("({} {name} {} ", tag(value), show(value)))
            .collect();
        format!(
            "{}({}){}",
            heads.concat(),
            Name::EMPTY_ENV,
            ")".repeat(heads.len())
        )
    }
}
