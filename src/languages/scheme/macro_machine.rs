//! Runs the procedures that define macros, while a program is being expanded. It works on a copy of
//! the state, so nothing that they do is seen by the program.

use super::evaluator::Evaluator;
use crate::machine::stacks::Stacks;
use crate::machine::{Control, State, rules};
use crate::runtime::{Fault, Outcome, Value, World};
use crate::support::{Limit, limit};
use crate::syntax::tree::{Code, ExprId};

/// Room on the heap is reserved for this many steps at a time.
const STEPS_PER_RESERVE: usize = 1 << 12;

/// The steps that all the macros of one input may take. Nothing is collected meanwhile.
const STEPS: u64 = 20_000_000;

pub struct MacroMachine<'a> {
    original: &'a State,
    /// It is made when a macro first needs it.
    copy: Option<State>,
    steps: u64,
    /// What its hard steps have been worth.
    effort: u64,
}

impl<'a> MacroMachine<'a> {
    pub fn new(original: &'a State) -> MacroMachine<'a> {
        MacroMachine {
            original,
            copy: None,
            steps: 0,
            effort: 0,
        }
    }

    /// What the macros have printed.
    pub fn into_output(self) -> String {
        let output = self.copy.map(|copy| copy.world.output).unwrap_or_default();
        output
            .strip_prefix(&self.original.world.output)
            .unwrap_or_default()
            .to_owned()
    }
}

impl Evaluator for MacroMachine<'_> {
    fn world(&mut self) -> &mut World {
        &mut self.copy.get_or_insert_with(|| self.original.clone()).world
    }

    fn value_of(&mut self, code: &Code, exp: ExprId) -> Outcome<Value> {
        let state = self.copy.get_or_insert_with(|| self.original.clone());
        state.control = Control::Eval(exp, state.world.initial);
        state.stacks = Stacks::default();
        loop {
            state.world.effort_left = limit::STEPS.saturating_sub(self.effort);
            let granted = state.world.effort_left;
            self.steps += 1;
            match state.control {
                Control::Done(value) => return Ok(value),
                _ if self.steps > STEPS => return Fault::Limit(Limit::Steps(STEPS)).raise(),
                Control::Return(value) => rules::apply_cont(state, code, value),
                _ => rules::fire(state, code)?,
            }
            self.effort += granted - state.world.effort_left;
            if state.world.effort_left == 0 {
                return Fault::Limit(Limit::Work).raise();
            } else if self.steps.is_multiple_of(STEPS_PER_RESERVE as u64) {
                state.world.heap.reserve(STEPS_PER_RESERVE, 0)?;
            }
        }
    }
}
