//! A machine's state as one term: the continuation wrapped around the focus.

use super::writer::{Slot, Writer};
use super::{Context, Emphasis, Gap, Shown, View};
use crate::machine::Phase;
use crate::runtime::{Env, Value};
use crate::text::limit::{PRINTED_BYTES, deeper};
use crate::text::words::grouped;

/// The levels of a term that are always indented under the one before.
const SHALLOW: usize = 6;

impl Writer<'_> {
    /// The level of the outermost pending operation to write. A deep recursion would otherwise
    /// make its trace quadratic.
    fn outermost(&self, machine: &dyn Shown) -> usize {
        machine.depth().saturating_sub(match self.look.context {
            Context::Nearest(count) => count,
            Context::All => PRINTED_BYTES / 64,
        })
    }

    pub(super) fn term(&mut self, machine: &dyn Shown) {
        let horizon = if self.look.context == Context::All { 0 } else { machine.horizon() };
        let outermost = self.outermost(machine).max(horizon);
        self.emphasized(Emphasis::Context, |w| {
            w.group(0, |w| {
                if outermost > horizon {
                    w.text(&format!("...{} more pending...", grouped(outermost)));
                    w.doc.gap(Gap::Fill);
                }
                w.level(machine, outermost, Slot::Whole);
            });
        });
    }

    fn level(&mut self, machine: &dyn Shown, level: usize, slot: Slot) {
        if level >= self.outermost(machine) + SHALLOW {
            self.doc.seam(Gap::Restart);
        }
        if level < machine.depth() {
            let hole = &|w: &mut Writer, slot| deeper(|| w.level(machine, level + 1, slot));
            return machine.write_operation(self, level, slot, Some(hole));
        }
        match machine.phase() {
            Phase::Evaluating => {
                self.pending(slot, |w| w.emphasized(Emphasis::Redex, |w| w.evaluation(machine)))
            }
            Phase::Reducing => {
                self.emphasized(Emphasis::Redex, |w| machine.write_operation(w, level, slot, None))
            }
            Phase::Returning(value) | Phase::Done(value) => {
                self.emphasized(Emphasis::New, |w| w.outcome(machine, value, slot))
            }
        }
    }

    /// The value that a run or a call has come to. The stack machine's are not wrapped.
    pub(super) fn outcome(&mut self, machine: &dyn Shown, value: Value, slot: Slot) {
        match (self.syntax, value) {
            (super::Syntax::None, Value::Void) => {
                machine.write_operation(self, 0, Slot::Operand, None)
            }
            (super::Syntax::None, _) => self.value(value, Slot::Operand),
            _ => self.value(value, slot),
        }
    }

    /// `(value-of <<exp>> ρ)`
    pub(super) fn evaluation(&mut self, machine: &dyn Shown) {
        self.form(machine.verb(), |w| machine.write_arguments(w));
    }

    /// An environment inside the redex, which stands out less than the source does.
    pub(super) fn env_argument(&mut self, env: Env) {
        let emphasis =
            if self.doc.emphasis == Emphasis::Redex { Emphasis::Normal } else { self.doc.emphasis };
        let is_one_word = env == self.world.initial || self.names.is_some();
        self.doc.gap(if is_one_word && self.look.view == View::Cps {
            Gap::Fill
        } else {
            Gap::Always
        });
        self.emphasized(emphasis, |w| w.env(env));
    }

    /// The state as the book's section 5.1 writes it.
    pub(super) fn cps_term(&mut self, machine: &dyn Shown) {
        let cont = |w: &mut Self| {
            w.gap();
            w.emphasized(Emphasis::Context, |w| w.continuation(machine, machine.depth()));
        };
        self.emphasized(Emphasis::Redex, |w| match (machine.phase(), machine.call()) {
            (Phase::Evaluating, _) => w.form(&format!("{}/k", machine.verb()), |w| {
                machine.write_arguments(w);
                cont(w);
            }),
            (Phase::Returning(value), _) => w.form("apply-cont", |w| {
                cont(w);
                w.gap();
                w.emphasized(Emphasis::New, |w| w.outcome(machine, value, Slot::Whole));
            }),
            (Phase::Reducing, Some((_, operands))) => w.form("apply-procedure/k", |w| {
                w.near(
                    operands.len(),
                    0,
                    |w, _| w.gap(),
                    |w, position| {
                        let is_operator = position == 0 && w.world.is_procedure(operands[0]);
                        w.value(
                            operands[position],
                            if is_operator { Slot::Operator } else { Slot::Whole },
                        );
                    },
                );
                cont(w);
            }),
            _ => w.term(machine),
        });
    }

    /// The continuation made of the outermost `depth` pending operations.
    fn continuation(&mut self, machine: &dyn Shown, depth: usize) {
        match depth {
            0 => self.text("(end-cont)"),
            _ if depth == self.outermost(machine) => {
                self.text(&format!("...{} more pending...", grouped(depth)))
            }
            _ => self.form(&machine.continuation_name(depth - 1), |w| {
                machine.write_continuation(w, depth - 1);
                w.gap();
                w.doc.seam(Gap::Restart);
                deeper(|| w.continuation(machine, depth - 1));
            }),
        }
    }
}
