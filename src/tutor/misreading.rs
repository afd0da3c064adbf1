//! Misconceptions, held all the way through a program. Each is another program or other settings
//! that give what such a student, or such an interpreter, would.

use super::generate::{Exp, ExpKind, Var, constant, variable};
use super::mistake::Mistake;
use super::trial::{Answer, answer};
use crate::runtime::{Scope, Semantics};
use crate::syntax::{Language, Passing};

pub const PASSING: [Language; 4] =
    [Language::ImplicitRefs, Language::CallByReference, Language::CallByName, Language::CallByNeed];

/// Names that no generated program has.
const UNUSED: Var = "unused";
const UNBOUND: Var = "unbound";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misreading {
    DynamicScope,
    OldestBinding,
    /// There is one environment, and a binding changes it for good.
    LatestBinding,
    /// A procedure saves none of the program's bindings.
    EmptyClosure,
    /// `letrec` is `let`.
    BlindLetrec,
    OtherBranch,
    SwappedOperands,
    /// Operands are passed as that language passes them.
    Passes(Language),
}

use Misreading::*;

impl Misreading {
    /// The misconceptions that are possible in a language, the likeliest first.
    pub fn all(Semantics { language, scope, .. }: Semantics) -> Vec<Misreading> {
        let is_lexical = language.extends(Language::Proc) && scope == Scope::Lexical;
        let has_cells = language.variables_are_cells();
        let mut all = Vec::new();
        let is_other =
            |other: &Language| has_cells && other.choices().passing != language.choices().passing;
        all.extend(PASSING.into_iter().filter(is_other).map(Passes));
        all.extend(is_lexical.then_some(DynamicScope));
        all.push(OldestBinding);
        all.extend((!has_cells && language != Language::ExplicitRefs).then_some(LatestBinding));
        all.extend([EmptyClosure, BlindLetrec].into_iter().filter(|_| is_lexical));
        all.extend([OtherBranch, SwappedOperands]);
        all
    }

    /// Its name among the checker's, which know nothing of the ways of passing.
    pub fn mistake(self) -> Option<Mistake> {
        Some(match self {
            DynamicScope => Mistake::DynamicScope,
            OldestBinding => Mistake::OldBinding,
            LatestBinding => Mistake::LeakedBinding,
            EmptyClosure | BlindLetrec => Mistake::WrongClosure,
            OtherBranch => Mistake::WrongBranch,
            SwappedOperands => Mistake::OperandOrder,
            Passes(_) => return None,
        })
    }

    /// The words for the blank in "That is what ... gives".
    pub fn cause(self) -> &'static str {
        match self {
            DynamicScope => "dynamic scope",
            OldestBinding => "taking the oldest binding of a name",
            LatestBinding => "keeping a binding after its scope has ended",
            EmptyClosure => "a closure without the environment that it was made in",
            BlindLetrec => "a `letrec` procedure that cannot see itself",
            OtherBranch => "taking the other branch of `if`",
            SwappedOperands => "swapping the operands of `-`",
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
            OldestBinding | LatestBinding => "`extend-env` and `apply-env`",
            EmptyClosure => "`proc-exp`",
            BlindLetrec => "`extend-env-rec`, and its clause of `apply-env`",
            OtherBranch => "`if-exp` and `zero?-exp`",
            SwappedOperands => "`diff-exp`",
            Passes(other) if is_lazy(other) && is_lazy(language) => "`var-exp`",
            Passes(_) => "`call-exp` and `value-of-operand`",
        }
    }

    /// What the rule really does under `semantics`.
    pub fn lesson(self, semantics: Semantics) -> &'static str {
        match (self, semantics.language.choices().passing) {
            (DynamicScope | EmptyClosure, _) => {
                "A call extends the environment that the procedure saved when it was made, \
                 whatever is bound where it is called."
            }
            (OldestBinding, _) => {
                "A lookup stops at the newest binding of the name, which hides the older ones."
            }
            (LatestBinding, _) => {
                "A binding holds only in the body of its `let` or procedure, and changes no \
                 environment that exists already."
            }
            (BlindLetrec, _) => {
                "A `letrec` procedure is closed over the environment that holds its own name."
            }
            (OtherBranch, _) => "When the test is #t, an `if` is the branch after `then`.",
            (SwappedOperands, _) => "`-(a,b)` is a minus b.",
            (_, Passing::Reference) => {
                "By reference, a parameter shares the cell of an operand that is a variable. Any \
                 other operand is evaluated first, into a new cell."
            }
            (_, Passing::Name) => {
                "By name, an operand is not evaluated at the call, but afresh at each use of the \
                 parameter."
            }
            (_, Passing::Need) => {
                "By need, an operand is evaluated at the first use of the parameter, and that \
                 value is kept."
            }
            _ => {
                "By value, an operand is evaluated before the call, and the parameter gets a new \
                 cell of its own."
            }
        }
    }

    pub fn answer(self, program: &Exp, mut semantics: Semantics) -> Answer {
        match self {
            // Dynamic scope looks variables up by name, and the nameless language has none.
            DynamicScope if semantics.language == Language::Nameless => {
                (semantics.language, semantics.scope) = (Language::Letrec, Scope::Dynamic)
            }
            DynamicScope => semantics.scope = Scope::Dynamic,
            LatestBinding => semantics.language = Language::ImplicitRefs,
            Passes(language) => semantics.language = language,
            _ => {}
        }
        answer(&self.reading(program), semantics)
    }

    pub fn reading(self, program: &Exp) -> Exp {
        let read = self.read(program, &[], false);
        if self != LatestBinding {
            return read;
        }
        let bound = |exp: &Exp| [exp.form.binds(0), exp.form.binds(1)].concat();
        let mut names: Vec<_> = program.all().into_iter().flat_map(bound).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().fold(read, |body, name| ExpKind::Let(name).of([constant(0), body]))
    }

    fn read(self, exp: &Exp, scope: &[Var], is_in_proc: bool) -> Exp {
        let is_proc = matches!(exp.form, ExpKind::Proc(_));
        let outer = if is_proc && self == EmptyClosure { &[] } else { scope };
        let part = |(position, part)| {
            self.read(part, &[outer, &exp.form.binds(position)].concat(), is_in_proc || is_proc)
        };
        let mut parts: Vec<_> = exp.parts.iter().enumerate().map(part).collect();
        let unless_bound = |name| if scope.contains(&name) { UNUSED } else { name };
        let after_setting =
            |name, value, body| ExpKind::Begin.of([ExpKind::Set(name).of([value]), body]);
        let assigning =
            |name, body| ExpKind::Proc(UNUSED).of([after_setting(name, variable(UNUSED), body)]);
        match (self, exp.form) {
            (OldestBinding, ExpKind::Let(name)) => ExpKind::Let(unless_bound(name)).of(parts),
            (OldestBinding, ExpKind::Proc(name)) => ExpKind::Proc(unless_bound(name)).of(parts),
            (OldestBinding, ExpKind::Letrec(name, var)) => {
                ExpKind::Letrec(unless_bound(name), unless_bound(var)).of(parts)
            }
            (LatestBinding, ExpKind::Let(name)) => {
                after_setting(name, parts.remove(0), parts.remove(0))
            }
            (LatestBinding, ExpKind::Proc(name)) => assigning(name, parts.remove(0)),
            (LatestBinding, ExpKind::Letrec(name, var)) => {
                after_setting(name, assigning(var, parts.remove(0)), parts.remove(0))
            }
            (EmptyClosure, ExpKind::Var(name)) if is_in_proc && !scope.contains(&name) => {
                variable(UNBOUND)
            }
            (EmptyClosure, ExpKind::Set(name)) if is_in_proc && !scope.contains(&name) => {
                ExpKind::Set(UNBOUND).of(parts)
            }
            (BlindLetrec, ExpKind::Letrec(name, var)) => {
                ExpKind::Let(name).of([ExpKind::Proc(var).of([parts.remove(0)]), parts.remove(0)])
            }
            (OtherBranch, ExpKind::If) | (SwappedOperands, ExpKind::Diff) => {
                let last = parts.len() - 1;
                parts.swap(last - 1, last);
                exp.form.of(parts)
            }
            _ => exp.form.of(parts),
        }
    }
}
