//! What the next instruction of the stack machine will do, in one plain sentence.

use super::machine::StackMachine;
use super::syntax::Opcode;
use crate::show::term::Scene;
use crate::show::view::explain::{ExplainStep, Sentence};

impl ExplainStep for StackMachine {
    fn explain(&self, scene: Scene) -> Sentence {
        let top = |depth| {
            self.stack
                .iter()
                .rev()
                .nth(depth)
                .map(|&value| scene.brief(value))
                .unwrap_or_default()
        };
        Sentence::Whole(
            match self
                .action()
                .first()
                .map(|instruction| (instruction.opcode, instruction))
            {
                Some((Opcode::Push, push)) => format!("{push} onto the stack"),
                Some((Opcode::Pop, _)) => format!("drop {} from the top of the stack", top(0)),
                Some((Opcode::Incr, _)) => format!("add one to {}, the top of the stack", top(0)),
                Some((Opcode::Add, _)) => format!("replace {} and {} by their sum", top(0), top(1)),
                _ => format!("stop with {}, the top of the stack", top(0)),
            },
        )
    }
}
