//! The state of the machine: a control, a continuation, and the operands that it has so far.

use super::control::{Continuation, Control, Task};
use super::threads::{Pause, Scheduler};
use crate::machine::stacks::Stacks;
use crate::runtime::{Blocked, Env, Object, Semantics, Value, World};
use crate::syntax::tree::{Author, Code, Expr, ExprId};

#[derive(Clone)]
pub struct State {
    pub world: World,
    pub control: Control,
    pub stacks: Stacks<Continuation>,
    /// The heap copies that `letcc` has made of the outermost frames, until each is resumed.
    pub captured: Vec<Value>,
    pub threads: Scheduler,
    /// The last call that the user's code made of a library procedure.
    pub library_call: Option<ExprId>,
    pub steps: u64,
    /// The step at which an unwatched run next pauses.
    pub until: u64,
}

impl State {
    pub fn new(semantics: Semantics) -> State {
        let world = World::new(semantics);
        let stacks = Stacks::default();
        let (captured, threads) = Default::default();
        let control = Control::Done(Value::Void);
        State {
            world,
            control,
            stacks,
            captured,
            threads,
            library_call: None,
            steps: 0,
            until: 0,
        }
    }

    /// The frame of a form that is just starting.
    pub fn new_frame(&self, form: ExprId, env: Env) -> Continuation {
        Continuation {
            form,
            env,
            base: self.stacks.operands.len() as u32,
            task: Task::START,
        }
    }

    fn ready_frame(&self) -> Option<Continuation> {
        if let Control::Ready(frame, _) = self.control {
            Some(frame)
        } else {
            None
        }
    }

    pub fn frame(&self, level: usize) -> Option<Continuation> {
        self.stacks.frame(level, self.ready_frame())
    }

    pub fn operands(&self, level: usize) -> &[Value] {
        self.stacks.operands(level, self.ready_frame())
    }

    #[inline(always)]
    pub fn note_call(&mut self, code: &Code, call: ExprId, procedure: ExprId) {
        if code.is_hidden(procedure) && !code.is_hidden(call) {
            self.library_call = Some(call);
        }
    }

    /// The expression that a fault in `exp` is reported at, which is one that the user wrote.
    pub fn blamed(&self, code: &Code, exp: ExprId) -> ExprId {
        match self.library_call {
            Some(call) if code.author(exp) == Author::Library => call,
            _ => exp,
        }
    }

    /// The threads that wait for a mutex, the current one included.
    pub fn blocked(&self) -> Vec<Blocked> {
        let holder = |mutex| match self.world.heap[mutex] {
            Object::Mutex { holder, .. } => holder,
            _ => 0,
        };
        let mut blocked = self.threads.blocked(holder);
        if let Some((Pause::Waits(mutex, at), _)) = self.threads.pause {
            let thread = self.threads.running;
            blocked.push(Blocked {
                thread,
                mutex: at,
                holder: holder(mutex),
            });
        }
        blocked
    }

    /// The control of the running thread, even if it has stopped.
    pub fn focus(&self) -> Control {
        match self.threads.pause {
            Some((_, control)) => control,
            None => self.control,
        }
    }

    /// The part of its form that the frame at `level` is waiting for.
    pub fn awaited(&self, code: &Code, level: usize) -> Option<ExprId> {
        let frame = self.frame(level)?;
        let known = self.operands(level).len();
        let position = frame.position();
        match (frame.task, &code[frame.form]) {
            (Task::Receive { .. }, Expr::Cond(clauses)) => clauses[position].then.expr(),
            (Task::Apply | Task::Map { .. } | Task::Remember | Task::CopyBack, _) => None,
            (Task::FindMethod(_) | Task::ApplyMethod(_) | Task::Initialize, _) => None,
            (_, Expr::Cond(clauses)) => clauses.get(position)?.test,
            // The name of a primitive is not evaluated, so it is not among the known values.
            (Task::Primitive(_), Expr::Call { parts, .. }) => parts.get(1 + known).copied(),
            (
                _,
                Expr::Operator {
                    operands: parts, ..
                }
                | Expr::Call { parts, .. },
            ) => parts.get(known).copied(),
            (_, Expr::Let { inits, .. }) => inits.get(known).copied(),
            (_, Expr::Special { parts, .. } | Expr::Sequence { parts, .. }) => {
                parts.get(position).copied()
            }
            (_, Expr::Letrec { inits, .. }) => Some(inits[position]),
            (_, Expr::If { test, .. }) => Some(*test),
            (_, Expr::Case { key, .. } | Expr::Cases { key, .. }) => Some(*key),
            (_, Expr::Assign { value, .. } | Expr::Define { value, .. }) => Some(*value),
            _ => None,
        }
    }
}
