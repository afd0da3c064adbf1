//! The pending operations of the expression machine, as the continuations of the book's chapter 5.

use crate::machine::{ExpressionMachine, Task};
use crate::runtime::Primitive;
use crate::show::term::builder::TermBuilder;
use crate::show::term::tree::{Form, Quote, Term};
use crate::support::Name;
use crate::syntax::scope::parts;
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::{Author, Expr};

pub fn name(machine: &ExpressionMachine, level: usize) -> String {
    let Some(frame) = machine.state.frame(level) else {
        return String::new();
    };
    let position = machine.state.operands(level).len() + 1;
    let variant = machine.code.variant(frame.form).name();
    let stem = variant
        .trim_end_matches("-exp")
        .trim_end_matches("-statement");
    match (frame.task, &machine.code[frame.form]) {
        _ if machine.code.author(frame.form) != Author::User => "library-cont".into(),
        (Task::Primitive(_), Expr::Call { .. }) => format!("primapp{position}-cont"),
        (Task::Primitive(Primitive::Spawn | Primitive::Wait | Primitive::Signal), _) => {
            format!("{stem}-cont")
        }
        (Task::Primitive(_), _) => format!("{}{position}-cont", stem.trim_end_matches('?')),
        (Task::Initialize, _) => "initialize-cont".into(),
        (Task::CopyBack, _) => "copy-back-cont".into(),
        _ if matches!(stem, "raise" | "throw") => format!("{stem}{position}-cont"),
        (Task::Map { .. }, _) => "map-cont".into(),
        (Task::Remember, _) => "thunk-cont".into(),
        (Task::Receive { .. }, _) => "receiver-cont".into(),
        (_, Expr::Call { .. }) if position == 1 => "rator-cont".into(),
        (_, Expr::Call { .. }) => "rand-cont".into(),
        (_, Expr::If { .. } | Expr::Cond(_)) => format!("{stem}-test-cont"),
        (_, Expr::Let { .. }) => format!("{stem}-exp-cont"),
        (_, Expr::Assign { .. }) => "set-rhs-cont".into(),
        _ => format!("{stem}-cont"),
    }
}

/// The names that it will bind, the values that it has, and the parts that it has yet to
/// evaluate with their environment.
pub fn form(machine: &ExpressionMachine, builder: &mut TermBuilder, level: usize) -> Form {
    let mut form = Form::new(name(machine, level), Vec::new(), Vec::new());
    let frame = machine
        .state
        .frame(level)
        .filter(|frame| machine.code.author(frame.form) == Author::User);
    let Some(frame) = frame else { return form };
    let code = &machine.code;
    let known = machine.state.operands(level);
    let all = parts(code, frame.form);
    match (frame.task, &code[frame.form]) {
        (Task::Primitive(primitive), Expr::Call { .. }) => {
            form.head = format!("{} {primitive}", form.head).into();
        }
        _ if let Some(vars) = all.binder => form.formals = builder.formals(&code[vars]),
        (Task::Form { .. }, Expr::Special { label: name, .. }) | (_, Expr::Define { name, .. })
            if *name != Name::ANONYMOUS =>
        {
            form.head = format!("{} {name}", form.head).into();
        }
        _ => {}
    }
    form.details = builder.values(known, known.len());
    let mut all = [all.outside, all.inside].concat();
    // The object of a `send` is written first, but evaluated last.
    if code.special(frame.form) == Some(Special::Object(ObjectForm::MethodCall)) {
        all.rotate_left(1);
    }
    if matches!(frame.task, Task::Receive { .. }) {
        return form;
    }
    let awaited = machine.awaited(level);
    let later: Vec<_> = all
        .into_iter()
        .skip_while(|&part| Some(part) != awaited)
        .skip(1)
        .collect();
    form.details
        .extend(builder.row(later.len(), 0, |_, at| Term::Quote(Quote::Exp(later[at]))));
    if !later.is_empty() {
        form.details.push(builder.env(frame.env).into());
    }
    form
}
