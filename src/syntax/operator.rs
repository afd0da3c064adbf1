//! The primitive operations, and the book's operator forms that stand for them.

use std::fmt;

use super::{Language, Variant};
use crate::text::choice::{Choice, choice};
use crate::text::words::count;

choice! {
    /// An operation on values, under the name it has in Scheme and in traces.
    #[repr(u32)]
    pub enum Primitive {
        Add = "+", Subtract = "-", Multiply = "*",
        Quotient = "quotient", Remainder = "remainder", Modulo = "modulo",
        Add1 = "add1", Sub1 = "sub1", Abs = "abs", Min = "min", Max = "max",
        Equal = "=", Less = "<", Greater = ">", AtMost = "<=", AtLeast = ">=",
        IsZero = "zero?", IsEven = "even?", IsOdd = "odd?",
        Not = "not", IsEq = "eq?", IsEqv = "eqv?", IsEqual = "equal?",
        IsNull = "null?", IsPair = "pair?", IsList = "list?", IsSymbol = "symbol?",
        IsNumber = "number?", IsInteger = "integer?", IsBoolean = "boolean?",
        IsString = "string?", IsProcedure = "procedure?",
        Cons = "cons", Car = "car", Cdr = "cdr",
        Caar = "caar", Cadr = "cadr", Cdar = "cdar", Cddr = "cddr",
        Caaar = "caaar", Caadr = "caadr", Cadar = "cadar", Caddr = "caddr",
        Cdaar = "cdaar", Cdadr = "cdadr", Cddar = "cddar", Cdddr = "cdddr", Cadddr = "cadddr",
        SetCar = "set-car!", SetCdr = "set-cdr!",
        List = "list", ListRef = "list-ref", Length = "length",
        Append = "append", Reverse = "reverse",
        Member = "member", Memq = "memq", Memv = "memv",
        Assoc = "assoc", Assq = "assq", Assv = "assv",
        Map = "map", Apply = "apply",
        Error = "error", EoplError = "eopl:error",
        Format = "format", Display = "display", Write = "write", Newline = "newline",
        Void = "void",
        // The store of the book's chapter 4, which Scheme does not see.
        Newref = "newref", Deref = "deref", Setref = "setref!",
        Newpair = "make-pair", Left = "left", Right = "right",
        Setleft = "setleft", Setright = "setright",
        Newarray = "newarray", Arrayref = "arrayref", Arrayset = "arrayset",
        Arraylength = "arraylength", Print = "print",
        // The scheduler's
        Spawn = "spawn", Yield = "yield", Mutex = "mutex", Wait = "wait", Signal = "signal",
    }
}

/// How many operands something takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Exactly(usize),
    AtLeast(usize),
}

impl Arity {
    pub fn admits(self, operands: usize) -> bool {
        match self {
            Arity::Exactly(wanted) => operands == wanted,
            Arity::AtLeast(fewest) => operands >= fewest,
        }
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Arity::Exactly(wanted) => f.write_str(&count(wanted, "argument")),
            Arity::AtLeast(fewest) => write!(f, "at least {}", count(fewest, "argument")),
        }
    }
}

impl Primitive {
    pub fn arity(self) -> Arity {
        use Primitive::*;
        match self {
            Add | Multiply | List | Append | Void => Arity::AtLeast(0),
            Subtract | Min | Max | Equal | Less | Greater | AtMost | AtLeast | Error
            | EoplError | Format => Arity::AtLeast(1),
            Map | Apply => Arity::AtLeast(2),
            Newline | Yield | Mutex => Arity::Exactly(0),
            Arrayset => Arity::Exactly(3),
            Quotient | Remainder | Modulo | IsEq | IsEqv | IsEqual | Cons | SetCar | SetCdr
            | ListRef | Member | Memq | Memv | Assoc | Assq | Assv | Setref | Newpair | Setleft
            | Setright | Newarray | Arrayref => Arity::Exactly(2),
            _ => Arity::Exactly(1),
        }
    }

    /// Whether the result is always a number.
    pub fn is_arithmetic(self) -> bool {
        self as u32 <= Primitive::Max as u32
    }

    /// Whether the result is always a boolean.
    pub fn is_predicate(self) -> bool {
        use Primitive::*;
        matches!(self, Equal | Less | Greater | AtMost | AtLeast | Not)
            || self.name().ends_with('?')
    }

    /// Those that Scheme has a name for.
    pub fn of_scheme() -> impl Iterator<Item = Primitive> {
        Primitive::ALL.iter().copied().take_while(|&primitive| primitive != Primitive::Newref)
    }

    /// Whether it only computes an atom from its operands, or picks a part of one.
    pub fn is_pure(self) -> bool {
        use Primitive::*;
        matches!(
            self,
            Add | Subtract
                | Multiply
                | Quotient
                | Remainder
                | Add1
                | Sub1
                | Equal
                | Less
                | Greater
                | AtMost
                | AtLeast
                | IsZero
                | Not
                | IsNull
                | IsPair
                | Car
                | Cdr
        )
    }
}

choice! {
    /// A form of the book's languages that evaluates its operands and applies a primitive.
    pub enum Operator {
        Diff = "-", IsZero = "zero?",
        Sum = "+", Product = "*", Quotient = "/", Minus = "minus",
        Equal = "equal?", Less = "less?", Greater = "greater?",
        Cons = "cons", Car = "car", Cdr = "cdr", IsNull = "null?", List = "list",
        Newref = "newref", Deref = "deref", Setref = "setref",
        Newpair = "newpair", Left = "left", Right = "right",
        Setleft = "setleft", Setright = "setright",
        Pair = "pair", Print = "print", Not = "not",
        Newarray = "newarray", Arrayref = "arrayref", Arrayset = "arrayset",
        Arraylength = "arraylength",
        Spawn = "spawn", Yield = "yield", Mutex = "mutex", Wait = "wait", Signal = "signal",
        // Scheme's quasiquote builds its lists with these.
        Template = "quasiquote", Splice = "unquote-splicing",
    }
}

impl Operator {
    /// The book's name for the form, and the primitive behind it.
    #[inline(always)]
    fn meaning(self) -> (Variant, Primitive) {
        use Operator::*;
        match self {
            Diff => (Variant::Diff, Primitive::Subtract),
            IsZero => (Variant::IsZero, Primitive::IsZero),
            Sum => (Variant::Sum, Primitive::Add),
            Product => (Variant::Product, Primitive::Multiply),
            Quotient => (Variant::Quotient, Primitive::Quotient),
            Minus => (Variant::Minus, Primitive::Subtract),
            Equal => (Variant::Equal, Primitive::Equal),
            Less => (Variant::Less, Primitive::Less),
            Greater => (Variant::Greater, Primitive::Greater),
            Cons => (Variant::Cons, Primitive::Cons),
            Car => (Variant::Car, Primitive::Car),
            Cdr => (Variant::Cdr, Primitive::Cdr),
            IsNull => (Variant::IsNull, Primitive::IsNull),
            List => (Variant::List, Primitive::List),
            Newref => (Variant::Newref, Primitive::Newref),
            Deref => (Variant::Deref, Primitive::Deref),
            Setref => (Variant::Setref, Primitive::Setref),
            Newpair | Pair => (Variant::Newpair, Primitive::Newpair),
            Left => (Variant::Left, Primitive::Left),
            Right => (Variant::Right, Primitive::Right),
            Setleft => (Variant::Setleft, Primitive::Setleft),
            Setright => (Variant::Setright, Primitive::Setright),
            Print => (Variant::Print, Primitive::Print),
            Not => (Variant::Not, Primitive::Not),
            Newarray => (Variant::Newarray, Primitive::Newarray),
            Arrayref => (Variant::Arrayref, Primitive::Arrayref),
            Arrayset => (Variant::Arrayset, Primitive::Arrayset),
            Arraylength => (Variant::Arraylength, Primitive::Arraylength),
            Spawn => (Variant::Spawn, Primitive::Spawn),
            Yield => (Variant::Yield, Primitive::Yield),
            Mutex => (Variant::Mutex, Primitive::Mutex),
            Wait => (Variant::Wait, Primitive::Wait),
            Signal => (Variant::Signal, Primitive::Signal),
            Template => (Variant::Quasiquote, Primitive::List),
            Splice => (Variant::Quasiquote, Primitive::Append),
        }
    }

    pub fn variant(self) -> Variant {
        self.meaning().0
    }

    #[inline(always)]
    pub fn primitive(self) -> Primitive {
        self.meaning().1
    }

    pub fn arity(self) -> Arity {
        use Operator::*;
        match self {
            Diff | Sum | Product | Equal | Less | Greater => Arity::Exactly(2),
            Minus => Arity::Exactly(1),
            _ => self.primitive().arity(),
        }
    }

    pub fn is_in(self, language: Language) -> bool {
        match self {
            Operator::Newref => language.extends(self.language()),
            _ => language.has_forms_of(self.language()),
        }
    }

    /// The first language that has it.
    pub fn language(self) -> Language {
        use Operator::*;
        match self {
            Newref | Deref | Setref | Newarray | Arrayref | Arrayset | Arraylength => {
                Language::ExplicitRefs
            }
            Not => Language::Statements,
            Spawn | Yield | Mutex | Wait | Signal => Language::Threads,
            Newpair | Pair | Left | Right | Setleft | Setright => Language::MutablePairs,
            Template | Splice => Language::Scheme,
            _ => Language::Let,
        }
    }
}
