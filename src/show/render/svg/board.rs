//! Where each box goes. A box takes the nearest free place when it appears, and keeps it for as long
//! as it is shown. A layout crate would place each step afresh, and frames would jump.

use std::collections::HashMap;

use super::arrows::arrows;
use super::boxes::{BoxRow, ROW, has_tab, is_inline, pixels, rows};
use super::draw::{self, PADDING, Rectangle};
use crate::show::view::inspect::{Graph, NodeKind};

/// A picture has room for the line that says it is partial.
const NARROWEST: i32 = 290;

/// The room for arrows: left of the frames, between the columns, and on the right.
const SIDE: i32 = 38;
const GUTTER: i32 = 68;
const MARGIN: i32 = 10;

/// The room beside the text of a row, of a row with a pointer's dot, and of a tab.
const AROUND_TEXT: i32 = 18;
const AROUND_POINTER: i32 = 34;
const AROUND_TAB: i32 = 14;

/// The room between two boxes. An arrow must fit between frames.
const BETWEEN_FRAMES: i32 = 20;
const BETWEEN_OTHERS: i32 = 10;

/// How much worse a place above the wanted one is than a place below it. A frame belongs under its
/// parent, whatever the distance.
const ABOVE_FOR_FRAMES: i32 = 1_000;
const ABOVE_FOR_OTHERS: i32 = 2;

#[derive(Default)]
pub struct Board {
    /// For the frames and for the rest: the width of a tab, and of a whole box.
    tabs: [i32; 2],
    widths: [i32; 2],
    /// By a node's number: the most rows that it ever has, and its top when it was last shown.
    heights: HashMap<usize, i32>,
    tops: HashMap<usize, i32>,
    shown: Vec<usize>,
    pub height: i32,
}

/// The parts of one step's drawing, and which of them is the current frame.
pub struct Picture {
    pub parts: Vec<String>,
    pub current: usize,
}

fn column(shape: NodeKind) -> usize {
    if shape == NodeKind::Frame { 0 } else { 1 }
}

impl Board {
    /// Makes room for the widest and the tallest that any of `graphs` needs.
    pub fn new<'a>(graphs: impl Iterator<Item = (&'a Graph, &'a [usize])>) -> Board {
        let mut board = Board::default();
        let mut texts = [0; 2];
        let mut plain = [0; 2];
        for (graph, numbers) in graphs {
            for (at, node) in graph.nodes.iter().enumerate() {
                if is_inline(graph, at) {
                    continue;
                }
                let rows = rows(graph, node);
                let side = column(node.shape);
                let width = |row: &BoxRow| {
                    pixels(&row.text)
                        + if row.target.is_some() {
                            AROUND_POINTER
                        } else {
                            AROUND_TEXT
                        }
                };
                let widest = rows.iter().map(width).max().unwrap_or(0);
                let mut row_count = rows.len() as i32;
                if has_tab(node) {
                    board.tabs[side] = board.tabs[side].max(pixels(&node.title) + AROUND_TAB);
                    texts[side] = texts[side].max(widest);
                } else {
                    plain[side] = plain[side]
                        .max(widest)
                        .max(pixels(&node.title) + AROUND_TEXT);
                    row_count += 1;
                }
                let height = board.heights.entry(numbers[at]).or_default();
                *height = (ROW * row_count + 2 * PADDING).max(*height);
            }
        }
        board.widths = [0, 1].map(|side| (board.tabs[side] + texts[side]).max(plain[side]));
        board
    }

    pub fn width(&self) -> i32 {
        let right = if self.widths[1] > 0 {
            GUTTER + self.widths[1] + SIDE
        } else {
            MARGIN
        };
        (SIDE + self.widths[0] + right).max(NARROWEST)
    }

    pub fn next(&mut self, graph: &Graph, numbers: &[usize]) -> Picture {
        let boxed: Vec<_> = (0..graph.nodes.len())
            .filter(|&at| !is_inline(graph, at))
            .collect();
        let mut places: Vec<Option<Rectangle>> = vec![None; graph.nodes.len()];
        let (kept, new): (Vec<_>, Vec<_>) = boxed
            .iter()
            .partition(|&&at| self.shown.contains(&numbers[at]));
        for at in kept {
            places[at] = Some(self.place(graph, at, numbers[at], self.tops[&numbers[at]]));
        }
        // Frames first, since the others go level with what points to them.
        let (frames, others): (Vec<usize>, Vec<usize>) = new
            .into_iter()
            .partition(|&at: &usize| graph.nodes[at].shape == NodeKind::Frame);
        for at in frames.into_iter().chain(others) {
            let top = self.free_top(graph, at, numbers[at], &places);
            self.tops.insert(numbers[at], top);
            places[at] = Some(self.place(graph, at, numbers[at], top));
        }
        self.shown = boxed.iter().map(|&at| numbers[at]).collect();
        let bottoms = places.iter().flatten().map(|place| place.bottom() + MARGIN);
        self.height = bottoms.fold(self.height, i32::max);
        let mut parts: Vec<_> = boxed
            .iter()
            .filter_map(|&at| Some(draw::node(graph, at, places[at]?)))
            .collect();
        parts.extend(arrows(graph, &places, SIDE));
        Picture {
            parts,
            current: boxed
                .iter()
                .position(|&at| at == graph.current)
                .unwrap_or(0),
        }
    }

    fn place(&self, graph: &Graph, at: usize, number: usize, top: i32) -> Rectangle {
        let node = &graph.nodes[at];
        let side = column(graph.nodes[at].shape);
        let left = if side == 0 {
            SIDE
        } else {
            SIDE + self.widths[0] + GUTTER
        };
        let tab = if has_tab(node) { self.tabs[side] } else { 0 };
        Rectangle {
            left,
            top,
            width: self.widths[side],
            height: self.heights[&number],
            tab,
        }
    }

    fn free_top(
        &self,
        graph: &Graph,
        at: usize,
        number: usize,
        places: &[Option<Rectangle>],
    ) -> i32 {
        let own = self.place(graph, at, number, 0);
        let is_frame = graph.nodes[at].shape == NodeKind::Frame;
        let gap = if is_frame {
            BETWEEN_FRAMES
        } else {
            BETWEEN_OTHERS
        };
        let others: Vec<_> = places
            .iter()
            .flatten()
            .filter(|other| other.left == own.left)
            .collect();
        let is_free = |&top: &i32| {
            let is_clear_of = |other: &&Rectangle| {
                top >= other.bottom() + gap || top + own.height + gap <= other.top
            };
            top >= MARGIN && others.iter().all(is_clear_of)
        };
        // A box wants to be level with a row that points to it, or under that row's box.
        let near_owner = |(owner, place): (usize, &Option<Rectangle>)| {
            let place = (*place)?;
            let row = rows(graph, &graph.nodes[owner])
                .iter()
                .position(|row| row.target == Some(at))?;
            if place.left == own.left {
                return Some(place.bottom() + gap);
            }
            Some(place.middle(row) - own.middle(0))
        };
        let wanted = match graph.nodes[at].parent.and_then(|parent| places[parent]) {
            Some(parent) => parent.bottom() + gap,
            None if is_frame => MARGIN,
            None => places
                .iter()
                .enumerate()
                .find_map(near_owner)
                .unwrap_or(MARGIN),
        };
        let beside = others
            .iter()
            .flat_map(|other| [other.bottom() + gap, other.top - gap - own.height]);
        let cost_above = if is_frame {
            ABOVE_FOR_FRAMES
        } else {
            ABOVE_FOR_OTHERS
        };
        let cost = |&top: &i32| {
            if top >= wanted {
                top - wanted
            } else {
                (wanted - top) * cost_above
            }
        };
        let nearest = beside
            .chain([wanted, MARGIN])
            .filter(is_free)
            .min_by_key(cost);
        let former = self.tops.get(&number).copied().filter(is_free);
        former.or(nearest).unwrap_or(wanted)
    }
}
