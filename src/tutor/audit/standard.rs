//! What an interpreter is held to: the book's language, or a teacher's solution.

use super::reply::Reply;
use crate::tutor::mistake::Mistake;

/// A program with its right answer.
#[derive(Clone)]
pub struct Case<P> {
    pub program: P,
    pub text: String,
    pub right: Reply,
    pub uses: Vec<FormUse>,
}

/// One place at which a program uses a form.
#[derive(Clone)]
pub struct FormUse {
    /// The name of its production.
    pub form: &'static str,
    /// The text of each operand that is a constant.
    pub constants: Vec<Option<&'static str>>,
}

pub trait Standard {
    type Program: Clone;

    /// The programs to try, shortest first.
    fn cases(&self) -> &[Case<Self::Program>];

    /// `None` unless every right interpreter would give the same answer.
    fn case(&self, program: Self::Program) -> Option<Case<Self::Program>>;

    /// The programs that are a little simpler than this one, simplest first.
    fn simpler(&self, program: &Self::Program) -> Vec<Self::Program>;

    /// The same case with `name` for one of its variables, which `turn` chooses.
    fn renamed(
        &self,
        case: &Case<Self::Program>,
        turn: usize,
        name: &'static str,
    ) -> Option<Case<Self::Program>>;

    /// The misconception that explains the reply that is `shown`, and nearly `all` of the others.
    fn cause(
        &self,
        _shown: Tried<Self::Program>,
        _all: &[Tried<Self::Program>],
    ) -> Option<Mistake> {
        None
    }
}

/// A case, and what the interpreter made of it.
pub type Tried<'a, P> = (&'a Case<P>, &'a Reply);
