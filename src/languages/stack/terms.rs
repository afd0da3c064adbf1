//! The stack machine as `eval-action` equations.

use super::machine::StackMachine;
use crate::show::term::{Evaluation, Hole, Quote, Syntax, Term, TermBuilder, ToTerm, Verb, near};

impl ToTerm for StackMachine {
    fn syntax(&self) -> Syntax<'_> {
        Syntax::None
    }

    fn evaluation(&self, builder: &mut TermBuilder) -> Option<Evaluation> {
        // Each instruction takes at least five bytes with its semicolon.
        let count = builder.scene.options.most(Quote::INSTRUCTION_BYTES) / 5 + 2;
        let quote = Quote::Instructions(
            self.action()
                .iter()
                .take(count)
                .map(ToString::to_string)
                .collect(),
        );
        Some(Evaluation::new(
            Verb::EvalAction,
            quote,
            self.stack(builder)?,
        ))
    }

    /// Nothing is ever pending.
    fn operation(&self, _: &mut TermBuilder, _: usize, _: Option<Hole>) -> Term {
        Term::Elided
    }

    fn stack(&self, builder: &mut TermBuilder) -> Option<Term> {
        let count = self.stack.len();
        let mut items = Vec::new();
        for depth in near(count, 0, builder.scene.options.most(Self::SHOWN)) {
            items.push(depth.map_or(Term::Elided, |depth| {
                builder.value(self.stack[count - 1 - depth])
            }));
        }
        Some(Term::Stack(items))
    }
}
