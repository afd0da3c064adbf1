//! What is needed to describe a value (the heap, the program and the options), and its short name.

use super::options::{Envs, TermOptions};
use crate::runtime::print::Printer;
use crate::runtime::{Handle, Heap, Manner, Object, Value, World};
use crate::support::Name;
use crate::support::words::clipped;
use crate::syntax::classes;
use crate::syntax::tree::Code;

/// The program that values point into.
#[derive(Clone, Copy)]
pub enum Syntax<'a> {
    Code(&'a Code),
    Java(&'a dyn DescribeObjects),
    None,
}

/// How MicroJava writes its values. Only its program knows the names of its classes and fields.
pub trait DescribeObjects {
    /// `B@0`, `null` or `true`. A value that is written as in the other languages gives `None`.
    fn brief(&self, heap: &Heap, value: Value) -> Option<String>;

    /// Up to `most` fields of an object with their names, or items of an array with empty names.
    fn slots(&self, heap: &Heap, value: Value, most: usize) -> Vec<(String, Value)>;

    fn class_names(&self) -> Vec<Name>;
}

#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub world: &'a World,
    pub syntax: Syntax<'a>,
    pub options: &'a TermOptions,
}

impl Scene<'_> {
    pub fn is_java(&self) -> bool {
        matches!(self.syntax, Syntax::Java(_))
    }

    pub fn location_name(&self, cell: Handle) -> String {
        self.options.location(self.world.heap[cell].location())
    }

    pub fn class_name(&self, class: classes::ClassId) -> Name {
        if let Syntax::Code(code) = self.syntax {
            code.classes[class].name
        } else {
            Name::ANONYMOUS
        }
    }

    /// ` ℓ3..ℓ7`, for consecutive cells.
    pub fn run(&self, cells: &[Value]) -> String {
        match *cells {
            [Value::Ref(first), .., Value::Ref(last)] => {
                format!(
                    " {}..{}",
                    self.location_name(first),
                    self.location_name(last)
                )
            }
            [Value::Ref(only)] => format!(" {}", self.location_name(only)),
            _ => String::new(),
        }
    }

    /// `value` as Scheme would write it, in about `most` bytes.
    pub fn datum(&self, value: Value, most: usize) -> String {
        let opaque = &|value| match value {
            Value::Ref(cell) => format!("(ref-val {})", self.location_name(cell)),
            Value::Loc(cell) => self.location_name(cell),
            Value::Class(class) => self.class_name(class).to_string(),
            Value::Thunk(_) => "#<thunk>".to_owned(),
            Value::Unassigned => "?".to_owned(),
            Value::Primitive(primitive) => format!("#<procedure {primitive}>"),
            _ => self.world.kind(value).to_owned(),
        };
        let manner = if self.options.envs == Envs::Short {
            Manner::Terse
        } else {
            Manner::Write
        };
        Printer {
            world: self.world,
            manner,
            most,
            opaque,
        }
        .print(value)
        .unwrap_or_else(|start| start + "...")
    }

    /// `value` as it is called in a sentence or a drawing.
    pub fn brief(&self, value: Value) -> String {
        /// A little more is printed than is kept, so that `clipped` marks the cut.
        const PRINTED: usize = 100;
        const KEPT: usize = 60;
        if let Syntax::Java(program) = self.syntax
            && let Some(text) = program.brief(&self.world.heap, value)
        {
            return text;
        }
        match (value, self.world.heap.object(value)) {
            (Value::Unclosed(_), _) => "a procedure".into(),
            (Value::Thunk(_), _) => "a thunk".into(),
            (Value::Class(class), _) => self.class_name(class).to_string(),
            (_, Some(&Object::Fields { class, .. })) => {
                format!("an object of {}", self.class_name(class))
            }
            _ if self.world.heap.module(value).is_some() => "a module".into(),
            (_, Some(Object::Mutex { .. })) => "a mutex".into(),
            (_, Some(Object::Continuation(_))) => "a continuation".into(),
            _ if self.world.closure(value).is_some() => "a procedure".into(),
            _ => clipped(&self.datum(value, PRINTED), KEPT),
        }
    }

    /// The slots of an object, or of a MicroJava array, by name. A hidden field is named with its class.
    pub fn slots(&self, value: Value, most: usize) -> Vec<(String, Value)> {
        match (self.syntax, self.world.heap.object(value)) {
            (Syntax::Java(program), _) => program.slots(&self.world.heap, value, most),
            (Syntax::Code(code), Some(Object::Fields { class, fields })) => {
                let names = code.classes.field_names(*class);
                let names = names.iter().map(Name::to_string);
                names.zip(fields.iter().copied()).take(most).collect()
            }
            _ => Vec::new(),
        }
    }

    /// `{n=3, next=null}`
    pub fn contents(&self, object: Value, most: usize) -> String {
        let mut items = Vec::new();
        for (name, value) in self.slots(object, most + 1) {
            if items.len() == most {
                items.push("...".to_owned());
            } else if name.is_empty() {
                items.push(self.brief(value));
            } else {
                items.push(format!("{name}={}", self.brief(value)));
            }
        }
        format!("{{{}}}", items.join(", "))
    }
}
