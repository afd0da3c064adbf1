//! The machine for the book's languages and for Scheme.
//!
//! Its state is a [`Control`], a continuation, and the operands that the pending operations have
//! so far. It moves in three ways, each in a file of its own:
//!
//! | Control      | File            | What happens                                     |
//! |--------------|-----------------|--------------------------------------------------|
//! | `Eval`       | `value_of.rs`   | one call of `value-of`: a rule ending in `-exp`  |
//! | `Return`     | `apply_cont.rs` | a value reaches what was waiting for it; no rule |
//! | `Ready`      | `reduce.rs`     | an operation that has its operands is done       |
//!
//! Nothing is pushed for an expression in tail position, so loops run in constant space. Memory
//! is freed between steps, by marking from this state.
//!
//! Every transition is generic over `EAGER`. An unwatched run sets it, which lets `shortcut.rs`
//! take several trivial steps at once, counted as the steps that they are; `plan.rs` says where.

mod apply_cont;
mod naming;
mod plan;
mod reduce;
mod shortcut;
mod value_of;
mod variables;

use std::rc::Rc;

use super::{Form, Goal, Machine, Pending, Phase, Rule, Stacks};
use crate::runtime::{Env, Outcome, Scope, Semantics, Value, World};
use crate::syntax::scope::{descendants, reaches_in_tail};
use crate::syntax::translate::translate;
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::syntax::{self, Language, Primitive, book};
use crate::text::{Limit, Place, Result, Source};

#[derive(Clone, Copy, Debug)]
pub enum Control {
    /// `(value-of exp env)`
    Eval(ExprId, Env),
    /// `(value-of-operand exp env)`, where that is not just `value-of`.
    Operand(ExprId, Env),
    Ready(Frame),
    Return(Value),
    Done(Value),
}

/// A pending operation.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub form: ExprId,
    pub env: Env,
    /// Where its operands start.
    pub base: u32,
    /// The part or clause of the form that it has come to.
    pub index: u32,
    pub task: Task,
}

impl Pending for Frame {
    fn env(&self) -> Env {
        self.env
    }

    fn base(&self) -> usize {
        self.base as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// What the form itself says.
    Form,
    /// Apply a primitive to the operands of the form.
    Primitive(Primitive),
    /// Apply the first operand to the others, which no source spells out.
    Apply,
    /// Write a thunk's value to the cell that is the first operand.
    Remember,
    /// Gather what `map` returns. The operands are its procedure, `index` lists, and the results.
    Map,
    /// Find the procedure after `=>`, to apply it to the operand.
    Receive,
}

#[derive(Clone)]
pub struct ExpressionMachine {
    pub code: Rc<Code>,
    /// A shortcut for each expression that has one.
    plans: Rc<Vec<plan::Plan>>,
    world: World,
    pub control: Control,
    pub stacks: Stacks<Frame>,
    steps: u64,
    /// The step at which [`Machine::run`] stops.
    until: u64,
    /// The form being run, those to come (the next one last), and their environment.
    root: ExprId,
    queue: Vec<ExprId>,
    home: Env,
}

impl ExpressionMachine {
    pub fn new(semantics: Semantics) -> ExpressionMachine {
        let world = World::new(semantics);
        ExpressionMachine {
            code: Rc::default(),
            plans: Rc::default(),
            home: world.prompt,
            world,
            control: Control::Done(Value::Void),
            stacks: Stacks::default(),
            steps: 0,
            until: 0,
            root: ExprId(0),
            queue: Vec::new(),
        }
    }

    fn ready_frame(&self) -> Option<Frame> {
        if let Control::Ready(frame) = self.control { Some(frame) } else { None }
    }

    pub fn frame(&self, level: usize) -> Option<Frame> {
        self.stacks.frame(level, self.ready_frame())
    }

    pub fn operands(&self, level: usize) -> &[Value] {
        self.stacks.operands(level, self.ready_frame())
    }

    fn is_scheme(&self) -> bool {
        self.world.semantics.language == Language::Scheme
    }

    #[inline(always)]
    fn evaluate(&mut self, exp: ExprId, env: Env) {
        self.control = Control::Eval(exp, env);
    }

    #[inline(always)]
    fn give(&mut self, value: Value) {
        self.control = Control::Return(value);
    }

    /// Evaluates `part`, with `frame` waiting for its value.
    #[inline(always)]
    fn wait(&mut self, frame: Frame, part: ExprId) {
        self.stacks.continuation.push(frame);
        self.evaluate(part, frame.env);
    }

    #[inline(always)]
    fn step<const EAGER: bool>(&mut self, code: &Code) -> Outcome<()> {
        self.steps += 1;
        let outcome = match self.control {
            Control::Eval(exp, env) => self.value_of::<EAGER>(code, exp, env),
            Control::Ready(frame) => self.reduce::<EAGER>(code, frame),
            Control::Operand(exp, env) => self.value_of_operand(code, exp, env),
            Control::Return(_) | Control::Done(_) => Ok(()),
        };
        outcome.inspect_err(|_| self.steps -= 1)
    }

    fn drive<const EAGER: bool>(&mut self, code: &Code) -> Outcome<()> {
        loop {
            while let Control::Return(value) = self.control {
                self.apply_cont::<EAGER>(code, value);
            }
            if self.steps >= self.until || matches!(self.control, Control::Done(_)) {
                return Ok(());
            }
            self.step::<EAGER>(code)?;
        }
    }

    /// Ends the slice after a step that did the work of many.
    fn spend(&mut self, effort: usize) {
        if effort > 256 {
            self.until = 0;
        }
    }

    /// What the control and the queue keep alive.
    fn held(&self) -> [Value; 3] {
        let value = match self.control {
            Control::Return(value) | Control::Done(value) => value,
            _ => Value::Void,
        };
        [value, self.env(None).value(), self.home.value()]
    }
}

impl Machine for ExpressionMachine {
    fn world(&self) -> &World {
        &self.world
    }

    fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    fn load(&mut self, source: &Rc<Source>, goal: Goal) -> Result<()> {
        let (env, goal) = match goal {
            Goal::Program | Goal::Input => (self.world.prompt, book::Goal::Program),
            Goal::Let => (self.world.prompt, book::Goal::Let),
            Goal::Letrec => (self.world.prompt, book::Goal::Letrec),
            Goal::Aside => (self.env(None), book::Goal::Program),
        };
        let outer: Vec<_> = self.world.names(env).collect();
        let forms = syntax::parse(
            Rc::make_mut(&mut self.code),
            source,
            self.world.semantics.language,
            goal,
            &outer,
        )?;
        if self.world.semantics.language == Language::Nameless {
            translate(Rc::make_mut(&mut self.code), forms[0], &outer)?;
        }
        let is_top_level = self.is_scheme() && env == self.world.initial;
        plan::extend(
            Rc::make_mut(&mut self.plans),
            &self.code,
            if is_top_level { &forms } else { &[] },
        );
        self.abandon();
        (self.queue, self.home) = (forms.into_iter().rev().collect(), env);
        Ok(())
    }

    fn start(&mut self) -> Option<Form> {
        self.root = self.queue.pop()?;
        (self.control, self.steps) = (Control::Eval(self.root, self.home), 0);
        let is_written_out = |value| matches!(self.code[value], Expr::Proc { .. } | Expr::Const(_));
        let is_declaration =
            matches!(self.code[self.root], Expr::Define { value, .. } if is_written_out(value));
        Some(Form { is_declaration, is_last: self.queue.is_empty() })
    }

    fn abandon(&mut self) {
        (self.control, self.stacks, self.queue) =
            (Control::Done(Value::Void), Stacks::default(), Vec::new());
        self.home = self.world.prompt;
    }

    fn phase(&self) -> Phase {
        match self.control {
            Control::Eval(..) => Phase::Evaluating,
            Control::Ready(_) | Control::Operand(..) => Phase::Reducing,
            Control::Return(value) => Phase::Returning(value),
            Control::Done(value) => Phase::Done(value),
        }
    }

    fn rule(&self) -> Option<Rule> {
        self.next_rule()
    }

    fn fire(&mut self) -> Outcome<()> {
        self.step::<false>(&Rc::clone(&self.code))
    }

    fn settle(&mut self) {
        if let Control::Return(value) = self.control {
            self.apply_cont::<false>(&Rc::clone(&self.code), value);
        }
    }

    fn run(&mut self, until: u64) -> Outcome<()> {
        self.until = until;
        match self.world.semantics.scope {
            Scope::Lexical => self.drive::<true>(&Rc::clone(&self.code)),
            Scope::Dynamic => self.drive::<false>(&Rc::clone(&self.code)),
        }
    }

    fn upkeep(&mut self, watched: bool) -> std::result::Result<bool, Limit> {
        let held = self.held();
        self.stacks.upkeep(&mut self.world, &held, watched)
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn depth(&self) -> usize {
        self.stacks.continuation.len()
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
            inner = self.stacks.continuation[level].form;
        }
        (!reaches_in_tail(&self.code, self.root, inner)).then_some(0)
    }

    fn subject(&self, level: Option<usize>) -> Option<u32> {
        match (level, self.control) {
            (None, Control::Eval(exp, _) | Control::Operand(exp, _)) => Some(exp.0),
            _ => self.frame(level.unwrap_or(self.depth())).map(|frame| frame.form.0),
        }
    }

    fn subjects(&self) -> Vec<u32> {
        let mut roots = self.world.reachable_code(self.roots());
        roots.insert(self.root);
        roots.into_iter().flat_map(|root| descendants(&self.code, root)).map(|exp| exp.0).collect()
    }

    fn place(&self, subject: u32) -> Place {
        self.code.place(ExprId(subject))
    }

    fn env(&self, level: Option<usize>) -> Env {
        match (level, self.control) {
            (None, Control::Eval(_, env) | Control::Operand(_, env)) => env,
            _ => self.frame(level.unwrap_or(self.depth())).map_or(self.home, |frame| frame.env),
        }
    }

    fn roots(&self) -> Box<dyn Iterator<Item = Value> + '_> {
        Box::new(self.stacks.roots().chain(self.held()))
    }
}
