//! The results of a check, for a student, for a teacher and for a tool.

use serde_json::json;

use super::given::Given;
use super::step::{CheckedStep, Explanation, Judgement};
use crate::machine::Rule;
use crate::show::term::{Notation, TermOptions};
use crate::show::view::{Doc, OutputRecord, Role};
use crate::support::choice::{Choice, choice};
use crate::support::words::{clipped, count, grouped};
use crate::tutor::documents::Document;
use crate::tutor::mistake::Mistake;
use crate::tutor::read::unclosed;

/// A step lists this many different rules by name. For more, it only counts them.
const MOST_NAMED_RULES: usize = 5;

/// A step of a document is quoted from this many lines, of this many words each.
const QUOTED_LINES: usize = 4;
const QUOTED_WORDS: usize = 60;

/// The margin and the quoted step share this many columns, of which the margin takes at most 30.
const QUOTE_COLUMNS: usize = 70;
const WIDEST_MARGIN: usize = 30;

choice! {
    /// A file gets the first of these that applies to it.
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
        let (role, sign, ascii_sign) = match self {
            Verdict::Right => (Role::String, "✓", "+"),
            Verdict::Wrong => (Role::Error, "✗", "X"),
            _ => (Role::Heading, "?", "?"),
        };
        Doc::of(
            role,
            if options.notation == Notation::Ascii {
                ascii_sign
            } else {
                sign
            },
        )
    }
}

#[derive(Default)]
pub struct Report {
    pub(super) steps: Vec<CheckedStep>,
    /// The line of the last term, if that is short of a value.
    pub(super) unfinished: Option<usize>,
    /// How many lines were prose or rules.
    pub(super) passed_over: usize,
    /// The values that were taken for the variables of an initial environment that is not on the page.
    pub(super) inferred: Given,
    /// Why the file has no text to check, if it has none.
    pub(super) refusal: Option<String>,
    pub(super) options: TermOptions,
    pub(super) document: Document,
}

/// Lists the rules of a step: `let-exp ×3, call-exp`. The minor ones, which the slides do in
/// passing, are named only if there are no others.
fn rules(taken: &[(Rule, usize)], options: &TermOptions) -> String {
    let times = if options.notation == Notation::Ascii {
        "x"
    } else {
        "×"
    };
    let is_all_minor = taken.iter().all(|(rule, _)| rule.is_minor());
    let named = taken
        .iter()
        .filter(|(rule, _)| is_all_minor || !rule.is_minor());
    let names: Vec<_> = named
        .map(|&(rule, often)| match often {
            1 => rule.name().to_owned(),
            _ => format!("{} {times}{}", rule.name(), grouped(often)),
        })
        .collect();
    match names.len() {
        0 => "the same term".into(),
        1..=MOST_NAMED_RULES => names.join(", "),
        _ => count(taken.iter().map(|(_, often)| often).sum(), "rule"),
    }
}

impl CheckedStep {
    /// The step's lines and fields. `place` stands in the margin, if the step has one.
    pub(super) fn record(
        &self,
        place: Option<&str>,
        document: &Document,
        options: &TermOptions,
    ) -> OutputRecord {
        let verdict = Verdict::of(&self.judgement);
        let mut head = place
            .map(|place| Doc::of(Role::Faint, &format!("{place}  ")))
            .unwrap_or_default();
        head.append(&verdict.sign(options));
        head.text("  ");
        let indent = " ".repeat(head.width());
        let mut record = OutputRecord::of([
            ("line", json!(self.line)),
            ("result", json!(verdict.name())),
        ]);
        let follows = match self.follows {
            Some(line) if document.positions.is_empty() => {
                format!(", following on from line {line}")
            }
            Some(_) => ", following on from the wrong step".into(),
            None => String::new(),
        };
        match &self.judgement {
            Judgement::Right(taken) => {
                head.words(Role::Rule, &(rules(taken, options) + &follows));
                let rule =
                    |&(rule, often): &(Rule, usize)| json!({ "rule": rule.name(), "times": often });
                record
                    .fields
                    .push(("rules", taken.iter().map(rule).collect()));
                record.lines.push(head);
            }
            Judgement::Wrong(why) | Judgement::Unreadable(why) | Judgement::Undecided(why) => {
                head.advice(Role::Heading, &why.heading);
                record.lines.push(head);
                explain(why, &indent, options, &mut record);
            }
        }
        if let Some(line) = self.follows {
            record.fields.push(("follows", json!(line)));
        }
        let notes: Vec<_> = self
            .notes
            .iter()
            .map(|note| note.sentence(document))
            .collect();
        for note in &notes {
            let mut line = Doc::plain(&indent);
            line.words(Role::Faint, &format!("note: {note}"));
            record.lines.push(line);
        }
        if !notes.is_empty() {
            record.fields.push(("notes", json!(notes)));
        }
        record
    }
}

fn explain(why: &Explanation, indent: &str, options: &TermOptions, record: &mut OutputRecord) {
    record
        .fields
        .push(("mistake", json!(why.mistake.and_then(Mistake::name))));
    record.fields.push(("message", json!(why.heading)));
    let width = why
        .terms
        .iter()
        .map(|(words, _)| words.len())
        .max()
        .unwrap_or(0);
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

/// The first of `lines` as one line, with those that it needs to close its brackets.
fn first_term(lines: &[&str]) -> String {
    let mut words = Vec::new();
    let mut open = 0;
    for line in lines.iter().take(QUOTED_LINES) {
        words.extend(line.split_whitespace().take(QUOTED_WORDS));
        open += unclosed(line);
        if open <= 0 {
            break;
        }
    }
    words.join(" ")
}

impl Report {
    /// The columns of a gradebook.
    pub const COLUMNS: [&str; 10] = [
        "file",
        "verdict",
        "line",
        "place",
        "mistake",
        "steps",
        "wrong",
        "passed_over",
        "inferred",
        "reason",
    ];

    fn steps_with(&self, verdict: Verdict) -> impl Iterator<Item = &CheckedStep> {
        self.steps
            .iter()
            .filter(move |step| Verdict::of(&step.judgement) == verdict)
    }

    pub fn verdict(&self) -> Verdict {
        let found = [Verdict::Wrong, Verdict::Unreadable, Verdict::Undecided];
        match found
            .into_iter()
            .find(|&verdict| self.steps_with(verdict).next().is_some())
        {
            Some(verdict) => verdict,
            None if self.unfinished.is_some() => Verdict::Unfinished,
            None if self.steps.is_empty() => Verdict::Unreadable,
            None => Verdict::Right,
        }
    }

    /// The first step that earned the verdict, unless that is `right`.
    fn culprit(&self) -> Option<&CheckedStep> {
        self.steps_with(self.verdict())
            .next()
            .filter(|step| !step.judgement.is_right())
    }

    fn mistake(&self) -> Option<&'static str> {
        self.culprit()?.mistake()?.name()
    }

    fn line(&self) -> Option<usize> {
        self.culprit().map(|step| step.line).or(self.unfinished)
    }

    /// The report on a file that has no text to check.
    pub fn refused(why: &str, options: TermOptions) -> Report {
        Report {
            refusal: Some(why.to_owned()),
            options,
            ..Report::default()
        }
    }

    pub fn steps(&self) -> Vec<OutputRecord> {
        let document = &self.document;
        let has_positions = !document.positions.is_empty();
        let place = |step: &CheckedStep| {
            if has_positions {
                document.place(step.line)
            } else {
                step.line.to_string()
            }
        };
        let margin = self.steps.last().map_or(0, |last| place(last).len()).max(2);
        let lines: Vec<_> = document.text.split('\n').collect();
        let mut records = Vec::new();
        for step in &self.steps {
            let padded = format!("{:>margin$}", place(step));
            let mut record = step.record(Some(&padded), document, &self.options);
            // A page or a paragraph has many lines, so the step's own are quoted.
            if has_positions && step.line <= lines.len() {
                let text = first_term(&lines[step.line - 1..]);
                let room = QUOTE_COLUMNS - margin.min(WIDEST_MARGIN);
                let quoted = format!("{:margin$}     \"{}\"", "", clipped(&text, room));
                record.lines.insert(1, Doc::of(Role::Faint, &quoted));
                record
                    .fields
                    .extend([("place", json!(place(step))), ("text", json!(text))]);
            }
            records.push(record);
        }
        records
    }

    /// The steps without their places, for a page that shows each beside its line.
    #[cfg(feature = "web")]
    pub fn marks(&self) -> Vec<OutputRecord> {
        self.steps
            .iter()
            .map(|step| step.record(None, &self.document, &self.options))
            .collect()
    }

    /// The verdict as a sentence.
    fn sentence(&self) -> String {
        if let Some(why) = &self.refusal {
            return format!("Nothing was checked: {why}.");
        }
        let verdict = self.verdict();
        let place = self
            .line()
            .map(|line| self.document.at(line))
            .unwrap_or_default();
        let all = count(self.steps.len(), "step");
        let some = self.steps_with(verdict).count();
        let is = if some == 1 { "is" } else { "are" };
        let first = if some == 1 && verdict != Verdict::Wrong {
            ""
        } else {
            "first "
        };
        match verdict {
            Verdict::Right if some == 1 => "The one step is right.".into(),
            Verdict::Right => format!("All {all} are right."),
            Verdict::Unfinished => {
                format!("Nothing is wrong so far, but the term {place} stops short of a value.")
            }
            _ if some == 0 => "Nothing was found to check. A derivation starts `(value-of \
                               <<program>> ρ)`, and each step with `=`."
                .into(),
            _ if self.steps.len() == 1 => format!("The one step is {verdict}, {place}."),
            _ => format!("{} of {all} {is} {verdict}, {first}{place}.", grouped(some)),
        }
    }

    /// The inferred environment, as `--given` would have it.
    fn given(&self) -> Option<String> {
        let bindings: Vec<_> = self
            .inferred
            .iter()
            .map(|(name, number)| format!("{name}={number}"))
            .collect();
        (!bindings.is_empty()).then(|| format!("[{}]", bindings.join(",")))
    }

    fn fields(&self, file: &str) -> OutputRecord {
        let mut record = OutputRecord::of([
            ("file", json!(file)),
            ("verdict", json!(self.verdict().name())),
            ("line", json!(self.line())),
            ("mistake", json!(self.mistake())),
            ("steps", json!(self.steps.len())),
            ("wrong", json!(self.steps_with(Verdict::Wrong).count())),
            ("passed_over", json!(self.passed_over)),
        ]);
        if let Some(line) = self.line()
            && let Some(position) = self.document.positions.get(line - 1)
        {
            record.fields.push(("place", json!(position.to_string())));
        }
        if let Some(given) = self.given() {
            record.fields.push(("inferred", json!(given)));
        }
        if let Some(why) = &self.refusal {
            record.fields.push(("reason", json!(why)));
        }
        record
    }

    /// The sentences that follow the steps.
    pub fn summary(&self, file: &str) -> OutputRecord {
        let mut sentences = vec![self.sentence()];
        if self.passed_over > 0 && !self.steps.is_empty() {
            let were = if self.passed_over == 1 { "was" } else { "were" };
            sentences.push(format!(
                "{} of prose or rules {were} passed over.",
                count(self.passed_over, "line")
            ));
        }
        if let Some(given) = self.given() {
            sentences.push(format!(
                "The page does not define ρ, so `{given}` was taken from each variable's first use."
            ));
        }
        let line = |sentence: &String| {
            let mut line = Doc::default();
            line.advice(Role::Plain, &self.options.spell(sentence));
            line
        };
        OutputRecord {
            lines: sentences.iter().map(line).collect(),
            ..self.fields(file)
        }
    }

    /// The file's line in the results of a class, with the name padded to `width`.
    pub fn row(&self, file: &str, width: usize) -> OutputRecord {
        let verdict = self.verdict();
        let mut line = Doc::plain(file);
        line.pad_to(width + 2);
        line.append(&verdict.sign(&self.options));
        line.text(&format!("  {verdict}"));
        if let Some(number) = self.line() {
            line.text(&format!(" {}", self.document.at(number)));
        }
        if let Some(why) = self.refusal.as_deref().or(self.mistake()) {
            line.text(&format!(": {why}"));
        }
        if let Some(given) = self.given() {
            line.text(&format!(", taking {given}"));
        }
        OutputRecord {
            lines: vec![line],
            ..self.fields(file)
        }
    }
}
