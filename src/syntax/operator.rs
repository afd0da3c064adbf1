//! The book's operator forms, each of which evaluates its operands and applies a primitive.

use super::Arity::{self, AtLeast, Exactly};
use super::Language;
use crate::support::choice::choice;

macro_rules! operators {
    ($($operator:ident = $word:literal, $variant:literal, $arity:expr, $language:ident;)+) => {
        choice! {
            pub enum Operator { $($operator = $word),+ }
        }

        impl Operator {
            /// The book's name for the form, such as `diff-exp`.
            pub fn variant_name(self) -> &'static str {
                match self { $(Self::$operator => $variant),+ }
            }

            pub fn arity(self) -> Arity {
                match self { $(Self::$operator => $arity),+ }
            }

            /// The first language that has the operator.
            pub fn language(self) -> Language {
                match self { $(Self::$operator => Language::$language),+ }
            }
        }
    };
}

operators! {
    Diff = "-", "diff-exp", Exactly(2), Let;
    IsZero = "zero?", "zero?-exp", Exactly(1), Let;
    Sum = "+", "sum-exp", Exactly(2), Let;
    Product = "*", "product-exp", Exactly(2), Let;
    Quotient = "/", "quotient-exp", Exactly(2), Let;
    Minus = "minus", "minus-exp", Exactly(1), Let;
    Equal = "equal?", "equal?-exp", Exactly(2), Let;
    Less = "less?", "less?-exp", Exactly(2), Let;
    Greater = "greater?", "greater?-exp", Exactly(2), Let;
    Cons = "cons", "cons-exp", Exactly(2), Let;
    Car = "car", "car-exp", Exactly(1), Let;
    Cdr = "cdr", "cdr-exp", Exactly(1), Let;
    IsNull = "null?", "null?-exp", Exactly(1), Let;
    List = "list", "list-exp", AtLeast(0), Let;
    Newref = "newref", "newref-exp", Exactly(1), ExplicitRefs;
    Deref = "deref", "deref-exp", Exactly(1), ExplicitRefs;
    Setref = "setref", "setref-exp", Exactly(2), ExplicitRefs;
    Newpair = "newpair", "newpair-exp", Exactly(2), MutablePairs;
    Left = "left", "left-exp", Exactly(1), MutablePairs;
    Right = "right", "right-exp", Exactly(1), MutablePairs;
    Setleft = "setleft", "setleft-exp", Exactly(2), MutablePairs;
    Setright = "setright", "setright-exp", Exactly(2), MutablePairs;
    Pair = "pair", "newpair-exp", Exactly(2), MutablePairs;
    Print = "print", "print-exp", Exactly(1), Let;
    Not = "not", "not-exp", Exactly(1), Statements;
    Newarray = "newarray", "newarray-exp", Exactly(2), ExplicitRefs;
    Arrayref = "arrayref", "arrayref-exp", Exactly(2), ExplicitRefs;
    Arrayset = "arrayset", "arrayset-exp", Exactly(3), ExplicitRefs;
    Arraylength = "arraylength", "arraylength-exp", Exactly(1), ExplicitRefs;
    Spawn = "spawn", "spawn-exp", Exactly(1), Threads;
    Yield = "yield", "yield-exp", Exactly(0), Threads;
    Mutex = "mutex", "mutex-exp", Exactly(0), Threads;
    Wait = "wait", "wait-exp", Exactly(1), Threads;
    Signal = "signal", "signal-exp", Exactly(1), Threads;
    // Scheme's quasiquote builds its lists with these two.
    Template = "quasiquote", "quasiquote-exp", AtLeast(0), Scheme;
    Splice = "unquote-splicing", "quasiquote-exp", AtLeast(0), Scheme;
}

impl Operator {
    /// Whether `car(l)` is the operator even in a program that binds `car`. Released programs rely
    /// on that for these operators, and on the opposite for the others.
    pub fn holds_its_bracket(self) -> bool {
        use Operator::*;
        matches!(
            self,
            Diff | IsZero
                | Sum
                | Product
                | Quotient
                | Minus
                | Equal
                | Less
                | Greater
                | Cons
                | Car
                | Cdr
                | IsNull
                | List
                | Newref
                | Deref
                | Setref
                | Newpair
                | Left
                | Right
                | Setleft
                | Setright
        )
    }

    /// Whether its word starts a form even with no bracket after it, as in `setleft p = 1`.
    pub fn is_keyword(self) -> bool {
        matches!(
            self,
            Operator::Setleft | Operator::Setright | Operator::Print
        )
    }

    /// Chapter 6's `+` takes any number of operands.
    pub fn arity_in(self, language: Language) -> Arity {
        if self == Operator::Sum && language.is_cps() {
            AtLeast(0)
        } else {
            self.arity()
        }
    }

    pub fn is_in(self, language: Language) -> bool {
        use Operator::*;
        match self {
            Diff | IsZero | Sum if language.is_cps() => true,
            Print | Newref | Deref | Setref if language.is_cps() => language.translates_to_cps(),
            _ if language.is_cps() => false,
            Newref => language.extends(self.language()),
            _ => language.has_forms_of(self.language()),
        }
    }
}
