//! What is noted about a program's names as it is expanded, for the warnings.

use std::collections::{HashMap, HashSet};

use super::libraries::{binds, has_known_names};
use super::namespace::ModuleId;
use crate::support::{Name, Place};

/// What Racket would know of a module's names.
#[derive(Default)]
pub struct Visible {
    /// A file that names no language gets no warning.
    pub language: Option<String>,
    pub libraries: Vec<String>,
    pub imported: HashSet<Name>,
    pub defined: HashSet<Name>,
}

impl Visible {
    pub fn has_from_library(&self, name: Name) -> bool {
        self.libraries
            .iter()
            .any(|library| binds(library, name.text()))
    }

    pub fn is_complete(&self) -> bool {
        self.libraries
            .iter()
            .all(|library| has_known_names(library))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Suspicion {
    /// The module does not bind the name, unless it does so further down.
    Unbound,
    Assigned,
    DefinedTwice,
    UsedEarly,
    OneArmedIf,
}

#[derive(Default)]
pub struct Survey {
    pub modules: HashMap<ModuleId, Visible>,
    pub suspects: Vec<(ModuleId, Name, Suspicion, Place)>,
    pub seen: HashSet<(ModuleId, Name, Suspicion)>,
}
