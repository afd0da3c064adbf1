//! The machine for the book's languages and for Scheme.
//!
//! Its [`State`] is a control, a continuation, and the operands that the pending operations have
//! so far. `rules` moves it, one step at a time, and `fast` takes the same steps for a run that
//! nobody watches.
//!
//! Nothing is pushed for an expression in tail position, so loops run in constant space. Memory
//! is freed between steps, by marking from this state.

use std::collections::HashSet;
use std::rc::Rc;

use super::control::{Continuation, Control, Task};
use super::state::State;
use super::threads::{Pause, Scheduler};
use super::{fast, rules};
use crate::languages::scheme::macro_machine as macros;

use super::stacks::Stacks;
use super::{Jump, Machine, Phase, Reduction, Rule, SLICE, TopLevelForm};
use crate::languages::scheme::{self, Expansion, Item, ModuleId, Namespace};
use crate::languages::translate::translate;
use crate::languages::types;
use crate::runtime::{Env, Outcome, Semantics, Value, World};
use crate::support::host::Host;
use crate::support::{Limit, Place, Result, Source};
use crate::syntax::scope::{descendants, reaches_in_tail};
use crate::syntax::special::{ControlForm, Special};
use crate::syntax::tree::{Author, Code, Expr, ExprId};
use crate::syntax::{CoreForm, Goal, Language, Variant, book};

#[derive(Clone)]
pub struct ExpressionMachine {
    pub code: Rc<Code>,
    pub state: State,
    plans: Rc<fast::Plans>,
    /// The form being run, those to come (the next one last), and their environment.
    pub root: ExprId,
    queue: Vec<Item>,
    home: Env,
    /// What Scheme's names mean, and the modules that have run to their end.
    namespace: Rc<Namespace>,
    modules: HashSet<ModuleId>,
}

impl ExpressionMachine {
    pub fn new(semantics: Semantics) -> ExpressionMachine {
        let state = State::new(semantics);
        let (code, plans, home) = (Rc::default(), Rc::default(), state.world.prompt);
        let (root, queue, namespace, modules) =
            (ExprId(0), Vec::new(), Rc::default(), HashSet::new());
        ExpressionMachine { code, state, plans, root, queue, home, namespace, modules }
    }

    pub fn awaited(&self, level: usize) -> Option<ExprId> {
        self.state.awaited(&self.code, level)
    }

    /// Drops the run, and keeps the forms that are to come.
    pub fn abandon_form(&mut self) {
        (self.state.control, self.state.stacks) = (Control::Done(Value::Void), Stacks::default());
        (self.state.captured, self.state.threads) = (Vec::new(), Scheduler::default());
    }

    /// The rule for `(value-of exp env)`. A call of a primitive by name is a `primapp-exp`.
    fn variant(&self, exp: ExprId, env: Env) -> Variant {
        if self.code.author(exp) == Author::Derived {
            return Variant::Core(CoreForm::Derived);
        }
        if let Expr::Call { parts, .. } = &self.code[exp]
            && let Expr::Var(name) = self.code[parts[0]]
            && let Some((value, _)) = self.world().lookup(env, name)
            && rules::as_primitive(value).is_some()
        {
            return Variant::Core(CoreForm::PrimApp);
        }
        self.code.variant(exp)
    }

    /// Parses a program in one of the book's languages.
    fn parse(&mut self, source: &Rc<Source>, goal: Goal, env: Env) -> Result<ExprId> {
        let (world, code) = (&self.state.world, Rc::make_mut(&mut self.code));
        let (language, outer) = (world.semantics.language, world.names(env).collect::<Vec<_>>());
        let known = code.classes.declared().len();
        let root = book::parse(code, source, language, goal, &outer)?;
        if language == Language::Nameless {
            translate(code, root, &outer)?;
        } else if language.is_typed() {
            let typist = types::typist(code, root, world, env);
            let ty = typist.and_then(|mut typist| types::type_of_program(&mut typist, root));
            ty.inspect_err(|_| code.classes.keep_first(known))?;
        }
        Ok(root)
    }

    /// Expands a Scheme program. A whole program reads its files afresh, as DrRacket's Run does.
    fn expand(
        &mut self,
        source: &Rc<Source>,
        goal: Goal,
        env: Env,
        host: &dyn Host,
    ) -> Result<Expansion> {
        let mut namespace = Namespace::clone(&self.namespace);
        namespace.forget_files(|module| goal != Goal::Program && self.modules.contains(&module));
        let paused = self.focus().filter(|_| goal == Goal::Aside);
        let module = paused.map_or(scheme::MAIN, |place| namespace.module_of(&place.source));
        let bindings = self.world().frames(env).flat_map(|(_, frame)| frame.bindings);
        let locals: Vec<_> = bindings.map(|(name, _)| name).collect();
        let mut macros = macros::MacroMachine::new(&self.state);
        let (is_file, evaluator) = (goal == Goal::Program, Some(&mut macros as _));
        let context = scheme::Surroundings { module, locals: &locals, host, is_file, evaluator };
        let program =
            scheme::expand(Rc::make_mut(&mut self.code), &mut namespace, source, context)?;
        let output = macros.into_output();
        self.state.world.output += &output;
        self.namespace = Rc::new(namespace);
        Ok(program)
    }

    /// Runs one definition of the library. Its steps are not counted as part of any run.
    fn define_built_in(&mut self, definition: ExprId) -> Result<(), Limit> {
        self.state.control = Control::Eval(definition, self.state.world.initial);
        while !self.is_done() {
            self.state.world.heap.reserve(SLICE as usize, 0)?;
            self.run(self.state.steps + SLICE).map_err(|_| Limit::Memory)?;
        }
        Ok(())
    }

    fn forget_plans(&mut self) {
        self.plans = Rc::new(fast::Plans::new(&self.code, &self.state.world));
    }

    /// What the control and the queue keep alive.
    fn held(&self) -> [Value; 4] {
        let captured = self.state.captured.last().copied().unwrap_or(Value::Nil);
        [self.state.control.holds(), self.env(None).value(), self.home.value(), captured]
    }
}

impl Machine for ExpressionMachine {
    fn world(&self) -> &World {
        &self.state.world
    }

    fn world_mut(&mut self) -> &mut World {
        &mut self.state.world
    }

    fn load(&mut self, source: &Rc<Source>, goal: Goal, host: &dyn Host) -> Result<()> {
        let env = if goal == Goal::Aside { self.env(None) } else { self.state.world.prompt };
        let program = match self.state.world.semantics.language {
            Language::Scheme => self.expand(source, goal, env, host)?,
            _ => Expansion {
                items: vec![Item::Form(self.parse(source, goal, env)?, None)],
                ..Expansion::default()
            },
        };
        // A copy of the machine keeps the plans for its own code.
        match Rc::get_mut(&mut self.plans) {
            Some(plans) => plans.extend(&self.code),
            None => self.forget_plans(),
        }
        self.abandon();
        self.home = env;
        program.library.iter().try_for_each(|&definition| self.define_built_in(definition))?;
        self.state.world.racket_manner = program.racket_manner.or(self.state.world.racket_manner);
        if self.state.world.racket_manner.is_some() {
            self.state.world.procedure_names.clone_from(&self.code.procedure_names);
        }
        self.state.world.complaints += &program.warnings;
        self.queue = program.items.into_iter().rev().collect();
        Ok(())
    }

    fn start(&mut self) -> Option<TopLevelForm> {
        let (is_silent, in_racket);
        (self.root, is_silent, in_racket) = loop {
            match self.queue.pop()? {
                Item::Form(exp, in_racket) => break (exp, false, in_racket),
                Item::Required(exp, in_racket) => break (exp, true, Some(in_racket)),
                Item::End(module) => self.modules.insert(module),
            };
        };
        self.state.library_call = None;
        (self.state.control, self.state.steps) = (Control::Eval(self.root, self.home), 0);
        self.state.threads.time_remaining = self.state.world.semantics.time_slice;
        let is_written_out = |value| matches!(self.code[value], Expr::Proc { .. } | Expr::Const(_));
        let is_declaration = match self.code[self.root] {
            Expr::Define { value, .. } => is_written_out(value) || self.code.is_hidden(self.root),
            _ => false,
        };
        Some(TopLevelForm { is_declaration, is_silent, is_last: self.queue.is_empty(), in_racket })
    }

    fn abandon(&mut self) {
        self.abandon_form();
        (self.queue, self.state.world.dynamic, self.state.world.failed_checks) =
            (Vec::new(), Value::Nil, 0);
        self.home = self.state.world.prompt;
    }

    fn configure(&mut self, semantics: Semantics) -> Result<(), Limit> {
        let is_new = semantics != self.state.world.semantics;
        self.state.world.migrate(semantics)?;
        self.abandon();
        if is_new {
            self.forget_plans();
        }
        Ok(())
    }

    fn phase(&self) -> Phase {
        match self.state.control {
            Control::Eval(..) => Phase::Evaluating,
            Control::Ready(..) | Control::Operand(..) | Control::Switch => Phase::Reducing,
            Control::Return(value) => Phase::Returning(value),
            Control::Done(value) => Phase::Done(value),
        }
    }

    fn rule(&self) -> Option<Rule> {
        Some(match self.state.control {
            Control::Eval(exp, env) => Rule::Form(self.variant(exp, env)),
            Control::Operand(exp, _) if self.code[exp].is_variable() => {
                Reduction::PassReference.into()
            }
            Control::Operand(..) => Reduction::MakeThunk.into(),
            Control::Ready(_, rule) => rule,
            Control::Switch => Reduction::RunNextThread.into(),
            Control::Return(_) | Control::Done(_) => return None,
        })
    }

    fn fire(&mut self) -> Outcome<()> {
        rules::fire(&mut self.state, &self.code)
    }

    fn settle(&mut self) {
        if let Control::Return(value) = self.state.control {
            rules::apply_cont(&mut self.state, &self.code, value);
        }
    }

    fn run(&mut self, until: u64) -> Outcome<()> {
        if !self.plans.hold_for(&self.state.world) {
            self.forget_plans();
        }
        self.state.until = until;
        fast::run(&mut self.state, &self.code, &self.plans)
    }

    fn upkeep(&mut self, watched: bool) -> Result<bool, Limit> {
        let held = self.held().into_iter();
        let State { stacks, world, threads, .. } = &mut self.state;
        stacks.upkeep(world, (held.chain(threads.roots()), threads.bytes), watched)
    }

    fn steps(&self) -> u64 {
        self.state.steps
    }

    fn depth(&self) -> usize {
        self.state.stacks.continuation.len()
    }

    fn is_hidden(&self) -> bool {
        let is_hidden = |frame: &Continuation| self.code.author(frame.form) != Author::User;
        match self.state.control {
            Control::Eval(exp, _) => self.code.is_hidden(exp),
            Control::Ready(frame, _) => is_hidden(&frame),
            Control::Return(_) => self.state.stacks.continuation.last().is_some_and(is_hidden),
            _ => false,
        }
    }

    fn jump(&self) -> Option<Jump> {
        match self.state.control {
            Control::Eval(exp, _)
                if self.code.special(exp) == Some(Special::Control(ControlForm::Letcc)) =>
            {
                Some(Jump::Captures)
            }
            Control::Ready(_, Rule::Reduction(Reduction::ApplyHandler)) => {
                Some(Jump::Discards(rules::nearest_try(&self.state, &self.code)?.0 + 1))
            }
            Control::Ready(_, Rule::Reduction(Reduction::Throw)) => {
                Some(Jump::Discards(self.state.divergence(*self.state.stacks.operands.last()?)?.0))
            }
            _ => None,
        }
    }

    fn thread(&self) -> Option<u32> {
        self.world().semantics.language.choices().has_threads.then_some(self.state.threads.running)
    }

    /// A call pushes no continuation, so it is detected indirectly: a continuation waits for one
    /// expression, and the machine is evaluating another that is not in that one's tail position.
    fn call_depth(&self) -> Option<usize> {
        let mut inner = ExprId(self.subject(None)?);
        for level in (0..self.depth()).rev() {
            if !self
                .awaited(level)
                .is_some_and(|awaited| reaches_in_tail(&self.code, awaited, inner))
            {
                return Some(level + 1);
            }
            inner = self.state.stacks.continuation[level].form;
        }
        (!reaches_in_tail(&self.code, self.root, inner)).then_some(0)
    }

    fn subject(&self, level: Option<usize>) -> Option<u32> {
        match (level, self.state.focus()) {
            (None, Control::Eval(exp, _) | Control::Operand(exp, _)) => Some(exp.0),
            (None, Control::Return(_))
                if let Some((Pause::Waits(_, at), _)) = self.state.threads.pause =>
            {
                Some(at.0)
            }
            (None, Control::Return(_)) if self.state.threads.pause.is_some() => {
                self.subject(Some(self.depth().checked_sub(1)?))
            }
            _ => self.state.frame(level.unwrap_or(self.depth())).map(|frame| frame.form.0),
        }
    }

    fn subjects(&self) -> Vec<u32> {
        let mut roots = self.state.world.reachable_code(self.roots());
        roots.insert(self.root);
        for class in self.code.classes.declared().iter().filter(|class| !class.is_interface()) {
            roots.extend(class.methods.iter().map(|&(_, method)| method));
        }
        let all = roots.into_iter().flat_map(|root| descendants(&self.code, root));
        all.filter(|&exp| !self.code.is_hidden(exp)).map(|exp| exp.0).collect()
    }

    fn place(&self, subject: u32) -> Place {
        self.code.place(self.state.blamed(&self.code, ExprId(subject)))
    }

    fn operand_place(&self, position: usize) -> Option<Place> {
        let Control::Ready(frame, _) = self.state.control else { return None };
        if self.code.author(frame.form) != Author::User {
            return None;
        }
        let applies_primitive =
            matches!(self.state.operands(self.depth()).first(), Some(Value::Primitive(_)));
        let part = match (frame.task, &self.code[frame.form]) {
            (Task::Apply, _) => None,
            (Task::Form { .. }, Expr::Call { parts, .. }) => {
                parts.get(position + usize::from(applies_primitive))
            }
            (_, Expr::Call { parts, .. }) => parts.get(position + 1),
            (_, Expr::Operator { operands, .. }) => operands.get(position),
            (_, Expr::Let { inits: parts, .. } | Expr::Special { parts, .. }) => {
                parts.get(position)
            }
            _ => return self.awaited(self.depth()).map(|part| self.code.place(part)),
        };
        part.map(|&part| self.code.place(part))
    }

    fn env(&self, level: Option<usize>) -> Env {
        match (level, self.state.focus()) {
            (None, Control::Eval(_, env) | Control::Operand(_, env)) => env,
            (None, Control::Return(_))
                if self.state.threads.pause.is_some() && self.depth() > 0 =>
            {
                self.env(Some(self.depth() - 1))
            }
            _ => {
                self.state.frame(level.unwrap_or(self.depth())).map_or(self.home, |frame| frame.env)
            }
        }
    }

    fn roots(&self) -> Box<dyn Iterator<Item = Value> + '_> {
        Box::new(self.state.stacks.roots().chain(self.held()).chain(self.state.threads.roots()))
    }

    fn parked_bytes(&self) -> usize {
        self.state.threads.bytes
    }
}
