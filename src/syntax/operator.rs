//! The book's operator forms, each of which stands for a primitive.

use super::{Arity, Language, Variant};
use crate::text::choice::choice;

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
    pub fn variant(self) -> Variant {
        use Operator::*;
        match self {
            Diff => Variant::Diff,
            IsZero => Variant::IsZero,
            Sum => Variant::Sum,
            Product => Variant::Product,
            Quotient => Variant::Quotient,
            Minus => Variant::Minus,
            Equal => Variant::Equal,
            Less => Variant::Less,
            Greater => Variant::Greater,
            Cons => Variant::Cons,
            Car => Variant::Car,
            Cdr => Variant::Cdr,
            IsNull => Variant::IsNull,
            List => Variant::List,
            Newref => Variant::Newref,
            Deref => Variant::Deref,
            Setref => Variant::Setref,
            Newpair | Pair => Variant::Newpair,
            Left => Variant::Left,
            Right => Variant::Right,
            Setleft => Variant::Setleft,
            Setright => Variant::Setright,
            Print => Variant::Print,
            Not => Variant::Not,
            Newarray => Variant::Newarray,
            Arrayref => Variant::Arrayref,
            Arrayset => Variant::Arrayset,
            Arraylength => Variant::Arraylength,
            Spawn => Variant::Spawn,
            Yield => Variant::Yield,
            Mutex => Variant::Mutex,
            Wait => Variant::Wait,
            Signal => Variant::Signal,
            Template => Variant::Quasiquote,
            Splice => Variant::Quasiquote,
        }
    }

    pub fn arity(self) -> Arity {
        use Operator::*;
        match self {
            Yield | Mutex => Arity::Exactly(0),
            IsZero | Minus | Car | Cdr | IsNull | Newref | Deref | Left | Right | Print | Not
            | Arraylength | Spawn | Wait | Signal => Arity::Exactly(1),
            Diff | Sum | Product | Quotient | Equal | Less | Greater | Cons | Setref | Newpair
            | Pair | Setleft | Setright | Newarray | Arrayref => Arity::Exactly(2),
            Arrayset => Arity::Exactly(3),
            List | Template | Splice => Arity::AtLeast(0),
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
