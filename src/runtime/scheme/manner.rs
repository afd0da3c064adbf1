//! The ways in which a Scheme value can be written.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    Write,
    /// Strings without their quotes.
    Display,
    /// Like `Write`, but an instance of a datatype is written as the call that makes it.
    Terse,
    /// As Racket's `print` does: an expression that gives the value.
    Print,
}
