//! Boxes and arrows. No arrow crosses a box: one between the columns stays in the gutter, and one
//! within a column runs in a lane outside it, which it shares only with those that have its target.

use std::collections::BTreeMap;

use super::boxes::{ROW, rows};
use crate::show::view::inspect::{Graph, NodeKind};
use crate::support::words::harmless;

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
        self.top + 3 + ROW * (row as i32 + i32::from(self.tab == 0)) + ROW / 2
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

fn class(shape: NodeKind) -> &'static str {
    match shape {
        NodeKind::Frame => "frame",
        NodeKind::Closure => "closure",
        NodeKind::Cell => "cell",
        NodeKind::Object => "object",
    }
}

pub fn node(graph: &Graph, at: usize, place: Rectangle) -> String {
    let node = &graph.nodes[at];
    let Rectangle { left, top, width, height, tab } = place;
    let (head_width, head_height) = if tab > 0 { (tab, height) } else { (width, ROW + 1) };
    let mut out = format!(
        "<g class='box {}{}' transform='translate({left} {top})'><rect width='{width}' \
         height='{height}' rx='5'/><rect class='head' width='{head_width}' height='{head_height}' \
         rx='5'/><text class='title' x='7' y='{}'>{}</text>",
        class(node.shape),
        if node.is_dead { " dead" } else { "" },
        if tab > 0 { 19 } else { 16 },
        escape(&node.title)
    );
    for (position, row) in rows(graph, node).iter().enumerate() {
        let y = place.middle(position) - top + 5;
        let class = if row.is_faint { " class='faint'" } else { "" };
        out += &format!("<text{class} x='{}' y='{y}'>{}</text>", tab + 8, escape(&row.text));
    }
    out + "</g>"
}

/// A path that ends at `(x, y)`, with a head that points along `(dx, dy)`.
fn arrow(class: &str, path: &str, (x, y): (i32, i32), (dx, dy): (i32, i32)) -> String {
    let back_x = x - 8 * dx;
    let back_y = y - 8 * dy;
    let a = format!("{} {}", back_x - 4 * dy, back_y - 4 * dx);
    let b = format!("{} {}", back_x + 4 * dy, back_y + 4 * dx);
    let tip = format!("<path class='tip' d='M{x} {y}L{a}L{b}z'/>");
    format!("<g class='arrow {class}'><path d='{path}'/>{tip}</g>")
}

/// The arrows that run beside one column to one target: where they start, and their kind.
type Bundles = BTreeMap<i32, (Vec<(i32, i32)>, &'static str)>;

pub fn arrows(graph: &Graph, places: &[Option<Rectangle>], room: i32) -> Vec<String> {
    let mut parts = Vec::new();
    let mut left = Bundles::new();
    let mut right = Bundles::new();
    let mut left_edge = 0;
    let mut right_edge = 0;
    for (node, from) in
        graph.nodes.iter().zip(places).filter_map(|(node, place)| Some((node, (*place)?)))
    {
        if let Some(to) = node.parent.and_then(|parent| places[parent]) {
            let is_between = |other: &Rectangle| {
                other.left == from.left && to.top < other.top && other.top < from.top
            };
            let class = if node.is_dead { "parent dead" } else { "parent" };
            if to.top < from.top && !places.iter().flatten().any(is_between) {
                let x = from.left + 16;
                let path = format!("M{x} {}V{}", from.top, to.bottom() + 6);
                parts.push(arrow(class, &path, (x, to.bottom()), (0, -1)));
            } else {
                let (starts, _) = left.entry(to.top + 8).or_insert((Vec::new(), "parent"));
                starts.push((from.left, from.top + 21));
                left_edge = from.left;
            }
        }
        for (position, row) in rows(graph, node).iter().enumerate() {
            let Some((target, to)) =
                row.target.and_then(|target| Some((&graph.nodes[target], places[target]?)))
            else {
                continue;
            };
            let y = from.middle(position);
            let class = match target.shape {
                _ if node.is_dead => "parent dead",
                NodeKind::Frame => "saved",
                shape => class(shape),
            };
            let dot = from.right() - 12;
            if to.left == from.left {
                right.entry(to.top + 6).or_insert((Vec::new(), class)).0.push((dot, y + 3));
                right_edge = from.right();
            } else if to.left > from.left {
                let end = to.top + 3 + ROW / 2;
                let half = (from.right() + to.left) / 2;
                let start = spot(dot, y);
                let out = from.right();
                let tip = to.left - 7;
                let path = format!("{start}H{out}C{half} {y} {half} {end} {tip} {end}");
                parts.push(arrow(class, &path, (to.left, end), (1, 0)));
            } else {
                let end = to.top + 5;
                let half = (to.right() + from.left) / 2;
                let start = spot(from.left + from.tab.min(24) / 2, y);
                let out = from.left;
                let tip = to.right() + 7;
                let path = format!("{start}H{out}C{half} {y} {half} {end} {tip} {end}");
                parts.push(arrow(class, &path, (to.right(), end), (-1, 0)));
            }
        }
    }
    parts.extend(in_lanes(left, left_edge, -1, room));
    parts.extend(in_lanes(right, right_edge, 1, room));
    parts
}

/// The dot at which a pointer starts.
fn spot(x: i32, y: i32) -> String {
    format!("M{} {y}a1.5 1.5 0 1 0 3 0a1.5 1.5 0 1 0-3 0", x - 1)
}

/// Short bundles run nearest to `edge`, on the side of it that `outward` gives.
fn in_lanes(bundles: Bundles, edge: i32, outward: i32, room: i32) -> Vec<String> {
    let extent = |end: i32, starts: &[(i32, i32)]| {
        starts
            .iter()
            .fold((end, end), |(top, bottom), start| (top.min(start.1), bottom.max(start.1)))
    };
    let mut bundles: Vec<_> = bundles
        .into_iter()
        .map(|(end, (starts, class))| (extent(end, &starts), end, starts, class, 0))
        .collect();
    bundles.sort_by_key(|bundle| bundle.0.1 - bundle.0.0);
    for at in 0..bundles.len() {
        let (top, bottom) = bundles[at].0;
        let is_taken = |lane: &i32| {
            bundles[..at]
                .iter()
                .any(|other| other.4 == *lane && other.0.0 <= bottom + 4 && top <= other.0.1 + 4)
        };
        bundles[at].4 = (0..).find(|lane| !is_taken(lane)).unwrap_or(0);
    }
    let spacing =
        ((room - 18) / bundles.iter().map(|bundle| bundle.4).max().unwrap_or(0).max(1)).clamp(1, 8);
    let mut parts = Vec::new();
    for (_, end, starts, class, lane) in bundles {
        let lane = edge + outward * (16 + lane * spacing);
        for (x, y) in starts {
            // Its corners are round, so that it shows which way it joins the lane.
            let turn = if end > y { 5 } else { -5 };
            let near = lane - 5 * outward;
            let start = if outward > 0 { spot(x, y) } else { format!("M{x} {y}") };
            let from = y + turn;
            let to = end - turn;
            let tip = edge + 6 * outward;
            let path = format!(
                "{start}H{near}Q{lane} {y} {lane} {from}V{to}Q{lane} {end} {near} {end}H{tip}"
            );
            parts.push(arrow(class, &path, (edge, end), (-outward, 0)));
        }
    }
    parts
}
