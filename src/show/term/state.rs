//! A machine's state as one term: the continuation wrapped around the focus.

use super::builder::TermBuilder;
use super::options::{Context, TermOptions};
use super::scene::Syntax;
use super::to_term::ToTerm;
use super::tree::{Deep, Form, Mark, Slot, Term};
use crate::machine::Phase;
use crate::runtime::{Object, Value};
use crate::support::limit::{PRINTED_BYTES, deeper};

/// A pending operation takes about this much of a printed term.
const BYTES_PER_OPERATION: usize = 64;

/// The levels of a term that are always indented under the one before.
const SHALLOW: usize = 6;

/// The level of the outermost pending operation to write. A deep recursion would otherwise make
/// its trace quadratic.
fn outermost(machine: &dyn ToTerm, options: &TermOptions) -> usize {
    let shown = match options.context {
        Context::Nearest(count) => count,
        Context::All => PRINTED_BYTES / BYTES_PER_OPERATION,
    };
    machine.depth().saturating_sub(shown)
}

/// The whole state, such as `(- 200 (value-of <<1>> ρ))`.
pub fn state(builder: &mut TermBuilder, machine: &dyn ToTerm) -> Term {
    if let Some(program) = machine.program() {
        return program;
    }
    let options = builder.scene.options;
    // What lies beyond the machine's horizon is left out without saying so.
    let horizon = if options.context == Context::All {
        0
    } else {
        machine.horizon()
    };
    let outermost = outermost(machine, options).max(horizon);
    let omitted = if outermost > horizon { outermost } else { 0 };
    let shown = level(builder, machine, outermost);
    Term::Omitted(omitted, Some(Box::new(shown))).marked(Mark::Context)
}

/// The pending operation at the level `at`, with all the inner ones in its hole.
fn level(builder: &mut TermBuilder, machine: &dyn ToTerm, at: usize) -> Term {
    let term = if at < machine.depth() {
        let inside = |builder: &mut TermBuilder| deeper(|| level(builder, machine, at + 1));
        machine.operation(builder, at, Some(&inside))
    } else {
        focus(builder, machine, at)
    };
    let is_deep = at >= outermost(machine, builder.scene.options) + SHALLOW;
    if is_deep {
        Term::Deep(Deep(Box::new(term)))
    } else {
        term
    }
}

/// What the machine is working on, inside all the pending operations.
fn focus(builder: &mut TermBuilder, machine: &dyn ToTerm, at: usize) -> Term {
    match machine.phase() {
        Phase::Evaluating => machine
            .evaluation(builder)
            .map_or(Term::Elided, Term::from)
            .marked(Mark::Redex),
        Phase::Reducing => machine.operation(builder, at, None).marked(Mark::Redex),
        Phase::Returning(value) | Phase::Done(value) => outcome(builder, machine, value),
    }
}

/// The value that a run or a call has just come to. The stack machine's are bare numbers.
pub fn outcome(builder: &mut TermBuilder, machine: &dyn ToTerm, value: Value) -> Term {
    let term = match (builder.scene.syntax, value) {
        (Syntax::None, Value::Void) => machine.stack(builder).unwrap_or(Term::Elided),
        (Syntax::None, _) => builder.value(value).standing(Slot::Operand),
        _ => builder.value(value),
    };
    term.marked(Mark::New)
}

/// The state as the book's section 5.1 writes it.
pub fn cps_state(builder: &mut TermBuilder, machine: &dyn ToTerm) -> Term {
    let cont = |builder: &mut TermBuilder| {
        continuation(builder, machine, machine.depth()).marked(Mark::Context)
    };
    let term: Term = match (machine.phase(), machine.call()) {
        (Phase::Evaluating, _) if let Some(mut evaluation) = machine.evaluation(builder) => {
            evaluation.continuation = Some(cont(builder));
            evaluation.into()
        }
        (Phase::Returning(value), _) => {
            let parts = vec![cont(builder), outcome(builder, machine, value)];
            Form::new("apply-cont", Vec::new(), parts).into()
        }
        (Phase::Reducing, Some((name, operands))) => {
            let mut parts = builder.row(operands.len(), 0, |builder, position| {
                let is_operator = position == 0 && builder.scene.world.is_procedure(operands[0]);
                let slot = if is_operator {
                    Slot::Operator
                } else {
                    Slot::Whole
                };
                builder.value(operands[position]).standing(slot)
            });
            parts.push(cont(builder));
            let is_method = matches!(
                operands
                    .first()
                    .and_then(|&first| builder.scene.world.heap.object(first)),
                Some(Object::Fields { .. })
            );
            let head = if is_method {
                format!("apply-method/k {name}")
            } else {
                "apply-procedure/k".into()
            };
            Form::new(head, Vec::new(), parts).into()
        }
        _ => return state(builder, machine),
    };
    term.marked(Mark::Redex)
}

pub fn end_cont(machine: &dyn ToTerm) -> &'static str {
    match machine.thread() {
        None => "end-cont",
        Some(0) => "end-main-thread-cont",
        Some(_) => "end-subthread-cont",
    }
}

/// The pending operations from the level `from` on, around a hole.
pub fn pending_from(builder: &mut TermBuilder, machine: &dyn ToTerm, from: usize) -> Term {
    fn around_hole(builder: &mut TermBuilder, machine: &dyn ToTerm, at: usize) -> Term {
        if at >= machine.depth() {
            return Term::Hole;
        }
        let inside = |builder: &mut TermBuilder| deeper(|| around_hole(builder, machine, at + 1));
        Term::Deep(Deep(Box::new(machine.operation(
            builder,
            at,
            Some(&inside),
        ))))
    }
    let outermost = outermost(machine, builder.scene.options).max(from);
    Term::Omitted(
        outermost - from,
        Some(Box::new(around_hole(builder, machine, outermost))),
    )
}

/// The continuation made of the outermost `depth` pending operations.
fn continuation(builder: &mut TermBuilder, machine: &dyn ToTerm, depth: usize) -> Term {
    if depth == 0 {
        return Form::new(end_cont(machine), Vec::new(), Vec::new()).into();
    }
    if depth == outermost(machine, builder.scene.options) {
        return Term::Omitted(depth, None);
    }
    let mut form = machine.continuation(builder, depth - 1);
    let rest = deeper(|| continuation(builder, machine, depth - 1));
    form.parts.push(Term::Deep(Deep(Box::new(rest))));
    form.into()
}
