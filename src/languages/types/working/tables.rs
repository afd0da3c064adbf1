//! The three tables of an inference, side by side as the player shows them.

use crate::show::view::{Card, Doc, Emphasis, Panel, PanelKind, Role};
use crate::syntax::tree::ExprId;

/// The most rows of the table of type variables that one step shows.
const ROWS: usize = 24;

/// A row of that table: the expression if it is about one, its text, and its type variable.
pub type VariableRow = (Option<ExprId>, String, String);

/// What the unifier has after a step.
pub struct UnifierState<'a> {
    /// The equation that the step took, and the expression that gave it.
    pub taken: Option<(&'a str, ExprId)>,
    pub left: &'a [String],
    pub subst: &'a [String],
    pub has_new_binding: bool,
}

fn line(text: &str, emphasis: Emphasis, is_marked: bool) -> Doc {
    Doc::emphasized(
        if is_marked {
            emphasis
        } else {
            Emphasis::Normal
        },
        text,
    )
}

pub fn panel(variables: &[VariableRow], state: UnifierState) -> Panel {
    let marked = state
        .taken
        .and_then(|(_, exp)| variables.iter().position(|&(own, ..)| own == Some(exp)));
    let first = marked.unwrap_or(0).saturating_sub(ROWS - 1);
    let mut table = Vec::new();
    for (at, (_, text, name)) in variables.iter().enumerate().skip(first).take(ROWS) {
        let mut row = Doc::of(Role::Heading, &format!("{name:<3} "));
        row.append(&line(text, Emphasis::Redex, marked == Some(at)));
        table.push(row);
    }
    if variables.len() > first + ROWS {
        table.push(Doc::plain("..."));
    }

    let taken = state
        .taken
        .map(|(equation, _)| Doc::emphasized(Emphasis::Redex, equation));
    let left = state
        .left
        .iter()
        .map(|equation| Doc::prose(Role::Plain, equation));
    let binding = |(at, text): (usize, &String)| {
        line(
            text,
            Emphasis::New,
            state.has_new_binding && at + 1 == state.subst.len(),
        )
    };
    let cards = vec![
        Card::new("Type variables", table),
        Card::new("Equations", taken.into_iter().chain(left).collect()),
        Card::new(
            "Substitution",
            state.subst.iter().enumerate().map(binding).collect(),
        ),
    ];
    Panel {
        kind: PanelKind::Inference,
        cards,
    }
}
