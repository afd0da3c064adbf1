//! The stack machine as `eval-action` equations.

use super::machine::StackMachine;
use crate::term::{Builder, Evaluation, Hole, Quote, Stated, Syntax, Term, Verb, near};

impl Stated for StackMachine {
    fn syntax(&self) -> Syntax<'_> {
        Syntax::None
    }

    fn evaluation(&self, b: &mut Builder) -> Option<Evaluation> {
        let quote = Quote::Action(self.action.clone(), self.done);
        Some(Evaluation::new(Verb::EvalAction, quote, self.stack(b)?))
    }

    /// Nothing is ever pending.
    fn operation(&self, _: &mut Builder, _: usize, _: Option<Hole>) -> Term {
        Term::Elided
    }

    fn stack(&self, b: &mut Builder) -> Option<Term> {
        let count = self.stack.len();
        let mut items = Vec::new();
        for depth in near(count, 0, b.scene.look.most(64)) {
            items.push(depth.map_or(Term::Elided, |depth| b.value(self.stack[count - 1 - depth])));
        }
        Some(Term::Stack(items))
    }
}
