//! The diagram as SVG: frames in a column on the left, and what they point to on the right.
//!
//! - `boxes` turns a node into rows of text, and `board` decides where each box goes.
//! - `draw` draws a box, and `arrows` the arrows between boxes.

mod arrows;
mod board;
mod boxes;
mod draw;

pub use board::Board;
pub use draw::escape;

use crate::show::view::inspect::Graph;

/// The room for the line that says a picture is partial, and the height of its text above the edge.
const FOOTNOTE_HEIGHT: i32 = 24;

const FOOTNOTE_BASELINE: i32 = 10;

pub const STYLE: &str = include_str!("diagram.css");

/// A file that stands alone.
pub fn svg(graph: &Graph) -> String {
    let numbers: Vec<_> = (0..graph.nodes.len()).collect();
    let mut board = Board::new([(graph, &numbers[..])].into_iter());
    let picture = board.next(graph, &numbers);
    let width = board.width();
    let height = board.height + if graph.is_partial { FOOTNOTE_HEIGHT } else { 0 };
    let mut parts = picture.parts;
    parts[picture.current] = format!("<g class=\"current\">{}</g>", parts[picture.current]);
    if graph.is_partial {
        parts.push(format!(
            "<text class=\"faint\" x=\"8\" y=\"{}\">{PARTIAL}</text>",
            height - FOOTNOTE_BASELINE
        ));
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"diagram\" width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>Frames, \
         closures and cells</title>\n<style>\n{STYLE}</style>\n<rect class=\"paper\" \
         width=\"100%\" height=\"100%\"/>\n{}\n</svg>\n",
        parts.join("\n")
    )
}

pub const PARTIAL: &str = "Only the nearest part is drawn.";
