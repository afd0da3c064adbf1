//! What has been read from a page.

use crate::show::term::{Environment, Term};
use crate::support::{Name, Place};

/// How a term is joined to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// By an `=` with nothing but a label before it.
    Equals,
    /// By an `=` with prose or definitions before it.
    Resumed,
    /// By its place alone, on a page that has no `=` between its terms.
    Implied,
    /// By an `=` that may belong to the words before it, and not to the chain.
    Doubtful,
    /// Not at all: it starts a chain.
    Start,
    /// Not at all, and no step follows it.
    Alone,
    /// Not at all, and it stands in a sentence.
    Aside,
    /// It is a claim of a `tree` trace, and may leave out what the claim above it shows.
    Premise,
}

impl Link {
    pub fn is_step(self) -> bool {
        matches!(self, Link::Equals | Link::Resumed | Link::Implied | Link::Doubtful)
    }
}

pub struct Written {
    pub line: usize,
    pub link: Link,
    /// The term, or the text that could not be read as one. Bare source is a `Term::Quote`.
    pub term: Result<Term, String>,
    /// How many of its brackets have no partner.
    pub stray_brackets: usize,
}

/// `Let ρ1 = [x=[1]]ρ`
#[derive(Clone)]
pub struct Naming {
    pub name: Name,
    pub env: Environment,
    /// The offset from which the name means this.
    pub from: u32,
}

/// What a line is. A line that is several of these is the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LineRole {
    Blank,
    Prose,
    /// A rule that is stated with metavariables.
    Rule,
    /// The definition of an environment, or a program that steps may refer to.
    Definition,
    Term,
    NotUnderstood,
}

#[derive(Default)]
pub struct Derivation {
    pub terms: Vec<Written>,
    pub namings: Vec<Naming>,
    /// The lines of the definitions whose brackets do not pair up.
    pub slipped_definitions: Vec<usize>,
    /// The programs that are written out, each with its line.
    pub programs: Vec<(usize, Place)>,
    /// Whether one of its terms has a verb such as `value-of`, or a quote.
    pub has_verb: bool,
    /// The text of its last term, for a person to go on from.
    pub last_term: String,
    /// One for each line of the text.
    pub roles: Vec<LineRole>,
}
