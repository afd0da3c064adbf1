//! One line of a derivation, with what stands around it.

use std::borrow::Cow;

use super::summary::Summary;
use crate::show::view::doc::{Doc, Gap, Role};
use crate::support::{Name, Span};

#[derive(Clone, Default)]
pub struct Row {
    pub step: u64,
    /// The rule of the last step.
    pub rule: Option<String>,
    /// Present under `detail brief` and `detail bindings`, where a row stands for several steps.
    pub summary: Option<Summary>,
    /// Whether the term is equal to the one before.
    pub equals: bool,
    pub term: Doc,
    /// In an outline: how deep it is, the lines that show so, and a result on the same line.
    pub level: Option<usize>,
    pub gutter: String,
    pub result: Option<Doc>,
    /// The thread whose term it is, and a line to say so if that has just changed.
    pub thread: Option<u32>,
    pub heading: Option<Doc>,
    /// Definitions that the term needs, and what its step did to the store.
    pub before: Vec<Doc>,
    pub after: Vec<Doc>,
    /// For tools: the source that the rule was applied to, and the names that it bound.
    pub span: Option<Span>,
    pub bindings: Vec<(Name, String)>,
    /// For the stepper and the player: what the step did, and the least depth that it returned a value to.
    pub sentence: Option<String>,
    pub returns_to: Option<usize>,
}

impl Row {
    /// The label that a person sees beside the term. Scripts still get the released `rule`.
    pub fn label(&self) -> Option<String> {
        self.summary
            .as_ref()
            .and_then(Summary::label)
            .or_else(|| self.rule.clone())
    }

    pub fn line(&self) -> Cow<'_, Doc> {
        self.result
            .as_ref()
            .map_or(Cow::Borrowed(&self.term), |result| {
                Cow::Owned(answered(&self.term, result))
            })
    }
}

pub type Sink<'a> = &'a mut dyn FnMut(&Row);

/// `call = result`, on one line if that fits.
fn answered(call: &Doc, result: &Doc) -> Doc {
    let mut doc = Doc::default();
    doc.open(0);
    doc.append(call);
    doc.gap(Gap::Always);
    doc.put(Role::Plain, "= ");
    doc.append(result);
    doc.close();
    doc
}
