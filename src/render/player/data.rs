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
            self.add_row(&Row {
                step: self.steps.len() as u64,
                term: doc.clone(),
                ..Row::default()
            });
        }
    }

    pub fn add_row(&mut self, row: &Row) {
        let (term, pool) = (row.line(), &mut self.pool);
        let room = |width: usize| width.saturating_sub(row.gutter.chars().count()).max(24);
        let texts = [styled(&term), breaks(&term, room(WIDTHS[0])), breaks(&term, room(WIDTHS[1]))];
        let is_whole = self.steps.len().is_multiple_of(WHOLE);
        let told = self
            .last
            .iter()
            .zip(&texts)
            .map(|(old, new)| delta(if is_whole { "" } else { old }, new));
        let mut fields = Map::from_iter([("term".to_owned(), told.collect())]);
        let notes: Vec<_> = row
            .heading
            .iter()
            .chain(&row.before)
            .chain(&row.after)
            .map(|note| pool.number(styled(note)))
            .collect();
        let optional = [
            ("rule", row.label().map(|rule| json!(pool.number(rule)))),
            (
                "says",
                row.sentence
                    .as_ref()
                    .map(|sentence| json!(pool.number(harmless(sentence).into_owned()))),
            ),
            ("notes", (!notes.is_empty()).then(|| json!(notes))),
            (
                "lead",
                (row.level.is_some() || !row.equals).then(|| {
                    json!(format!("{}{}", row.gutter, if row.equals { "= " } else { "" }))
                }),
            ),
            ("level", row.level.map(|level| json!(level))),
            ("thread", row.thread.map(|thread| json!(thread))),
            ("to", row.returns_to.map(|depth| json!(depth))),
            ("printed", (self.printed > 0).then(|| json!(self.printed))),
        ];
        fields.extend(
            optional.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))),
        );
        // An outline holds a row back, so the row may arrive after its snapshot.
        let is_late = !self.is_between_forms
            && self.snapshots.last().is_some_and(|last| last.step == row.step);
        self.steps.push(RecordedStep {
            number: row.step,
            fields,
            snapshot: is_late.then(|| self.snapshots.len() - 1),
        });
        self.last = texts;
    }

    pub fn add_moment(&mut self, mut snapshot: Snapshot) {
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
                text = format!(
                    "{}\n(the rest is left out)",
                    &text[..text.floor_char_boundary(OUTPUT - self.output.len())]
                );
            }
            self.printed += text.encode_utf16().count();
            self.output += &text;
            self.steps
                .last_mut()
                .map(|step| step.fields.insert("printed".into(), json!(self.printed)));
        }
    }

    pub fn data(&mut self) -> Value {
        if self.steps.is_empty() {
            self.add_line(&Doc::of(Role::Faint, "there is no step to show"));
        }
        let mut graphs: Vec<_> = self.snapshots.iter().map(|snapshot| &snapshot.graph).collect();
        graphs.dedup_by(|a, b| Rc::ptr_eq(a, b));
        let mut board = Board::new(graphs.iter().map(|graph| (&graph.0, &graph.1[..])));
        let (mut sources, mut last, mut drawn) =
            (std::mem::take(&mut self.sources), [String::new(), String::new()], None);
        let (pool, mut steps) = (&mut self.pool, Vec::new());
        // Steps go by the machine's numbers, unless those start again or repeat.
        let are_numbered = self.steps.is_sorted_by(|a, b| a.number < b.number);
        for (position, RecordedStep { number, mut fields, snapshot }) in
            std::mem::take(&mut self.steps).into_iter().enumerate()
        {
            fields.extend(
                (are_numbered && number != position as u64)
                    .then(|| ("number".into(), json!(number))),
            );
            if let Some(snapshot) =
                snapshot.map_or(self.snapshots.last(), |at| self.snapshots.get(at))
            {
                let (graph, numbers) = &*snapshot.graph;
                let (_, parts, current) = drawn
                    .take()
                    .filter(|drawn: &(&Graph, _, _)| std::ptr::eq(drawn.0, graph))
                    .unwrap_or_else(|| {
                        let picture = board.next(graph, numbers);
                        (graph, pool.words(picture.parts), picture.current)
                    });
                let more = snapshot.depth - snapshot.pending.len();
                let further = (more > 0).then(|| format!("and {} further out", grouped(more)));
                let remarks = further
                    .iter()
                    .chain(&snapshot.queues)
                    .map(|remark| styled(&Doc::of(Role::Faint, remark)));
                let texts =
                    [parts.clone(), pool.words(snapshot.pending.iter().map(styled).chain(remarks))];
                let told = last.iter().zip(&texts).map(|(old, new)| {
                    delta(if position.is_multiple_of(WHOLE) { "" } else { old }, new)
                });
                fields.insert("state".into(), told.collect());
                fields.insert(
                    "at".into(),
                    json!([snapshot.depth, current, u8::from(graph.is_partial)]),
                );
                fields.extend(
                    snapshot.focus.as_ref().map(|place| ("focus".into(), sources.focus(place))),
                );
                (last, drawn) = (texts, Some((graph, parts, current)));
            }
            steps.push(fields);
        }
        let ending = self.error.as_ref().map(|error| {
            let lines: Vec<_> = [&error.message]
                .into_iter()
                .chain(&error.notes)
                .chain(&error.hint)
                .map(|line| clipped(&harmless(line), 2_000))
                .collect();
            let is_cut = matches!(error.failure, Failure::Limit | Failure::Interrupted);
            let focus = error.place.as_ref().map(|place| sources.focus(place));
            json!({ "isCut": is_cut, "lines": lines, "focus": focus })
        });
        json!({
            "whole": WHOLE, "widths": WIDTHS, "partial": PARTIAL, "size": [board.width(), board.height],
            "title": harmless(&self.title), "preamble": self.preamble.iter().map(styled).collect::<Vec<_>>(),
            "sources": sources.shown, "output": self.output, "ending": ending, "pool": pool.texts, "steps": steps,
        })
    }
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
        let known = self
            .known
            .iter()
            .position(|known| Rc::ptr_eq(&known.0, &place.source) && known.1 == start);
        let number = known.unwrap_or_else(|| {
            let line = text[..start].matches('\n').count() + 1;
            self.shown.push(json!([
                place.source.path.as_deref().map(file_name),
                line,
                harmless(&text[start..end])
            ]));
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
