//! What Scheme's primitives keep between calls.

use std::collections::HashMap;
use std::rc::Rc;

use super::console::Console;
use super::manner::Manner;
use crate::runtime::{Outcome, Primitive, Value, World};
use crate::support::Name;
use crate::syntax::scheme::datum::DatumId;
use crate::syntax::tree::ExprId;

/// What `racket FILE` does with a top-level form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InRacket {
    Printed,
    Silent,
    /// It is in `(module+ test ...)`, which only valueof and `raco test` run.
    Skipped,
}

/// Applies a primitive that parses text. It gives the outcome, and the steps that the work was worth.
pub type ApplyParser = fn(&mut World, Primitive, &[Value]) -> (Outcome<Value>, usize);

#[derive(Clone)]
pub struct SchemeState {
    /// The value of each quotation, which yields the same object each time.
    pub quoted: HashMap<DatumId, Value>,
    /// The one object of each string that a program writes out.
    pub literals: HashMap<Rc<str>, Value>,
    /// What `parameterize` and `dynamic-wind` have entered, newest first.
    pub dynamic: Value,
    /// How `print` writes, if the program names one of Racket's languages.
    pub racket_manner: Option<Manner>,
    /// What Racket would do with the top-level form that is running.
    pub in_racket: Option<InRacket>,
    /// What Racket would call each procedure when it prints one.
    pub procedure_names: HashMap<ExprId, Name>,
    /// The memory of the symbols that the program has made, which is never freed.
    pub symbol_bytes: usize,
    /// The number of rackunit's checks that have failed in this input.
    pub failed_checks: usize,
    pub console: Console,
    /// What the program has written to its error port.
    pub complaints: String,
    /// The front end supplies the primitives that need its reader or SLLGEN.
    pub apply_parser: Option<ApplyParser>,
}

impl Default for SchemeState {
    fn default() -> SchemeState {
        SchemeState {
            quoted: HashMap::new(),
            literals: HashMap::new(),
            dynamic: Value::Nil,
            racket_manner: None,
            in_racket: None,
            procedure_names: HashMap::new(),
            symbol_bytes: 0,
            failed_checks: 0,
            console: Console::Closed,
            complaints: String::new(),
            apply_parser: None,
        }
    }
}

impl SchemeState {
    /// The values that this state keeps alive.
    pub fn roots(&self) -> impl Iterator<Item = Value> {
        let constants = self.literals.values().chain(self.quoted.values());
        constants.copied().chain([self.dynamic])
    }
}
