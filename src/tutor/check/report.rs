//! The results of a check, for a student, for a teacher and for a tool.

use serde_json::json;

use super::step::{CheckedStep, Explanation, Judgement};
use crate::machine::Rule;
use crate::term::{Notation, TermOptions};
use crate::text::choice::{Choice, choice};
use crate::text::words::{count, grouped};
use crate::tutor::mistake::Mistake;
use crate::view::{Doc, OutputRecord, Role, table};

choice! {
    /// A file has the first that applies.
    pub enum Verdict {
        Wrong = "wrong", Unreadable = "unreadable", Undecided = "undecided",
        Unfinished = "unfinished", Right = "right",
    }
}

impl Verdict {
    pub fn exit_status(self) -> u8 {
        match self {
            Verdict::Right => 0,
            Verdict::Undecided => 3,
            Verdict::Wrong | Verdict::Unreadable | Verdict::Unfinished => 1,
        }
    }

    fn of(judgement: &Judgement) -> Verdict {
        match judgement {
            Judgement::Right(_) => Verdict::Right,
            Judgement::Wrong(_) => Verdict::Wrong,
            Judgement::Unreadable(_) => Verdict::Unreadable,
            Judgement::Undecided(_) => Verdict::Undecided,
        }
    }

    fn sign(self, options: &TermOptions) -> Doc {
        let (role, signs) = match self {
            Verdict::Right => (Role::String, ["✓", "+"]),
            Verdict::Wrong => (Role::Error, ["✗", "X"]),
            _ => (Role::Heading, ["?", "?"]),
        };
        Doc::of(role, signs[usize::from(options.notation == Notation::Ascii)])
    }
}

#[derive(Default)]
pub struct Report {
    pub(super) steps: Vec<CheckedStep>,
    /// The line of the last term, if that is short of a value.
    pub(super) unfinished: Option<usize>,
    pub(super) options: TermOptions,
}

/// `let-exp ×3, call-exp`. Those that the slides do in passing are named only if they are all.
fn rules(taken: &[(Rule, usize)], options: &TermOptions) -> String {
    let times = if options.notation == Notation::Ascii { "x" } else { "×" };
    let is_all_minor = taken.iter().all(|(rule, _)| rule.is_minor());
    let named = taken.iter().filter(|(rule, _)| is_all_minor || !rule.is_minor());
    let names: Vec<_> = named
        .map(|&(rule, often)| match often {
            1 => rule.name().to_owned(),
            _ => format!("{} {times}{}", rule.name(), grouped(often)),
        })
        .collect();
    match names.len() {
        0 => "the same term".into(),
        1..=5 => names.join(", "),
        _ => count(taken.iter().map(|each| each.1).sum(), "rule"),
    }
}

impl CheckedStep {
    /// `margin` is the width of the line's number, which is left out if that is 0.
    pub(super) fn record(&self, margin: usize, options: &TermOptions) -> OutputRecord {
        let verdict = Verdict::of(&self.judgement);
        let mut head = Doc::default();
        if margin > 0 {
            head.put(Role::Faint, &format!("{:>margin$}  ", self.line));
        }
        head.append(&verdict.sign(options));
        head.text("  ");
        let indent = " ".repeat(head.width());
        let mut record =
            OutputRecord::of([("line", json!(self.line)), ("result", json!(verdict.name()))]);
        let follows =
            self.follows.map(|line| format!(", following on from line {line}")).unwrap_or_default();
        match &self.judgement {
            Judgement::Right(taken) => {
                head.words(Role::Rule, &(rules(taken, options) + &follows));
                let rule =
                    |&(rule, often): &(Rule, usize)| json!({ "rule": rule.name(), "times": often });
                record.fields.push(("rules", taken.iter().map(rule).collect()));
                record.lines.push(head);
            }
            Judgement::Wrong(why) | Judgement::Unreadable(why) | Judgement::Undecided(why) => {
                head.advice(Role::Heading, &why.heading);
                record.lines.push(head);
                explain(why, &indent, options, &mut record);
            }
        }
        record.fields.extend(self.follows.map(|line| ("follows", json!(line))));
        let notes: Vec<_> = self.notes.iter().map(|note| note.sentence()).collect();
        for note in &notes {
            let mut line = Doc::plain(&indent);
            line.words(Role::Faint, &format!("note: {note}"));
            record.lines.push(line);
        }
        record.fields.extend((!notes.is_empty()).then(|| ("notes", json!(notes))));
        record
    }
}

fn explain(why: &Explanation, indent: &str, options: &TermOptions, record: &mut OutputRecord) {
    record.fields.push(("mistake", json!(why.mistake.map(Mistake::name))));
    record.fields.push(("message", json!(why.heading)));
    let width = why.terms.iter().map(|(words, _)| words.len()).max().unwrap_or(0);
    for ((words, term), field) in why.terms.iter().zip(["wrote", "expected"]) {
        let mut line = Doc::plain(indent).with(Role::Faint, &format!("{words:width$}  "));
        line.append(term);
        record.lines.push(line);
        record.fields.push((field, json!(term.text)));
    }
    if let Some(lesson) = &why.lesson {
        let mut line = Doc::plain(indent);
        line.advice(Role::Plain, &options.spell(lesson));
        record.lines.push(line);
        record.fields.push(("explanation", json!(lesson)));
    }
}

impl Report {
    fn with(&self, verdict: Verdict) -> impl Iterator<Item = &CheckedStep> {
        self.steps.iter().filter(move |step| Verdict::of(&step.judgement) == verdict)
    }

    pub fn verdict(&self) -> Verdict {
        let found = [Verdict::Wrong, Verdict::Unreadable, Verdict::Undecided];
        match found.into_iter().find(|&verdict| self.with(verdict).next().is_some()) {
            Some(verdict) => verdict,
            None if self.unfinished.is_some() => Verdict::Unfinished,
            None if self.steps.is_empty() => Verdict::Unreadable,
            None => Verdict::Right,
        }
    }

    /// The first step that earned the verdict, unless that is `right`.
    fn culprit(&self) -> Option<&CheckedStep> {
        self.with(self.verdict()).next().filter(|step| step.judgement.explanation().is_some())
    }

    fn mistake(&self) -> Option<Mistake> {
        self.culprit()?.judgement.explanation()?.mistake
    }

    fn line(&self) -> Option<usize> {
        self.culprit().map(|step| step.line).or(self.unfinished)
    }

    pub fn steps(&self) -> impl Iterator<Item = OutputRecord> {
        let margin = self.steps.last().map_or(0, |last| last.line.to_string().len()).max(2);
        self.steps.iter().map(move |step| step.record(margin, &self.options))
    }

    fn sentence(&self) -> String {
        let (verdict, line) = (self.verdict(), self.line().unwrap_or(0));
        let (all, some) = (count(self.steps.len(), "step"), self.with(verdict).count());
        let is = if some == 1 { "is" } else { "are" };
        let place = if some == 1 && verdict != Verdict::Wrong { "on" } else { "first on" };
        match verdict {
            Verdict::Right if some == 1 => "The one step is right.".into(),
            Verdict::Right => format!("All {all} are right."),
            Verdict::Unfinished => {
                format!("Nothing is wrong so far, but line {line} stops short of a value.")
            }
            _ if some == 0 => "Nothing was found to check. A derivation starts `(value-of \
                               <<program>> ρ)`, and each step with `=`."
                .into(),
            _ if self.steps.len() == 1 => format!("The one step is {verdict}, on line {line}."),
            _ => format!("{} of {all} {is} {verdict}, {place} line {line}.", grouped(some)),
        }
    }

    fn fields(&self, file: &str) -> OutputRecord {
        OutputRecord::of([
            ("file", json!(file)),
            ("verdict", json!(self.verdict().name())),
            ("line", json!(self.line())),
            ("mistake", json!(self.mistake().map(Mistake::name))),
        ])
    }

    /// What follows the steps.
    pub fn summary(&self, file: &str) -> OutputRecord {
        let mut line = Doc::default();
        line.advice(Role::Plain, &self.options.spell(&self.sentence()));
        OutputRecord { lines: vec![line], ..self.fields(file) }
    }

    /// One line among many, with the name padded to `width`.
    pub fn row(&self, file: &str, width: usize) -> OutputRecord {
        let (verdict, mut line) = (self.verdict(), Doc::plain(file));
        line.pad_to(width + 2);
        line.append(&verdict.sign(&self.options));
        let place = self.line().map(|line| format!(" on line {line}")).unwrap_or_default();
        let mistake = self.mistake().map(|mistake| format!(": {mistake}")).unwrap_or_default();
        line.text(&format!("  {verdict}{place}{mistake}"));
        OutputRecord { lines: vec![line], ..self.fields(file) }
    }
}

/// What a class got wrong.
#[derive(Default)]
pub struct Tally {
    verdicts: Vec<Verdict>,
    /// Each mistake, once for each file that has it.
    mistakes: Vec<Mistake>,
}

impl Tally {
    pub fn add(&mut self, report: &Report) {
        self.verdicts.push(report.verdict());
        let has = |mistake| {
            report.steps.iter().any(|step| {
                step.judgement.explanation().is_some_and(|why| why.mistake == Some(mistake))
            })
        };
        self.mistakes.extend(Mistake::ALL.iter().filter(|&&mistake| has(mistake)));
    }

    pub fn exit_status(&self) -> u8 {
        let worst = Verdict::ALL
            .iter()
            .find(|verdict| verdict.exit_status() == 1 && self.verdicts.contains(verdict));
        worst.map_or_else(
            || self.verdicts.iter().map(|verdict| verdict.exit_status()).max().unwrap_or(0),
            |_| 1,
        )
    }

    pub fn record(&self) -> OutputRecord {
        let (verdicts, mut mistakes) = (counts(&self.verdicts), counts(&self.mistakes));
        mistakes.sort_by_key(|&(_, files)| std::cmp::Reverse(files));
        let parts: Vec<_> =
            verdicts.iter().rev().map(|(name, files)| format!("{files} {name}")).collect();
        let heading = format!("{}: {}.", count(self.verdicts.len(), "file"), parts.join(", "));
        let row = |&(name, files): &(&str, usize)| {
            vec![Doc::of(Role::Heading, name), Doc::plain(&format!("in {}", count(files, "file")))]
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

fn counts<T: Choice>(all: &[T]) -> Vec<(&'static str, usize)> {
    let count = |choice: &T| (choice.name(), all.iter().filter(|each| *each == choice).count());
    T::ALL.iter().map(count).filter(|count| count.1 > 0).collect()
}
