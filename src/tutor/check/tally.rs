//! What a class got wrong.

use serde_json::json;

use super::report::{Report, Verdict};
use crate::show::view::{Doc, OutputRecord, Role, table};
use crate::support::choice::Choice;
use crate::support::words::count;
use crate::tutor::mistake::Mistake;

#[derive(Default)]
pub struct Tally {
    verdicts: Vec<Verdict>,
    /// Each mistake, once for each file that has it.
    mistakes: Vec<Mistake>,
}

impl Tally {
    pub fn add(&mut self, report: &Report) {
        self.verdicts.push(report.verdict());
        let has = |mistake: &Mistake| {
            report
                .steps
                .iter()
                .any(|step| step.mistake() == Some(*mistake))
        };
        self.mistakes.extend(Mistake::NAMED.into_iter().filter(has));
    }

    /// The exit status for the class: 1 if any file earns that, and otherwise the highest that any does.
    pub fn exit_status(&self) -> u8 {
        let statuses = self.verdicts.iter().map(|verdict| verdict.exit_status());
        statuses
            .max_by_key(|&status| (status == 1, status))
            .unwrap_or(1)
    }

    pub fn record(&self) -> OutputRecord {
        let verdicts = counts(Verdict::ALL, &self.verdicts, |verdict| Some(verdict.name()));
        let mut mistakes = counts(&Mistake::NAMED, &self.mistakes, Mistake::name);
        mistakes.sort_by_key(|&(_, files)| std::cmp::Reverse(files));
        let parts: Vec<_> = verdicts
            .iter()
            .rev()
            .map(|(name, files)| format!("{files} {name}"))
            .collect();
        let heading = format!(
            "{}: {}.",
            count(self.verdicts.len(), "file"),
            parts.join(", ")
        );
        let row = |&(name, files): &(&str, usize)| {
            vec![
                Doc::of(Role::Heading, name),
                Doc::plain(&format!("in {}", count(files, "file"))),
            ]
        };
        let mut lines = vec![Doc::default(), Doc::prose(Role::Plain, &heading)];
        lines.extend(table(&mistakes.iter().map(row).collect::<Vec<_>>()));
        let object = |counts: &[(&str, usize)]| counts.iter().copied().collect();
        let fields = vec![
            ("files", json!(self.verdicts.len())),
            ("verdicts", object(&verdicts)),
            ("mistakes", object(&mistakes)),
        ];
        OutputRecord { fields, lines }
    }
}

/// The name of each of `kinds` that is among `found`, and how often it is.
fn counts<T: Copy + PartialEq>(
    kinds: &[T],
    found: &[T],
    name: impl Fn(T) -> Option<&'static str>,
) -> Vec<(&'static str, usize)> {
    let mut counts = Vec::new();
    for &kind in kinds {
        let often = found.iter().filter(|&&other| other == kind).count();
        if often > 0
            && let Some(name) = name(kind)
        {
            counts.push((name, often));
        }
    }
    counts
}
