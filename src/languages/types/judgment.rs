//! What the checker has done, kept so that its working can be shown.

use super::store::TypeId;
use crate::support::Span;
use crate::syntax::tree::ExprId;

pub struct Judgment {
    pub claim: Premise,
    pub depth: usize,
    /// `None` if it failed.
    pub conclusion: Option<Conclusion>,
}

pub enum Premise {
    /// A call of `type-of` or of `interface-of`, with the newest frame of its type environment.
    Call {
        verb: &'static str,
        exp: ExprId,
        tenv: Option<usize>,
    },
    /// A comparison or an expansion in words, with the name of its rule and what it is about.
    Check {
        text: String,
        rule: &'static str,
        span: Span,
    },
}

pub enum Conclusion {
    Type(TypeId),
    Text(String),
}
