//! The one table of mistakes, which the checker, the quiz and the audit share.
//!
//! Each is recognized by making it on purpose: `misreading.rs` makes it throughout a program, and
//! `check/wrong_rules.rs` makes it at one step.

use crate::runtime::{Scope, Semantics};
use crate::syntax::{Language, Passing};

pub const PASSING: [Language; 4] = [
    Language::ImplicitRefs,
    Language::CallByReference,
    Language::CallByName,
    Language::CallByNeed,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    /// A body extends the caller's environment.
    DynamicScope,
    /// A procedure saves another environment than the one it was made in.
    WrongClosure,
    /// A `letrec` is taken for a `let`, so its procedure cannot see itself.
    BlindLetrec,
    /// A lookup takes a shadowed binding.
    OldBinding,
    /// A binding is dropped, or never made.
    LostBinding,
    /// A binding is seen outside its scope, its own right-hand side included.
    LeakedBinding,
    /// `if` takes the other arm.
    WrongBranch,
    OperandOrder,
    /// A primitive's result is wrong.
    Arithmetic,
    /// Quoted source has changed.
    Miscopied,
    /// Operands are passed as that language passes them.
    Passes(Language),
}

use Mistake::*;

impl Mistake {
    /// One mistake of each name, in the order in which they are listed.
    pub const NAMED: [Mistake; 9] = [
        DynamicScope,
        WrongClosure,
        OldBinding,
        LostBinding,
        LeakedBinding,
        WrongBranch,
        OperandOrder,
        Arithmetic,
        Miscopied,
    ];

    /// Its name in reports. The ways of passing have none.
    pub fn name(self) -> Option<&'static str> {
        Some(match self {
            DynamicScope => "dynamic-scope",
            WrongClosure | BlindLetrec => "wrong-closure",
            OldBinding => "old-binding",
            LostBinding => "lost-binding",
            LeakedBinding => "leaked-binding",
            WrongBranch => "wrong-branch",
            OperandOrder => "operand-order",
            Arithmetic => "arithmetic",
            Miscopied => "miscopied",
            Passes(_) => return None,
        })
    }

    /// Whether a student who makes it once is likely to make it at every chance.
    pub fn is_habit(self) -> bool {
        matches!(self, DynamicScope | OldBinding | WrongBranch)
    }

    /// The misconceptions that are possible in a language, the likeliest first.
    pub fn all(
        Semantics {
            language, scope, ..
        }: Semantics,
    ) -> Vec<Mistake> {
        let is_lexical = language.extends(Language::Proc) && scope == Scope::Lexical;
        let has_cells = language.variables_are_cells();
        let mut all = Vec::new();
        if has_cells {
            let is_other = |other: &Language| other.choices().passing != language.choices().passing;
            all.extend(PASSING.into_iter().filter(is_other).map(Passes));
        }
        if is_lexical {
            all.push(DynamicScope);
        }
        all.push(OldBinding);
        if !has_cells && language != Language::ExplicitRefs {
            all.push(LeakedBinding);
        }
        if is_lexical {
            all.extend([WrongClosure, BlindLetrec]);
        }
        all.extend([WrongBranch, OperandOrder]);
        all
    }

    /// The words for the blank in "That is what ... gives".
    pub fn cause(self) -> &'static str {
        match self {
            DynamicScope => "dynamic scope",
            OldBinding => "taking the oldest binding of a name",
            LeakedBinding => "keeping a binding after its scope has ended",
            WrongClosure => "a closure without the environment that it was made in",
            BlindLetrec => "a `letrec` procedure that cannot see itself",
            WrongBranch => "taking the other branch of `if`",
            LostBinding => "dropping a binding",
            Arithmetic => "a slip in arithmetic",
            Miscopied => "changing the source",
            OperandOrder => "swapping the operands of `-`",
            Passes(language) => match language.choices().passing {
                Passing::Reference => "call by reference",
                Passing::Name => "call by name, which keeps no thunk's value,",
                Passing::Need => "call by need, which keeps a thunk's value,",
                Passing::Value | Passing::ValueResult => "call by value",
            },
        }
    }

    /// Where the book's interpreter has the rule.
    pub fn suspect(self, language: Language) -> &'static str {
        let is_lazy = |language: Language| !language.choices().passing.evaluates(false);
        match self {
            DynamicScope => "`apply-procedure`",
            OldBinding | LeakedBinding => "`extend-env` and `apply-env`",
            WrongClosure => "`proc-exp`",
            BlindLetrec => "`extend-env-rec`, and its clause of `apply-env`",
            WrongBranch => "`if-exp` and `zero?-exp`",
            OperandOrder | Arithmetic => "`diff-exp`",
            LostBinding => "`let-exp`",
            Miscopied => "the parser",
            Passes(other) if is_lazy(other) && is_lazy(language) => "`var-exp`",
            Passes(_) => "`call-exp` and `value-of-operand`",
        }
    }

    /// What the rule really does under `semantics`.
    pub fn lesson(self, semantics: Semantics) -> &'static str {
        match (self, semantics.language.choices().passing) {
            (DynamicScope | WrongClosure, _) => {
                "A call extends the environment that the procedure saved when it was made, \
                 whatever is bound where it is called."
            }
            (OldBinding, _) => {
                "A lookup stops at the newest binding of the name, which hides the older ones."
            }
            (LeakedBinding, _) => {
                "A binding holds only in the body of its `let` or procedure, and changes no \
                 environment that exists already."
            }
            (BlindLetrec, _) => {
                "A `letrec` procedure is closed over the environment that holds its own name."
            }
            (WrongBranch, _) => "When the test is #t, an `if` is the branch after `then`.",
            (LostBinding, _) => {
                "A `let` or a call adds a frame in front of the environment, and its body keeps \
                 them all. Only a binding that a newer one of the same name hides may be left out."
            }
            (Arithmetic, _) => "A primitive gives exactly what arithmetic gives.",
            (Miscopied, _) => {
                "No rule rewrites source. Each quote is a part of the program, copied exactly."
            }
            (OperandOrder, _) => "`-(a,b)` is a minus b.",
            (Passes(_), Passing::Reference) => {
                "By reference, a parameter shares the cell of an operand that is a variable. Any \
                 other operand is evaluated first, into a new cell."
            }
            (Passes(_), Passing::Name) => {
                "By name, an operand is not evaluated at the call, but afresh at each use of the \
                 parameter."
            }
            (Passes(_), Passing::Need) => {
                "By need, an operand is evaluated at the first use of the parameter, and that \
                 value is kept."
            }
            (Passes(_), Passing::Value | Passing::ValueResult) => {
                "By value, an operand is evaluated before the call, and the parameter gets a new \
                 cell of its own."
            }
        }
    }
}
