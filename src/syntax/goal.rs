//! What a text is to be parsed as.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// A whole program, as in a file.
    Program,
    /// What is typed at the prompt, where `statements` takes an expression too.
    Input,
    /// The bindings after `:let` and `:letrec`.
    Let,
    Letrec,
    /// An input that is evaluated in the environment of a paused run.
    Aside,
}
