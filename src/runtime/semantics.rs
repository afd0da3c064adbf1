//! The settings that give programs their meaning and their representation.

use super::EnvRepr;
use crate::support::choice::choice;
use crate::syntax::Language;

choice! {
    pub enum ProcRepr { Data = "data", Procedural = "procedural" }
}

choice! {
    pub enum Scope { Lexical = "lexical", Dynamic = "dynamic" }
}

/// The settings that a machine reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Semantics {
    pub language: Language,
    pub env_repr: EnvRepr,
    pub proc_repr: ProcRepr,
    pub scope: Scope,
    /// The ticks that a thread gets each time that it runs.
    pub time_slice: u32,
}

impl Semantics {
    /// The settings that `language` starts with.
    pub fn of(language: Language) -> Semantics {
        Semantics {
            language,
            env_repr: EnvRepr::Ribcage,
            proc_repr: ProcRepr::Data,
            scope: Scope::Lexical,
            time_slice: 50,
        }
    }
}
