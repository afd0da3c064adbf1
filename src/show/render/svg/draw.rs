//! One box as SVG.

use super::boxes::{ROW, rows};
use crate::show::view::inspect::{Graph, NodeKind};
use crate::support::words::harmless;

/// The room above the rows of a box, and under them.
pub const PADDING: i32 = 3;

/// Text starts this far into its part of a box, and stands this far under the middle of its row.
const TEXT_INSET: i32 = 8;
const BASELINE: i32 = 5;

/// Where a title stands in a tab, and in a row of its own.
const TITLE_IN_TAB: i32 = 19;
const TITLE_IN_ROW: i32 = 16;

#[derive(Clone, Copy)]
pub struct Rectangle {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
    /// The width of its tab, or 0 if its title is a row.
    pub tab: i32,
}

impl Rectangle {
    pub fn right(self) -> i32 {
        self.left + self.width
    }

    pub fn bottom(self) -> i32 {
        self.top + self.height
    }

    pub fn middle(self, row: usize) -> i32 {
        let title_rows = if self.tab == 0 { 1 } else { 0 };
        self.top + PADDING + ROW * (title_rows + row as i32) + ROW / 2
    }
}

/// `text` as the content of an element or of an attribute.
pub fn escape(text: &str) -> String {
    let entity = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", c as u32),
        '\u{fffe}' | '\u{ffff}' => "?".into(),
        _ => c.to_string(),
    };
    harmless(text).chars().map(entity).collect()
}

pub fn class(shape: NodeKind) -> &'static str {
    match shape {
        NodeKind::Frame => "frame",
        NodeKind::Closure => "closure",
        NodeKind::Cell => "cell",
        NodeKind::Object => "object",
    }
}

pub fn node(graph: &Graph, at: usize, place: Rectangle) -> String {
    let node = &graph.nodes[at];
    let Rectangle {
        left,
        top,
        width,
        height,
        tab,
    } = place;
    let (head_width, head_height) = if tab > 0 {
        (tab, height)
    } else {
        (width, ROW + 1)
    };
    let mut out = format!(
        "<g class='box {}{}' transform='translate({left} {top})'><rect width='{width}' \
         height='{height}' rx='5'/><rect class='head' width='{head_width}' height='{head_height}' \
         rx='5'/><text class='title' x='7' y='{}'>{}</text>",
        class(node.shape),
        if node.is_dead { " dead" } else { "" },
        if tab > 0 { TITLE_IN_TAB } else { TITLE_IN_ROW },
        escape(&node.title)
    );
    for (position, row) in rows(graph, node).iter().enumerate() {
        let y = place.middle(position) - top + BASELINE;
        let class = if row.is_faint { " class='faint'" } else { "" };
        out += &format!(
            "<text{class} x='{}' y='{y}'>{}</text>",
            tab + TEXT_INSET,
            escape(&row.text)
        );
    }
    out + "</g>"
}
