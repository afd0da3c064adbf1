//! What programs compute with: values, the heap that holds them, environments and primitives.

mod console;
mod constant;
mod dynamic;
pub mod env;
mod equal;
mod event;
mod exceptions;
mod fault;
mod hash;
mod heap;
mod items;
mod manner;
mod method;
mod migrate;
mod module;
mod primitive;
pub mod primitives;
pub mod print;
mod print_style;
mod procedure;
mod semantics;
mod store;
mod value;
mod world;

pub use console::Console;
pub use env::EnvRepr;
pub use event::{Event, Site};
pub use fault::{Blocked, Fault, Outcome, Wanted};
pub use heap::Heap;
pub use manner::Manner;
pub use primitive::Primitive;
pub use semantics::{ProcRepr, Scope, Semantics};
pub use value::{Closure, Env, Handle, Native, Object, Record, Scalar, Value};
pub use world::World;
