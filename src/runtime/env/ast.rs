//! An abstract syntax tree: a record for each constructor, as `define-datatype` makes them.

use std::rc::Rc;

use super::representation::{EnvFrame, Found, Representation, Show};
use crate::runtime::{Env, Heap, Native, Object, Value};
use crate::support::Name;

pub struct Ast;

enum EnvRecord {
    Empty,
    Extended {
        syms: Box<[Name]>,
        vals: Box<[Value]>,
        env: Env,
    },
}

impl Native for EnvRecord {
    fn holds(&self) -> Vec<Value> {
        match self {
            EnvRecord::Empty => Vec::new(),
            EnvRecord::Extended { vals, env, .. } => [&[env.value()], &vals[..]].concat(),
        }
    }
}

impl Representation for Ast {
    fn empty(heap: &mut Heap) -> Env {
        Env(heap.add(Object::Native(Rc::new(EnvRecord::Empty))))
    }

    #[inline(never)]
    fn extend(heap: &mut Heap, names: &[Name], values: &[Value], env: Env) -> Env {
        heap.charge(size_of_val(names) + size_of_val(values));
        let record = EnvRecord::Extended {
            syms: names.into(),
            vals: values.into(),
            env,
        };
        Env(heap.add(Object::Native(Rc::new(record))))
    }

    #[inline(never)]
    fn apply(heap: &Heap, mut home: Env, name: Name) -> Option<Found> {
        while let EnvRecord::Extended { syms, vals, env } = heap.native(home.value())? {
            match syms.iter().position(|&sym| sym == name) {
                Some(position) => return Some((vals[position], home)),
                None => home = *env,
            }
        }
        None
    }

    fn frame(heap: &Heap, env: Env) -> Option<EnvFrame> {
        let EnvRecord::Extended { syms, vals, env } = heap.native(env.value())? else {
            return None;
        };
        let bindings = syms.iter().copied().zip(vals.iter().copied()).collect();
        Some(EnvFrame {
            bindings,
            parent: *env,
        })
    }

    fn show(heap: &Heap, env: Env, show: Show) -> String {
        let head = |frame: EnvFrame| {
            let (syms, vals) = frame.columns(show);
            let kind = if frame.is_recursive() {
                "recursively-extended"
            } else {
                "extended"
            };
            format!("#(struct:{kind}-env-record ({syms}) ({vals}) ")
        };
        let heads: Vec<_> = Self::frames(heap, env).map(head).collect();
        format!(
            "{}#(struct:empty-env-record){}",
            heads.concat(),
            ")".repeat(heads.len())
        )
    }
}
