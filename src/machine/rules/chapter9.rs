//! Chapter 9, Objects and Classes. Looking for a method takes a step for each class.

use super::step::Next::{AwaitIn, ValueOf};
use super::step::Stage::{Reduce, Resume};
use super::step::{Next, Step, ready};
use crate::machine::Reduction;
use crate::machine::control::Task;
use crate::runtime::{Fault, Object, Outcome, Value};
use crate::support::Name;
use crate::syntax::Arity;
use crate::syntax::classes::ClassId;
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::{Code, Expr, ExprId};

/// Making an object takes about this many steps, besides one for each field.
const EFFORT_PER_OBJECT: usize = 64;

/// Chooses the rule for each special form of this file.
pub fn special(step: &mut Step, form: ObjectForm, label: Name, parts: &[ExprId]) -> Outcome<Next> {
    match form {
        ObjectForm::NewObject => new_object_exp(step, label, parts),
        ObjectForm::MethodCall => method_call_exp(step, label, parts),
        ObjectForm::SuperCall => super_call_exp(step, parts),
        ObjectForm::Oneself => self_exp(step),
        ObjectForm::Cast => cast_exp(step, label, parts),
        ObjectForm::Instanceof => instanceof_exp(step, label, parts),
    }
}

// (value-of (self-exp) ρ) = (apply-env ρ self)
pub fn self_exp(step: &mut Step) -> Outcome<Next> {
    Ok(Next::Value(in_method(step, Name::SELF)?))
}

// (value-of (method-call-exp obj-exp method-name rands) ρ)
//   = (apply-method (find-method (object->class-name obj) method-name) obj args),
//   where the rands give args, and then obj-exp gives obj
pub fn method_call_exp(step: &mut Step, method_name: Name, parts: &[ExprId]) -> Outcome<Next> {
    let known = step.known().len();
    if known < parts.len() {
        return Ok(step.await_part(parts, (known + 1) % parts.len()));
    }
    match step.state.world.heap.object(step.last()) {
        Some(&Object::Fields { class, .. }) => Ok(look_in(step, class)),
        _ if step.stage == Reduce => Fault::Receiver(method_name, step.last()).raise(),
        _ => Ok(ready(Reduction::FindMethod)),
    }
}

// (value-of (super-call-exp method-name rands) ρ)
//   = (apply-method (find-method (apply-env ρ super) method-name) (apply-env ρ self) args)
pub fn super_call_exp(step: &mut Step, rands: &[ExprId]) -> Outcome<Next> {
    let (Value::Class(class), obj) = (in_method(step, Name::SUPER)?, in_method(step, Name::SELF)?)
    else {
        return Fault::OutsideMethod(Name::SUPER).raise();
    };
    if step.known().len() < rands.len() {
        return Ok(step.await_part(rands, step.known().len()));
    }
    step.keep(obj);
    Ok(look_in(step, class))
}

// (value-of (new-object-exp class-name rands) ρ)
//   = (begin (apply-method (find-method class-name initialize) obj args) obj),
//   where obj has a new cell for each field
pub fn new_object_exp(step: &mut Step, class_name: Name, rands: &[ExprId]) -> Outcome<Next> {
    if step.known().len() < rands.len() {
        return Ok(step.await_part(rands, step.known().len()));
    } else if step.stage != Reduce {
        return Ok(ready(Reduction::NewObject));
    }
    let class = step
        .code
        .classes
        .lookup(class_name)
        .ok_or(Fault::NoClass(class_name))?;
    let fields = step
        .state
        .world
        .new_cells(step.code.classes[class].field_count, Value::Unassigned)?;
    step.spend(EFFORT_PER_OBJECT + fields.len());
    let obj = step.world().heap.add(Object::Fields { class, fields });
    step.keep(Value::Object(obj));
    Ok(look_in(step, class))
}

// (value-of (cast-exp exp c-name) ρ) = obj, if exp gives obj and its class is a subtype of c-name
pub fn cast_exp(step: &mut Step, c_name: Name, parts: &[ExprId]) -> Outcome<Next> {
    if step.known().is_empty() {
        Ok(step.await_part(parts, 0))
    } else if step.stage != Reduce {
        Ok(ready(Reduction::Cast))
    } else if is_instance(step, c_name) {
        Ok(Next::Value(step.first()))
    } else {
        Fault::Cast(c_name, step.first()).raise()
    }
}

// (value-of (instanceof-exp exp c-name) ρ) = (bool-val (is-subtype? c c-name)), if exp gives an object of c
pub fn instanceof_exp(step: &mut Step, c_name: Name, parts: &[ExprId]) -> Outcome<Next> {
    if step.known().is_empty() {
        Ok(step.await_part(parts, 0))
    } else if step.stage != Reduce {
        Ok(ready(Reduction::Instanceof))
    } else {
        Ok(Next::Value(is_instance(step, c_name).into()))
    }
}

fn is_instance(step: &mut Step, c_name: Name) -> bool {
    let Some(&Object::Fields { class, .. }) = step.state.world.heap.object(step.first()) else {
        return false;
    };
    step.spend(step.code.classes[class].depth as usize);
    step.code.classes.is_subtype(class, c_name)
}

/// Starts the search from `class`. The object, which is the last value known, becomes the first.
fn look_in(step: &mut Step, class: ClassId) -> Next {
    step.state.stacks.operands[step.frame.base as usize..].rotate_right(1);
    step.frame.task = Task::FindMethod(class);
    ready(Reduction::FindMethod)
}

// (find-method c name) = the method name that c declares, or else (find-method (parent-of c) name)
pub fn find_method(step: &mut Step, class: ClassId) -> Outcome<Next> {
    let name = method_name(step.code, step.frame.form);
    if step.code.classes.method(class, name).is_some() {
        step.frame.task = Task::ApplyMethod(class);
        return Ok(ready(Reduction::ApplyMethod));
    }
    let Some(parent) = step.code.classes[class].parent else {
        return Fault::NoMethod(name, first_class(step).unwrap_or(class)).raise();
    };
    step.frame.task = Task::FindMethod(parent);
    Ok(ready(Reduction::FindMethod))
}

// (apply-method (a-method vars body super-name field-names) self args)
//   = (value-of body [vars=args][self=self,super=super-name][field-names=fields of self])
pub fn apply_method(step: &mut Step, host: ClassId) -> Outcome<Next> {
    let code = step.code;
    let obj = step.first();
    let name = method_name(code, step.frame.form);
    let method = code
        .classes
        .method(host, name)
        .and_then(|proc| code.procedure(proc));
    let (vars, body) = method.ok_or(Fault::NoMethod(name, host))?;
    let wanted = Arity::Exactly(vars.names.len());
    let given = step.known().len() - 1;
    if !wanted.admits(given) {
        return Fault::Arguments { wanted, given }.raise();
    }
    let fields = code.classes[host].field_count;
    let world = &mut step.state.world;
    world.heap.reserve(3 * fields, 0)?;
    let env = world.method_env(&code.classes, host, obj);
    let args = &mut step.state.stacks.operands[step.frame.base as usize + 1..];
    let env = world.bind(code, vars, args, env);
    step.pause_after(fields);
    if code.special(step.frame.form) != Some(Special::Object(ObjectForm::NewObject)) {
        return Ok(ValueOf(body, env));
    }
    step.keep_only(1);
    step.frame.task = Task::Initialize;
    Ok(AwaitIn(body, env))
}

// (begin val obj) = obj
pub fn initialized(step: &mut Step) -> Next {
    if step.stage == Resume {
        ready(Reduction::BeginNext)
    } else {
        Next::Value(step.first())
    }
}

/// The method that the form `exp` calls.
pub fn method_name(code: &Code, exp: ExprId) -> Name {
    match code[exp] {
        Expr::Special {
            form: Special::Object(ObjectForm::MethodCall | ObjectForm::SuperCall),
            label,
            ..
        } => label,
        _ => Name::INITIALIZE,
    }
}

/// The class at which the search began.
fn first_class(step: &Step) -> Option<ClassId> {
    let is_super =
        step.code.special(step.frame.form) == Some(Special::Object(ObjectForm::SuperCall));
    match step.state.world.heap.object(step.first())? {
        _ if is_super && let Ok(Value::Class(class)) = in_method(step, Name::SUPER) => Some(class),
        &Object::Fields { class, .. } => Some(class),
        _ => None,
    }
}

fn in_method(step: &Step, name: Name) -> Outcome<Value> {
    let world = &step.state.world;
    let found = world
        .lookup(step.env(), name)
        .ok_or(Fault::OutsideMethod(name))?;
    Ok(world.contents(found.0))
}
