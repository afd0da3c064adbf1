//! The book's operator forms, each of which stands for a primitive.

use super::{Arity, Language, Variant};
use crate::runtime::Primitive;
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
