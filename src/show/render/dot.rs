//! The diagram for Graphviz.

use crate::show::view::inspect::{Graph, NodeKind};
use crate::support::words::harmless;

/// `text` inside an HTML-like label, where Graphviz also reads a backslash as an escape.
fn escape(text: &str) -> String {
    let entity = |c: char| match c {
        '\\' => "\\\\".into(),
        '&' | '<' | '>' | '"' | '[' | ']' => format!("&#{};", c as u32),
        '\u{fffe}' | '\u{ffff}' => "?".into(),
        _ => c.to_string(),
    };
    harmless(text).chars().map(entity).collect()
}

pub fn dot(graph: &Graph) -> String {
    let mut lines = vec![
        "digraph environment {".to_owned(),
        "  rankdir=BT;".into(),
        "  node [shape=plain, fontname=\"monospace\", fontsize=11];".into(),
    ];
    let mut edges = Vec::new();
    for (index, node) in graph.nodes.iter().enumerate() {
        let (colour, corners) = match node.shape {
            _ if index == graph.current => ("#ffe9a8", ""),
            NodeKind::Frame => ("#e3ecf7", ""),
            NodeKind::Closure => ("#e4f3e1", " style=\"rounded\""),
            NodeKind::Cell | NodeKind::Object => ("#f3f3f3", ""),
        };
        let title = escape(&node.title)
            + if index == graph.current {
                " (current)"
            } else {
                ""
            };
        let mut rows = format!("<tr><td><b>{title}</b></td></tr>");
        for (port, slot) in node.slots.iter().enumerate() {
            let text = match (slot.target, slot.label.is_empty()) {
                // Arrows to one cell overlap, so each row also names the cell that it points to.
                (Some(cell), false) if graph.nodes[cell].shape == NodeKind::Cell => {
                    let title = escape(&graph.nodes[cell].title);
                    format!("{} = {title} &#8226;", escape(&slot.label))
                }
                (Some(_), _) => format!("{} &#8226;", escape(&slot.label)),
                (None, true) => escape(&slot.text),
                (None, false) => format!("{} = {}", escape(&slot.label), escape(&slot.text)),
            };
            rows += &format!("<tr><td port=\"s{port}\" align=\"left\">{text}</td></tr>");
            let (from, style) = match node.shape {
                NodeKind::Closure => (format!("n{index}"), "color=\"#2e7d32\""),
                _ => (
                    format!("n{index}:s{port}"),
                    "color=\"#555555\", constraint=false",
                ),
            };
            edges.extend(
                slot.target
                    .map(|target| format!("  {from} -> n{target} [style=dashed, {style}];")),
            );
        }
        lines.push(format!(
            "  n{index} [label=<<table cellborder=\"0\" cellspacing=\"0\" cellpadding=\"4\" \
             bgcolor=\"{colour}\"{corners}>{rows}</table>>];"
        ));
        edges.extend(
            node.parent
                .map(|parent| format!("  n{index} -> n{parent} [weight=10];")),
        );
    }
    lines.extend(edges);
    lines.join("\n") + "\n}\n"
}
