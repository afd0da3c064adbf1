//! Arrows. No arrow crosses a box: one between the columns stays in the gutter, and one within a
//! column runs in a lane outside it, which it shares only with those that have its target.

use std::collections::BTreeMap;

use super::boxes::{ROW, rows};
use super::draw::{PADDING, Rectangle, class};
use crate::show::view::inspect::{Graph, GraphNode, NodeKind};

/// The size of an arrow's head. Its line ends a little way inside the head, where it is hidden.
const HEAD_LENGTH: i32 = 8;
const HEAD_HALF_WIDTH: i32 = 4;
const STRAIGHT_LINE_ENDS_BEFORE: i32 = 6;
const CURVE_ENDS_BEFORE: i32 = 7;

/// How far under the top of a box each kind of arrow meets it. They differ, so that no two meet.
const FROM_OTHER_COLUMN: i32 = 5;
const FROM_SAME_COLUMN: i32 = 6;
const FROM_CHILD: i32 = 8;
const TO_PARENT: i32 = 21;

/// How far from its box's left edge an arrow goes straight up to the parent.
const PARENT_INSET: i32 = 16;

/// How far from its box's edge the dot of a pointer stands.
const DOT_INSET: i32 = 12;

/// The distance from a column to its first lane, and the most between one lane and the next.
const FIRST_LANE: i32 = 16;
const WIDEST_SPACING: i32 = 8;

/// The room that is left free beyond the last lane, and between two bundles in one lane.
const BEYOND_LANES: i32 = 2;
const BETWEEN_BUNDLES: i32 = 4;

/// A corner is round, so that it shows which way an arrow joins its lane.
const CORNER: i32 = 5;

#[derive(Clone, Copy)]
struct Point {
    x: i32,
    y: i32,
}

/// Directions, as steps of one pixel.
const UP: Point = Point { x: 0, y: -1 };
const LEFT: Point = Point { x: -1, y: 0 };
const RIGHT: Point = Point { x: 1, y: 0 };

/// `path`, with a head at `tip` that points in `direction`.
fn arrow(class: &str, path: &str, tip: Point, direction: Point) -> String {
    let base = Point {
        x: tip.x - HEAD_LENGTH * direction.x,
        y: tip.y - HEAD_LENGTH * direction.y,
    };
    let across = Point {
        x: HEAD_HALF_WIDTH * direction.y,
        y: HEAD_HALF_WIDTH * direction.x,
    };
    let one_corner = format!("{} {}", base.x - across.x, base.y - across.y);
    let other_corner = format!("{} {}", base.x + across.x, base.y + across.y);
    let head = format!(
        "<path class='tip' d='M{} {}L{one_corner}L{other_corner}z'/>",
        tip.x, tip.y
    );
    format!("<g class='arrow {class}'><path d='{path}'/>{head}</g>")
}

/// The dot at which a pointer starts.
fn dot(x: i32, y: i32) -> String {
    format!("M{} {y}a1.5 1.5 0 1 0 3 0a1.5 1.5 0 1 0-3 0", x - 1)
}

/// An arrow from a dot at `start` to `tip` in the other column. It leaves its box at `edge`.
fn across_gutter(class: &str, start: Point, edge: i32, tip: Point, direction: Point) -> String {
    let half = (edge + tip.x) / 2;
    let end = tip.x - CURVE_ENDS_BEFORE * direction.x;
    let curve = format!("C{half} {} {half} {} {end} {}", start.y, tip.y, tip.y);
    arrow(
        class,
        &format!("{}H{edge}{curve}", dot(start.x, start.y)),
        tip,
        direction,
    )
}

/// The arrows that run beside one column to one target.
struct ArrowBundle {
    class: &'static str,
    starts: Vec<Point>,
    /// The height at which it meets its target.
    end: i32,
    top: i32,
    bottom: i32,
    lane: i32,
}

impl ArrowBundle {
    fn is_level_with(&self, other: &ArrowBundle) -> bool {
        other.top <= self.bottom + BETWEEN_BUNDLES && self.top <= other.bottom + BETWEEN_BUNDLES
    }
}

/// The lanes on one side of a column.
struct Lanes {
    /// `LEFT` or `RIGHT`: the way from the column to its lanes.
    outward: Point,
    edge: i32,
    bundles: BTreeMap<i32, ArrowBundle>,
}

impl Lanes {
    fn new(outward: Point) -> Lanes {
        Lanes {
            outward,
            edge: 0,
            bundles: BTreeMap::new(),
        }
    }

    fn add(&mut self, class: &'static str, start: Point, edge: i32, end: i32) {
        let empty = ArrowBundle {
            class,
            starts: Vec::new(),
            end,
            top: end,
            bottom: end,
            lane: 0,
        };
        let bundle = self.bundles.entry(end).or_insert(empty);
        bundle.starts.push(start);
        bundle.top = bundle.top.min(start.y);
        bundle.bottom = bundle.bottom.max(start.y);
        self.edge = edge;
    }

    /// Gives each bundle the nearest lane that is free. Short bundles choose first.
    fn placed_bundles(&mut self) -> Vec<ArrowBundle> {
        let mut bundles: Vec<_> = std::mem::take(&mut self.bundles).into_values().collect();
        bundles.sort_by_key(|bundle| bundle.bottom - bundle.top);
        let mut placed: Vec<ArrowBundle> = Vec::new();
        for mut bundle in bundles {
            while placed
                .iter()
                .any(|other| other.lane == bundle.lane && other.is_level_with(&bundle))
            {
                bundle.lane += 1;
            }
            placed.push(bundle);
        }
        placed
    }

    /// Draws the arrows, within `room` pixels of the column.
    fn draw(mut self, room: i32) -> Vec<String> {
        let bundles = self.placed_bundles();
        let last_lane = bundles.iter().map(|bundle| bundle.lane).max().unwrap_or(0);
        let spacing =
            ((room - FIRST_LANE - BEYOND_LANES) / last_lane.max(1)).clamp(1, WIDEST_SPACING);
        let outward = self.outward.x;
        let inward = Point { x: -outward, y: 0 };
        let stop = self.edge + STRAIGHT_LINE_ENDS_BEFORE * outward;
        let mut parts = Vec::new();
        for ArrowBundle {
            class,
            starts,
            end,
            lane,
            ..
        } in bundles
        {
            let lane = self.edge + outward * (FIRST_LANE + lane * spacing);
            let near = lane - CORNER * outward;
            for Point { x, y } in starts {
                // Pointers run on the right, and only they start with a dot.
                let start = if outward > 0 {
                    dot(x, y)
                } else {
                    format!("M{x} {y}")
                };
                let turn = if end > y { CORNER } else { -CORNER };
                let into_lane = format!("H{near}Q{lane} {y} {lane} {}", y + turn);
                let out_of_lane = format!("V{}Q{lane} {end} {near} {end}H{stop}", end - turn);
                let tip = Point {
                    x: self.edge,
                    y: end,
                };
                parts.push(arrow(
                    class,
                    &format!("{start}{into_lane}{out_of_lane}"),
                    tip,
                    inward,
                ));
            }
        }
        parts
    }
}

/// The arrows of one picture, as they are found.
struct Arrows {
    drawn: Vec<String>,
    to_parents: Lanes,
    pointers: Lanes,
}

impl Arrows {
    fn add_parent(
        &mut self,
        node: &GraphNode,
        from: Rectangle,
        to: Rectangle,
        places: &[Option<Rectangle>],
    ) {
        let is_between = |other: &Rectangle| {
            other.left == from.left && to.top < other.top && other.top < from.top
        };
        let is_directly_above = to.top < from.top && !places.iter().flatten().any(is_between);
        if is_directly_above {
            let class = if node.is_dead {
                "parent dead"
            } else {
                "parent"
            };
            let tip = Point {
                x: from.left + PARENT_INSET,
                y: to.bottom(),
            };
            let path = format!(
                "M{} {}V{}",
                tip.x,
                from.top,
                tip.y + STRAIGHT_LINE_ENDS_BEFORE
            );
            self.drawn.push(arrow(class, &path, tip, UP));
        } else {
            let start = Point {
                x: from.left,
                y: from.top + TO_PARENT,
            };
            self.to_parents
                .add("parent", start, from.left, to.top + FROM_CHILD);
        }
    }

    fn add_pointer(&mut self, class: &'static str, from: Rectangle, row: usize, to: Rectangle) {
        let y = from.middle(row);
        let x = from.right() - DOT_INSET;
        if to.left == from.left {
            let start = Point { x, y: y + PADDING };
            self.pointers
                .add(class, start, from.right(), to.top + FROM_SAME_COLUMN);
        } else if to.left > from.left {
            let tip = Point {
                x: to.left,
                y: to.top + PADDING + ROW / 2,
            };
            self.drawn.push(across_gutter(
                class,
                Point { x, y },
                from.right(),
                tip,
                RIGHT,
            ));
        } else {
            let start = Point {
                x: from.left + DOT_INSET.min(from.tab / 2),
                y,
            };
            let tip = Point {
                x: to.right(),
                y: to.top + FROM_OTHER_COLUMN,
            };
            self.drawn
                .push(across_gutter(class, start, from.left, tip, LEFT));
        }
    }
}

/// Every arrow between the boxes at `places`. Lanes take up to `room` pixels on each side.
pub fn arrows(graph: &Graph, places: &[Option<Rectangle>], room: i32) -> Vec<String> {
    let mut arrows = Arrows {
        drawn: Vec::new(),
        to_parents: Lanes::new(LEFT),
        pointers: Lanes::new(RIGHT),
    };
    for (node, place) in graph.nodes.iter().zip(places) {
        let Some(from) = *place else { continue };
        if let Some(to) = node.parent.and_then(|parent| places[parent]) {
            arrows.add_parent(node, from, to, places);
        }
        for (position, row) in rows(graph, node).iter().enumerate() {
            let Some(target) = row.target else { continue };
            let Some(to) = places[target] else { continue };
            let class = match graph.nodes[target].shape {
                _ if node.is_dead => "parent dead",
                NodeKind::Frame => "saved",
                shape => class(shape),
            };
            arrows.add_pointer(class, from, position, to);
        }
    }
    [
        arrows.drawn,
        arrows.to_parents.draw(room),
        arrows.pointers.draw(room),
    ]
    .concat()
}
