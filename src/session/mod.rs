//! A session: inputs in, output to a screen. The prompt, piped input and replay all feed one.
//!
//! - `state` is what a session keeps between inputs, and `program` is a program as it keeps one.
//! - `input` gathers lines into inputs. `pending` holds an unfinished one, and `pasted` removes the
//!   prompts from copied lines.
//! - `commands` has the commands, and `argument` reads a program or a file's name after one.
//! - `settings` declares the settings, and `change` changes them in the middle of a session.
//! - `run` runs a program within the `limits`, `stepper` moves through a run, and `typing` finds a
//!   type.
//! - `transcript` is the format of a saved session. `log` writes it, `replay` runs it again, and
//!   `examples` has those that are built in.
//! - `complete` and `highlight` help with the line that is being typed.
//! - `scheme` has what only a run of Scheme needs.
//! - `recognize` notices a program that is written in another language.
//! - `audit` audits the interpreters that students hand in.
//! - `agreement` and `hosted` are tests.

#[cfg(test)]
mod agreement;
mod argument;
pub mod audit;
mod change;
pub mod commands;
pub mod complete;
pub mod examples;
pub mod highlight;
#[cfg(test)]
mod hosted;
mod input;
mod limits;
mod log;
mod pasted;
mod pending;
mod program;
mod recognize;
pub mod replay;
mod run;
mod scheme;
pub mod settings;
mod state;
mod stepper;
mod transcript;
mod typing;

pub use run::Watch;
pub use state::Session;
