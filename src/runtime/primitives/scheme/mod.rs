//! The primitives that only Scheme has, in one file for each kind of value.

mod ports;
mod reals;
mod records;
mod regexps;
mod strings;
mod tables;
