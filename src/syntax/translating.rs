//! A tree that a translator has rewritten only in part.

use std::collections::HashMap;

use super::ids::ExprId;
use crate::support::Name;

#[derive(Clone, Debug, Default)]
pub struct Translating {
    /// The expressions that are still as they were written, each inside a call of the translator.
    pub calls: HashMap<ExprId, TranslatorCall>,
    /// The one that is rewritten next.
    pub redex: Option<ExprId>,
    /// The names of `senv`, if the translation is to lexical addresses.
    pub senv: Option<Vec<Name>>,
}

#[derive(Clone, Debug)]
pub enum TranslatorCall {
    /// `(translation-of <<exp>> [y][x]senv)`, with the newest few frames, and whether there are more.
    Nameless(Vec<Vec<Name>>, bool),
    /// `(cps-of-program <<exp>>)`
    CpsOfProgram,
    /// `(cps-of-exp <<exp>> K)`
    CpsOfExp(ExprId),
}
