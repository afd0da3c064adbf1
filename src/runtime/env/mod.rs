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
//!
//! - `representation` says what every representation provides.
//! - `ribcage`, `alist`, `tagged`, `ast` and `procedural` are the five representations.
//! - `address` reaches into the ribcage by lexical address, for a run that nobody watches.
//! - `laws` tests the three equations on each representation.

mod address;
mod alist;
mod ast;
#[cfg(test)]
mod laws;
mod procedural;
mod representation;
mod ribcage;
mod tagged;

pub use address::{Address, Display};
use representation::Representation;
pub use representation::{EnvFrame, Found, Show};

use super::{Env, Heap, Value};
use crate::support::Name;
use crate::support::choice::choice;

/// Declares the setting that picks a representation, and the calls that go to the one picked.
macro_rules! representations {
    ($($module:ident :: $name:ident = $text:literal,)+) => {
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

            pub fn frame(self, heap: &Heap, env: Env) -> Option<EnvFrame> {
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
