//! Speed, for a run that nobody watches.
//!
//! As in the expression machine, it evaluates by plain recursion and by lexical address, and counts
//! the steps that the rules would take. At an error, or out of steps, it leaves the state that the
//! rules would have come to.

use smallvec::SmallVec;

use super::operators::operate;
use super::plan::{Part, Plan, Plans};
use super::state::{Control, JavaFrame, JavaMachine, JavaStage};
use crate::languages::microjava::syntax::{Binary, JavaKind, JavaProgram, NodeId};
use crate::machine::descent::{Descent, with_room};
use crate::runtime::env::Display;
use crate::runtime::{Env, Object, Outcome, Scalar, Value};

/// Why a node has no value.
enum Exit {
    /// The machine's control is set, and each node on the way out leaves its frame.
    Stopped,
    /// By `return`, with the value that is kept as `returned`.
    Returned,
}

type Flow = Result<Value, Exit>;

/// A node that is being evaluated: its plan, and its environment.
#[derive(Clone, Copy)]
struct PlannedNode<'a> {
    plan: &'a Plan,
    env: Env,
}

struct JavaEvaluator<'a> {
    machine: &'a mut JavaMachine,
    program: &'a JavaProgram,
    plans: &'a Plans,
    descent: Descent,
    returned: Value,
    display: Display,
}

pub fn run(machine: &mut JavaMachine, program: &JavaProgram, plans: &Plans) -> Outcome<()> {
    let mut has_stopped = false;
    with_room(|| {
        loop {
            let is_looping = |frame: &mut JavaFrame| {
                frame.stage == JavaStage::Looping && machine.steps < machine.until
            };
            has_stopped = match machine.control {
                Control::Return(_)
                    if let Some(JavaFrame { node, env, .. }) =
                        machine.stacks.continuation.pop_if(is_looping) =>
                {
                    descend(machine, program, plans, |fast| {
                        fast.repeat(PlannedNode {
                            plan: fast.plan(node, env),
                            env,
                        })
                    });
                    true
                }
                Control::Return(_) => {
                    machine.deliver(program);
                    false
                }
                Control::Done(_) => return Ok(()),
                _ if machine.steps >= machine.until => return Ok(()),
                // A declaration changes the frame of its block.
                Control::Eval(node, env)
                    if !has_stopped && !matches!(program[node].kind, JavaKind::Declare(_)) =>
                {
                    descend(machine, program, plans, |fast| fast.evaluate(node, env));
                    true
                }
                _ => {
                    machine.step(program)?;
                    false
                }
            }
        }
    })
}

fn descend(
    machine: &mut JavaMachine,
    program: &JavaProgram,
    plans: &Plans,
    go: impl FnOnce(&mut JavaEvaluator) -> Flow,
) {
    let fuel = machine.until - machine.steps;
    let descent = Descent::begin(&machine.stacks, fuel);
    let mut fast = JavaEvaluator {
        machine,
        program,
        plans,
        descent,
        returned: Value::Void,
        display: Display::new(),
    };
    let flow = go(&mut fast);
    let returned = fast.returned;
    let descent = fast.descent;
    machine.steps += fuel - descent.fuel;
    match flow {
        Ok(value) => machine.control = Control::Return(value),
        Err(Exit::Returned) => {
            machine.leave_method();
            machine.control = Control::Return(returned);
        }
        Err(Exit::Stopped) => {
            descent.end(&mut machine.stacks);
            if let Control::Eval(node, env) = machine.control {
                machine.enter(program, node, env);
            }
        }
    }
}

impl<'a> JavaEvaluator<'a> {
    #[inline(always)]
    fn plan(&self, node: NodeId, env: Env) -> &'a Plan {
        self.plans[node.0 as usize]
            .get()
            .unwrap_or_else(|| self.make_plan(node, env))
    }

    #[cold]
    #[inline(never)]
    fn make_plan(&self, node: NodeId, env: Env) -> &'a Plan {
        self.plans[node.0 as usize]
            .get_or_init(|| Plan::new(&self.machine.world, self.program, node, env))
    }

    #[inline(always)]
    fn read(&self, part: &Part, env: Env) -> Option<Value> {
        part.pure
            .value(&self.machine.world.heap, &self.display, env)
    }

    fn evaluate(&mut self, mut node: NodeId, mut env: Env) -> Flow {
        if self.descent.is_too_deep() {
            return self.stop(node, env);
        }
        loop {
            let plan = self.plan(node, env);
            if !self.descent.pay(plan.steps) {
                return self.stop(node, env);
            }
            let at = PlannedNode { plan, env };
            let next = match (plan.kind, &plan.parts[..]) {
                (JavaKind::Block, _) => self.block(node, 0, &mut env)?,
                (
                    kind @ (JavaKind::Int(_)
                    | JavaKind::Bool(_)
                    | JavaKind::Null
                    | JavaKind::Variable(..)),
                    [atom],
                ) => {
                    let value = self
                        .read(atom, env)
                        .or_else(|| self.machine.atom(kind, env));
                    return Ok(value.unwrap_or(Value::Nil));
                }
                (JavaKind::If(then, otherwise), [test]) => {
                    if self.operand(at, test, &[])? == Value::True {
                        Some(then)
                    } else {
                        otherwise
                    }
                }
                (JavaKind::While(_), _) => return self.repeat(at),
                (JavaKind::Binary(operator @ (Binary::And | Binary::Or)), [first]) => {
                    let value = self.operand(at, first, &[])?;
                    if (value == Value::True) == (operator == Binary::Or) {
                        return Ok(value);
                    }
                    Some(self.program[node].operands[1])
                }
                (kind @ JavaKind::Binary(_), [first, second]) => {
                    let a = self.operand(at, first, &[])?;
                    let b = self.operand(at, second, &[a])?;
                    return operate(&self.machine.world.heap, &kind, a, b)
                        .map_or_else(|| self.hand_over(at, &[a, b]), Ok);
                }
                (JavaKind::Return, parts) => {
                    self.returned = parts
                        .first()
                        .map_or(Ok(Value::Void), |part| self.operand(at, part, &[]))?;
                    return Err(Exit::Returned);
                }
                (JavaKind::Declare(_), [value]) => return self.operand(at, value, &[]),
                (JavaKind::Declare(_), _) => None,
                (JavaKind::SetVariable(..), [value])
                    if let Some(address) = plan.target
                        && let Some((Value::Loc(cell), _)) =
                            self.machine.world.heap.at(env, address) =>
                {
                    let value = self.operand(at, value, &[])?;
                    self.machine.world.setref(cell, value);
                    None
                }
                _ => return self.other(at),
            };
            let Some(next) = next else {
                return Ok(Value::Void);
            };
            node = next;
        }
    }

    /// Performs a whole assignment whose parts have no effects, or else does nothing.
    #[inline(always)]
    fn assigns(&mut self, plan: &Plan, env: Env) -> Option<()> {
        if !plan.is_pure_assignment {
            return None;
        }
        let left = self.descent.fuel.checked_sub(plan.steps.into())?;
        match &plan.parts[..] {
            [new] => {
                let cell = self
                    .display
                    .at(&self.machine.world.heap, env, plan.target?)?;
                let new = self.read(new, env)?;
                let Object::Cell { value, .. } = &mut self.machine.world.heap[cell.handle()?]
                else {
                    return None;
                };
                *value = new;
            }
            [array, index, new] => {
                let (Value::Object(array), Value::Int(index), new) = (
                    self.read(array, env)?,
                    self.read(index, env)?,
                    self.read(new, env)?,
                ) else {
                    return None;
                };
                let Object::Array { items, .. } = &mut self.machine.world.heap[array] else {
                    return None;
                };
                Scalar::set_item(items, index as usize, new)?;
            }
            _ => return None,
        }
        self.descent.fuel = left;
        Some(())
    }

    /// The value of the part that follows those that are `known`.
    #[inline(always)]
    fn operand(&mut self, at: PlannedNode, part: &Part, known: &[Value]) -> Flow {
        if let Some(value) = self.read(part, at.env) {
            return Ok(value);
        }
        self.descent.refund(part.steps);
        self.evaluate(part.node, at.env)
            .or_else(|_| self.wait(at, known))
    }

    /// Does the statements from `first` on, but for the one in tail position.
    #[inline(always)]
    fn block(
        &mut self,
        block: NodeId,
        first: usize,
        env: &mut Env,
    ) -> Result<Option<NodeId>, Exit> {
        let statements = &self.program[block].operands;
        for (index, &statement) in statements.iter().enumerate().skip(first) {
            if self.assigns(self.plan(statement, *env), *env).is_some() {
                continue;
            }
            let declared = if let JavaKind::Declare(local) = self.program[statement].kind {
                Some(local)
            } else {
                None
            };
            if index + 1 == statements.len() && declared.is_none() {
                return Ok(Some(statement));
            }
            let flow = self.evaluate(statement, *env);
            let value = self.within((block, *env, JavaStage::Before(index as u32 + 1)), flow)?;
            if let Some(local) = declared {
                *env = self.machine.with_local(self.program, local, value, *env);
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn repeat(&mut self, at: PlannedNode) -> Flow {
        /// A loop's body is searched this far for assignments.
        const MOST_ASSIGNMENTS: usize = 8;
        let PlannedNode { plan, env } = at;
        let node = plan.node;
        let (JavaKind::While(body), [test]) = (plan.kind, &plan.parts[..]) else {
            return Ok(Value::Void);
        };
        // The assignments that the body starts with are found once, and not on each turn.
        let is_block = self.program[body].kind == JavaKind::Block;
        let statements = if is_block {
            &self.program[body].operands[..]
        } else {
            &[]
        };
        let first_statements = statements.iter().take(MOST_ASSIGNMENTS);
        let plans = first_statements.map_while(|statement| self.plans[statement.0 as usize].get());
        let assignments: SmallVec<[&Plan; MOST_ASSIGNMENTS]> =
            plans.take_while(|plan| plan.is_pure_assignment).collect();
        let assignments = &assignments[..];
        let is_simple = is_block && assignments.len() == statements.len();
        while self.descent.pay(test.steps + 1) {
            self.display.show(&self.machine.world.heap, env);
            if self.operand(at, test, &[])? != Value::True {
                return Ok(Value::Void);
            }
            let done = self.spin(is_simple.then_some(test), assignments, env);
            if is_block && done == statements.len() {
                continue;
            }
            let mut inner = env;
            let flow = if is_block {
                self.block(body, done, &mut inner)
            } else {
                Ok(Some(body))
            };
            let flow = flow
                .and_then(|last| last.map_or(Ok(Value::Void), |last| self.evaluate(last, inner)));
            self.within((node, env, JavaStage::Looping), flow)?;
        }
        let flow = self.stop(test.node, env);
        self.within((node, env, JavaStage::Operands), flow)
    }

    /// Performs `assignments`, and says how many of them it could. If they are the whole body of a loop
    /// with this `test`, it goes round for as long as that holds.
    #[inline(never)]
    fn spin(&mut self, test: Option<&Part>, assignments: &[&Plan], env: Env) -> usize {
        loop {
            if let Some(failed) = assignments
                .iter()
                .position(|plan| self.assigns(plan, env).is_none())
            {
                return failed;
            }
            match test {
                Some(test)
                    if self.read(test, env) == Some(Value::True)
                        && self.descent.pay(test.steps + 1) => {}
                _ => return assignments.len(),
            }
        }
    }

    /// A call, or a node that the rules reduce.
    #[inline(never)]
    fn other(&mut self, at: PlannedNode) -> Flow {
        let PlannedNode { plan, env } = at;
        let node = plan.node;
        let mut known = SmallVec::<[Value; 6]>::new();
        for part in &plan.parts {
            let value = self.operand(at, part, &known)?;
            known.push(value);
        }
        if let JavaKind::Call(name) = plan.kind {
            let Ok(method) = self.machine.find_method(self.program, known[0], name) else {
                return self.hand_over(at, &known);
            };
            let inner =
                JavaMachine::method_env(&mut self.machine.world, self.program, method, &mut known);
            return match self.evaluate(self.program[method].body, inner) {
                Err(Exit::Returned) => Ok(self.returned),
                flow => self.within((node, env, JavaStage::Inside), flow),
            };
        }
        let frame = self.machine.new_frame(node, env);
        self.machine.stacks.operands.extend_from_slice(&known);
        match (
            self.machine.reduce(self.program, frame),
            self.machine.control,
        ) {
            (Ok(()), Control::Return(value)) if self.machine.until > 0 => Ok(value),
            (Ok(()), _) => Err(Exit::Stopped),
            (Err(_), _) => {
                self.machine.stacks.operands.truncate(frame.base as usize);
                self.hand_over(at, &known)
            }
        }
    }

    /// Pushes the frame of a statement inside which the evaluator has stopped.
    #[inline(always)]
    fn within(&mut self, (node, env, stage): (NodeId, Env, JavaStage), flow: Flow) -> Flow {
        if let Err(Exit::Stopped) = flow {
            Descent::leave(
                &mut self.machine.stacks,
                JavaFrame {
                    node,
                    env,
                    base: 0,
                    stage,
                },
                &[],
            );
        }
        flow
    }

    #[cold]
    fn stop(&mut self, node: NodeId, env: Env) -> Flow {
        self.machine.control = Control::Eval(node, env);
        Err(Exit::Stopped)
    }

    /// Leaves the node to the rules, with the last of `known` on its way to it.
    #[cold]
    fn hand_over(&mut self, at: PlannedNode, known: &[Value]) -> Flow {
        let Some((&last, earlier)) = known.split_last() else {
            self.descent.refund(at.plan.steps);
            return self.stop(at.plan.node, at.env);
        };
        self.machine.control = Control::Return(last);
        self.wait(at, earlier)
    }

    /// Leaves the node waiting for the part that follows those that are `known`.
    #[cold]
    fn wait(&mut self, at: PlannedNode, known: &[Value]) -> Flow {
        let PlannedNode { plan, env } = at;
        let node = plan.node;
        self.descent.refund(plan.after(known.len()));
        let frame = JavaFrame {
            node,
            env,
            base: 0,
            stage: JavaStage::Operands,
        };
        Descent::leave(&mut self.machine.stacks, frame, known);
        Err(Exit::Stopped)
    }
}
