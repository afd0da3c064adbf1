//! The rules: one function for each form, under the equation that it implements.
//!
//! | File            | Forms                                              |
//! |-----------------|----------------------------------------------------|
//! | `chapter3.rs`   | LET, PROC, LETREC and their nameless forms         |
//! | `chapter4.rs`   | `begin`, `set`, and the ways of passing an operand |
//! | `chapter5.rs`   | `try`, `raise`, `letcc` and `throw`                |
//! | `threads.rs`    | threads, mutexes and the timer                     |
//! | `chapter6.rs`   | the effects of CPS-OUT                             |
//! | `chapter8.rs`   | modules                                            |
//! | `chapter9.rs`   | objects and methods                                |
//! | `exercises.rs`  | `cond`, `unpack`, and those of chapter 4           |
//! | `statements.rs` | the statements of exercise 4.22                    |
//! | `scheme.rs`     | what only Scheme has                               |
//!
//! A form's function is called when the form starts, each time that a part which it awaited has a
//! value, and when it is ready to be reduced. It answers with what comes [`Next`].

mod chapter3;
mod chapter4;
mod chapter5;
mod chapter6;
mod chapter8;
mod chapter9;
mod exercises;
mod scheme;
mod statements;
mod step;
mod threads;

pub use chapter5::nearest_try;
pub use chapter9::method_name;
pub use scheme::{as_primitive, needs_cells};
use step::{Next, Stage, Step};

use super::control::{Continuation, Control, Task};
use super::state::State;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::Passing;
use crate::syntax::special::Special;
use crate::syntax::tree::{Binder, Code, Expr, ExprId, LetStyle, Sequence};

const NO_VARIABLES: &Binder = &Binder::EMPTY;

/// `(cases expression exp ...)`
fn cases(step: &mut Step) -> Outcome<Next> {
    use LetStyle::*;
    let code = step.code;
    match &code[step.frame.form] {
        Expr::Const(constant) => chapter3::const_exp(step, constant),
        Expr::Var(_) | Expr::NamelessVar(_) if step.language().variables_are_cells => {
            chapter4::var_exp(step)
        }
        Expr::Var(_) | Expr::NamelessVar(_) => chapter3::var_exp(step),
        Expr::Operator { operator, operands } if operator.language().has_threads() => {
            threads::operator_exp(step, operator.primitive(), operands)
        }
        Expr::Operator { operator, operands } => {
            chapter3::primapp_exp(step, operator.primitive(), operands)
        }
        Expr::If {
            test,
            then,
            otherwise,
            ..
        } => chapter3::if_exp(step, *test, *then, *otherwise),
        Expr::Let {
            style: Unpack,
            vars,
            inits,
            body,
        } => exercises::unpack_exp(step, &code[*vars], inits[0], *body),
        Expr::Let {
            style: Reference,
            vars,
            inits,
            body,
        } => exercises::letref_exp(step, &code[*vars], inits, *body),
        Expr::Let {
            style: Parallel | Star | StarRest | Procedure | Module | Definition,
            vars,
            inits,
            body,
        } => chapter3::let_exp(step, &code[*vars], inits, *body),
        Expr::Proc { .. } => chapter3::proc_exp(step),
        Expr::Call { parts, .. } => call(step, parts),
        Expr::Letrec { vars, inits, body }
            if step.stage != Stage::Start
                || needs_cells(code, &step.state.world, &code[*vars], inits) =>
        {
            scheme::letrec_exp(step, &code[*vars], inits, *body)
        }
        Expr::Letrec { vars, inits, body } => {
            chapter3::letrec_exp(step, &code[*vars], inits, *body)
        }
        Expr::Sequence {
            kind: Sequence::Begin,
            parts,
        } => chapter4::begin_exp(step, parts),
        Expr::Sequence {
            kind: Sequence::And,
            parts,
        } => scheme::and_exp(step, parts),
        Expr::Sequence {
            kind: Sequence::Or,
            parts,
        } => scheme::or_exp(step, parts),
        Expr::Assign { target, value } => chapter4::assign_exp(step, *target, *value),
        Expr::Cond(clauses) => exercises::cond_exp(step, clauses),
        &Expr::Special {
            form,
            label,
            vars,
            ref parts,
        } => {
            let vars = vars.map_or(NO_VARIABLES, |vars| &code[vars]);
            match form {
                Special::Exercise(form) => exercises::special(step, form, vars, parts),
                Special::Statement(form) => statements::special(step, form, vars, parts),
                Special::Control(form) => chapter5::special(step, form, vars, parts),
                Special::Effect(form) => chapter6::special(step, form, parts),
                Special::Module(form) => chapter8::special(step, form, label, parts),
                Special::Object(form) => chapter9::special(step, form, label, parts),
            }
        }
        Expr::Case { key, clauses } => scheme::case_exp(step, *key, clauses),
        Expr::Cases {
            key,
            family,
            clauses,
        } => scheme::cases_exp(step, *key, *family, clauses),
        Expr::Define { name, value } => scheme::define_exp(step, *name, *value),
        // The body of `:let`, whose environment becomes the prompt's.
        Expr::Prompt => {
            step.world().prompt = step.env();
            Ok(Next::Value(Value::Void))
        }
    }
}

/// Chooses the rule for a call, which depends on the operator and on how operands are passed.
fn call(step: &mut Step, parts: &[ExprId]) -> Outcome<Next> {
    if let Some(primitive) = scheme::named_primitive(step, parts[0]) {
        return chapter3::primapp_exp(step, primitive, &parts[1..]);
    }
    match (step.stage, step.language().passing) {
        (Stage::Reduce, Passing::ValueResult) => {
            exercises::apply_by_value_result(step, &parts[1..])
        }
        (Stage::Reduce, _) => apply(step),
        (_, Passing::Value | Passing::ValueResult) => Ok(chapter3::call_exp(step, parts)),
        (_, passing) => Ok(chapter4::call_exp(step, passing, parts)),
    }
}

fn apply(step: &mut Step) -> Outcome<Next> {
    match step.first() {
        Value::Primitive(primitive) => scheme::apply_primitive_value(step, primitive),
        _ => chapter3::apply_procedure(step),
    }
}

fn act(step: &mut Step) -> Outcome<Next> {
    match step.frame.task {
        Task::Apply => apply(step),
        Task::Map { lists } => Ok(scheme::map(step, lists)),
        Task::FindMethod(class) => chapter9::find_method(step, class),
        Task::ApplyMethod(class) => chapter9::apply_method(step, class),
        Task::Initialize => Ok(chapter9::initialized(step)),
        Task::CopyBack => Ok(exercises::copy_back(step)),
        Task::Form { .. } | Task::Primitive(_) | Task::Remember | Task::Receive { .. } => {
            cases(step)
        }
    }
}

/// Raises `fault`, in a language that does so, if there is a handler to take it.
fn catch(step: &mut Step, fault: Box<Fault>) -> Outcome<Next> {
    if step.language().faults_are_raised && nearest_try(step.state, step.code).is_some() {
        let site = step.state.blamed(step.code, step.frame.form);
        if let Some(exception) = step.world().exception(&fault, site) {
            return chapter5::apply_handler(step, exception);
        }
    }
    Err(fault)
}

/// Runs the rule for the form of `frame`, and updates the state as the rule says.
fn apply_rule(state: &mut State, code: &Code, frame: Continuation, stage: Stage) -> Outcome<()> {
    let step = &mut Step {
        state,
        code,
        frame,
        stage,
    };
    let next = act(step).or_else(|fault| catch(step, fault))?;
    let takes_tick = step
        .language()
        .has_threads
        .then(|| threads::takes_tick(step, &next));
    let frame = step.frame;
    let stacks = &mut state.stacks;
    match next {
        Next::Value(_) | Next::ValueOf(..) => stacks.operands.truncate(frame.base as usize),
        Next::Ready(_) => {}
        _ => stacks.continuation.push(frame),
    }
    state.control = match next {
        Next::Value(value) => Control::Return(value),
        Next::ValueOf(exp, env) | Next::AwaitIn(exp, env) => Control::Eval(exp, env),
        Next::Await(part) => Control::Eval(part, frame.env),
        Next::AwaitOperand(part) => Control::Operand(part, frame.env),
        Next::AwaitCall(count) => {
            let base = stacks.operands.len() - count;
            let rule = chapter3::application(stacks.operands[base]);
            Control::Ready(
                Continuation {
                    base: base as u32,
                    task: Task::Apply,
                    ..frame
                },
                rule,
            )
        }
        Next::Ready(rule) => Control::Ready(frame, rule),
    };
    if let Some(takes_tick) = takes_tick {
        state.threads.owes_tick = takes_tick;
        threads::keep_time(state);
    }
    Ok(())
}

/// Takes one step. A fault leaves the state as it was.
pub fn fire(state: &mut State, code: &Code) -> Outcome<()> {
    match state.control {
        Control::Eval(exp, env) => {
            apply_rule(state, code, state.new_frame(exp, env), Stage::Start)?;
        }
        Control::Ready(frame, _) => apply_rule(state, code, frame, Stage::Reduce)?,
        Control::Operand(exp, env) => {
            let frame = state.new_frame(exp, env);
            let cell = chapter4::value_of_operand(&mut Step {
                state,
                code,
                frame,
                stage: Stage::Start,
            })?;
            state.control = Control::Return(cell);
        }
        Control::Switch => threads::run_next_thread(state)?,
        Control::Return(_) | Control::Done(_) => return Ok(()),
    }
    state.steps += 1;
    Ok(())
}

/// `apply-cont`: hands `value` to the operation that was waiting for it.
pub fn apply_cont(state: &mut State, code: &Code, value: Value) {
    if state.world.semantics.language.has_threads() && !threads::may_hand_on(state, value) {
        return;
    }
    match state.stacks.continuation.pop() {
        Some(frame) => {
            state.captured.truncate(state.stacks.continuation.len());
            state.stacks.operands.push(value);
            resume(state, code, frame);
        }
        None => state.control = Control::Done(value),
    }
}

/// Goes on with `frame`, whose values so far are on the stack.
pub fn resume(state: &mut State, code: &Code, frame: Continuation) {
    let outcome = apply_rule(state, code, frame, Stage::Resume);
    debug_assert!(outcome.is_ok(), "only a step can fail");
}
