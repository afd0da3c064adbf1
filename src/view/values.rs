//! Values, in the notation of traces and as results.

use super::writer::{Slot, Syntax, Writer};
use super::{Doc, Emphasis, Gap, Look, Role, Shown};
use crate::runtime::print::{Manner, Printer};
use crate::runtime::{Closure, Handle, Object, Value};
use crate::syntax::Family;
use crate::syntax::java::{ClassId, Field};
use crate::syntax::tree::Binder;
use crate::text::Limit;
use crate::text::limit::PRINTED_BYTES;
use crate::text::words::clipped;

/// What a run that ends in `value` prints, if anything.
pub fn result(machine: &dyn Shown, value: Value, look: &Look) -> Result<Option<String>, Limit> {
    let world = machine.world();
    let written = |write: &dyn Fn(&mut Writer)| Writer::of(machine, look).aside(write).text;
    Ok(Some(match (world.semantics.language.family(), value) {
        (Family::Stack, Value::Void) => {
            written(&|w| machine.write_operation(w, 0, Slot::Operand, None))
        }
        (_, Value::Void) => return Ok(None),
        (Family::Scheme, _) => world.print(value, Manner::Write)?,
        (Family::Java, _) => written(&|w| w.java_object(value)),
        _ => {
            let opaque = &|value| written(&|w| w.value(value, Slot::Whole));
            Printer { world, manner: Manner::Write, most: PRINTED_BYTES, opaque }
                .print(value)
                .map_err(|_| Limit::Printed)?
        }
    }))
}

impl Writer<'_> {
    pub fn value(&mut self, value: Value, slot: Slot) {
        if let Some(closure) = self.world.closure(value) {
            return match slot {
                Slot::Operator => self.procedure(closure),
                _ => self.wrapped("proc-val", |w| w.procedure(closure)),
            };
        }
        match (value, self.world.heap.object(value)) {
            (Value::Primitive(primitive), _) if slot == Slot::Operator => {
                self.text(&primitive.to_string())
            }
            (_, _) if slot == Slot::Operator => self.pending(slot, |w| w.value(value, Slot::Whole)),
            (Value::Int(int), _) => {
                self.boxed(slot, |w| w.doc.put(Role::Number, itoa::Buffer::new().format(int)))
            }
            (Value::Loc(cell), _) => match self.world.heap[cell].location() {
                Some(_) => self.location(cell),
                None => self.value(self.world.peek(cell), slot),
            },
            (Value::Unassigned, _) => self.text("?"),
            (Value::Void, _) if matches!(self.syntax, Syntax::Java(_)) => self.text("done"),
            (Value::True | Value::False, _) if matches!(self.syntax, Syntax::Java(_)) => {
                self.boxed(slot, |w| w.text(&w.brief(value)))
            }
            _ if matches!(self.syntax, Syntax::Java(_)) => self.text(&self.brief(value)),
            (Value::True, _) => self.text("(bool-val #t)"),
            (Value::False, _) => self.text("(bool-val #f)"),
            (Value::Primitive(primitive), _) => self.text(&format!("(proc-val {primitive})")),
            (Value::Ref(cell), _) => self.wrapped("ref-val", |w| w.location(cell)),
            (_, Some(&Object::MutPair(left, right))) => self.wrapped("mutpair-val", |w| {
                w.location(left);
                w.text(" ");
                w.location(right);
            }),
            (Value::Thunk(thunk), _) => self.thunk(thunk),
            (Value::Symbol(_) | Value::Nil, _) | (_, Some(Object::Pair(..))) => {
                self.boxed(slot, |w| {
                    w.text("'");
                    w.doc.words(Role::Plain, &w.datum(value, w.look.most(200)));
                })
            }
            (_, Some(Object::Number(number))) => {
                self.boxed(slot, |w| w.doc.put(Role::Number, &number.abridged()))
            }
            _ => self.boxed(slot, |w| w.doc.put(Role::String, &w.datum(value, w.look.most(200)))),
        }
    }

    /// An operand that an operation already has. `is_last` marks the one that may just have come.
    pub(super) fn operand(&mut self, value: Value, slot: Slot, is_last: bool) {
        let emphasis = if is_last && self.delivered { Emphasis::New } else { self.doc.emphasis };
        self.emphasized(emphasis, |w| w.value(value, slot));
    }

    pub fn location(&mut self, cell: Handle) {
        self.text(&self.location_name(cell));
    }

    pub(super) fn location_name(&self, cell: Handle) -> String {
        self.world.heap[cell]
            .location()
            .map_or_else(|| "cell".into(), |number| format!("{}{number}", self.look.ell()))
    }

    /// `(procedure z <<body>> ρ)`
    pub(super) fn procedure(&mut self, closure: Closure) {
        let Syntax::Code(code) = self.syntax else { return };
        let Some((vars, body)) = code.procedure(closure.exp) else { return };
        self.form("procedure", |w| {
            w.parameters(vars);
            w.doc.gap(Gap::Fill);
            w.quotation(body);
            w.gap();
            w.saved_env(closure);
        });
    }

    fn thunk(&mut self, thunk: Handle) {
        let Some(closure) = self.world.closure(Value::Object(thunk)) else { return };
        self.wrapped("a-thunk", |w| {
            w.quotation(closure.exp);
            w.gap();
            w.saved_env(closure);
        });
    }

    fn saved_env(&mut self, closure: Closure) {
        let outer = std::mem::replace(&mut self.saved, true);
        self.env(closure.env);
        self.saved = outer;
    }

    /// ` z`, ` (x y)` or ` (x . rest)`; nothing, where variables have no names.
    pub(super) fn parameters(&mut self, vars: &Binder) {
        if vars.nameless {
            return;
        }
        self.text(" ");
        match vars.names[..] {
            [only] if !vars.rest => self.text(only.text()),
            _ => self.formals(vars),
        }
    }

    pub(super) fn formals(&mut self, vars: &Binder) {
        let mut names: Vec<_> =
            vars.names.iter().take(self.look.most(100)).map(|name| name.text()).collect();
        if vars.rest {
            names.insert(names.len() - 1, ".");
        }
        self.between("(", ")", |w| w.doc.words(Role::Plain, &names.join(" ")));
    }

    /// `value` as Scheme would write it, in about `most` bytes.
    pub(super) fn datum(&self, value: Value, most: usize) -> String {
        let opaque = &|value| match value {
            Value::Ref(cell) => format!("(ref-val {})", self.location_name(cell)),
            Value::Loc(cell) => self.location_name(cell),
            Value::Thunk(_) => "#<thunk>".to_owned(),
            Value::Unassigned => "?".to_owned(),
            Value::Primitive(primitive) => format!("#<procedure {primitive}>"),
            _ => "#<procedure>".to_owned(),
        };
        Printer { world: self.world, manner: Manner::Write, most, opaque }
            .print(value)
            .unwrap_or_else(|start| start + "...")
    }

    /// `value` as it is called in a sentence or a drawing.
    pub(super) fn brief(&self, value: Value) -> String {
        match (self.syntax, value, self.world.heap.object(value)) {
            (Syntax::Java(_), Value::True | Value::False, _) => (value == Value::True).to_string(),
            (Syntax::Java(_), Value::Nil, _) => "null".into(),
            (Syntax::Java(program), _, Some(Object::Instance { class, serial, .. })) => {
                format!("{}@{serial}", program[*class].name)
            }
            (_, _, Some(Object::Array { of, serial, .. })) => format!("{of}[]@{serial}"),
            (_, Value::Unclosed(_), _) => "a procedure".into(),
            (_, Value::Thunk(_), _) => "a thunk".into(),
            _ if self.world.closure(value).is_some() => "a procedure".into(),
            _ => clipped(&self.datum(value, 100), 60),
        }
    }

    /// The slots of a MicroJava object or array, by name. A hidden field is named with its class.
    pub(super) fn slots(&self, value: Value, most: usize) -> Vec<(String, Value)> {
        match (self.syntax, self.world.heap.object(value)) {
            (Syntax::Java(program), Some(Object::Instance { class, fields, .. })) => {
                let slot = |(slot, (owner, field)): (usize, (ClassId, &Field))| {
                    let is_hidden = program
                        .find_field(*class, field.name)
                        .is_some_and(|found| found.0 as usize != slot);
                    (
                        if is_hidden {
                            format!("{}.{}", program[owner].name, field.name)
                        } else {
                            field.name.to_string()
                        },
                        fields[slot],
                    )
                };
                program.fields(*class).into_iter().enumerate().take(most).map(slot).collect()
            }
            (_, Some(Object::Array { items, .. })) => {
                items.iter().take(most).map(|&item| (String::new(), item)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// `B@0 {n=3, next=null}`, or just the value if it is no object.
    pub(super) fn java_object(&mut self, value: Value) {
        self.text(&self.brief(value));
        if value.handle().is_some() {
            self.text(" ");
            self.doc.words(Role::Plain, &self.contents(value, self.look.most(40)));
        }
    }

    pub(super) fn contents(&self, object: Value, most: usize) -> String {
        let slot = |(position, (name, value)): (usize, (String, Value))| match name.is_empty() {
            _ if position == most => "...".to_owned(),
            true => self.brief(value),
            false => format!("{name}={}", self.brief(value)),
        };
        format!(
            "{{{}}}",
            self.slots(object, most + 1)
                .into_iter()
                .enumerate()
                .map(slot)
                .collect::<Vec<_>>()
                .join(", ")
        )
    }

    pub fn value_doc(&mut self, value: Value) -> Doc {
        self.aside(|w| w.value(value, Slot::Whole))
    }
}
