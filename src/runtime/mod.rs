//! What programs compute with: values, the heap that holds them, environments and primitives.

mod constant;
mod dynamic;
pub mod env;
mod equal;
mod fault;
mod heap;
mod lists;
mod migrate;
pub mod primitives;
pub mod print;
mod procedure;
mod store;
mod value;
mod world;

pub use env::{Env, EnvRepr};
pub use fault::{Fault, Outcome, Wanted};
pub use heap::Heap;
pub use procedure::ProcRepr;
pub use store::{Event, Site};
pub use value::{Closure, Handle, Host, Object, Value};
pub use world::{Scope, Semantics, World};
