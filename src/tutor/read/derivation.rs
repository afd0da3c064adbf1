//! What has been read from a page.

use crate::show::term::{Environment, Term};
use crate::support::{Name, Place};

/// How a term is joined to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// An `=` with nothing but a label before it joins them.
    Equals,
    /// An `=` with prose or definitions before it joins them.
    Resumed,
    /// Its place alone joins them, on a page that has no `=` between its terms.
    Implied,
    /// An `=` comes before it, which may belong to the words before that and not to the chain.
    Doubtful,
    /// It is not joined, and starts a chain.
    Start,
    /// It is not joined, and no step follows it.
    Alone,
    /// It is not joined, and stands in a sentence.
    Aside,
    /// It is a claim of a `tree` trace, and may leave out what the claim above it shows.
    Premise,
}

impl Link {
    pub fn is_step(self) -> bool {
        matches!(
            self,
            Link::Equals | Link::Resumed | Link::Implied | Link::Doubtful
        )
    }
}

/// A term as it stands on the page.
pub struct WrittenTerm {
    pub line: usize,
    pub link: Link,
    /// The term, or the text that could not be read as one. Bare source is a `Term::Quote`.
    pub term: Result<Term, String>,
    /// How many of its brackets have no partner.
    pub stray_brackets: usize,
}

/// The definition of a name for an environment, such as `Let ρ1 = [x=[1]]ρ`.
#[derive(Clone)]
pub struct EnvDefinition {
    pub name: Name,
    pub env: Environment,
    /// The offset from which the name means this.
    pub from: u32,
}

/// What a line is. A line that is several of these counts as the last of them.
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
    pub terms: Vec<WrittenTerm>,
    pub definitions: Vec<EnvDefinition>,
    /// The lines of the definitions whose brackets do not pair up.
    pub unbalanced_definitions: Vec<usize>,
    /// The programs that are written out, each with its line.
    pub programs: Vec<(usize, Place)>,
    /// Whether one of its terms has a verb such as `value-of`, or a quote.
    pub has_verb: bool,
    /// The text of its last term, for a person to go on from.
    pub last_term: String,
    /// The role of each line of the text.
    pub roles: Vec<LineRole>,
}
