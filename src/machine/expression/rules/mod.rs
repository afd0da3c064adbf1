//! The rules: one function for each form, under the equation that it implements.
//!
//! | File            | Forms                                              |
//! |-----------------|----------------------------------------------------|
//! | `chapter3.rs`   | LET, PROC, LETREC and their nameless forms         |
//! | `chapter4.rs`   | `begin`, `set`, and the ways of passing an operand |
//! | `chapter5.rs`   | `try`, `raise`, `letcc` and `throw`                |
//! | `threads.rs`    | threads, mutexes and the timer                     |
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
mod chapter9;
mod exercises;
mod scheme;
mod statements;
mod threads;
mod turn;

pub use chapter5::nearest_try;
pub use chapter9::method_name;
pub use scheme::{as_primitive, needs_cells};
pub use turn::HARD_WORK;
use turn::{Next, Stage, Turn};

use super::control::{Control, Frame, Task};
use super::state::State;
use crate::runtime::{Fault, Outcome, Value};
use crate::syntax::special::Special;
use crate::syntax::tree::{Binder, Code, Expr, ExprId, LetStyle, Sequence};
use crate::syntax::{Language, Passing};

const NO_VARIABLES: &Binder = &Binder::EMPTY;

/// `(cases expression exp ...)`
fn cases(m: &mut Turn) -> Outcome<Next> {
    use LetStyle::*;
    let code = m.code;
    match &code[m.frame.form] {
        Expr::Const(constant) => chapter3::const_exp(m, constant),
        Expr::Var(_) | Expr::NamelessVar(_) if m.language().variables_are_cells => {
            chapter4::var_exp(m)
        }
        Expr::Var(_) | Expr::NamelessVar(_) => chapter3::var_exp(m),
        Expr::Operator { operator, operands } if operator.language() == Language::Threads => {
            threads::operator_exp(m, operator.primitive(), operands)
        }
        Expr::Operator { operator, operands } => {
            chapter3::diff_exp(m, operator.primitive(), operands)
        }
        Expr::If { test, then, otherwise, .. } => chapter3::if_exp(m, *test, *then, *otherwise),
        Expr::Let { style: Unpack, vars, inits, body } => {
            exercises::unpack_exp(m, &code[*vars], inits[0], *body)
        }
        Expr::Let { style: Reference, vars, inits, body } => {
            exercises::letref_exp(m, &code[*vars], inits, *body)
        }
        Expr::Let { style: Parallel | Star | StarRest | Procedure, vars, inits, body } => {
            chapter3::let_exp(m, &code[*vars], inits, *body)
        }
        Expr::Proc { .. } => chapter3::proc_exp(m),
        Expr::Call { parts, .. } => call(m, parts),
        Expr::Letrec { vars, inits, body }
            if m.stage != Stage::Start
                || needs_cells(code, &m.state.world, &code[*vars], inits) =>
        {
            scheme::letrec_exp(m, &code[*vars], inits, *body)
        }
        Expr::Letrec { vars, inits, body } => chapter3::letrec_exp(m, &code[*vars], inits, *body),
        Expr::Sequence { kind: Sequence::Begin, parts } => chapter4::begin_exp(m, parts),
        Expr::Sequence { kind: Sequence::And, parts } => scheme::and_exp(m, parts),
        Expr::Sequence { kind: Sequence::Or, parts } => scheme::or_exp(m, parts),
        Expr::Assign { target, value } => chapter4::assign_exp(m, *target, *value),
        Expr::Cond(clauses) => exercises::cond_exp(m, clauses),
        &Expr::Special { form, label, vars, ref parts } => {
            let vars = vars.map_or(NO_VARIABLES, |vars| &code[vars]);
            match form {
                Special::Exercise(form) => exercises::special(m, form, vars, parts),
                Special::Statement(form) => statements::special(m, form, vars, parts),
                Special::Control(form) => chapter5::special(m, form, vars, parts),
                Special::Object(form) => chapter9::special(m, form, label, parts),
            }
        }
        Expr::Case { key, clauses } => scheme::case_exp(m, *key, clauses),
        Expr::Cases { key, family, clauses } => scheme::cases_exp(m, *key, *family, clauses),
        Expr::Define { name, value } => scheme::define_exp(m, *name, *value),
        // The body of `:let`, whose environment becomes the prompt's.
        Expr::Prompt => {
            m.world().prompt = m.env();
            Ok(Next::Value(Value::Void))
        }
    }
}

/// A call is whichever the language and the operator make it.
fn call(m: &mut Turn, parts: &[ExprId]) -> Outcome<Next> {
    if let Some(primitive) = scheme::named_primitive(m, parts[0]) {
        return chapter3::diff_exp(m, primitive, &parts[1..]);
    }
    match (m.stage, m.language().passing) {
        (Stage::Reduce, Passing::ValueResult) => exercises::apply_by_value_result(m, &parts[1..]),
        (Stage::Reduce, _) => apply(m),
        (_, Passing::Value | Passing::ValueResult) => Ok(chapter3::call_exp(m, parts)),
        (_, passing) => Ok(chapter4::call_exp(m, passing, parts)),
    }
}

fn apply(m: &mut Turn) -> Outcome<Next> {
    match m.first() {
        Value::Primitive(primitive) => scheme::apply_primitive_value(m, primitive),
        _ => chapter3::apply_procedure(m),
    }
}

fn act(m: &mut Turn) -> Outcome<Next> {
    match m.frame.task {
        Task::Apply => apply(m),
        Task::Map { lists } => Ok(scheme::map(m, lists)),
        Task::FindMethod(class) => chapter9::find_method(m, class),
        Task::ApplyMethod(class) => chapter9::apply_method(m, class),
        Task::Initialize => Ok(chapter9::initialized(m)),
        Task::CopyBack => Ok(exercises::copy_back(m)),
        Task::Form { .. } | Task::Primitive(_) | Task::Remember | Task::Receive { .. } => cases(m),
    }
}

/// Raises `fault`, in a language that does so, if there is a handler to take it.
fn catch(m: &mut Turn, fault: Box<Fault>) -> Outcome<Next> {
    if m.language().faults_are_raised && nearest_try(m.state, m.code).is_some() {
        let site = m.state.blamed(m.code, m.frame.form);
        if let Some(exception) = m.world().exception(&fault, site) {
            return chapter5::apply_handler(m, exception);
        }
    }
    Err(fault)
}

/// Gives the turn to the form of `frame`, and does what it answers.
fn take_turn(state: &mut State, code: &Code, frame: Frame, stage: Stage) -> Outcome<()> {
    let m = &mut Turn { state, code, frame, stage };
    let next = act(m).or_else(|fault| catch(m, fault))?;
    let takes_tick = m.language().has_threads.then(|| threads::takes_tick(m, &next));
    let (frame, stacks) = (m.frame, &mut state.stacks);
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
            Control::Ready(Frame { base: base as u32, task: Task::Apply, ..frame }, rule)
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
        Control::Eval(exp, env) => take_turn(state, code, state.new_frame(exp, env), Stage::Start)?,
        Control::Ready(frame, _) => take_turn(state, code, frame, Stage::Reduce)?,
        Control::Operand(exp, env) => {
            let frame = state.new_frame(exp, env);
            let cell =
                chapter4::value_of_operand(&mut Turn { state, code, frame, stage: Stage::Start })?;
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
    if state.world.semantics.language.choices().has_threads && !threads::may_hand_on(state, value) {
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
pub fn resume(state: &mut State, code: &Code, frame: Frame) {
    let outcome = take_turn(state, code, frame, Stage::Resume);
    debug_assert!(outcome.is_ok(), "only a step can fail");
}
