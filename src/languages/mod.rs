//! TODO

pub mod faults;
pub mod hints;
pub mod microjava;
pub mod scheme;
pub mod stack;
pub mod translate;
pub mod types;
