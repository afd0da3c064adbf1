//! How each machine's state becomes a term.

mod continuations;
mod expression;
mod operations;
