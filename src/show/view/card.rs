//! Titled lists that the player shows beside a step: threads, a chain of classes, or equations.

use super::doc::Doc;
use crate::support::choice::choice;

choice! {
    pub enum PanelKind { Threads = "threads", Classes = "classes", Inference = "inference" }
}

choice! {
    /// Whether the step is about a card, or has done with it.
    pub enum CardState { Plain = "plain", Active = "active", Passed = "passed" }
}

pub struct Panel {
    pub kind: PanelKind,
    pub cards: Vec<Card>,
}

pub struct Card {
    pub title: String,
    pub state: CardState,
    pub lines: Vec<Doc>,
}

impl Card {
    pub fn new(title: impl Into<String>, lines: Vec<Doc>) -> Card {
        Card {
            title: title.into(),
            state: CardState::Plain,
            lines,
        }
    }
}
