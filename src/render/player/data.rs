//! The data of a page. `player.js` reads them.

use std::rc::Rc;

use serde_json::{Map, Value, json};

use super::pack::{Pool, breaks, delta, styled};
use crate::render::svg::{Board, PARTIAL};
use crate::text::words::{clipped, grouped, harmless};
use crate::text::{Diagnostic, Failure, Place, Source};
use crate::view::inspect::{Graph, Snapshot};
use crate::view::{Doc, Role, Row};

/// The columns of a term on a wide screen, and on a phone.
const WIDTHS: [usize; 2] = [64, 45];
/// One step in this many is stored in full, so that the script can start from there.
const WHOLE: usize = 100;
/// The bytes of a source, of the output, and of a pending operation, past which a part is shown.
const SOURCE: usize = 100_000;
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
        let mut run = RecordedRun { title, ..RecordedRun::default() };
        program.inspect(|program| drop(run.sources.focus(program)));
        run
    }

    pub fn add_line(&mut self, doc: &Doc) {
        if !doc.text.trim().is_empty() {
            let step = self.steps.len() as u64;
            self.add_row(&Row { step, term: doc.clone(), ..Row::default() });
        }
    }

    pub fn add_row(&mut self, row: &Row) {
        let (term, pool) = (row.line(), &mut self.pool);
        let room = |width: usize| width.saturating_sub(row.gutter.chars().count()).max(24);
        let texts = [styled(&term), breaks(&term, room(WIDTHS[0])), breaks(&term, room(WIDTHS[1]))];
        let mut fields = Map::new();
        let mut put = |name: &str, value: Option<Value>| {
            fields.extend(value.map(|value| (name.into(), value)))
        };
        put("term", Some(changes(self.steps.len(), &self.last, &texts)));
        let notes = row.heading.iter().chain(&row.before).chain(&row.after);
        let notes: Vec<_> = notes.map(|note| pool.number(styled(note))).collect();
        let lead = format!("{}{}", row.gutter, if row.equals { "= " } else { "" });
        put("rule", row.label().map(|rule| json!(pool.number(rule))));
        put("says", row.sentence.as_ref().map(|says| json!(pool.number(harmless(says).into()))));
        put("notes", (!notes.is_empty()).then(|| json!(notes)));
        put("lead", (row.level.is_some() || !row.equals).then(|| json!(lead)));
        put("level", row.level.map(Value::from));
        put("thread", row.thread.map(Value::from));
        put("to", row.returns_to.map(Value::from));
        put("printed", (self.printed > 0).then(|| json!(self.printed)));
        // An outline holds a row back, so the row may arrive after its snapshot.
        let is_late = !self.is_between_forms
            && self.snapshots.last().is_some_and(|last| last.step == row.step);
        let snapshot = is_late.then(|| self.snapshots.len() - 1);
        self.steps.push(RecordedStep { number: row.step, fields, snapshot });
        self.last = texts;
    }

    pub fn add_snapshot(&mut self, mut snapshot: Snapshot) {
        for step in self.steps.iter_mut().rev().take_while(|step| step.snapshot.is_none()) {
            step.snapshot = Some(self.snapshots.len());
        }
        for operation in
            snapshot.pending.iter_mut().filter(|operation| operation.text.len() > OPERATION)
        {
            *operation = Doc::of(Role::Plain, &around_hole(&operation.text));
        }
        self.snapshots.push(snapshot);
        self.is_between_forms = false;
    }

    pub fn end_form(&mut self, value: Option<&str>) {
        self.is_between_forms = true;
        if let Some((step, value)) = self.steps.last_mut().zip(value) {
            step.fields.entry("value").or_insert(json!(clipped(&harmless(value), 2_000)));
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
            self.steps
                .last_mut()
                .map(|step| step.fields.insert("printed".into(), json!(self.printed)));
        }
    }

    /// The fields of each step, with those of its snapshot.
    fn steps(&mut self, board: &mut Board) -> Vec<Map<String, Value>> {
        let (mut last, mut steps) = ([String::new(), String::new()], Vec::new());
        let mut drawn: Option<(&Graph, String, _)> = None;
        // Steps go by the machine's numbers, unless those start again or repeat.
        let are_numbered = self.steps.is_sorted_by(|a, b| a.number < b.number);
        for RecordedStep { number, mut fields, snapshot } in std::mem::take(&mut self.steps) {
            if are_numbered && number != steps.len() as u64 {
                fields.insert("number".into(), json!(number));
            }
            if let Some(snapshot) =
                snapshot.map_or(self.snapshots.last(), |at| self.snapshots.get(at))
            {
                let (graph, numbers) = &*snapshot.graph;
                let (parts, current) = match drawn.take() {
                    Some((same, parts, current)) if std::ptr::eq(same, graph) => (parts, current),
                    _ => {
                        let picture = board.next(graph, numbers);
                        (self.pool.words(picture.parts), picture.current)
                    }
                };
                let more = snapshot.depth - snapshot.pending.len();
                let further = (more > 0).then(|| format!("and {} further out", grouped(more)));
                let remarks = further.iter().chain(&snapshot.queues);
                let remarks = remarks.map(|remark| styled(&Doc::of(Role::Faint, remark)));
                let pending = self.pool.words(snapshot.pending.iter().map(styled).chain(remarks));
                let texts = [parts.clone(), pending];
                fields.insert("state".into(), changes(steps.len(), &last, &texts));
                let at = json!([snapshot.depth, current, u8::from(graph.is_partial)]);
                fields.insert("at".into(), at);
                if let Some(place) = &snapshot.focus {
                    fields.insert("focus".into(), self.sources.focus(place));
                }
                (last, drawn) = (texts, Some((graph, parts, current)));
            }
            steps.push(fields);
        }
        steps
    }

    pub fn data(&mut self) -> Value {
        if self.steps.is_empty() {
            self.add_line(&Doc::of(Role::Faint, "there is no step to show"));
        }
        let mut graphs: Vec<_> = self.snapshots.iter().map(|snapshot| &snapshot.graph).collect();
        graphs.dedup_by(|a, b| Rc::ptr_eq(a, b));
        let mut board = Board::new(graphs.iter().map(|graph| (&graph.0, &graph.1[..])));
        let steps = self.steps(&mut board);
        let ending = self.error.as_ref().map(|error| {
            let lines = [&error.message].into_iter().chain(&error.notes).chain(&error.hint);
            let lines: Vec<_> = lines.map(|line| clipped(&harmless(line), 2_000)).collect();
            let is_cut = matches!(error.failure, Failure::Limit | Failure::Interrupted);
            let focus = error.place.as_ref().map(|place| self.sources.focus(place));
            json!({ "isCut": is_cut, "lines": lines, "focus": focus })
        });
        json!({
            "whole": WHOLE, "widths": WIDTHS, "partial": PARTIAL, "size": [board.width(), board.height],
            "title": harmless(&self.title), "preamble": self.preamble.iter().map(styled).collect::<Vec<_>>(),
            "sources": self.sources.shown, "output": self.output, "ending": ending, "pool": self.pool.texts, "steps": steps,
        })
    }
}

/// The texts of the step at `position`, each stored as its change from the step before.
fn changes(position: usize, old: &[String], new: &[String]) -> Value {
    let is_whole = position.is_multiple_of(WHOLE);
    old.iter().zip(new).map(|(old, new)| delta(if is_whole { "" } else { old }, new)).collect()
}

/// The start of a long operation, and the part around its hole.
fn around_hole(text: &str) -> String {
    let hole = text.find(['□', '_']).unwrap_or(0);
    match text.floor_char_boundary(hole.saturating_sub(OPERATION / 4)) {
        start if start < OPERATION / 2 => clipped(text, OPERATION),
        start => {
            format!("{} {}", clipped(text, OPERATION / 2), clipped(&text[start..], OPERATION / 2))
        }
    }
}

/// The texts that the steps point into: the name of each, its first line's number, and itself.
#[derive(Default)]
struct Sources {
    known: Vec<(Rc<Source>, usize)>,
    shown: Vec<Value>,
}

impl Sources {
    /// Which text `place` is in, and where. A long source is cut into pieces, and only some are needed.
    fn focus(&mut self, place: &Place) -> Value {
        let (text, range) = (&place.source.text, place.span.range());
        let size = if text.len() <= SOURCE { SOURCE } else { SOURCE / 50 };
        let start =
            text.floor_char_boundary(range.start.min(text.len().saturating_sub(1)) / size * size);
        let end = text.floor_char_boundary(start + size + 4);
        let mut pieces = self.known.iter();
        let known =
            pieces.position(|known| Rc::ptr_eq(&known.0, &place.source) && known.1 == start);
        let number = known.unwrap_or_else(|| {
            let line = text[..start].matches('\n').count() + 1;
            let name = place.source.path.as_deref().map(file_name);
            self.shown.push(json!([name, line, harmless(&text[start..end])]));
            self.known.push((Rc::clone(&place.source), start));
            self.known.len() - 1
        });
        let offset = |at: usize| {
            harmless(&text[start..text.floor_char_boundary(at).clamp(start, end)])
                .encode_utf16()
                .count()
        };
        json!([number, offset(range.start), offset(range.end)])
    }
}

/// A page may be posted, so it tells nothing of the folders that it was made in.
fn file_name(path: &str) -> String {
    harmless(path.rsplit(['/', '\\']).next().unwrap_or(path)).into_owned()
}
