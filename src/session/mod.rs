//! A session: inputs in, output to a screen. The prompt, piped input and replay all feed one.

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
pub mod settings;
mod state;
mod stepper;
mod transcript;
mod typing;

pub use run::Watch;
pub use state::Session;
