//! A program as a session keeps it, to run or to step.

use std::rc::Rc;

use crate::support::{Diagnostic, Source};
use crate::syntax::Goal;

/// A program, and what it is to be parsed as.
#[derive(Clone)]
pub struct Program {
    pub source: Rc<Source>,
    pub goal: Goal,
}

/// The same error, which does not wait for more lines if `source` is a file's.
pub fn in_file(error: Diagnostic, source: &Source) -> Diagnostic {
    if source.path.is_some() {
        error.complete()
    } else {
        error
    }
}
