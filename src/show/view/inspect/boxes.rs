//! `:diagram`: a [`Graph`] as a column of boxes.
//!
//! A closure or cell with one pointer to it is drawn at the end of that pointer. Everything else
//! is a box, with pointers running down the right side and links to parents down the left.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::graph::{Graph, NodeKind, NodeLine};
use super::lanes::{Bundle, mirrored, route};
use crate::show::term::TermOptions;
use crate::show::view::doc::{Doc, Emphasis, Role};
use crate::support::words::{clipped, harmless};

/// The widest that the name in a row can be.
const LABEL_COLUMNS: usize = 24;

/// However narrow the screen, a value gets this many columns.
const LEAST_ROOM: usize = 12;

struct Drawing<'a> {
    graph: &'a Graph,
    options: &'a TermOptions,
    is_inline: Vec<bool>,
    /// The widest that a piece of text may be.
    room: usize,
    rows: Vec<Doc>,
    /// Each box's first row, and the rows that point at it from the right and from the left.
    tops: Vec<usize>,
    pointers: BTreeMap<usize, Vec<usize>>,
    children: BTreeMap<usize, Vec<usize>>,
}

pub fn diagram(graph: &Graph, options: &TermOptions, width: usize) -> Vec<Doc> {
    /// The columns for a box's borders, its names and the arrows beside it. Values get the rest.
    const AROUND_VALUES: usize = 52;
    let mut pointers = vec![0; graph.nodes.len()];
    for slot in graph.nodes.iter().flat_map(|node| &node.slots) {
        if let Some(target) = slot.target {
            pointers[target] += 1;
        }
    }
    // A small node with one pointer to it is written in the place of that pointer.
    let mut is_inline = Vec::new();
    for (node, count) in graph.nodes.iter().zip(pointers) {
        is_inline.push(matches!(node.shape, NodeKind::Closure | NodeKind::Cell) && count == 1);
    }
    let tops = vec![0; graph.nodes.len()];
    let room = width.saturating_sub(AROUND_VALUES).max(LEAST_ROOM);
    let mut drawing = Drawing {
        graph,
        options,
        is_inline,
        room,
        rows: Vec::new(),
        tops,
        pointers: BTreeMap::new(),
        children: BTreeMap::new(),
    };

    let (frames, others): (Vec<_>, Vec<_>) = (0..graph.nodes.len())
        .filter(|&node| !drawing.is_inline[node])
        .partition(|&node| graph.nodes[node].shape == NodeKind::Frame);
    let inner = frames
        .iter()
        .map(|&frame| drawing.inner_width(frame))
        .max()
        .unwrap_or(0);
    let mut previous = None;
    for frame in frames {
        let parent = graph.nodes[frame].parent;
        let is_under_parent = parent == previous;
        if previous.is_some() {
            let link = if is_under_parent { "   ▲" } else { "" };
            drawing.rows.push(Doc::of(Role::Faint, &options.draw(link)));
        }
        let distant_parent = if is_under_parent { None } else { parent };
        drawing.draw_box(frame, inner, distant_parent);
        previous = Some(frame);
    }
    for node in others {
        drawing.rows.push(Doc::default());
        drawing.draw_box(node, drawing.inner_width(node), None);
    }
    drawing.with_arrows(width)
}

impl Drawing<'_> {
    fn line(&self, doc: &mut Doc, lines: &str) {
        doc.put(Role::Faint, &self.options.draw(lines));
    }

    fn inside(&self, slot: &NodeLine) -> String {
        let text = clipped(
            &slot.text,
            if slot.label.is_empty() {
                2 * self.room
            } else {
                self.room.min(LABEL_COLUMNS)
            },
        );
        harmless(&match (slot.target, slot.label.is_empty()) {
            (Some(_), _) => slot.label.clone(),
            (None, true) => text,
            (None, false) => format!("{} = {text}", slot.label),
        })
        .into_owned()
    }

    fn inner_width(&self, node: usize) -> usize {
        let node = &self.graph.nodes[node];
        let slots = node
            .slots
            .iter()
            .map(|slot| self.inside(slot).width() + if slot.target.is_some() { 2 } else { 0 });
        slots.chain([node.title.width() + 2, 6]).max().unwrap_or(0)
    }

    /// `distant_parent` is one that is not the box just above.
    fn draw_box(&mut self, index: usize, inner: usize, distant_parent: Option<usize>) {
        let node = &self.graph.nodes[index];
        let is_current = index == self.graph.current;
        let [
            top_left,
            top_right,
            bottom_left,
            bottom_right,
            across,
            side,
            through,
        ] = match node.shape {
            _ if is_current => ["╔", "╗", "╚", "╝", "═", "║", "╫"],
            NodeKind::Closure => ["╭", "╮", "╰", "╯", "─", "│", "┼"],
            _ => ["┌", "┐", "└", "┘", "─", "│", "┼"],
        };
        self.tops[index] = self.rows.len();
        let mut top = Doc::default();
        self.line(&mut top, &format!("{top_left}{across} "));
        top.put(Role::Heading, &node.title);
        let rule = across.repeat(inner.saturating_sub(node.title.width() + 1));
        self.line(&mut top, &format!(" {rule}{top_right}"));
        self.rows.push(top);
        for slot in &node.slots {
            let mut row = Doc::default();
            self.line(&mut row, &format!("{side} "));
            row.text(&self.inside(slot));
            if let Some(target) = slot.target {
                let stem = "─".repeat((inner + 1).saturating_sub(row.width()));
                self.line(&mut row, &format!(" ●{stem}{through}─"));
                self.point(&mut row, target, 0);
            } else {
                row.pad_to(inner + 3);
                self.line(&mut row, side);
            }
            self.rows.push(row);
        }
        let mut bottom = Doc::default();
        self.line(
            &mut bottom,
            &format!("{bottom_left}{}{bottom_right}", across.repeat(inner + 2)),
        );
        if is_current {
            bottom.emphasis = Emphasis::New;
            bottom.text(" current");
        }
        if let Some(parent) = distant_parent {
            bottom.emphasis = Emphasis::Normal;
            let comma = if is_current { "," } else { "" };
            let title = &self.graph.nodes[parent].title;
            bottom.put(Role::Faint, &format!("{comma} extends {title}"));
            self.children
                .entry(parent)
                .or_default()
                .push(self.rows.len());
        }
        self.rows.push(bottom);
    }

    /// Draws a pointer on from its start to its target, or to the lane that leads there.
    fn point(&mut self, row: &mut Doc, target: usize, hops: usize) {
        let node = &self.graph.nodes[target];
        if !self.is_inline[target] {
            row.put(Role::Heading, &format!(" {} ", node.title));
            return self
                .pointers
                .entry(target)
                .or_default()
                .push(self.rows.len());
        }
        self.line(row, "► ");
        match (node.shape, &node.slots[..]) {
            _ if hops > 2 => row.text("..."),
            (
                NodeKind::Closure,
                [
                    source,
                    NodeLine {
                        target: Some(env), ..
                    },
                ],
            ) => {
                let kind = if node.title.starts_with('T') {
                    "thunk "
                } else {
                    ""
                };
                let room = (self.room + LABEL_COLUMNS)
                    .saturating_sub(row.width() + kind.len())
                    .max(LEAST_ROOM);
                row.text(&format!("{kind}{}", clipped(&source.text, room)));
                row.put(Role::Faint, " closed in");
                self.point(row, *env, hops + 1);
            }
            (_, [contents]) => {
                row.text("[");
                row.put(Role::Heading, &node.title);
                match contents.target {
                    Some(next) => {
                        row.text(&self.options.draw(" ●]"));
                        self.line(row, "─");
                        self.point(row, next, hops + 1);
                    }
                    None => row.text(&format!(": {}]", clipped(&contents.text, self.room))),
                }
            }
            _ => {}
        }
    }

    fn with_arrows(self, width: usize) -> Vec<Doc> {
        let bundles = |arrows: &BTreeMap<usize, Vec<usize>>| {
            arrows
                .iter()
                .map(|(&node, sources)| Bundle {
                    target: self.tops[node],
                    sources: sources.clone(),
                })
                .collect()
        };
        let edge = self.rows.iter().map(Doc::width).max().unwrap_or(0) + 1;
        let spare = width.saturating_sub(edge + 1) / 2;
        let left = route(bundles(&self.children), self.rows.len(), spare / 2);
        let margin = left.first().map_or(0, |line| line.width());
        let right = route(bundles(&self.pointers), self.rows.len(), spare - margin / 2);
        let finish = |(index, row): (usize, &Doc)| {
            let mut line = Doc::default();
            let is_top = self.tops.contains(&index);
            if margin > 0 {
                let head = if !left[index].starts_with('─') {
                    " "
                } else if is_top {
                    "►"
                } else {
                    "─"
                };
                self.line(&mut line, &(mirrored(&left[index]) + head));
            }
            line.append(row);
            let lanes = right[index].trim_end();
            let gap = edge - row.width();
            match (lanes.starts_with('─'), is_top) {
                _ if lanes.is_empty() => {}
                (true, true) => self.line(&mut line, &format!("◄{}{lanes}", "─".repeat(gap - 1))),
                (true, false) => self.line(&mut line, &format!("{}{lanes}", "─".repeat(gap))),
                (false, _) => self.line(&mut line, &format!("{}{lanes}", " ".repeat(gap))),
            }
            line
        };
        self.rows.iter().enumerate().map(finish).collect()
    }
}
