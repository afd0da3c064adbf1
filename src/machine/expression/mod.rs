//! The machine for the book's languages and for Scheme.
//!
//! Its [`State`] is a control, a continuation, and the operands that the pending operations have
//! so far. `rules` moves it, one step at a time, and `fast` takes the same steps for a run that
//! nobody watches.
//!
//! Nothing is pushed for an expression in tail position, so loops run in constant space. Memory
//! is freed between steps, by marking from this state.

mod capture;
mod control;
mod fast;
mod redex;
mod rules;
mod state;
mod threads;

use std::rc::Rc;

pub use control::{Control, Frame, Task};
pub use redex::Reduct;
pub use rules::method_name;
pub use state::State;
pub use threads::Pause;

use threads::Scheduler;

use super::stacks::Stacks;
use super::{Form, Goal, Jump, Machine, Phase, Reduction, Rule};
use crate::runtime::{Env, Outcome, Semantics, Value, World};
use crate::syntax::scope::{descendants, reaches_in_tail};
use crate::syntax::translate::translate;
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::syntax::{self, Language, Variant, book};
use crate::text::{Limit, Place, Result, Source};
use crate::types;

#[derive(Clone)]
pub struct ExpressionMachine {
    pub code: Rc<Code>,
    pub state: State,
    plans: Rc<fast::Plans>,
    /// The form being run, those to come (the next one last), and their environment.
    root: ExprId,
    queue: Vec<ExprId>,
    home: Env,
}

impl ExpressionMachine {
    pub fn new(semantics: Semantics) -> ExpressionMachine {
        let state = State::new(semantics);
        let (code, plans, home) = (Rc::default(), Rc::default(), state.world.prompt);
        ExpressionMachine { code, state, plans, root: ExprId(0), queue: Vec::new(), home }
    }

    pub fn awaited(&self, level: usize) -> Option<ExprId> {
        self.state.awaited(&self.code, level)
    }

    /// The rule for `(value-of exp env)`. A call whose operator names a primitive has its own.
    fn variant(&self, exp: ExprId, env: Env) -> Variant {
        if let Expr::Call { parts, .. } = &self.code[exp]
            && let Expr::Var(name) = self.code[parts[0]]
            && self
                .world()
                .lookup(env, name)
                .and_then(|found| rules::as_primitive(found.0))
                .is_some()
        {
            return Variant::PrimApp;
        }
        self.code.variant(exp)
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

    fn load(&mut self, source: &Rc<Source>, goal: Goal) -> Result<()> {
        let (env, goal) = match goal {
            Goal::Program => (self.state.world.prompt, book::Goal::Program),
            Goal::Input => (self.state.world.prompt, book::Goal::Input),
            Goal::Let => (self.state.world.prompt, book::Goal::Let),
            Goal::Letrec => (self.state.world.prompt, book::Goal::Letrec),
            Goal::Aside => (self.env(None), book::Goal::Input),
        };
        let outer: Vec<_> = self.state.world.names(env).collect();
        let forms = syntax::parse(
            Rc::make_mut(&mut self.code),
            source,
            self.state.world.semantics.language,
            goal,
            &outer,
        )?;
        if self.state.world.semantics.language == Language::Nameless {
            translate(Rc::make_mut(&mut self.code), forms[0], &outer)?;
        }
        if self.state.world.semantics.language.is_typed() {
            types::type_of_program(
                &mut types::typist(&self.code, forms[0], &self.state.world, env)?,
                forms[0],
            )?;
        }
        let has_globals = self.state.world.semantics.language.choices().primitives_are_values;
        let is_top_level = has_globals && env == self.state.world.initial;
        Rc::make_mut(&mut self.plans).extend(&self.code, if is_top_level { &forms } else { &[] });
        self.abandon();
        (self.queue, self.home) = (forms.into_iter().rev().collect(), env);
        Ok(())
    }

    fn start(&mut self) -> Option<Form> {
        self.root = self.queue.pop()?;
        (self.state.control, self.state.steps) = (Control::Eval(self.root, self.home), 0);
        self.state.threads.time_remaining = self.state.world.semantics.time_slice;
        let is_written_out = |value| matches!(self.code[value], Expr::Proc { .. } | Expr::Const(_));
        let is_declaration =
            matches!(self.code[self.root], Expr::Define { value, .. } if is_written_out(value));
        Some(Form { is_declaration, is_last: self.queue.is_empty() })
    }

    fn abandon(&mut self) {
        (self.state.control, self.state.stacks, self.queue) =
            (Control::Done(Value::Void), Stacks::default(), Vec::new());
        (self.state.captured, self.state.threads) = (Vec::new(), Scheduler::default());
        self.home = self.state.world.prompt;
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
        self.state.until = until;
        fast::run(&mut self.state, &self.code, &self.plans)
    }

    fn upkeep(&mut self, watched: bool) -> std::result::Result<bool, Limit> {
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

    fn jump(&self) -> Option<Jump> {
        match self.state.control {
            Control::Eval(exp, _) => {
                matches!(self.code[exp], Expr::Special { variant: Variant::Letcc, .. })
                    .then_some(Jump::Captures)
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

    /// A call leaves no frame of its own. It shows where an operation waits for one expression
    /// and the machine has gone on to another, which the first does not lead to by itself.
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
        roots.extend(
            self.code
                .classes
                .declared()
                .iter()
                .flat_map(|class| &class.methods)
                .map(|method| method.1),
        );
        roots.into_iter().flat_map(|root| descendants(&self.code, root)).map(|exp| exp.0).collect()
    }

    fn place(&self, subject: u32) -> Place {
        self.code.place(ExprId(subject))
    }

    fn operand_place(&self, position: usize) -> Option<Place> {
        let Control::Ready(frame, _) = self.state.control else { return None };
        let applies_primitive =
            matches!(self.state.operands(self.depth()).first(), Some(Value::Primitive(_)));
        let part = match (frame.task, &self.code[frame.form]) {
            (Task::Apply, _) => None,
            (Task::Form, Expr::Call { parts, .. }) => {
                parts.get(position + usize::from(applies_primitive))
            }
            (_, Expr::Call { parts, .. }) => parts.get(position + 1),
            (
                _,
                Expr::Operator { operands: parts, .. }
                | Expr::Let { inits: parts, .. }
                | Expr::Special { parts, .. },
            ) => parts.get(position),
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
