//! Hands Scheme programs to the machine, and remembers between inputs what each name means.

use std::collections::HashSet;
use std::rc::Rc;

use super::expander::Item;
use super::macro_machine::MacroMachine;
use super::namespace::{MAIN, ModuleId, Namespace};
use super::primitives::apply_parser;
use super::program::{Surroundings, expand};
use crate::machine::{ExpressionMachine, FrontEnd, ProgramText, QueuedForm, State};
use crate::runtime::{Primitive, Semantics, Value, World};
use crate::support::choice::Choice;
use crate::support::{Name, Result};
use crate::syntax::Goal;
use crate::syntax::tree::{Code, ExprId};

/// A new machine for Scheme, with the primitives defined.
pub fn machine(semantics: Semantics) -> ExpressionMachine {
    let mut machine = ExpressionMachine::new(semantics, Box::new(SchemeFrontEnd::default()));
    let world = &mut machine.state.world;
    for primitive in Primitive::of_library() {
        let name = Name::new(primitive.name()).in_library();
        world.set_global(name, Value::Primitive(primitive));
    }
    for primitive in Primitive::of_scheme() {
        world.set_global(Name::new(primitive.name()), Value::Primitive(primitive));
    }
    world.scheme.apply_parser = Some(apply_parser);
    machine
}

#[derive(Clone, Default)]
struct SchemeFrontEnd {
    namespace: Rc<Namespace>,
    /// The modules that have run to their end.
    finished_modules: HashSet<ModuleId>,
    /// What remains of the current input, with the next item last.
    queue: Vec<Item>,
}

impl FrontEnd for SchemeFrontEnd {
    fn load(
        &mut self,
        text: ProgramText,
        code: &mut Code,
        state: &mut State,
    ) -> Result<Vec<ExprId>> {
        let is_file = text.goal == Goal::Program;
        let mut namespace = Namespace::clone(&self.namespace);
        // A whole program reads its files afresh, as DrRacket's Run does.
        namespace.forget_files(|module| !is_file && self.finished_modules.contains(&module));

        let module = text
            .paused_at
            .map_or(MAIN, |place| namespace.module_of(&place.source));
        let bindings = state
            .world
            .frames(text.env)
            .flat_map(|(_, frame)| frame.bindings);
        let locals: Vec<_> = bindings.map(|(name, _)| name).collect();
        let mut macro_machine = MacroMachine::new(state);
        let surroundings = Surroundings {
            module,
            locals: &locals,
            host: text.host,
            is_file,
            evaluator: Some(&mut macro_machine),
        };
        let program = expand(code, &mut namespace, text.source, surroundings)?;
        let output = macro_machine.into_output();

        let world = &mut state.world;
        self.abandon(world);
        world.output += &output;
        world.scheme.complaints += &program.warnings;
        world.scheme.racket_manner = program.racket_manner.or(world.scheme.racket_manner);
        if world.scheme.racket_manner.is_some() {
            world
                .scheme
                .procedure_names
                .clone_from(&code.procedure_names);
        }
        self.namespace = Rc::new(namespace);
        self.queue = program.items.into_iter().rev().collect();
        Ok(program.library)
    }

    fn next_form(&mut self, world: &mut World) -> Option<QueuedForm> {
        loop {
            let (exp, in_racket, is_silent) = match self.queue.pop()? {
                Item::Form(exp, in_racket) => (exp, in_racket, false),
                Item::Required(exp, in_racket) => (exp, in_racket, true),
                Item::End(module) => {
                    self.finished_modules.insert(module);
                    continue;
                }
            };
            world.scheme.in_racket = Some(in_racket);
            return Some(QueuedForm {
                exp,
                is_silent,
                is_last: self.queue.is_empty(),
            });
        }
    }

    fn abandon(&mut self, world: &mut World) {
        self.queue = Vec::new();
        world.scheme.dynamic = Value::Nil;
        world.scheme.failed_checks = 0;
    }

    fn fork(&self) -> Box<dyn FrontEnd> {
        Box::new(self.clone())
    }
}
