//! What an audit has found.

use std::collections::BTreeMap;

use super::interpreter::{Interpreter, in_one_line};
use super::reply::{Reply, ReplyKind};
use crate::support::Diagnostic;
use crate::support::choice::choice;
use crate::tutor::mistake::Mistake;

choice! {
    pub enum AuditVerdict { Agrees = "agrees", Differs = "differs", Error = "error" }
}

choice! {
    pub enum DiscrepancyKind { Value = "value", Error = "error", Syntax = "syntax", Endless = "endless" }
}

impl DiscrepancyKind {
    pub fn of(wrong: &Reply) -> DiscrepancyKind {
        match wrong.kind {
            ReplyKind::Error => DiscrepancyKind::Error,
            ReplyKind::Syntax => DiscrepancyKind::Syntax,
            ReplyKind::Endless => DiscrepancyKind::Endless,
            _ => DiscrepancyKind::Value,
        }
    }
}

#[derive(Default)]
pub struct Finding {
    /// The clearest comes first. No two are of one form.
    pub differences: Vec<Discrepancy>,
    /// How many programs were tried, in all and with each form.
    pub tried: usize,
    pub forms: BTreeMap<&'static str, usize>,
    pub entry: String,
    pub notes: Vec<String>,
    /// Why it could not be audited, or not wholly.
    pub error: Option<String>,
}

/// A program on which an interpreter is wrong, and the form that is blamed for it.
pub struct Discrepancy {
    pub form: &'static str,
    pub kind: DiscrepancyKind,
    pub program: String,
    pub expected: Reply,
    pub got: Reply,
    pub cause: Option<Mistake>,
}

/// What follows an error that comes from something which valueof's Scheme lacks.
pub const UNSUPPORTED: &str = "this is a limit of valueof, and no fault of the interpreter";

impl Finding {
    pub fn new(interpreter: &Interpreter) -> Finding {
        Finding {
            entry: interpreter.entry.clone(),
            notes: interpreter.notes.clone(),
            ..Finding::default()
        }
    }

    /// The finding for an interpreter that does not load.
    pub fn unloadable(error: &Diagnostic) -> Finding {
        let mut finding = Finding::default();
        finding.refuse(error);
        finding
    }

    /// Notes why the audit cannot be finished. Only the first reason is kept.
    pub fn refuse(&mut self, error: &Diagnostic) {
        let excuse = if error.is_unsupported {
            format!("; {UNSUPPORTED}")
        } else {
            String::new()
        };
        self.error.get_or_insert(in_one_line(error) + &excuse);
    }

    pub fn verdict(&self) -> AuditVerdict {
        match (&self.differences[..], &self.error) {
            ([], None) => AuditVerdict::Agrees,
            ([], Some(_)) => AuditVerdict::Error,
            _ => AuditVerdict::Differs,
        }
    }

    pub fn exit_status(&self) -> u8 {
        (self.verdict() != AuditVerdict::Agrees).into()
    }
}
