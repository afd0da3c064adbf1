//! An abstract syntax tree: a record for each constructor, as `define-datatype` makes them.

use std::rc::Rc;

use super::representation::{Found, Frame, Representation, Show};
use crate::runtime::{Env, Heap, Native, Object, Value};
use crate::text::Name;

pub struct Ast;

enum Record {
    Empty,
    Extended { syms: Box<[Name]>, vals: Box<[Value]>, env: Env },
}

impl Native for Record {
    fn holds(&self) -> Vec<Value> {
        match self {
            Record::Empty => Vec::new(),
            Record::Extended { vals, env, .. } => [&[env.value()], &vals[..]].concat(),
        }
    }
}

impl Representation for Ast {
    fn empty(heap: &mut Heap) -> Env {
        Env(heap.add(Object::Native(Rc::new(Record::Empty))))
    }

    #[inline(never)]
    fn extend(heap: &mut Heap, names: &[Name], values: &[Value], env: Env) -> Env {
        heap.charge(size_of_val(names) + size_of_val(values));
        Env(heap.add(Object::Native(Rc::new(Record::Extended {
            syms: names.into(),
            vals: values.into(),
            env,
        }))))
    }

    #[inline(never)]
    fn apply(heap: &Heap, mut home: Env, name: Name) -> Option<Found> {
        while let Record::Extended { syms, vals, env } = heap.native(home.value())? {
            match syms.iter().position(|&sym| sym == name) {
                Some(position) => return Some((vals[position], home)),
                None => home = *env,
            }
        }
        None
    }

    fn frame(heap: &Heap, env: Env) -> Option<Frame> {
        let Record::Extended { syms, vals, env } = heap.native(env.value())? else { return None };
        Some(Frame {
            bindings: syms.iter().copied().zip(vals.iter().copied()).collect(),
            parent: *env,
        })
    }

    fn show(heap: &Heap, env: Env, show: Show) -> String {
        let head = |frame: Frame| {
            let (syms, vals) = frame.columns(show);
            let kind = if frame.is_recursive() { "recursively-extended" } else { "extended" };
            format!("#(struct:{kind}-env-record ({syms}) ({vals}) ")
        };
        let heads: Vec<_> = Self::frames(heap, env).map(head).collect();
        format!("{}#(struct:empty-env-record){}", heads.concat(), ")".repeat(heads.len()))
    }
}
