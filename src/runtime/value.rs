//! Values. Each is one machine word; whatever is larger is an [`Object`] in the heap.

use std::any::Any;
use std::rc::Rc;

use super::Primitive;
use crate::support::Name;
use crate::support::choice::choice;
use crate::support::number::Number;
use crate::support::number::real::Real;
use crate::syntax::Assigned;
use crate::syntax::classes::ClassId;
use crate::syntax::tree::ExprId;

/// Estimates of what the allocator adds to an object's contents. An `Rc` also has its two counts.
const ALLOCATION_BYTES: usize = 16;

const LARGE_ALLOCATION_BYTES: usize = 24;

const SHARED_ALLOCATION_BYTES: usize = 32;

/// A native object does not tell its size, so each is counted as this large.
const NATIVE_BYTES: usize = 192;

/// The address of an [`Object`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(pub(super) u32);

/// The book's expressed values, followed by what only environments and cells hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Value {
    Int(i32),
    True,
    False,
    /// The empty list, and Java's `null`.
    Nil,
    Void,
    Eof,
    Char(char),
    Symbol(Name),
    Primitive(Primitive),
    Object(Handle),
    /// What `newref` returns.
    Ref(Handle),
    /// The cell that a variable denotes.
    Loc(Handle),
    /// An operand not yet evaluated, held as an [`Object::Closure`].
    Thunk(Handle),
    /// A procedure in a recursive frame. Each lookup makes a closure of it over that frame.
    Unclosed(ExprId),
    /// What `super` stands for.
    Class(ClassId),
    /// In the cell of a `letrec` variable, until its value is known.
    Unassigned,
    /// A name in a list-based environment, whose frame continues with the next binding.
    Joined(Name),
}

impl Value {
    #[inline]
    pub fn handle(self) -> Option<Handle> {
        match self {
            Value::Object(to) | Value::Ref(to) | Value::Loc(to) | Value::Thunk(to) => Some(to),
            _ => None,
        }
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }
}

impl From<Assigned> for Value {
    fn from(assigned: Assigned) -> Value {
        match assigned {
            Assigned::Number(number) => Value::Int(number),
            Assigned::Nothing => Value::Void,
        }
    }
}

/// An environment, which only its representation can look into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Env(pub(super) Handle);

impl Env {
    /// For the representations whose empty environment is the empty list.
    pub(super) const NIL: Env = Env(Handle(0));

    /// The environment as the heap knows it.
    #[inline(always)]
    pub fn value(self) -> Value {
        if self == Env::NIL {
            Value::Nil
        } else {
            Value::Object(self.0)
        }
    }

    /// A number that no other live environment has.
    pub fn address(self) -> usize {
        self.0.0 as usize
    }

    pub(super) fn of(value: Value) -> Env {
        value.handle().map_or(Env::NIL, Env)
    }
}

/// An expression with the environment that it was written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    pub exp: ExprId,
    pub env: Env,
}

/// A Rust value kept in the heap, such as the closures of a procedural representation.
pub trait Native: Any {
    /// Everything in the heap that it keeps alive.
    fn holds(&self) -> Vec<Value>;
}

#[derive(Clone)]
#[repr(u8)]
pub enum Object {
    /// Links the unused places.
    Free(u32),
    Pair(Value, Value),
    /// Two names beside their two values. A longer frame is several ribs, `joined` to the next.
    Rib {
        joined: bool,
        rest: Env,
        names: [Name; 2],
        values: [Value; 2],
    },
    Closure(Closure),
    /// A cell with no `location` is the machine's own, and traces show only its contents.
    Cell {
        value: Value,
        location: Option<u64>,
    },
    MutPair(Handle, Handle),
    /// An array of the book's languages, as references to its consecutive cells.
    Cells(Box<[Value]>),
    /// An object of chapter 9, as references to its fields' consecutive cells.
    Fields {
        class: ClassId,
        fields: Box<[Value]>,
    },
    /// Its cell says whether it is closed, and `holder` which thread last closed it.
    Mutex {
        closed: Handle,
        holder: u32,
    },
    /// The innermost of its pending operations, which only the machine can look into.
    Continuation(Value),
    /// An integer too large for [`Value::Int`].
    Number(Number),
    /// A fraction or a float.
    Real(Real),
    Text(Rc<str>),
    /// A string that is being used by position, which text in UTF-8 is slow at.
    Chars {
        chars: Box<[char]>,
        is_literal: bool,
    },
    Vector(Box<[Value]>),
    /// An instance of a datatype or a structure. The library's boxes, tables and ports are too.
    Record {
        is_opaque: bool,
        /// Its variant, and its type.
        tag: Name,
        family: Name,
        fields: Box<[Value]>,
    },
    /// The same with `count` fields, two at most, which need no memory of their own.
    SmallRecord {
        is_opaque: bool,
        count: u8,
        tag: Name,
        family: Name,
        fields: [Value; 2],
    },
    Instance {
        class: ClassId,
        serial: u64,
        fields: Box<[Value]>,
    },
    Array {
        of: Scalar,
        serial: u64,
        items: Box<[u8]>,
    },
    Native(Rc<dyn Native>),
}

choice! {
    /// The type of the items of a MicroJava array.
    pub enum Scalar { Int = "int", Boolean = "boolean" }
}

/// A record of either size.
pub struct Record<'a> {
    pub is_opaque: bool,
    pub tag: Name,
    pub family: Name,
    pub fields: &'a [Value],
}

impl Object {
    #[inline(always)]
    pub fn record(&self) -> Option<Record<'_>> {
        match *self {
            Object::SmallRecord {
                is_opaque,
                count,
                tag,
                family,
                ref fields,
            } => Some(Record {
                is_opaque,
                tag,
                family,
                fields: fields.get(..count.into())?,
            }),
            Object::Record {
                is_opaque,
                tag,
                family,
                ref fields,
            } => Some(Record {
                is_opaque,
                tag,
                family,
                fields,
            }),
            _ => None,
        }
    }

    /// The items of a vector, or the fields of a record.
    pub fn slots_mut(&mut self) -> &mut [Value] {
        match self {
            Object::Vector(slots) | Object::Record { fields: slots, .. } => slots,
            Object::SmallRecord { fields, .. } => fields,
            _ => &mut [],
        }
    }

    /// Visits the values that it holds.
    #[inline(always)]
    pub fn holds(&self, mut visit: impl FnMut(Value)) {
        match self {
            Object::Pair(car, cdr) => {
                visit(*cdr);
                visit(*car);
            }
            Object::Rib {
                values: [first, second],
                rest,
                ..
            } => {
                visit(rest.value());
                visit(*first);
                visit(*second);
            }
            Object::SmallRecord { fields, .. } => {
                for &field in fields {
                    visit(field);
                }
            }
            Object::Closure(closure) => visit(closure.env.value()),
            Object::Cell { value, .. } => visit(*value),
            Object::MutPair(left, right) => {
                visit(Value::Ref(*left));
                visit(Value::Ref(*right));
            }
            Object::Instance { fields: values, .. }
            | Object::Cells(values)
            | Object::Vector(values)
            | Object::Record { fields: values, .. }
            | Object::Fields { fields: values, .. } => {
                for &value in values {
                    visit(value);
                }
            }
            Object::Mutex { closed, .. } => visit(Value::Ref(*closed)),
            Object::Continuation(innermost) => visit(*innermost),
            Object::Native(native) => {
                for value in native.holds() {
                    visit(value);
                }
            }
            Object::Free(_)
            | Object::Number(_)
            | Object::Real(_)
            | Object::Text(_)
            | Object::Chars { .. }
            | Object::Array { .. } => {}
        }
    }

    /// Its memory, with an estimate of what the allocator adds.
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        size_of::<Object>()
            + match self {
                Object::Number(number) => number.bytes(),
                Object::Real(real) => real.bytes(),
                Object::Vector(values) | Object::Record { fields: values, .. } => {
                    ALLOCATION_BYTES + size_of_val(&**values)
                }
                Object::Text(text) => SHARED_ALLOCATION_BYTES + text.len(),
                Object::Chars { chars, .. } => ALLOCATION_BYTES + size_of_val(&**chars),
                Object::Instance { fields: values, .. }
                | Object::Cells(values)
                | Object::Fields { fields: values, .. } => {
                    LARGE_ALLOCATION_BYTES + size_of_val(&**values)
                }
                Object::Array { items, .. } => LARGE_ALLOCATION_BYTES + items.len(),
                Object::Native(_) => NATIVE_BYTES,
                _ => 0,
            }
    }
}
