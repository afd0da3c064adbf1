//! What every representation provides, and what several of them share.

use smallvec::SmallVec;

use crate::runtime::{Env, Heap, Value};
use crate::support::{Name, NameKind};

/// The bindings made together, and the environment that they extend.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EnvFrame {
    pub bindings: SmallVec<[(Name, Value); 4]>,
    pub parent: Env,
}

impl EnvFrame {
    pub fn get(&self, name: Name) -> Option<Value> {
        let &(_, value) = self.bindings.iter().find(|(own, _)| *own == name)?;
        Some(value)
    }

    /// Whether a derived form made it, for names that the user cannot see.
    pub fn is_temporary(&self) -> bool {
        self.bindings
            .iter()
            .all(|(name, _)| name.kind() == NameKind::Temporary)
    }

    pub fn is_recursive(&self) -> bool {
        matches!(self.bindings.first(), Some((_, Value::Unclosed(_))))
    }

    /// The names and the values, each as the inside of a list.
    pub(super) fn columns(&self, show: Show) -> (String, String) {
        let names: Vec<_> = self.bindings.iter().map(|(name, _)| name.text()).collect();
        let values: Vec<_> = self
            .bindings
            .iter()
            .map(|&(_, value)| show(value))
            .collect();
        (names.join(" "), values.join(" "))
    }
}

/// What a name denotes, and the environment whose newest frame binds it.
pub type Found = (Value, Env);

/// Writes a value for [`Representation::show`].
pub type Show<'a> = &'a dyn Fn(Value) -> String;

pub trait Representation {
    fn empty(heap: &mut Heap) -> Env;

    /// `names` is never empty, and as long as `values`.
    fn extend(heap: &mut Heap, names: &[Name], values: &[Value], env: Env) -> Env;

    fn apply(heap: &Heap, env: Env, name: Name) -> Option<Found>;

    /// The newest frame; the empty environment has none.
    fn frame(heap: &Heap, env: Env) -> Option<EnvFrame>;

    /// The structure, as Scheme would print the lecture's version of it.
    fn show(heap: &Heap, env: Env, show: Show) -> String;

    /// `apply-nameless-env`: the binding that has `address` newer ones before it.
    fn apply_at(heap: &Heap, mut env: Env, mut address: usize) -> Option<Found> {
        loop {
            let frame = Self::frame(heap, env)?;
            if let Some(&(_, value)) = frame.bindings.get(address) {
                return Some((value, env));
            }
            env = frame.parent;
            address -= frame.bindings.len();
        }
    }

    fn frames(heap: &Heap, env: Env) -> impl Iterator<Item = EnvFrame> {
        std::iter::successors(Self::frame(heap, env), |frame| {
            Self::frame(heap, frame.parent)
        })
    }
}

/// One binding, in the representations that hold them one by one.
#[derive(Clone, Copy)]
pub struct EnvLink {
    pub name: Name,
    pub value: Value,
    /// The next link is of the same frame.
    pub joined: bool,
    pub rest: Env,
}

impl EnvLink {
    /// Adds a frame link by link, the last binding first.
    pub fn extend(
        names: &[Name],
        values: &[Value],
        env: Env,
        mut add: impl FnMut(EnvLink) -> Env,
    ) -> Env {
        let bindings = names.iter().zip(values);
        bindings.rfold(env, |rest, (&name, &value)| {
            add(EnvLink {
                name,
                value,
                joined: rest != env,
                rest,
            })
        })
    }

    pub fn apply(env: Env, name: Name, first: impl Fn(Env) -> Option<EnvLink>) -> Option<Found> {
        let mut home = env;
        let mut link = first(env)?;
        while link.name != name {
            home = if link.joined { home } else { link.rest };
            link = first(link.rest)?;
        }
        Some((link.value, home))
    }

    pub fn frame(env: Env, first: impl Fn(Env) -> Option<EnvLink>) -> Option<EnvFrame> {
        let mut frame = EnvFrame {
            bindings: SmallVec::new(),
            parent: env,
        };
        loop {
            let link = first(frame.parent)?;
            frame.bindings.push((link.name, link.value));
            frame.parent = link.rest;
            if !link.joined {
                return Some(frame);
            }
        }
    }

    /// The name as an item of a list.
    pub fn symbol(self) -> Value {
        if self.joined {
            Value::Joined(self.name)
        } else {
            Value::Symbol(self.name)
        }
    }

    pub fn from_items(symbol: Value, value: Value, rest: Value) -> Option<EnvLink> {
        let (Value::Symbol(name) | Value::Joined(name)) = symbol else {
            return None;
        };
        Some(EnvLink {
            name,
            value,
            joined: symbol == Value::Joined(name),
            rest: Env::of(rest),
        })
    }
}
