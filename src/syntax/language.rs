//! The languages, as a table of the few choices in which they differ.

use crate::support::choice::{Choice, choice};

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
        CallByValueResult = "call-by-value-result",
        Statements = "statements",
        Exceptions = "exceptions",
        Threads = "threads",
        Checked = "checked",
        Inferred = "inferred",
        Classes = "classes",
        TypedOo = "typed-oo",
        CpsIn = "cps-in",
        CpsOut = "cps-out",
        SimpleModules = "simple-modules",
        OpaqueTypes = "opaque-types",
        ProcModules = "proc-modules",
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
    /// By value, and then back to the operand's cell.
    ValueResult,
}

impl Passing {
    /// Whether an operand is evaluated before the call.
    pub fn evaluates(self, is_variable: bool) -> bool {
        self.copies() || self == Passing::Reference && !is_variable
    }

    /// Whether every parameter starts as a copy of its operand's value.
    pub fn copies(self) -> bool {
        matches!(self, Passing::Value | Passing::ValueResult)
    }
}

/// What `set` gives, since it has no useful value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assigned {
    Number(i32),
    Nothing,
}

/// The choices that the rules ask a language about.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    /// Every variable denotes a cell. Otherwise only those that a program assigns do.
    pub variables_are_cells: bool,
    pub passing: Passing,
    pub assigned: Assigned,
    /// What `print` gives.
    pub printed: i32,
    /// A test must be a boolean, and one test of a `cond` must hold.
    pub tests_are_strict: bool,
    /// Primitives are values that names stand for, and not forms of the grammar.
    pub primitives_are_values: bool,
    /// A handler can catch a fault, as it can a value that is raised.
    pub faults_are_raised: bool,
    /// Time is counted in ticks, and shared out among threads.
    pub has_threads: bool,
}

impl Language {
    pub const fn choices(self) -> Choices {
        use Language::*;
        const VALUES: Choices = Choices {
            variables_are_cells: false,
            passing: Passing::Value,
            assigned: Assigned::Number(27),
            printed: 1,
            tests_are_strict: true,
            primitives_are_values: false,
            has_threads: false,
            faults_are_raised: false,
        };
        const CELLS: Choices = Choices { variables_are_cells: true, ..VALUES };
        match self {
            Let | Proc | Letrec | Nameless | ExplicitRefs | Exceptions | Checked | Inferred
            | SimpleModules | OpaqueTypes | ProcModules | Stack | MicroJava => VALUES,
            ImplicitRefs | MutablePairs | Statements | Classes | TypedOo => CELLS,
            CallByValueResult => Choices { passing: Passing::ValueResult, ..CELLS },
            Threads => Choices { has_threads: true, assigned: Assigned::Number(26), ..CELLS },
            CpsIn | CpsOut => Choices { printed: 38, ..VALUES },
            CallByReference => Choices { passing: Passing::Reference, ..CELLS },
            CallByName => Choices { passing: Passing::Name, ..CELLS },
            CallByNeed => Choices { passing: Passing::Need, ..CELLS },
            Scheme => Choices {
                assigned: Assigned::Nothing,
                tests_are_strict: false,
                primitives_are_values: true,
                faults_are_raised: true,
                ..VALUES
            },
        }
    }

    pub fn family(self) -> Family {
        match self {
            Language::Stack => Family::Stack,
            Language::Scheme => Family::Scheme,
            Language::MicroJava => Family::Java,
            _ => Family::Book,
        }
    }

    /// Whether it comes after the main text of chapter 4, and so is compared only when asked for.
    pub fn is_later(self) -> bool {
        (Language::CallByValueResult as u8..Language::Stack as u8).contains(&(self as u8))
    }

    /// The language that this one adds its forms to.
    pub fn base(self) -> Option<Language> {
        use Language::*;
        match self {
            Proc => Some(Let),
            Letrec => Some(Proc),
            Nameless | ExplicitRefs | ImplicitRefs | Exceptions | Checked | CpsIn | CpsOut => {
                Some(Letrec)
            }
            Inferred | SimpleModules => Some(Checked),
            TypedOo => Some(Classes),
            OpaqueTypes => Some(SimpleModules),
            ProcModules => Some(OpaqueTypes),
            MutablePairs | Statements | Threads | Classes => Some(ImplicitRefs),
            CallByReference | CallByName | CallByNeed | CallByValueResult => Some(MutablePairs),
            Let | Stack | Scheme | MicroJava => None,
        }
    }

    /// The words that cannot be names. Scheme has none, since a program may bind any of its keywords.
    pub fn reserved_words(self) -> Vec<&'static str> {
        use Language::*;
        let own = match self {
            Let => "zero? if then else let in",
            Proc => "proc",
            Letrec => "letrec",
            Nameless => "%lexref %nameless-var %let %lexproc %letrec %unpack",
            ExplicitRefs => "begin end newref deref setref",
            ImplicitRefs => "begin end set",
            MutablePairs => "newpair left right setleft setright",
            Statements => "print while var",
            Exceptions => "try catch raise",
            Classes => "class extends field method new send super self",
            TypedOo => "interface implements cast instanceof",
            CpsIn => "print newref deref setref",
            CpsOut => "printk newrefk derefk setrefk",
            SimpleModules => "module interface body from take",
            OpaqueTypes => "opaque transparent type",
            ProcModules => "module-proc",
            Stack => "push pop add incr halt",
            MicroJava => {
                "class extends public static void int boolean if else while return new this true \
                 false null System.out.println"
            }
            CallByReference | CallByName | CallByNeed | CallByValueResult | Threads | Checked
            | Inferred | Scheme => "",
        };
        let mut words = self.base().map(Language::reserved_words).unwrap_or_default();
        words.extend(own.split_ascii_whitespace());
        words
    }

    /// Whether this language has all the forms of `other`.
    pub fn extends(self, other: Language) -> bool {
        self == other || self.base().is_some_and(|base| base.extends(other))
    }

    /// Whether it has the forms that `home` introduces. Those of `explicit-refs`, except `newref`,
    /// work in any language whose variables are cells.
    pub fn has_forms_of(self, home: Language) -> bool {
        self.extends(home) || home == Language::ExplicitRefs && self.variables_are_cells()
    }

    /// Whether it is one of chapter 6's two, which have none of the exercises' forms.
    pub fn is_cps(self) -> bool {
        matches!(self, Language::CpsIn | Language::CpsOut)
    }

    /// Whether a program must have a type before it runs.
    pub fn is_typed(self) -> bool {
        self.extends(Language::Checked) || self == Language::TypedOo
    }

    /// Whether it is one of chapter 8's, whose initial environment is empty.
    pub fn has_modules(self) -> bool {
        self.extends(Language::SimpleModules)
    }

    pub fn has_classes(self) -> bool {
        self.extends(Language::Classes)
    }

    /// Whether a program states its types, so that none is inferred.
    pub fn is_checked(self) -> bool {
        self.is_typed() && self != Language::Inferred
    }

    pub fn variables_are_cells(self) -> bool {
        self.choices().variables_are_cells
    }

    pub fn for_extension(extension: &str) -> Option<Language> {
        match extension.to_lowercase().as_str() {
            "scm" | "rkt" | "ss" => Some(Language::Scheme),
            "java" => Some(Language::MicroJava),
            other => Language::named(other),
        }
    }
}
