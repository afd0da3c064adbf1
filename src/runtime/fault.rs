//! The ways in which a run gets stuck. `languages/faults.rs` puts them into words.

use super::{Primitive, Value};
use crate::support::choice::{Choice, choice};
use crate::support::{Limit, Name};
use crate::syntax::Arity;
use crate::syntax::classes::ClassId;
use crate::syntax::tree::ExprId;

/// The fault is boxed to keep the usual result in registers.
pub type Outcome<T> = Result<T, Box<Fault>>;

choice! {
    pub enum Wanted {
        Number = "a number", Pair = "a pair", List = "a list", Pairs = "a list of pairs",
        Longer = "a longer list", SameLength = "lists of one length", Index = "an index in the list",
        String = "a string", Procedure = "a procedure",
        Reference = "a reference", MutPair = "a mutable pair", Boolean = "a boolean",
        Integer = "an integer", Char = "a character", Chars = "a list of characters",
        Code = "the code of a character",
        Symbol = "a symbol", Vector = "a vector", InRange = "an index in range", Port = "an output port",
        Finite = "a finite number", Root = "a number with a real square root", Record = "a record",
        Mutable = "a string that is no literal", Array = "an array", Size = "a size from 0 up", Mutex = "a mutex",
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Blocked {
    pub thread: u32,
    /// The operand of its `wait`.
    pub mutex: ExprId,
    pub holder: u32,
}

#[derive(Clone, Debug)]
pub enum Fault {
    Unbound(Name),
    /// A `letrec` variable used before its value is known.
    Unassigned(Name),
    /// An assignment to a variable that was bound without a cell.
    NoCell(Name),
    Address(u32),
    Operand {
        primitive: Primitive,
        position: usize,
        wanted: Wanted,
        found: Value,
    },
    Test(Value),
    Operator(Value),
    Arguments {
        wanted: Arity,
        given: usize,
    },
    Unpack {
        wanted: usize,
        found: Value,
    },
    NoClause,
    /// A value that was raised with no `try` around it.
    Uncaught(Value),
    /// The target of a `throw`, which is not a continuation.
    Target(Value),
    /// The first few of the threads that wait for ever, and how many there are.
    Deadlock(Vec<Blocked>, usize),
    /// What `cases` was given, which is not of its datatype.
    Cases(Name, Value),
    NoClass(Name),
    /// The method, and the class from which it was sought.
    NoMethod(Name, ClassId),
    /// The method, and the receiver, which is not an object.
    Receiver(Name, Value),
    /// The class or interface, and the object, which is not of it.
    Cast(Name, Value),
    /// `self` or `super` was used outside a method.
    OutsideMethod(Name),
    /// An index of an array of the book's languages.
    Bounds {
        index: Value,
        length: usize,
    },
    DivisionByZero,
    /// The message of Scheme's `error`, or of a format that does not fit its arguments.
    Raised(String),
    /// A fault of the stack machine or of MicroJava, which put their own faults into words.
    Described {
        message: String,
        /// The position and the value of the operand to point at.
        operand: Option<(usize, Value)>,
        label: &'static str,
    },
    /// The program has called `exit` with this status.
    Exit(u8),
    Limit(Limit),
}

impl Wanted {
    /// The predicate that Racket's error messages name for this kind of value.
    pub fn predicate(self) -> &'static str {
        match self {
            Wanted::Number => "number?",
            Wanted::Integer => "integer?",
            Wanted::Pair => "pair?",
            Wanted::List => "list?",
            Wanted::String => "string?",
            Wanted::Symbol => "symbol?",
            Wanted::Vector => "vector?",
            other => other.name(),
        }
    }
}

impl Fault {
    #[cold]
    pub fn raise<T>(self) -> Outcome<T> {
        Err(Box::new(self))
    }
}

impl From<Limit> for Box<Fault> {
    #[cold]
    fn from(limit: Limit) -> Box<Fault> {
        Box::new(Fault::Limit(limit))
    }
}
