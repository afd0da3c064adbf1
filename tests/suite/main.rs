//! The product as its users meet it: through the command, or through a session.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::disallowed_macros
)]

mod assignments;
mod audit;
mod book;
mod checking;
mod classes;
mod command_line;
mod confinement;
mod control;
mod cps;
mod derivations;
mod dialect;
mod documents;
mod environments;
mod exercises;
mod export;
#[allow(
    dead_code,
    reason = "only the benchmark tells the kinds of fault apart"
)]
#[path = "../assignments/faults.rs"]
mod faults;
mod files;
mod generator;
mod habits;
mod handwriting;
mod imports;
mod input;
mod limits;
mod manual;
mod microjava;
mod modules;
mod mutation;
mod player;
mod projects;
mod properties;
mod quiz;
mod racket;
mod reference;
mod scheme;
mod slips;
mod state;
mod stepper;
mod student;
mod submissions;
mod support;
#[cfg(unix)]
mod terminal;
mod traces;
mod transcripts;
mod typed_objects;
mod types;
