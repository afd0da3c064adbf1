//! The data of a page. `script/run.js` reads them, and has their types.

use serde_json::{Map, Value, json};

use super::dead::{NumberedGraph, with_dead_frames};
use super::pack::{Pool, breaks, delta, styled};
use super::sources::Sources;
use crate::show::render::svg::{Board, PARTIAL};
use crate::show::view::inspect::Snapshot;
use crate::show::view::{Doc, Panel, Role, Row};
use crate::support::choice::Choice;
use crate::support::words::{clipped, grouped, harmless};
use crate::support::{Diagnostic, Failure, Place};

/// The page shows this much of a value, or of a line of an error.
const LINE_CHARS: usize = 2_000;

/// The columns of a term on a wide screen, and on a phone.
const WIDTHS: [usize; 2] = [64, 45];
/// One step in this many is stored in full, so that the script can start from there.
const WHOLE: usize = 100;
/// The most steps of a run that is also drawn with its dead frames, which doubles its diagrams.
const WITH_DEAD: usize = 600;
/// The bytes of the output, and of a pending operation, past which a part is shown.
const OUTPUT: usize = 100_000;
const OPERATION: usize = 200;

struct RecordedStep {
    number: u64,
    fields: Map<String, Value>,
    snapshot: Option<usize>,
}

#[derive(Default)]
pub struct RecordedRun {
    pub title: String,
    pub preamble: Vec<Doc>,
    pub error: Option<Diagnostic>,
    steps: Vec<RecordedStep>,
    snapshots: Vec<Snapshot>,
    /// Whether the last snapshot is of a form that has ended.
    is_between_forms: bool,
    /// The kind of panel that its steps have, if any.
    panel: Option<&'static str>,
    pool: Pool,
    sources: Sources,
    /// The last term and its line breaks. The next step is stored as a change from these.
    last: [String; 3],
    output: String,
    /// The length of the output so far, in UTF-16 units as the script counts it.
    printed: usize,
}

impl RecordedRun {
    pub fn new(title: String, program: Option<Place>) -> RecordedRun {
        let mut run = RecordedRun {
            title,
            ..RecordedRun::default()
        };
        if let Some(program) = &program {
            run.sources.focus(program);
        }
        run
    }

    pub fn add_line(&mut self, doc: &Doc) {
        if !doc.text.trim().is_empty() {
            let step = self.steps.len() as u64;
            self.add_row(&Row {
                step,
                term: doc.clone(),
                ..Row::default()
            });
        }
    }

    pub fn add_row(&mut self, row: &Row) {
        /// However deep the gutter, a term gets this many columns.
        const LEAST_ROOM: usize = 24;
        let term = row.line();
        let room = |width: usize| {
            width
                .saturating_sub(row.gutter.chars().count())
                .max(LEAST_ROOM)
        };
        let texts = [
            styled(&term),
            breaks(&term, room(WIDTHS[0])),
            breaks(&term, room(WIDTHS[1])),
        ];
        let mut fields = self.fields_of(row);
        fields.insert("term".into(), changes(self.steps.len(), &self.last, &texts));
        // An outline holds a row back, so the row may arrive after its snapshot.
        let is_late = !self.is_between_forms
            && self
                .snapshots
                .last()
                .is_some_and(|last| last.step == row.step);
        let snapshot = is_late.then(|| self.snapshots.len() - 1);
        self.steps.push(RecordedStep {
            number: row.step,
            fields,
            snapshot,
        });
        self.last = texts;
    }

    /// All that the page needs of `row` but its term. A field with its usual value is left out.
    fn fields_of(&mut self, row: &Row) -> Map<String, Value> {
        let mut fields = Map::new();
        let notes = row.heading.iter().chain(&row.before).chain(&row.after);
        let notes: Vec<_> = notes.map(|note| self.pool.number(styled(note))).collect();
        if !notes.is_empty() {
            fields.insert("notes".into(), json!(notes));
        }
        if let Some(rule) = row.label() {
            fields.insert("rule".into(), json!(self.pool.number(rule)));
        }
        if let Some(sentence) = &row.sentence {
            fields.insert(
                "says".into(),
                json!(self.pool.number(harmless(sentence).into())),
            );
        }
        if row.level.is_some() || !row.equals {
            let sign = if row.equals { "= " } else { "" };
            fields.insert("lead".into(), json!(format!("{}{sign}", row.gutter)));
        }
        if let Some(level) = row.level {
            fields.insert("level".into(), json!(level));
        }
        if let Some(thread) = row.thread {
            fields.insert("thread".into(), json!(thread));
        }
        if let Some(step) = row.returns_to {
            fields.insert("to".into(), json!(step));
        }
        if self.printed > 0 {
            fields.insert("printed".into(), json!(self.printed));
        }
        fields
    }

    pub fn add_snapshot(&mut self, mut snapshot: Snapshot) {
        for step in self
            .steps
            .iter_mut()
            .rev()
            .take_while(|step| step.snapshot.is_none())
        {
            step.snapshot = Some(self.snapshots.len());
        }
        for operation in &mut snapshot.pending {
            if operation.text.len() > OPERATION {
                *operation = Doc::of(Role::Plain, &around_hole(&operation.text));
            }
        }
        self.snapshots.push(snapshot);
        self.is_between_forms = false;
    }

    /// Adds what stands beside the last row, in a working that has no machine.
    pub fn add_panel(&mut self, panel: &Panel, focus: &Place) {
        let fields = [
            ("cards", self.cards(panel)),
            ("focus", self.sources.focus(focus)),
        ];
        if let Some(step) = self.steps.last_mut() {
            step.fields
                .extend(fields.map(|(name, value)| (name.to_owned(), value)));
        }
    }

    /// Packs the cards of a panel. A card is written as its state, and then the numbers that its
    /// title and its lines have in the pool of texts.
    fn cards(&mut self, panel: &Panel) -> Value {
        self.panel = Some(panel.kind.name());
        let mut cards = Vec::new();
        for card in &panel.cards {
            let mut texts = vec![harmless(&card.title).into()];
            texts.extend(card.lines.iter().map(styled));
            cards.push(format!("{} {}", card.state, self.pool.words(texts)));
        }
        let cards = self.pool.words(cards);
        json!(self.pool.number(cards))
    }

    pub fn end_form(&mut self, value: Option<&str>) {
        self.is_between_forms = true;
        if let Some((step, value)) = self.steps.last_mut().zip(value) {
            step.fields
                .entry("value")
                .or_insert(json!(clipped(&harmless(value), LINE_CHARS)));
        }
    }

    pub fn print(&mut self, text: &str) {
        if self.output.len() < OUTPUT {
            let mut text = harmless(text).into_owned();
            if self.output.len() + text.len() >= OUTPUT {
                let kept = &text[..text.floor_char_boundary(OUTPUT - self.output.len())];
                text = format!("{kept}\n(the rest is left out)");
            }
            self.printed += text.encode_utf16().count();
            self.output += &text;
            if let Some(step) = self.steps.last_mut() {
                step.fields.insert("printed".into(), json!(self.printed));
            }
        }
    }

    /// Draws each graph. A picture is the numbers of its parts in the pool, and the position of the
    /// current frame among them. The pictures come with the width and height that they all share.
    fn draw(&mut self, graphs: &[&NumberedGraph]) -> (Vec<(String, usize)>, [i32; 2]) {
        let mut board = Board::new(graphs.iter().map(|(graph, numbers)| (graph, &numbers[..])));
        let mut pictures = Vec::new();
        for (graph, numbers) in graphs {
            let picture = board.next(graph, numbers);
            pictures.push((self.pool.words(picture.parts), picture.current));
        }
        (pictures, [board.width(), board.height])
    }

    /// Adds the fields that come from `snapshot`, and gives the numbers of its pending operations.
    fn add_state(&mut self, snapshot: &Snapshot, fields: &mut Map<String, Value>) -> String {
        let mut put = |name: &str, value: Option<Value>| {
            fields.extend(value.map(|value| (name.into(), value)));
        };
        put(
            "focus",
            snapshot
                .focus
                .as_ref()
                .map(|place| self.sources.focus(place)),
        );
        put(
            "cards",
            snapshot.panel.as_ref().map(|panel| self.cards(panel)),
        );
        let long = snapshot.long_values.iter().flat_map(|(name, value)| {
            [
                harmless(name.text()).into(),
                styled(value),
                breaks(value, WIDTHS[1]),
            ]
        });
        let long = Some(self.pool.words(long)).filter(|long| !long.is_empty());
        put("long", long.map(|long| json!(self.pool.number(long))));
        let more = snapshot.depth - snapshot.pending.len();
        let further = Doc::of(Role::Faint, &format!("and {} further out", grouped(more)));
        self.pool.words(
            snapshot
                .pending
                .iter()
                .chain((more > 0).then_some(&further))
                .map(styled),
        )
    }

    /// The fields of each step, and the size of the diagram without its dead frames and with them.
    fn steps(&mut self) -> (Vec<Map<String, Value>>, [[i32; 2]; 2]) {
        let snapshots = std::mem::take(&mut self.snapshots);
        let mut graphs = Vec::<&NumberedGraph>::new();
        let mut graph_of = Vec::new();
        for snapshot in &snapshots {
            if graphs
                .last()
                .is_none_or(|&last| !std::ptr::eq(last, &*snapshot.graph))
            {
                graphs.push(&snapshot.graph);
            }
            graph_of.push(graphs.len() - 1);
        }
        let with_dead = with_dead_frames(if self.steps.len() <= WITH_DEAD {
            &graphs
        } else {
            &[]
        });
        let (live, size) = self.draw(&graphs);
        let (dead, size_with_dead) = self.draw(&with_dead.iter().collect::<Vec<_>>());
        // Steps go by the machine's numbers, unless those start again or repeat.
        let are_numbered = self.steps.is_sorted_by(|a, b| a.number < b.number);
        let mut last = <[String; 3]>::default();
        let mut steps = Vec::new();
        for RecordedStep {
            number,
            mut fields,
            snapshot,
        } in std::mem::take(&mut self.steps)
        {
            if are_numbered && number != steps.len() as u64 {
                fields.insert("number".into(), json!(number));
            }
            if let Some(at) = snapshot.or(snapshots.len().checked_sub(1)) {
                let snapshot = &snapshots[at];
                let (parts, current) = &live[graph_of[at]];
                let (all_parts, among_all) = dead.get(graph_of[at]).cloned().unwrap_or_default();
                let texts = [
                    parts.clone(),
                    self.add_state(snapshot, &mut fields),
                    all_parts,
                ];
                fields.insert("state".into(), changes(steps.len(), &last, &texts));
                let is_partial = u8::from(snapshot.graph.0.is_partial);
                fields.insert(
                    "at".into(),
                    json!([snapshot.depth, current, is_partial, among_all]),
                );
                last = texts;
            }
            steps.push(fields);
        }
        (steps, [size, size_with_dead])
    }

    pub fn data(&mut self) -> Value {
        if self.steps.is_empty() {
            self.add_line(&Doc::of(Role::Faint, "there is no step to show"));
        }
        let (steps, sizes) = self.steps();
        let ending = self.error.as_ref().map(|error| {
            let lines = [&error.message]
                .into_iter()
                .chain(&error.notes)
                .chain(&error.hint);
            let lines: Vec<_> = lines
                .map(|line| clipped(&harmless(line), LINE_CHARS))
                .collect();
            let is_cut = matches!(error.failure, Failure::Limit | Failure::Interrupted);
            let focus = error.place.as_ref().map(|place| self.sources.focus(place));
            json!({ "isCut": is_cut, "lines": lines, "focus": focus })
        });
        json!({
            "whole": WHOLE, "widths": WIDTHS, "partial": PARTIAL, "sizes": sizes, "panel": self.panel,
            "title": harmless(&self.title), "preamble": self.preamble.iter().map(styled).collect::<Vec<_>>(),
            "sources": self.sources.shown, "output": self.output, "ending": ending, "pool": self.pool.texts, "steps": steps,
        })
    }
}

/// The texts of the step at `position`, each stored as its change from the step before.
fn changes(position: usize, old: &[String], new: &[String]) -> Value {
    let is_whole = position.is_multiple_of(WHOLE);
    old.iter()
        .zip(new)
        .map(|(old, new)| delta(if is_whole { "" } else { old }, new))
        .collect()
}

/// The start of a long operation, and the part around its hole.
fn around_hole(text: &str) -> String {
    let hole = text.find(['□', '_']).unwrap_or(0);
    match text.floor_char_boundary(hole.saturating_sub(OPERATION / 4)) {
        start if start < OPERATION / 2 => clipped(text, OPERATION),
        start => {
            format!(
                "{} {}",
                clipped(text, OPERATION / 2),
                clipped(&text[start..], OPERATION / 2)
            )
        }
    }
}
