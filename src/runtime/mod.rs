//! What programs compute with: values, the heap that holds them, environments and primitives.
//!
//! - `value` lists the values, and `heap` holds those that are larger than a word.
//! - `env` is the environment's interface, with a file for each representation.
//! - `procedure` has the two representations of a procedure, and `store` has the cells.
//! - `world` gathers all that outlasts one evaluation. `top_level` holds its definitions, `collect`
//!   frees its garbage, and `migrate` rebuilds it when a representation is changed.
//! - `semantics` holds the settings that give a program its meaning.
//! - `primitive` names the primitives, `primitives` applies them, and `equal` compares values.
//! - `constant` makes the values of constants, and `print` writes values as text.
//! - `fault` lists the ways in which a run gets stuck, and `event` what a step can be seen to do.
//! - `dynamic` speeds up a lookup under dynamic scope.
//! - `module`, `method`, `items` and `scheme` hold the values that only some languages have:
//!   modules, the environments of methods, Java's arrays and Scheme's tables.

mod collect;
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
mod top_level;
mod value;
mod world;

pub use env::EnvRepr;
pub use event::{Event, Site};
pub use fault::{Blocked, Fault, Outcome, Wanted};
pub use heap::Heap;
pub use primitive::Primitive;
pub use scheme::console::Console;
pub use scheme::manner::Manner;
pub use scheme::state::InRacket;
pub use semantics::{ProcRepr, Scope, Semantics};
pub use value::{Closure, Env, Handle, Native, Object, Record, Scalar, Value};
pub use world::World;
