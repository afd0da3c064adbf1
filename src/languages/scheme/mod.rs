//! The front end for Scheme: a reader from text to data, and an expander from data to the tree
//! that the book's languages use.
//!
//! - `front_end` hands programs to the machine, and `program` reads and expands one input.
//! - `read` is the reader.
//! - `expander` holds the expander's state, and `namespace` what each name means.
//! - `unit` expands a file or a body, after `survey` has listed its definitions.
//! - `expand` expands an expression, with the help of `binding`, `formals` and `quasiquote`.
//! - `datatypes`, `structures` and `patterns` expand `define-datatype`, `struct` and `match`.
//! - `macros` and `template` implement `syntax-rules`. `syntax_case` and `transformers` implement
//!   the macros that are procedures, which `macro_machine` runs behind the trait of `evaluator`.
//! - `modules` and `lazy` implement `require` and `provide`.
//! - `library` reads the part of the library that is written in Scheme. `libraries` knows which of
//!   Racket's libraries has each name, and `missing` knows the names that this Scheme lacks.
//! - `parsers` expands SLLGEN's forms, `sllgen` scans and parses, and `primitives` calls on it.
//! - `warnings` finds what Racket would refuse, and `literals` searches a file without expanding it.

mod binding;
mod datatypes;
mod evaluator;
mod expand;
mod expander;
mod formals;
mod front_end;
mod lazy;
mod libraries;
mod library;
mod literals;
mod macro_machine;
mod macros;
mod missing;
mod modules;
mod namespace;
mod parsers;
mod patterns;
mod primitives;
mod program;
mod quasiquote;
mod read;
pub mod sllgen;
mod structures;
mod survey;
mod syntax_case;
mod template;
mod transformers;
mod unit;
mod warnings;

pub use front_end::machine;
pub use library::{built_in_names, names as library_names};
pub use literals::{defines, literals};
pub use missing::lacks;
pub use program::parse;
