//! The machine for the book's languages and for Scheme.
//!
//! Its [`State`] is a control, a continuation, and the operands that the pending operations have
//! so far. `rules` moves it, one step at a time, and `fast` takes the same steps for a run that
//! nobody watches.
//!
//! Nothing is pushed for an expression in tail position, so loops run in constant space. Memory
//! is freed between steps, by marking from this state.

use std::rc::Rc;

use super::control::{Continuation, Control, Task};
use super::front_end::{FrontEnd, ProgramText, QueuedForm};
use super::stacks::Stacks;
use super::state::State;
use super::threads::{Pause, Scheduler};
use super::{Jump, Machine, Phase, Reduction, Rule, SLICE, TopLevelForm, fast, rules};
use crate::runtime::{Env, Outcome, Semantics, Value, World};
use crate::support::host::Host;
use crate::support::{Limit, Place, Result, Source};
use crate::syntax::scope::{descendants, reaches_in_tail};
use crate::syntax::special::{ControlForm, Special};
use crate::syntax::tree::{Author, Code, Expr, ExprId};
use crate::syntax::{CoreForm, Goal, Variant};

#[derive(Clone)]
pub struct ExpressionMachine {
    pub code: Rc<Code>,
    pub state: State,
    plans: Rc<fast::Plans>,
    /// The top-level form that is being run.
    pub root: ExprId,
    /// The environment in which each form of the current input starts.
    home: Env,
    front_end: Box<dyn FrontEnd>,
}

impl ExpressionMachine {
    pub fn new(semantics: Semantics, front_end: Box<dyn FrontEnd>) -> ExpressionMachine {
        let state = State::new(semantics);
        let home = state.world.prompt;
        ExpressionMachine {
            code: Rc::default(),
            state,
            plans: Rc::default(),
            root: ExprId(0),
            home,
            front_end,
        }
    }

    /// The part whose value the pending operation at `level` is waiting for.
    pub fn awaited(&self, level: usize) -> Option<ExprId> {
        self.state.awaited(&self.code, level)
    }

    /// Drops the run, and keeps the forms that are to come.
    pub fn abandon_form(&mut self) {
        self.state.control = Control::Done(Value::Void);
        self.state.stacks = Stacks::default();
        self.state.captured = Vec::new();
        self.state.threads = Scheduler::default();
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

    /// Whether the form being run only gives a name to a procedure or a constant.
    fn is_declaration(&self) -> bool {
        let Expr::Define { value, .. } = self.code[self.root] else {
            return false;
        };
        let is_written_out = matches!(self.code[value], Expr::Proc { .. } | Expr::Const(_));
        is_written_out || self.code.is_hidden(self.root)
    }

    /// Runs one definition of the library. Its steps are not counted as part of any run.
    fn define_built_in(&mut self, definition: ExprId) -> Result<(), Limit> {
        self.state.control = Control::Eval(definition, self.state.world.initial);
        while !self.is_done() {
            self.state.world.heap.reserve(SLICE as usize, 0)?;
            self.run(self.state.steps + SLICE)
                .map_err(|_| Limit::Memory)?;
        }
        Ok(())
    }

    fn forget_plans(&mut self) {
        self.plans = Rc::new(fast::Plans::new(&self.code, &self.state.world));
    }

    /// The values that the machine keeps alive outside its stacks and its threads.
    fn held(&self) -> [Value; 4] {
        let captured = self.state.captured.last().copied().unwrap_or(Value::Nil);
        [
            self.state.control.holds(),
            self.env(None).value(),
            self.home.value(),
            captured,
        ]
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
        let is_aside = goal == Goal::Aside;
        let env = if is_aside {
            self.env(None)
        } else {
            self.state.world.prompt
        };
        let paused_at = if is_aside { self.focus() } else { None };
        let text = ProgramText {
            source,
            goal,
            env,
            paused_at,
            host,
        };
        let library = self
            .front_end
            .load(text, Rc::make_mut(&mut self.code), &mut self.state)?;
        // A copy of the machine keeps the plans for its own code.
        match Rc::get_mut(&mut self.plans) {
            Some(plans) => plans.extend(&self.code),
            None => self.forget_plans(),
        }
        self.abandon_form();
        self.home = env;
        for definition in library {
            if let Err(limit) = self.define_built_in(definition) {
                self.abandon();
                return Err(limit.into());
            }
        }
        Ok(())
    }

    fn start(&mut self) -> Option<TopLevelForm> {
        let QueuedForm {
            exp,
            is_silent,
            is_last,
        } = self.front_end.next_form(&mut self.state.world)?;
        self.root = exp;
        self.state.control = Control::Eval(exp, self.home);
        self.state.steps = 0;
        self.state.library_call = None;
        self.state.threads.time_remaining = self.state.world.semantics.time_slice;
        Some(TopLevelForm {
            is_declaration: self.is_declaration(),
            is_silent,
            is_last,
        })
    }

    fn abandon(&mut self) {
        self.abandon_form();
        self.front_end.abandon(&mut self.state.world);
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
        let State {
            stacks,
            world,
            threads,
            ..
        } = &mut self.state;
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
            Control::Ready(_, Rule::Reduction(Reduction::ApplyHandler)) => Some(Jump::Discards(
                rules::nearest_try(&self.state, &self.code)?.0 + 1,
            )),
            Control::Ready(_, Rule::Reduction(Reduction::Throw)) => Some(Jump::Discards(
                self.state
                    .divergence(*self.state.stacks.operands.last()?)?
                    .0,
            )),
            _ => None,
        }
    }

    fn thread(&self) -> Option<u32> {
        self.world()
            .semantics
            .language
            .has_threads()
            .then_some(self.state.threads.running)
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
            _ => self
                .state
                .frame(level.unwrap_or(self.depth()))
                .map(|frame| frame.form.0),
        }
    }

    fn subjects(&self) -> Vec<u32> {
        let mut roots = self.state.world.reachable_code(self.roots());
        roots.insert(self.root);
        for class in self
            .code
            .classes
            .declared()
            .iter()
            .filter(|class| !class.is_interface())
        {
            roots.extend(class.methods.iter().map(|&(_, method)| method));
        }
        let all = roots
            .into_iter()
            .flat_map(|root| descendants(&self.code, root));
        all.filter(|&exp| !self.code.is_hidden(exp))
            .map(|exp| exp.0)
            .collect()
    }

    fn place(&self, subject: u32) -> Place {
        self.code
            .place(self.state.blamed(&self.code, ExprId(subject)))
    }

    fn operand_place(&self, position: usize) -> Option<Place> {
        let Control::Ready(frame, _) = self.state.control else {
            return None;
        };
        if self.code.author(frame.form) != Author::User {
            return None;
        }
        let applies_primitive = matches!(
            self.state.operands(self.depth()).first(),
            Some(Value::Primitive(_))
        );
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
            _ => self
                .state
                .frame(level.unwrap_or(self.depth()))
                .map_or(self.home, |frame| frame.env),
        }
    }

    fn roots(&self) -> Box<dyn Iterator<Item = Value> + '_> {
        Box::new(
            self.state
                .stacks
                .roots()
                .chain(self.held())
                .chain(self.state.threads.roots()),
        )
    }

    fn parked_bytes(&self) -> usize {
        self.state.threads.bytes
    }
}
