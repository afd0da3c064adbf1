//! The diagrams of a run again, with the frames that it has done with left in their places.

use std::collections::HashMap;

use crate::show::view::inspect::{Graph, GraphNode, OLDER};

/// A graph, with the number that each of its nodes keeps for the whole run.
pub type NumberedGraph = (Graph, Vec<usize>);

/// How many of the nodes that have gone stay in the diagram. The oldest make way.
const KEPT: usize = 16;

pub fn with_dead_frames(graphs: &[&NumberedGraph]) -> Vec<NumberedGraph> {
    let mut last_seen = HashMap::new();
    for (index, (_, numbers)) in graphs.iter().enumerate() {
        last_seen.extend(numbers.iter().map(|&number| (number, index)));
    }
    let mut all: Vec<NumberedGraph> = Vec::new();
    for (index, &live) in graphs.iter().enumerate() {
        let (mut graph, mut numbers) = live.clone();
        // What a partial diagram leaves out may be alive.
        if !graph.is_partial
            && let Some(before) = all.last()
        {
            let (old_graph, old_numbers) = before;
            let has_gone = |&at: &usize| {
                !numbers.contains(&old_numbers[at]) && old_graph.nodes[at].title != OLDER
            };
            let gone: Vec<_> = (0..old_numbers.len()).filter(has_gone).take(KEPT).collect();
            numbers.extend(gone.iter().map(|&at| old_numbers[at]));
            for at in gone {
                // A frame that only a pending value holds is not drawn, but it comes back.
                let is_dead = last_seen[&old_numbers[at]] < index;
                graph.nodes.push(GraphNode {
                    is_dead,
                    ..carried_over(before, at, &numbers)
                });
            }
        }
        all.push((graph, numbers));
    }
    all
}

/// A node of the earlier graph, with its pointers led to the nodes that have these `numbers`.
fn carried_over((graph, old_numbers): &NumberedGraph, at: usize, numbers: &[usize]) -> GraphNode {
    let now = |old: usize| {
        numbers
            .iter()
            .position(|&number| number == old_numbers[old])
    };
    let mut node = graph.nodes[at].clone();
    node.parent = node.parent.and_then(now);
    for slot in &mut node.slots {
        if let Some(old) = slot.target {
            slot.target = now(old);
            slot.text = graph.nodes[old].title.clone();
        }
    }
    node
}
