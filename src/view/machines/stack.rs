//! The stack machine as `eval-action` equations.

use crate::machine::stack::StackMachine;
use crate::syntax::stack::Opcode;
use crate::view::shown::Sentence;
use crate::view::writer::{Hole, Slot, Syntax, Writer};
use crate::view::{Emphasis, Gap, Shown};

impl Shown for StackMachine {
    fn fork(&self) -> Box<dyn Shown> {
        Box::new(self.clone())
    }

    fn syntax(&self) -> Syntax<'_> {
        Syntax::None
    }

    fn verb(&self) -> &'static str {
        "eval-action"
    }

    fn write_arguments(&self, w: &mut Writer) {
        let semicolon = |w: &mut Writer| {
            w.text(";");
            w.doc.emphasis = Emphasis::Context;
            w.doc.gap(Gap::Fill);
        };
        w.doc.gap(Gap::Fill);
        w.quoted(|w| {
            w.budget = w.doc.text.len() + w.look.most(400);
            w.emphasized(w.doc.emphasis, |w| {
                w.group(0, |w| {
                    w.each(self.action(), semicolon, |w, instruction| {
                        w.text(&instruction.to_string())
                    })
                })
            });
        });
        w.gap();
        w.emphasized(Emphasis::Normal, |w| self.write_operation(w, 0, Slot::Operand, None));
    }

    /// Nothing is ever pending but the stack itself, whose top is on the left.
    fn write_operation(&self, w: &mut Writer, _: usize, slot: Slot, _: Option<Hole>) {
        let between = |w: &mut Writer, position| {
            if position > 0 {
                w.doc.gap(Gap::Fill);
            }
        };
        let count = self.stack.len();
        w.group(1, |w| {
            w.between("(", ")", |w| {
                w.near_within(count, 0, 64, between, |w, position| {
                    w.value(self.stack[count - 1 - position], slot)
                })
            })
        });
    }

    fn explain(&self, w: &mut Writer) -> Sentence {
        let top = |depth| {
            self.stack.iter().rev().nth(depth).map(|&value| w.brief(value)).unwrap_or_default()
        };
        Sentence::Whole(
            match self.action().first().map(|instruction| (instruction.opcode, instruction)) {
                Some((Opcode::Push, push)) => format!("{push} onto the stack"),
                Some((Opcode::Pop, _)) => format!("drop {} from the top of the stack", top(0)),
                Some((Opcode::Incr, _)) => format!("add one to {}, the top of the stack", top(0)),
                Some((Opcode::Add, _)) => format!("replace {} and {} by their sum", top(0), top(1)),
                _ => format!("stop with {}, the top of the stack", top(0)),
            },
        )
    }
}
