//! A finding as a student reads it, as a row of a class's table, and as fields for a tool.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::finding::{AuditVerdict, Discrepancy, DiscrepancyKind, Finding};
use super::reply::{Reply, ReplyKind};
use crate::show::view::{Doc, OutputRecord, Role};
use crate::support::choice::Choice;
use crate::support::words::{clipped, count, grouped, listed};
use crate::syntax::Language;
use crate::tutor::mistake::Mistake;

/// The columns of a gradebook. One for each form follows them.
const COLUMNS: [&str; 10] = [
    "file",
    "verdict",
    "program",
    "expected",
    "got",
    "mistake",
    "reason",
    "kind",
    "differences",
    "notes",
];

/// A report quotes this many characters of a value, or of a value and what was printed with it.
const QUOTED_VALUE: usize = 100;
const QUOTED_OUTPUT: usize = 200;

/// What the interpreters of one audit are held to.
pub struct AuditReport {
    /// `None` for a teacher's solution.
    pub language: Option<Language>,
    /// Each form of the language, in the order of its grammar, with the programs that have it.
    pub forms: Vec<(&'static str, usize)>,
}

impl Discrepancy {
    /// A reply in words. What it printed is shown only if that is where the two differ.
    fn shown(&self, reply: &Reply) -> String {
        let is_about_printing = self.kind == DiscrepancyKind::Value
            && self.expected.printed.is_some()
            && self.expected.printed != self.got.printed;
        let value = if reply.kind == ReplyKind::Nothing {
            "no value"
        } else {
            &reply.text
        };
        match &reply.printed {
            Some(printed) if is_about_printing => {
                let printed = clipped(printed, QUOTED_OUTPUT);
                if self.expected.is_comparable() {
                    format!(
                        "{} after printing \"{printed}\"",
                        clipped(value, QUOTED_VALUE)
                    )
                } else {
                    format!("the output \"{printed}\"")
                }
            }
            _ => clipped(value, QUOTED_VALUE + QUOTED_OUTPUT),
        }
    }

    fn fields(&self) -> Vec<(&'static str, Value)> {
        vec![
            ("form", json!(self.form)),
            ("kind", json!(self.kind.name())),
            ("program", json!(self.program)),
            ("expected", json!(self.shown(&self.expected))),
            ("got", json!(self.shown(&self.got))),
            ("mistake", json!(self.cause.and_then(Mistake::name))),
            (
                "cause",
                json!(self.cause.map(|cause| cause.cause().trim_end_matches(','))),
            ),
        ]
    }

    /// The words that come before its program in a table.
    fn label(&self) -> String {
        let verb = match self.kind {
            DiscrepancyKind::Value => "differs",
            DiscrepancyKind::Error => "crashes",
            DiscrepancyKind::Endless => "never ends",
            DiscrepancyKind::Syntax => return "cannot parse".into(),
        };
        match self.cause {
            Some(Mistake::Passes(language)) => format!("{verb} (as {language}) on"),
            Some(cause) => format!("{verb} ({}) on", cause.name().unwrap_or_default()),
            None => format!("{verb} on"),
        }
    }

    fn cell(&self) -> String {
        let expected = self.shown(&self.expected);
        let got = self.shown(&self.got);
        format!(
            "{} {}: expected {expected}, got {got}",
            self.label(),
            self.program
        )
    }

    fn sentence(&self, language: Option<Language>) -> String {
        let expected = self.shown(&self.expected);
        let got = self.shown(&self.got);
        let gives = match self.kind {
            DiscrepancyKind::Error | DiscrepancyKind::Syntax => format!("It stops with an {got}"),
            DiscrepancyKind::Value | DiscrepancyKind::Endless => format!("It gives {got}"),
        };
        let right = match language {
            _ if self.expected.kind == ReplyKind::Error => "the program is in error".into(),
            Some(_) => format!("the value is {expected}"),
            None => format!("the solution gives {expected}"),
        };
        let advice = match (self.cause, language) {
            (Some(cause), Some(language)) => {
                format!(
                    "That is what {} gives: look at {}.",
                    cause.cause(),
                    cause.suspect(language)
                )
            }
            _ if self.kind == DiscrepancyKind::Syntax => {
                format!("Look at the grammar of `{}`.", self.form)
            }
            _ => format!("The likeliest place is `{}`.", self.form),
        };
        format!("{gives}, and {right}. {advice}")
    }
}

fn paragraph(role: Role, text: &str) -> Doc {
    let mut doc = Doc::default();
    doc.advice(role, text);
    doc
}

fn quoted(forms: &[&str]) -> String {
    listed(
        &forms
            .iter()
            .map(|form| format!("`{form}`"))
            .collect::<Vec<_>>(),
        "and",
    )
}

impl AuditReport {
    fn untried(&self, finding: &Finding) -> Vec<&'static str> {
        let forms = self.forms.iter().map(|&(form, _)| form);
        forms
            .filter(|form| !finding.forms.contains_key(form))
            .collect()
    }

    fn fields(&self, file: &str, finding: &Finding) -> OutputRecord {
        let object = |fields: Vec<(&str, Value)>| fields.into_iter().collect::<Value>();
        let first = finding
            .differences
            .first()
            .map(|first| object(first.fields()))
            .unwrap_or_default();
        let all: Vec<_> = finding
            .differences
            .iter()
            .map(|each| object(each.fields()))
            .collect();
        let mut record = OutputRecord::of([("verdict", json!(finding.verdict().name()))]);
        for name in ["program", "expected", "got", "mistake", "cause"] {
            record.fields.push((name, first[name].clone()));
        }
        record.fields.extend([
            ("file", json!(file)),
            ("differences", json!(all)),
            ("entry", json!(finding.entry)),
            ("notes", json!(finding.notes)),
            ("tried", json!(finding.tried)),
            ("forms", json!(finding.forms)),
            ("untried", json!(self.untried(finding))),
        ]);
        if let Some(error) = &finding.error {
            record.fields.push(("error", json!(error)));
        }
        record
    }

    /// The whole report on one interpreter.
    pub fn single(&self, file: &str, finding: &Finding) -> OutputRecord {
        let mut lines = Vec::new();
        for (index, difference) in finding.differences.iter().enumerate() {
            let mut program = Doc::plain("    ");
            program.words(Role::Heading, &difference.program);
            let head = if index == 0 {
                "Your interpreter differs on"
            } else {
                "It also differs on"
            };
            let sentence = paragraph(Role::Plain, &difference.sentence(self.language));
            lines.extend([Doc::plain(head), program, sentence, Doc::default()]);
        }
        lines.extend(
            self.conclusion(finding)
                .map(|sentence| paragraph(Role::Plain, &sentence)),
        );
        let remarks = self.remarks(finding);
        lines.extend(remarks.iter().map(|remark| paragraph(Role::Faint, remark)));
        lines.pop_if(|last| last.text.is_empty());
        OutputRecord {
            lines,
            ..self.fields(file, finding)
        }
    }

    /// What there is to say beside the differences.
    pub fn conclusion(&self, finding: &Finding) -> Option<String> {
        if let Some(error) = &finding.error {
            return Some(format!("The audit could not be finished: {error}."));
        }
        let standard = self
            .language
            .map_or("the solution".into(), |language| format!("`{language}`"));
        let tried = count(finding.tried, "program");
        let sentence =
            format!("Your interpreter agrees with {standard} on all {tried} that were tried.");
        finding.differences.is_empty().then_some(sentence)
    }

    /// The sentences that say how an interpreter was audited.
    pub fn remarks(&self, finding: &Finding) -> Vec<String> {
        let mut remarks: Vec<_> = finding
            .notes
            .iter()
            .map(|note| format!("Note: {note}."))
            .collect();
        if finding.entry.is_empty() {
            return remarks;
        }
        remarks.push(format!("The audit called {}.", finding.entry));
        let tried = |form| finding.forms.get(form).copied().unwrap_or(0);
        let forms: Vec<_> = self
            .forms
            .iter()
            .map(|&(form, _)| (form, tried(form)))
            .collect();
        remarks.extend(self.coverage(&forms));
        remarks
    }

    /// The sentences that say how many programs tried each form.
    fn coverage(&self, forms: &[(&str, usize)]) -> Vec<String> {
        let mut sentences = Vec::new();
        let mut counts = Vec::new();
        let mut untried = Vec::new();
        for &(form, programs) in forms {
            match programs {
                0 => untried.push(form),
                _ => counts.push(format!("`{form}` {}", grouped(programs))),
            }
        }
        if self.language.is_none() && !counts.is_empty() {
            sentences.push(format!(
                "How many programs tried each form: {}.",
                counts.join(", ")
            ));
        }
        if !untried.is_empty() {
            sentences.push(format!("No program tried {}.", quoted(&untried)));
        }
        sentences
    }

    /// The differences in words, each under its program.
    #[cfg(feature = "web")]
    pub fn sentences(&self, finding: &Finding) -> Vec<String> {
        finding
            .differences
            .iter()
            .map(|difference| difference.sentence(self.language))
            .collect()
    }

    /// A line for each difference, under the name of the file, which is padded to `width`.
    pub fn row(&self, file: &str, width: usize, finding: &Finding) -> OutputRecord {
        let mut cells = Vec::new();
        for difference in &finding.differences {
            cells.push((
                Role::Error,
                difference.label(),
                format!(" {}", difference.program),
            ));
        }
        if let Some(error) = &finding.error {
            let label = if finding.entry.is_empty() {
                "does not load"
            } else {
                "is not fully audited"
            };
            cells.push((Role::Error, label.into(), format!(": {error}")));
        } else if cells.is_empty() {
            cells.push((Role::String, "agrees".into(), String::new()));
        }
        for note in &finding.notes {
            cells.push((Role::Faint, format!("note: {note}"), String::new()));
        }
        let mut record = self.fields(file, finding);
        for (role, label, rest) in cells {
            let mut line = Doc::plain(if record.lines.is_empty() { file } else { "" });
            line.pad_to(width + 2);
            record
                .lines
                .push(line.with(role, &label).with(Role::Plain, &rest));
        }
        record
    }

    pub fn columns(&self) -> Vec<&'static str> {
        COLUMNS
            .into_iter()
            .chain(self.forms.iter().map(|&(form, _)| form))
            .collect()
    }

    /// A row of the gradebook, under [`AuditReport::columns`].
    pub fn cells(&self, file: &str, finding: &Finding) -> Vec<String> {
        let first = finding.differences.first();
        let of_first = |cell: fn(&Discrepancy) -> String| first.map(cell).unwrap_or_default();
        let mut cells = vec![
            file.to_owned(),
            finding.verdict().to_string(),
            of_first(|first| first.program.clone()),
            of_first(|first| first.shown(&first.expected)),
            of_first(|first| first.shown(&first.got)),
            of_first(|first| {
                first
                    .cause
                    .and_then(Mistake::name)
                    .unwrap_or_default()
                    .into()
            }),
            finding.error.clone().unwrap_or_default(),
            of_first(|first| first.kind.to_string()),
            finding.differences.len().to_string(),
            finding.notes.join(". "),
        ];
        for (form, _) in &self.forms {
            cells.push(
                match finding
                    .differences
                    .iter()
                    .find(|difference| difference.form == *form)
                {
                    Some(difference) => difference.cell(),
                    None if finding.forms.contains_key(form) => String::new(),
                    None => "not tried".into(),
                },
            );
        }
        cells
    }

    /// What follows the table of a class.
    pub fn summary(&self, findings: &[Finding]) -> Vec<String> {
        let [agree, differ, error] = [
            AuditVerdict::Agrees,
            AuditVerdict::Differs,
            AuditVerdict::Error,
        ]
        .map(|verdict| {
            findings
                .iter()
                .filter(|finding| finding.verdict() == verdict)
                .count()
        });
        let all = count(findings.len(), "submission");
        let mut sentences = vec![format!(
            "Of {all}: {agree} in agreement, {differ} with differences, {error} not audited."
        )];
        let mut broken = BTreeMap::<_, usize>::new();
        for difference in findings.iter().flat_map(|finding| &finding.differences) {
            *broken.entry(difference.form).or_default() += 1;
        }
        let mut broken = Vec::from_iter(broken);
        broken.sort_by_key(|&(_, students)| std::cmp::Reverse(students));
        let broken: Vec<_> = broken
            .iter()
            .map(|(form, students)| format!("`{form}` {students}"))
            .collect();
        if !broken.is_empty() {
            sentences.push(format!(
                "How many submissions differ in each form: {}.",
                broken.join(", ")
            ));
        }
        sentences.extend(self.coverage(&self.forms));
        sentences
    }
}
