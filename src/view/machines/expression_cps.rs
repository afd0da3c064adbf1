//! The pending operations of the expression machine, as the continuations of the book's chapter 5.

use crate::machine::expression::{ExpressionMachine, Task};
use crate::syntax::scope::parts;
use crate::syntax::tree::Expr;
use crate::text::choice::Choice;
use crate::view::Gap;
use crate::view::writer::{Slot, Writer};

pub fn name(machine: &ExpressionMachine, level: usize) -> String {
    let Some(frame) = machine.state.frame(level) else { return String::new() };
    let position = machine.state.operands(level).len() + 1;
    let stem = machine.code.variant(frame.form).name().trim_end_matches("-exp");
    match (frame.task, &machine.code[frame.form]) {
        (Task::Primitive(_), Expr::Call { .. }) => format!("primapp{position}-cont"),
        (Task::Primitive(_), _) => format!("{}{position}-cont", stem.trim_end_matches('?')),
        (Task::Map, _) => "map-cont".into(),
        (Task::Remember, _) => "thunk-cont".into(),
        (Task::Receive, _) => "receiver-cont".into(),
        (_, Expr::Call { .. }) if position == 1 => "rator-cont".into(),
        (_, Expr::Call { .. }) => "rand-cont".into(),
        (_, Expr::If { .. } | Expr::Cond(_)) => format!("{stem}-test-cont"),
        (_, Expr::Let { .. }) => format!("{stem}-exp-cont"),
        (_, Expr::Assign { .. }) => "set-rhs-cont".into(),
        _ => format!("{stem}-cont"),
    }
}

/// The names that it will bind, the values that it has, and the parts that it has yet to
/// evaluate with their environment.
pub fn fields(machine: &ExpressionMachine, w: &mut Writer, level: usize) {
    let Some(frame) = machine.state.frame(level) else { return };
    let (code, known) = (&machine.code, machine.state.operands(level));
    match (frame.task, &code[frame.form]) {
        (Task::Primitive(primitive), Expr::Call { .. }) => w.text(&format!(" {primitive}")),
        (_, Expr::Let { vars, .. } | Expr::Letrec { vars, .. }) => w.parameters(&code[*vars]),
        (_, Expr::Define { name, .. }) => w.text(&format!(" {name}")),
        _ => {}
    }
    let fill = |w: &mut Writer, _| w.doc.gap(Gap::Fill);
    w.near(known.len(), known.len(), fill, |w, position| w.value(known[position], Slot::Whole));
    let (all, awaited) =
        (parts(code, frame.form), machine.awaited(level).filter(|_| frame.task != Task::Receive));
    let later: Vec<_> = all
        .outside
        .into_iter()
        .chain(all.inside)
        .skip_while(|&part| Some(part) != awaited)
        .skip(1)
        .collect();
    w.near(later.len(), 0, fill, |w, position| w.quotation(later[position]));
    if !later.is_empty() {
        w.doc.gap(Gap::Fill);
        w.env(frame.env);
    }
}
