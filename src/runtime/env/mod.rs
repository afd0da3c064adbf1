//! Environments: one interface, and a file for each representation of it.
//!
//! ```text
//! (apply-env (empty-env) var)                = no binding
//! (apply-env (extend-env var val env) var)   = val
//! (apply-env (extend-env var1 val env) var2) = (apply-env env var2), where var1 is not var2
//! ```
//!
//! `extend-env-rec` is `extend` with [`Value::Unclosed`] procedures. `apply` says in which
//! environment it found a name, and that is the one to close such a procedure over.

#[cfg(test)]
mod laws;

use smallvec::SmallVec;

use super::{Handle, Heap, Value};
use crate::text::Name;
use crate::text::choice::choice;

/// An environment, which only its representation can look into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Env(Handle);

impl Env {
    /// For the representations whose empty environment is the empty list.
    const NIL: Env = Env(Handle(0));

    /// The environment as the heap knows it.
    #[inline(always)]
    pub fn value(self) -> Value {
        if self == Env::NIL { Value::Nil } else { Value::Object(self.0) }
    }

    fn of(value: Value) -> Env {
        value.handle().map_or(Env::NIL, Env)
    }
}

/// The bindings made together, and the environment that they extend.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub bindings: SmallVec<[(Name, Value); 4]>,
    pub parent: Env,
}

impl Frame {
    pub fn get(&self, name: Name) -> Option<Value> {
        self.bindings.iter().find(|binding| binding.0 == name).map(|binding| binding.1)
    }

    pub fn is_recursive(&self) -> bool {
        matches!(self.bindings.first(), Some((_, Value::Unclosed(_))))
    }

    /// The names and the values, each as the inside of a list.
    fn columns(&self, show: Show) -> (String, String) {
        let names: Vec<_> = self.bindings.iter().map(|binding| binding.0.text()).collect();
        let values: Vec<_> = self.bindings.iter().map(|binding| show(binding.1)).collect();
        (names.join(" "), values.join(" "))
    }
}

/// What a name denotes, and the environment whose newest frame says so.
pub type Found = (Value, Env);

/// Writes a value for [`Representation::show`].
pub type Show<'a> = &'a dyn Fn(Value) -> String;

trait Representation {
    fn empty(heap: &mut Heap) -> Env;

    /// `names` is never empty, and as long as `values`.
    fn extend(heap: &mut Heap, names: &[Name], values: &[Value], env: Env) -> Env;

    fn apply(heap: &Heap, env: Env, name: Name) -> Option<Found>;

    /// The newest frame; the empty environment has none.
    fn frame(heap: &Heap, env: Env) -> Option<Frame>;

    /// The structure, as Scheme would print the lecture's version of it.
    fn show(heap: &Heap, env: Env, show: Show) -> String;

    /// `apply-nameless-env`: the binding that has `address` newer ones before it.
    fn apply_at(heap: &Heap, mut env: Env, mut address: usize) -> Option<Found> {
        loop {
            let frame = Self::frame(heap, env)?;
            if let Some(&(_, value)) = frame.bindings.get(address) {
                return Some((value, env));
            }
            (env, address) = (frame.parent, address - frame.bindings.len());
        }
    }

    fn frames(heap: &Heap, env: Env) -> impl Iterator<Item = Frame> {
        std::iter::successors(Self::frame(heap, env), |frame| Self::frame(heap, frame.parent))
    }
}

/// One binding, in the representations that hold them one by one.
#[derive(Clone, Copy)]
struct Link {
    name: Name,
    value: Value,
    /// The next link is of the same frame.
    joined: bool,
    rest: Env,
}

impl Link {
    /// Adds a frame link by link, the last binding first.
    fn extend(names: &[Name], values: &[Value], env: Env, mut add: impl FnMut(Link) -> Env) -> Env {
        let bindings = names.iter().zip(values);
        bindings.rfold(env, |rest, (&name, &value)| {
            add(Link { name, value, joined: rest != env, rest })
        })
    }

    fn apply(env: Env, name: Name, first: impl Fn(Env) -> Option<Link>) -> Option<Found> {
        let (mut home, mut link) = (env, first(env)?);
        while link.name != name {
            home = if link.joined { home } else { link.rest };
            link = first(link.rest)?;
        }
        Some((link.value, home))
    }

    fn frame(env: Env, first: impl Fn(Env) -> Option<Link>) -> Option<Frame> {
        let mut frame = Frame { bindings: SmallVec::new(), parent: env };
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
    fn symbol(self) -> Value {
        if self.joined { Value::Joined(self.name) } else { Value::Symbol(self.name) }
    }

    fn from_items(symbol: Value, value: Value, rest: Value) -> Option<Link> {
        let (Value::Symbol(name) | Value::Joined(name)) = symbol else { return None };
        Some(Link { name, value, joined: symbol == Value::Joined(name), rest: Env::of(rest) })
    }
}

/// Declares the modules, the setting that picks one, and the calls that go to the one picked.
macro_rules! representations {
    ($($module:ident :: $name:ident = $text:literal,)+) => {
        $(mod $module;)+

        choice! { pub enum EnvRepr { $($name = $text),+ } }

        impl EnvRepr {
            pub fn empty(self, heap: &mut Heap) -> Env {
                match self { $(Self::$name => $module::$name::empty(heap)),+ }
            }

            #[inline(always)]
            pub fn extend(self, heap: &mut Heap, names: &[Name], values: &[Value], env: Env) -> Env {
                match self {
                    _ if names.is_empty() => env,
                    $(Self::$name => $module::$name::extend(heap, names, values, env)),+
                }
            }

            #[inline(always)]
            pub fn apply(self, heap: &Heap, env: Env, name: Name) -> Option<Found> {
                $(if self == Self::$name { return $module::$name::apply(heap, env, name); })+
                None
            }

            pub fn apply_at(self, heap: &Heap, env: Env, address: usize) -> Option<Found> {
                match self { $(Self::$name => $module::$name::apply_at(heap, env, address)),+ }
            }

            pub fn frame(self, heap: &Heap, env: Env) -> Option<Frame> {
                match self { $(Self::$name => $module::$name::frame(heap, env)),+ }
            }

            pub fn show(self, heap: &Heap, env: Env, show: Show) -> String {
                match self { $(Self::$name => $module::$name::show(heap, env, show)),+ }
            }
        }
    };
}

representations! {
    ribcage::Ribcage = "ribcage",
    alist::Alist = "alist",
    tagged::Tagged = "tagged",
    ast::Ast = "ast",
    procedural::Procedural = "procedural",
}
