//! How many operands an operator, a primitive or a procedure takes.

use std::fmt;

use crate::support::words::count;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Exactly(usize),
    AtLeast(usize),
    Between(usize, usize),
}

impl Arity {
    pub fn admits(self, operands: usize) -> bool {
        match self {
            Arity::Exactly(wanted) => operands == wanted,
            Arity::AtLeast(fewest) => operands >= fewest,
            Arity::Between(fewest, most) => (fewest..=most).contains(&operands),
        }
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Arity::Exactly(wanted) => f.write_str(&count(wanted, "argument")),
            Arity::Between(fewest, most) => write!(f, "{fewest} or {}", count(most, "argument")),
            Arity::AtLeast(fewest) => write!(f, "at least {}", count(fewest, "argument")),
        }
    }
}
