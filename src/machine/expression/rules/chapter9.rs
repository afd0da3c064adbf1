//! Chapter 9, Objects and Classes. Looking for a method takes a step for each class.

use super::turn::Next::{AwaitIn, ValueOf};
use super::turn::Stage::{Reduce, Resume};
use super::turn::{Next, Turn, ready};
use crate::machine::Reduction;
use crate::machine::expression::control::Task;
use crate::runtime::{Fault, Object, Outcome, Value, World};
use crate::syntax::classes::ClassId;
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::syntax::{Arity, Variant};
use crate::text::Name;

/// Chooses the rule for each special form of this file.
pub fn special(m: &mut Turn, form: ObjectForm, label: Name, parts: &[ExprId]) -> Outcome<Next> {
    match form {
        ObjectForm::NewObject => new_object_exp(m, label, parts),
        ObjectForm::MethodCall => method_call_exp(m, label, parts),
        ObjectForm::SuperCall => super_call_exp(m, parts),
        ObjectForm::Oneself => self_exp(m),
    }
}

// (value-of (self-exp) ρ) = (apply-env ρ self)
pub fn self_exp(m: &mut Turn) -> Outcome<Next> {
    Ok(Next::Value(in_method(m, "self")?))
}

// (value-of (method-call-exp obj-exp method-name rands) ρ)
//   = (apply-method (find-method (object->class-name obj) method-name) obj args),
//   where the rands give args, and then obj-exp gives obj
pub fn method_call_exp(m: &mut Turn, method_name: Name, parts: &[ExprId]) -> Outcome<Next> {
    let known = m.known().len();
    if known < parts.len() {
        return Ok(m.await_part(parts, (known + 1) % parts.len()));
    }
    match m.state.world.heap.object(m.last()) {
        Some(&Object::Fields { class, .. }) => Ok(look_in(m, class)),
        _ if m.stage == Reduce => Fault::Receiver(method_name, m.last()).raise(),
        _ => Ok(ready(Reduction::FindMethod)),
    }
}

// (value-of (super-call-exp method-name rands) ρ)
//   = (apply-method (find-method (apply-env ρ super) method-name) (apply-env ρ self) args)
pub fn super_call_exp(m: &mut Turn, rands: &[ExprId]) -> Outcome<Next> {
    let (Value::Class(class), obj) = (in_method(m, "super")?, in_method(m, "self")?) else {
        return Fault::OutsideMethod(Name::new("super")).raise();
    };
    if m.known().len() < rands.len() {
        return Ok(m.await_part(rands, m.known().len()));
    }
    m.keep(obj);
    Ok(look_in(m, class))
}

// (value-of (new-object-exp class-name rands) ρ)
//   = (begin (apply-method (find-method class-name initialize) obj args) obj),
//   where obj has a new cell for each field
pub fn new_object_exp(m: &mut Turn, class_name: Name, rands: &[ExprId]) -> Outcome<Next> {
    if m.known().len() < rands.len() {
        return Ok(m.await_part(rands, m.known().len()));
    } else if m.stage != Reduce {
        return Ok(ready(Reduction::NewObject));
    }
    let class = m.code.classes.lookup(class_name).ok_or(Fault::NoClass(class_name))?;
    let fields = m.state.world.new_cells(m.code.classes[class].fields.len(), Value::Unassigned)?;
    m.spend(fields.len());
    let obj = m.world().heap.add(Object::Fields { class, fields });
    m.keep(Value::Object(obj));
    Ok(look_in(m, class))
}

/// Starts the search from `class`. The object, which is the last value known, becomes the first.
fn look_in(m: &mut Turn, class: ClassId) -> Next {
    m.state.stacks.operands[m.frame.base as usize..].rotate_right(1);
    m.frame.task = Task::FindMethod(class);
    ready(Reduction::FindMethod)
}

// (find-method c name) = the method name that c declares, or else (find-method (parent-of c) name)
pub fn find_method(m: &mut Turn, class: ClassId) -> Outcome<Next> {
    let name = method_name(m.code, m.frame.form);
    if m.code.classes.method(class, name).is_some() {
        m.frame.task = Task::ApplyMethod(class);
        return Ok(ready(Reduction::ApplyMethod));
    }
    let Some(parent) = m.code.classes[class].parent else {
        return Fault::NoMethod(name, first_class(m).unwrap_or(class)).raise();
    };
    m.frame.task = Task::FindMethod(parent);
    Ok(ready(Reduction::FindMethod))
}

// (apply-method (a-method vars body super-name field-names) self args)
//   = (value-of body [vars=args][self=self,super=super-name][field-names=fields of self])
pub fn apply_method(m: &mut Turn, host: ClassId) -> Outcome<Next> {
    let (code, obj) = (m.code, m.first());
    let name = method_name(code, m.frame.form);
    let method = code.classes.method(host, name).and_then(|proc| code.procedure(proc));
    let (vars, body) = method.ok_or(Fault::NoMethod(name, host))?;
    let (wanted, given) = (Arity::Exactly(vars.names.len()), m.known().len() - 1);
    if !wanted.admits(given) {
        return Fault::Arguments { wanted, given }.raise();
    }
    let (class, world) = (&code.classes[host], &mut m.state.world);
    world.heap.reserve(3 * class.fields.len(), 0)?;
    let (fields, empty) = (cells_of(world, obj, class.fields.len()), world.empty_env());
    let env = world.extend(&class.fields, &fields, empty);
    let parent = Value::Class(class.parent.unwrap_or(host));
    let env = world.extend(&["self", "super"].map(Name::new), &[obj, parent], env);
    let env =
        world.bind(code, vars, &mut m.state.stacks.operands[m.frame.base as usize + 1..], env);
    m.spend(fields.len());
    if code.variant(m.frame.form) != Variant::Special(Special::Object(ObjectForm::NewObject)) {
        return Ok(ValueOf(body, env));
    }
    m.keep_only(1);
    m.frame.task = Task::Initialize;
    Ok(AwaitIn(body, env))
}

// (begin val obj) = obj
pub fn initialized(m: &mut Turn) -> Next {
    if m.stage == Resume { ready(Reduction::BeginNext) } else { Next::Value(m.first()) }
}

/// The method that the form `exp` calls.
pub fn method_name(code: &Code, exp: ExprId) -> Name {
    match code[exp] {
        Expr::Special {
            form: Special::Object(ObjectForm::MethodCall | ObjectForm::SuperCall),
            label,
            ..
        } => label,
        _ => Name::new("initialize"),
    }
}

/// The class at which the search began.
fn first_class(m: &Turn) -> Option<ClassId> {
    match (
        m.code.variant(m.frame.form),
        in_method(m, "super"),
        m.state.world.heap.object(m.first())?,
    ) {
        (Variant::Special(Special::Object(ObjectForm::SuperCall)), Ok(Value::Class(class)), _)
        | (.., &Object::Fields { class, .. }) => Some(class),
        _ => None,
    }
}

/// A method sees only as many of its object's fields as its own class has.
fn cells_of(world: &World, obj: Value, count: usize) -> Vec<Value> {
    let Some(Object::Fields { fields, .. }) = world.heap.object(obj) else { return Vec::new() };
    fields[..count].iter().filter_map(|field| field.handle()).map(Value::Loc).collect()
}

fn in_method(m: &Turn, word: &str) -> Outcome<Value> {
    let (name, world) = (Name::new(word), &m.state.world);
    let found = world.lookup(m.env(), name).ok_or(Fault::OutsideMethod(name))?;
    Ok(world.contents(found.0))
}
