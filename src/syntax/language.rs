//! The languages, as a table of the few choices in which they differ.

use crate::text::choice::{Choice, choice};

choice! {
    pub enum Language {
        Letrec = "letrec",
        Let = "let",
        Proc = "proc",
        Nameless = "nameless",
        ExplicitRefs = "explicit-refs",
        ImplicitRefs = "implicit-refs",
        MutablePairs = "mutable-pairs",
        CallByReference = "call-by-reference",
        CallByName = "call-by-name",
        CallByNeed = "call-by-need",
        Stack = "stack",
        Scheme = "scheme",
        MicroJava = "microjava",
    }
}

/// Languages that share their tokens, and their bindings at the prompt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Book,
    Stack,
    Scheme,
    Java,
}

/// What a call hands to its procedure for each operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
    Name,
    Need,
}

impl Passing {
    /// Whether an operand is evaluated before the call.
    pub fn evaluates(self, is_variable: bool) -> bool {
        self == Passing::Value || self == Passing::Reference && !is_variable
    }
}

impl Language {
    pub fn family(self) -> Family {
        match self {
            Language::Stack => Family::Stack,
            Language::Scheme => Family::Scheme,
            Language::MicroJava => Family::Java,
            _ => Family::Book,
        }
    }

    pub fn passing(self) -> Passing {
        match self {
            Language::CallByReference => Passing::Reference,
            Language::CallByName => Passing::Name,
            Language::CallByNeed => Passing::Need,
            _ => Passing::Value,
        }
    }

    /// The language that this one adds its forms to.
    pub fn base(self) -> Option<Language> {
        use Language::*;
        match self {
            Proc => Some(Let),
            Letrec => Some(Proc),
            Nameless | ExplicitRefs | ImplicitRefs => Some(Letrec),
            MutablePairs => Some(ImplicitRefs),
            CallByReference | CallByName | CallByNeed => Some(MutablePairs),
            Let | Stack | Scheme | MicroJava => None,
        }
    }

    /// Whether this language has all the forms of `other`.
    pub fn extends(self, other: Language) -> bool {
        self == other || self.base().is_some_and(|base| base.extends(other))
    }

    /// Whether every variable denotes a cell, rather than a value.
    #[inline(always)]
    pub fn variables_are_cells(self) -> bool {
        use Language::*;
        matches!(self, ImplicitRefs | MutablePairs | CallByReference | CallByName | CallByNeed)
    }

    pub fn for_extension(extension: &str) -> Option<Language> {
        match extension.to_lowercase().as_str() {
            "scm" | "rkt" | "ss" => Some(Language::Scheme),
            "java" => Some(Language::MicroJava),
            other => Language::named(other),
        }
    }
}
