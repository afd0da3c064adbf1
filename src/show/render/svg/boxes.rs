//! A node as rows of text in a box.

use unicode_width::UnicodeWidthStr;

use crate::show::view::inspect::{Graph, GraphNode, NodeKind, NodeLine, ROW_COLUMNS};
use crate::support::words::{clipped, harmless};

/// A title this short, such as `E12`, stands in a tab beside the rows.
const TAB_COLUMNS: usize = 6;

/// The height of a row, and the width of ten characters, in pixels.
pub const ROW: i32 = 22;
const TEN_COLUMNS: i32 = 85;
/// The most rows of a closure's source.
const SOURCE_ROWS: usize = 4;

pub struct BoxRow {
    pub text: String,
    /// The node that it points to.
    pub target: Option<usize>,
    pub is_faint: bool,
}

pub fn pixels(text: &str) -> i32 {
    (text.width() as i32 * TEN_COLUMNS + 9) / 10
}

/// A cell of ρ that nothing else points to is written in its row, so that it takes no box.
pub fn is_inline(graph: &Graph, node: usize) -> bool {
    let pointers = |owner: &GraphNode| {
        owner
            .slots
            .iter()
            .filter(|slot| slot.target == Some(node))
            .count()
    };
    let root = &graph.nodes[0];
    graph.nodes[node].shape == NodeKind::Cell
        && graph.nodes[node]
            .slots
            .iter()
            .all(|slot| slot.target.is_none())
        && root.title.len() <= 3
        && !root.title.starts_with('E')
        && pointers(root) == 1
        && graph.nodes.iter().map(pointers).sum::<usize>() == 1
}

/// The words of `source` in a few rows.
fn wrapped(source: &str) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for word in source.split(' ') {
        let is_full = rows.len() == SOURCE_ROWS;
        match rows.last_mut() {
            Some(row) if is_full || row.width() + word.width() < ROW_COLUMNS => {
                *row += &format!(" {word}");
            }
            _ => rows.push(word.to_owned()),
        }
    }
    rows
}

pub fn rows(graph: &Graph, node: &GraphNode) -> Vec<BoxRow> {
    let row = |text: &str, target, is_faint| BoxRow {
        text: clipped(&harmless(text).replace(['\n', '\t'], " "), ROW_COLUMNS),
        target,
        is_faint,
    };
    let mut rows = Vec::new();
    for NodeLine {
        label,
        text,
        target,
    } in &node.slots
    {
        let named = |value: &str| {
            if label.is_empty() {
                value.to_owned()
            } else {
                format!("{label} = {value}")
            }
        };
        match target.map(|target| (target, &graph.nodes[target])) {
            Some((target, cell)) if is_inline(graph, target) => rows.push(row(
                &named(&format!("{} at {}", cell.slots[0].text, cell.title)),
                None,
                false,
            )),
            Some((target, other)) => {
                // The row names its target too, so that a reader need not follow the arrow.
                let name = other.title.strip_prefix("class ").unwrap_or(&other.title);
                rows.push(row(&named(name), Some(target), false));
            }
            None if node.shape == NodeKind::Closure => {
                rows.extend(wrapped(text).iter().map(|text| row(text, None, false)));
            }
            None => rows.push(row(
                &named(text),
                None,
                label.is_empty() && node.shape == NodeKind::Frame,
            )),
        }
    }
    if rows.is_empty() {
        rows.push(row("", None, true));
    }
    rows
}

/// A short title is a tab at the left of a box, and a long one a row at its top.
pub fn has_tab(node: &GraphNode) -> bool {
    node.shape != NodeKind::Object && node.title.width() <= TAB_COLUMNS
}
