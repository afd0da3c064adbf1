//! Terms: `value-of`s, pending operations, values, environments and elisions.
//!
//! A term has no conversions such as `num-val` or `expval->proc`. They follow from where a part
//! stands, and each notation spells them in its own way.

use std::borrow::Cow;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::runtime::Primitive;
use crate::support::choice::choice;
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::support::{Name, Place};
use crate::syntax::tree::ExprId;

#[derive(Clone, Debug)]
pub enum Term {
    Value(Expval),
    /// `(value-of <<exp>> ρ)`
    Evaluation(Box<Evaluation>),
    /// The same, for a part that has not been started. It is shared with the next term.
    Later(Rc<Evaluation>),
    /// `[(- a b)]`
    Primitive(Primitive, Vec<Term>),
    /// `(apply-procedure rator rand ...)`
    Apply(Vec<Term>),
    /// `(if test then else)`, and any other operation whose parts stand under the first.
    Aligned(Cow<'static, str>, Vec<Term>),
    Form(Box<Form>),
    /// `(test then)`, in a `cond` or a `case`.
    Clause(Box<ClauseTerm>),
    Environment(Environment),
    /// The stack machine's stack, top first.
    Stack(Vec<Term>),
    Quote(Quote),
    /// The data of a `case` clause, which are not evaluated.
    Data(ExprId),
    /// A program that a translator is rewriting.
    Program(ExprId),
    /// A name that is asked about.
    Name(Name),
    /// `...`
    Elided,
    /// The pending operations that are left out, around the rest if there is any.
    Omitted(usize, Option<Box<Term>>),
    /// The word `error` in a student's derivation.
    Stuck,
    /// Where a value will go.
    Hole,
    Marked(Mark, Box<Term>),
    /// A part in a slot, which decides the conversion that is written around it.
    In(Slot, Box<Term>),
    Deep(Deep),
}

impl Term {
    pub fn marked(self, mark: Mark) -> Term {
        Term::Marked(mark, Box::new(self))
    }

    pub fn standing(self, slot: Slot) -> Term {
        if slot == Slot::Whole {
            self
        } else {
            Term::In(slot, Box::new(self))
        }
    }
}

/// What a reader should notice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// About to be rewritten.
    Redex,
    /// Just made.
    New,
    /// Untouched by this step.
    Context,
}

/// Where a term stands, which decides its conversions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Whole,
    /// Of a primitive.
    Operand,
    /// Of `apply-procedure`.
    Operator,
    /// Of `if`.
    Test,
}

/// A deeply nested part. Its line may restart at the margin. There may be a million such levels, so
/// each is dropped on a stack with room.
#[derive(Clone, Debug)]
pub struct Deep(pub Box<Term>);

impl Drop for Deep {
    fn drop(&mut self) {
        deeper(|| *self.0 = Term::Elided);
    }
}

choice! {
    pub enum Verb {
        ValueOf = "value-of", ValueOfOperand = "value-of-operand",
        EvalAction = "eval-action", Execute = "execute", ResultOf = "result-of",
    }
}

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub verb: Verb,
    pub quote: Quote,
    /// An environment or a stack.
    pub within: Term,
    /// In `value-of/k`.
    pub continuation: Option<Term>,
}

impl Evaluation {
    pub fn new(verb: Verb, quote: Quote, within: impl Into<Term>) -> Evaluation {
        Evaluation {
            verb,
            quote,
            within: within.into(),
            continuation: None,
        }
    }
}

/// `(head formals detail ... part ...)`. Details share a line if they fit; parts take one each.
#[derive(Clone, Debug)]
pub struct Form {
    pub head: Cow<'static, str>,
    pub formals: Option<Formals>,
    pub details: Vec<Term>,
    pub parts: Vec<Term>,
}

impl Form {
    pub fn new(head: impl Into<Cow<'static, str>>, details: Vec<Term>, parts: Vec<Term>) -> Form {
        Form {
            head: head.into(),
            formals: None,
            details,
            parts,
        }
    }
}

#[derive(Clone, Debug)]
pub struct ClauseTerm {
    /// `None` for `else`.
    pub test: Option<Term>,
    /// Scheme's `=>`.
    pub has_arrow: bool,
    pub then: Option<Term>,
}

/// Source, between `<<` and `>>`.
#[derive(Clone, Debug)]
pub enum Quote {
    Exp(ExprId),
    /// The stack machine's next instructions, as many as will be shown and one more.
    Instructions(Vec<String>),
    /// A statement or an expression that is shown token by token, without the statements inside it.
    Tokens(Place, Statements),
    /// As a person wrote it, perhaps with `...` or a slip.
    Written(Place),
    Elided,
}

impl Quote {
    /// A list of instructions is cut short after this many bytes.
    pub const INSTRUCTION_BYTES: usize = 400;
}

/// The statements that a piece of MicroJava holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statements {
    None,
    Block,
    Body,
    Branches,
}

/// A cell's number, if it has one.
pub type Location = Option<u64>;

#[derive(Clone, Debug)]
pub enum Expval {
    Number(Number),
    Bool(bool),
    Procedure(Box<Procedure>),
    Primitive(Primitive),
    /// A procedure that the user did not write, by its name.
    Library(&'static str),
    /// What a variable denotes.
    Location(Location),
    Reference(Location),
    MutPair(Location, Location),
    Thunk(Box<Procedure>),
    /// A list or a symbol, as Scheme writes it.
    Datum(String),
    /// Any other constant of Scheme.
    Atom(String),
    /// An instance of a datatype, or a vector, as it is printed.
    Record(String),
    /// A value known only by what it is called, such as an object.
    Opaque(String),
    Unassigned,
}

#[derive(Clone, Debug)]
pub struct Procedure {
    /// `None` where variables have no names.
    pub formals: Option<Formals>,
    pub body: Quote,
    pub env: Environment,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Formals {
    pub names: SmallVec<[Name; 4]>,
    /// The last one collects the remaining arguments.
    pub rest: bool,
}

/// Frames, newest first, on top of a base.
#[derive(Clone, Debug)]
pub struct Environment {
    pub frames: Vec<FrameTerm>,
    pub base: Base,
}

impl From<Base> for Environment {
    fn from(base: Base) -> Environment {
        Environment {
            frames: Vec::new(),
            base,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// `ρ`
    Initial,
    /// `ρ3`, and whether the last step made it.
    Numbered(u64, bool),
    /// A person's name for an environment, and the offset at which it is used.
    Named(Name, u32),
    /// The student left the environment out.
    LeftOut,
    /// Nothing is written: the frames are all that there is.
    Empty,
    Elided,
}

#[derive(Clone, Debug)]
pub struct FrameTerm {
    pub contents: Contents,
    pub age: Age,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Age {
    /// Its values are still being found.
    Pending,
    New,
    Old,
}

#[derive(Clone, Debug)]
pub enum Contents {
    /// `[d=[6],x=[7]]`
    Bindings(Vec<Binding>),
    /// `(extend-env-rec f x <<...>> ρ)`. `None` stands for procedures left out.
    Recursive(Vec<Option<Recursive>>),
    /// `[(x y)=list]`
    Unpack(Option<Formals>, Term),
    /// Any number of frames.
    Elided,
}

#[derive(Clone, Debug)]
pub struct Binding {
    /// `None` where variables have no names, and for bindings left out.
    pub name: Option<Name>,
    pub value: Term,
}

#[derive(Clone, Debug)]
pub struct Recursive {
    pub signature: Option<(Name, Formals)>,
    pub body: Quote,
}

impl From<Expval> for Term {
    fn from(value: Expval) -> Term {
        Term::Value(value)
    }
}

impl From<Evaluation> for Term {
    fn from(evaluation: Evaluation) -> Term {
        Term::Evaluation(Box::new(evaluation))
    }
}

impl From<Form> for Term {
    fn from(form: Form) -> Term {
        Term::Form(Box::new(form))
    }
}

impl From<ClauseTerm> for Term {
    fn from(clause: ClauseTerm) -> Term {
        Term::Clause(Box::new(clause))
    }
}

impl From<Environment> for Term {
    fn from(env: Environment) -> Term {
        Term::Environment(env)
    }
}
