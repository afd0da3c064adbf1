//! What programs compute with: values, the heap that holds them, environments and primitives.

mod constant;
mod dynamic;
pub mod env;
mod equal;
mod event;
mod fault;
mod heap;
mod items;
mod method;
mod migrate;
mod module;
mod primitive;
pub mod primitives;
pub mod print;
mod procedure;
pub mod scheme;
mod semantics;
mod store;
mod value;
mod world;

pub use env::EnvRepr;
pub use event::{Event, Site};
pub use fault::{Blocked, Fault, Outcome, Wanted};
pub use heap::Heap;
pub use primitive::Primitive;
pub use scheme::console::Console;
pub use scheme::manner::Manner;
pub use semantics::{ProcRepr, Scope, Semantics};
pub use value::{Closure, Env, Handle, Native, Object, Record, Scalar, Value};
pub use world::World;
